import { INTEGER, LONG, STRING } from "../../types/data-type.js";
import { INHERITS } from "../collation/uses.js";
import { literalArgument, scalar } from "../definition.js";
import { nativeWhen } from "../native-when.js";
import { arithmeticOverflow } from "../operators/failures.js";
import { sql } from "../sql.js";

const ALL_BITS = 2n ** 64n - 1n;

function unsignedText(value: bigint, base: number): string {
  return BigInt.asUintN(64, value).toString(base).toUpperCase();
}

export const bin = scalar({
  name: "bin",
  doc: "The binary digits of a BIGINT, in two's complement.",
  example: ["bin(13)", "1101"],
  params: { value: LONG },
  returns: STRING,
  evaluate: (value: bigint) => unsignedText(value, 2),
  lower: ([value]) => sql`bin(${value})`,
});

/** Reads digits up to the first character that is none. Undefined if they need more than 64 bits. */
function readUnsigned(text: string, base: number): bigint | undefined {
  let value = 0n;
  for (const character of text) {
    const digit = Number.parseInt(character, base);
    if (Number.isNaN(digit)) break;
    value = value * BigInt(base) + BigInt(digit);
    if (value > ALL_BITS) return undefined;
  }
  return value;
}

function convertBase(written: string, from: number, to: number, ansi: boolean): string | null {
  const text = written.replace(/^ +/, "");
  if (text === "" || [from, Math.abs(to)].some((base) => base < 2 || base > 36)) return null;
  const hasSign = text.startsWith("-");
  const read = readUnsigned(text.slice(Number(hasSign)), from);
  if (read === undefined && ansi) throw arithmeticOverflow("Overflow in function conv()");
  const value = BigInt.asIntN(64, read ?? ALL_BITS);
  if (to > 0) return unsignedText(!hasSign ? value : value < 0n ? -1n : -value, to);
  return (hasSign || value < 0n ? "-" : "") + unsignedText(value < 0n ? -value : value, -to);
}

export const conv = scalar({
  name: "conv",
  doc: "Rewrites a 64-bit number from one base in another. It is unsigned unless the new base is given as negative.",
  example: ["conv('ff', 16, 2)", "11111111"],
  params: { digits: STRING, fromBase: INTEGER, toBase: INTEGER },
  collation: INHERITS,
  returns: STRING,
  nullable: true,
  compile:
    ({ settings }) =>
    (digits: string, from: number, to: number) =>
      convertBase(digits, from, to, settings.ansi),
  // The usual way to make a number of a hash.
  lower([digits], call, native) {
    if (literalArgument(call, 1) !== 16 || literalArgument(call, 2) !== 10) return undefined;
    const isPlain = sql`regexp_full_match(${digits}, '[0-9A-Fa-f]{1,16}')`;
    return nativeWhen(isPlain, sql`CAST(CAST('0x' || ${digits} AS UBIGINT) AS VARCHAR)`, native);
  },
});
