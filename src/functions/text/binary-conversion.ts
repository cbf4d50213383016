import { illegalArgumentError } from "../../errors/query-error.js";
import type { Expression } from "../../plan/expression.js";
import { implicitCastTarget } from "../../types/coercion.js";
import { BINARY, LONG, STRING } from "../../types/data-type.js";
import { isEnabled, type Settings } from "../../types/settings.js";
import { encodeUtf8, madeValid } from "../../types/utf8.js";
import { type CallBinder, literalArgument, scalar } from "../definition.js";
import { literal } from "../literal.js";
import { nativeWhen } from "../native-when.js";
import { constant, optional } from "../parameters.js";
import { sql } from "../sql.js";
import { fromBase64, fromHex, fromStrictBase64, toBase64, toHex } from "./binary-text.js";
import { unless } from "./conditional-lowering.js";
import { quoteText } from "./failures.js";

export const hex = scalar({
  name: "hex",
  doc: "A number, binary or string in hexadecimal.",
  example: ["hex(255)", "FF"],
  params: { expr: [LONG, BINARY, STRING] },
  returns: STRING,
  evaluate(value: bigint | string | Uint8Array) {
    if (typeof value === "bigint") return BigInt.asUintN(64, value).toString(16).toUpperCase();
    return toHex(typeof value === "string" ? encodeUtf8(value) : value);
  },
  lower: ([value]) => sql`hex(${value})`,
});

export const unhex = scalar({
  name: "unhex",
  doc: "The bytes that hexadecimal text stands for; NULL if it is malformed.",
  example: ["string(unhex('4869'))", "Hi"],
  params: { expr: STRING },
  returns: BINARY,
  nullable: true,
  evaluate: fromHex,
});

const BYTES_IN_A_LINE = 57;
const breaksLines = (settings: Settings) => isEnabled(settings, "spark.sql.chunkBase64String.enabled", true);

export const base64 = scalar({
  name: "base64",
  doc: "A binary in Base64, with a line break after every 76 characters.",
  example: ["base64('Hi')", "SGk="],
  params: { bin: BINARY },
  returns: STRING,
  compile:
    ({ settings }) =>
    (bytes: Uint8Array) =>
      toBase64(bytes, breaksLines(settings)),
  lower: ([bytes], { settings }, native) =>
    unless(
      breaksLines(settings) ? [sql`octet_length(${bytes}) > ${BYTES_IN_A_LINE}`] : [],
      sql`to_base64(${bytes})`,
      native,
    ),
});

const PADDED_BASE64 = "(?:[A-Za-z0-9+/]{4})*(?:[A-Za-z0-9+/]{2}[A-Za-z0-9+/=]=)?";

export const unbase64 = scalar({
  name: "unbase64",
  doc: "The bytes that Base64 text stands for.",
  example: ["string(unbase64('SGk='))", "Hi"],
  params: { str: STRING },
  returns: BINARY,
  evaluate: fromBase64,
  lower: ([text], _, native) =>
    nativeWhen(
      sql`regexp_full_match(${text}, ${native.literal(PADDED_BASE64, STRING)})`,
      sql`from_base64(${text})`,
      native,
    ),
});

function readerOf(format: string): ((text: string) => Uint8Array | null) | undefined {
  const name = format.toLowerCase();
  if (name === "utf-8" || name === "utf8") return (text) => encodeUtf8(madeValid(text));
  return name === "hex" ? fromHex : name === "base64" ? fromStrictBase64 : undefined;
}

function convert(text: string, format = "hex"): Uint8Array {
  const bytes = readerOf(format)?.(text);
  if (bytes) return bytes;
  const [str, fmt] = [quoteText(text), quoteText(format.toUpperCase())];
  const detail = `${str} is not in the format ${fmt}. To get NULL instead, use try_to_binary.`;
  const parameters = { str, fmt, targetType: '"BINARY"', suggestion: "`try_to_binary`" };
  throw illegalArgumentError("CONVERSION_INVALID_INPUT", detail, parameters);
}

function formatOf(args: readonly Expression[]): string | undefined {
  const format = literalArgument({ args }, 1);
  return typeof format === "string" ? format : undefined;
}

/** Spark looks at the format before the types of the arguments. */
function checkFormat(
  [, format]: readonly Expression[],
  binder: CallBinder,
  isValid: (format: string) => boolean,
): void {
  if (!format || !binder.isConstant(format)) return;
  const isText = implicitCastTarget(format.type, STRING, binder.settings.ansi) !== undefined;
  const text = isText ? binder.constant(binder.cast(format, STRING)) : format.display;
  if (typeof text !== "string" || (isText && isValid(text))) return;
  const validValues = "'hex', 'utf-8', 'utf8', or 'base64'";
  throw binder.mismatch("INVALID_ARG_VALUE", `The format must be ${validValues}.`, {
    inputName: "fmt",
    requireType: 'case-insensitive "STRING"',
    validValues,
    inputValue: quoteText(text.toLowerCase()),
  });
}

const params = { str: STRING, fmt: optional(constant(STRING)) };

export const toBinary = scalar({
  name: "to_binary",
  doc: "The bytes that text stands for in a format: `hex` (the default), `base64` or `utf-8`.",
  example: ["hex(to_binary('SGk=', 'base64'))", "4869"],
  precheck: (args, binder) => checkFormat(args, binder, (format) => readerOf(format) !== undefined),
  params,
  returns: BINARY,
  nullable: (args) => args[0].nullable || formatOf(args)?.toLowerCase() !== "base64",
  folds: "replaced",
  evaluate: convert,
});

export const tryToBinary = scalar({
  name: "try_to_binary",
  doc: "As `to_binary`, with NULL for malformed text or an unknown format.",
  example: ["try_to_binary('no')", "NULL"],
  precheck: (args, binder) => checkFormat(args, binder, () => true),
  params,
  returns: BINARY,
  nullable: true,
  folds: "replaced",
  rewrite(args, binder) {
    const isKnown = readerOf(formatOf(args) ?? "hex") !== undefined;
    return isKnown ? binder.call("try_eval", binder.call("to_binary", ...args)) : literal(null, BINARY);
  },
});
