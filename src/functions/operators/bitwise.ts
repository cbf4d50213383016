import { illegalArgumentError } from "../../errors/query-error.js";
import { BOOLEAN, BYTE, INTEGER, isIntegral, LONG } from "../../types/data-type.js";
import { bitWidth } from "../../types/integers.js";
import { quoteName } from "../../types/type-names.js";
import { type ScalarFunction, scalar } from "../definition.js";
import { uncast } from "../parameters.js";
import { type Sql, sql } from "../sql.js";
import { infix, LEFT_AND_RIGHT, stringsAsNumbers, unifyExactly } from "./operands.js";

interface BitOperator {
  readonly symbol: string;
  readonly doc: string;
  readonly result: string;
  numbers(a: number, b: number): number;
  bigints(a: bigint, b: bigint): bigint;
  lower(a: Sql, b: Sql): Sql;
}

function bitOperator({ symbol, doc, result, numbers, bigints, lower }: BitOperator): ScalarFunction {
  return scalar({
    name: symbol,
    doc,
    example: [`6 ${symbol} 3`, result],
    params: LEFT_AND_RIGHT,
    coerce: (args, binder) => unifyExactly(stringsAsNumbers(args, binder), "integral", binder),
    returns: ([left]) => left.type,
    display: infix(symbol),
    canFail: false,
    compile: ({ type }) => (type.kind === "long" ? bigints : numbers),
    lower: ([left, right]) => lower(left, right),
  });
}

export const bitAnd = bitOperator({
  symbol: "&",
  doc: "The bits that are set in both integers.",
  result: "2",
  numbers: (a, b) => a & b,
  bigints: (a, b) => a & b,
  lower: (a, b) => sql`(${a} & ${b})`,
});

export const bitOr = bitOperator({
  symbol: "|",
  doc: "The bits that are set in either integer.",
  result: "7",
  numbers: (a, b) => a | b,
  bigints: (a, b) => a | b,
  lower: (a, b) => sql`(${a} | ${b})`,
});

export const bitXor = bitOperator({
  symbol: "^",
  doc: "The bits that are set in just one of two integers.",
  result: "5",
  numbers: (a, b) => a ^ b,
  bigints: (a, b) => a ^ b,
  lower: (a, b) => sql`xor(${a}, ${b})`,
});

export const bitNot = scalar({
  name: "~",
  doc: "The integer with every bit flipped.",
  example: ["~0", "-1"],
  params: { value: uncast("integral") },
  returns: ([value]) => value.type,
  display: ([value]) => `~${value}`,
  canFail: false,
  evaluate: (value: number | bigint) => ~value,
  lower: ([value]) => sql`(~ ${value})`,
});

interface Shift {
  readonly name: string;
  readonly symbol: string;
  readonly doc: string;
  readonly result: string;
  int(value: number, bits: number): number;
  long(value: bigint, bits: bigint): bigint;
  /** `bits` is less than the width. */
  lower(value: Sql, bits: Sql, width: number): Sql;
}

function shift({ name, symbol, doc, result, int, long, lower }: Shift): ScalarFunction {
  return scalar({
    name,
    aliases: [symbol],
    doc,
    example: [`${name}(-8, 1)`, result],
    params: { value: [INTEGER, LONG], bits: INTEGER },
    returns: ([value]) => value.type,
    display: (args, { calledAs }) => (calledAs === symbol ? infix(symbol)(args) : `${name}(${args.join(", ")})`),
    compile: ({ type }) =>
      type.kind === "long" ? (value: bigint, bits: number) => BigInt.asIntN(64, long(value, BigInt(bits & 63))) : int,
    lower([value, bits], { type }, native) {
      const width = type.kind === "long" ? 64 : 32;
      return sql`CAST(${lower(value, sql`(${bits} & ${width - 1})`, width)} AS ${native.type(type)})`;
    },
  });
}

/** DuckDB shifts no negative number left, so the bits are shifted with no sign in a wider type and signed again. */
function shiftUnsigned(operator: Sql): Shift["lower"] {
  return (value, bits, width) => {
    const half = 1n << BigInt(width - 1);
    const mask = 2n * half - 1n;
    return sql`xor(((CAST(${value} AS HUGEINT) & ${mask}) ${operator} ${bits}) & ${mask}, ${half}) - ${half}`;
  };
}

export const shiftLeft = shift({
  name: "shiftleft",
  symbol: "<<",
  doc: "Shifts the bits of an integer left.",
  result: "-16",
  int: (value, bits) => value << bits,
  long: (value, bits) => value << bits,
  lower: shiftUnsigned(sql`<<`),
});

export const shiftRight = shift({
  name: "shiftright",
  symbol: ">>",
  doc: "Shifts the bits of an integer right, keeping its sign.",
  result: "-4",
  int: (value, bits) => value >> bits,
  long: (value, bits) => value >> bits,
  lower: (value, bits) => sql`${value} >> ${bits}`,
});

export const shiftRightUnsigned = shift({
  name: "shiftrightunsigned",
  symbol: ">>>",
  doc: "Shifts the bits of an integer right, filling with zeros.",
  result: "2147483644",
  int: (value, bits) => (value >>> bits) | 0,
  long: (value, bits) => BigInt.asUintN(64, value) >> bits,
  lower: shiftUnsigned(sql`>>`),
});

export const bitCount = scalar({
  name: "bit_count",
  doc: "How many bits are set in an integer, taken as 64 bits, or in a boolean.",
  example: ["bit_count(7)", "3"],
  params: { value: uncast(["integral", BOOLEAN]) },
  coerce: ([value], binder) => [binder.cast(value, LONG)],
  returns: INTEGER,
  evaluate: (value: bigint) => BigInt.asUintN(64, value).toString(2).replaceAll("0", "").length,
  lower: ([value]) => sql`CAST(bit_count(${value}) AS INTEGER)`,
});

export const bitGet = scalar({
  name: "bit_get",
  aliases: ["getbit"],
  doc: "The bit of an integer at a position, counted from 0 at the right.",
  example: ["bit_get(4, 2)", "1"],
  params: { value: "integral", position: INTEGER },
  returns: BYTE,
  compile({ args: [{ type }] }) {
    const width = isIntegral(type) ? bitWidth(type) : 0;
    return (value: number | bigint, position: number) => {
      if (position >= 0 && position < width) return Number((BigInt(value) >> BigInt(position)) & 1n);
      throw illegalArgumentError(
        "INVALID_PARAMETER_VALUE.BIT_POSITION_RANGE",
        `A bit's position must be from 0 to ${width - 1}, not ${position}.`,
        {
          parameter: "`pos`",
          functionName: quoteName("bit_get"),
          upper: String(width),
          invalidValue: String(position),
        },
      );
    };
  },
});
