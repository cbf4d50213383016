import { analysisError } from "../../errors/query-error.js";
import type { Expression } from "../../plan/expression.js";
import {
  containsType,
  type DataType,
  INTEGER,
  isFloating,
  isIntegral,
  isNested,
  STRING,
} from "../../types/data-type.js";
import type { Value } from "../../types/value.js";
import { stoppingAtFirst } from "../argument-order.js";
import { INHERITS } from "../collation/uses.js";
import { literalArgument, scalar } from "../definition.js";
import { literal } from "../literal.js";
import { nativeWhen } from "../native-when.js";
import { repeated, uncast } from "../parameters.js";
import { sql } from "../sql.js";
import { checkLength, fromJavaString, toJavaString } from "./characters.js";
import { javaArgumentError } from "./failures.js";
import { type DecimalPattern, parseDecimalPattern } from "./formats/decimal-pattern.js";
import { writeDecimal, writeDouble, writeInteger } from "./formats/decimal-writing.js";
import { isSpelledOut, javaText } from "./formats/java-text.js";
import { parsePrintf, type Specifier } from "./formats/printf-format.js";
import { lowerPrintf } from "./formats/printf-lowering.js";
import { writeArgument } from "./formats/printf-writing.js";
import { preparing } from "./operands.js";

function printed(specifier: Specifier, values: readonly Value[], types: readonly DataType[]): string {
  const { argument, text } = specifier;
  if (argument < 0 || argument >= values.length) throw javaArgumentError(`There is no argument for ${text}.`);
  return writeArgument(specifier, values[argument], types[argument]);
}

export const formatString = scalar({
  name: "format_string",
  aliases: ["printf"],
  doc: "Fills in a format as Java's `String.format` does.",
  example: ["format_string('%s: %05.1f', 'x', 2.25D)", "x: 002.3"],
  params: { strfmt: STRING, args: repeated("any") },
  coerce(args) {
    if (!String(literalArgument({ args }, 0)).includes("%0$")) return args;
    const parameters = { parameter: "`strfmt`", functionName: "`format_string`" };
    throw analysisError("INVALID_PARAMETER_VALUE.ZERO_INDEX", "Arguments are numbered from %1$.", parameters);
  },
  order: stoppingAtFirst,
  rewrite(args, binder) {
    const isPrintable = (arg: Expression) =>
      isNested(arg.type) &&
      binder.isConstant(arg, "replaced", "late") &&
      isSpelledOut(arg) &&
      !containsType(arg.type, ({ kind }) => kind === "binary");
    const format = literalArgument({ args }, 0);
    if (!args.some(isPrintable) || typeof format !== "string" || /%[^a-z%]*h/i.test(format)) return undefined;
    // To every other conversion such a value is what its text is: an object that is no number.
    const asText = (arg: Expression) => {
      const value = binder.constant(arg);
      return literal(value === null ? null : fromJavaString(javaText(value, arg.type)), STRING);
    };
    return binder.call("format_string", ...args.map((arg) => (isPrintable(arg) ? asText(arg) : arg)));
  },
  collation: INHERITS,
  returns: STRING,
  nullable: ([format]) => format.nullable,
  unbounded: true,
  takes: "nullable",
  compile({ args }) {
    const types = args.slice(1).map((arg) => arg.type);
    const piecesOf = preparing((format) => parsePrintf(toJavaString(format)));
    return (format: string | null, ...values: Value[]) => {
      if (format === null) return null;
      let text = "";
      for (const piece of piecesOf(format)) {
        const addition = typeof piece === "string" ? piece : printed(piece, values, types);
        checkLength(text.length + addition.length);
        text += addition;
      }
      return fromJavaString(text);
    };
  },
  lower([, ...values], call, native) {
    const [format, types] = [literalArgument(call, 0), call.args.slice(1).map((arg) => arg.type)];
    return typeof format === "string" ? lowerPrintf(format, values, types, native) : undefined;
  },
});

function writeNumber(value: number | bigint, type: DataType, pattern: DecimalPattern): string {
  if (isFloating(type)) return writeDouble(Number(value), pattern);
  if (type.kind === "decimal") return writeDecimal(BigInt(value), type.scale, pattern);
  return writeInteger(BigInt(value), pattern);
}

const MOST_NATIVE_PLACES = 6;

export const formatNumber = scalar({
  name: "format_number",
  doc: "Writes a number with thousands separators and so many decimal places, or by a pattern of Java's `DecimalFormat`.",
  example: ["format_number(1234.567, 2)", "1,234.57"],
  params: { expr: uncast("numeric"), format: uncast([INTEGER, STRING]) },
  returns: STRING,
  nullable: true,
  compile({ args: [{ type }] }) {
    const thousands = parseDecimalPattern("#,##0");
    const patternFor = preparing((pattern) => (pattern === "" ? thousands : parseDecimalPattern(pattern)));
    let fixed = thousands;
    return (value: number | bigint, format: number | string) => {
      if (typeof format === "string") return writeNumber(value, type, patternFor(format));
      checkLength(format);
      if (format < 0) return null;
      if (format !== fixed.maxFraction) fixed = { ...thousands, minFraction: format, maxFraction: format };
      return writeNumber(value, type, fixed);
    };
  },
  lower([value], call, native) {
    const [{ type }, places] = [call.args[0], literalArgument(call, 1)];
    if (typeof places !== "number" || places < 0 || places > MOST_NATIVE_PLACES) return undefined;
    const zeros = native.literal(places > 0 ? `.${"0".repeat(places)}` : "", STRING);
    if (isIntegral(type)) return sql`(format('{:,}', ${value}) || ${zeros})`;
    // Both round the binary value to the nearest. Java pads its digits with zeros, where DuckDB would show more of them.
    const isPlain = sql`abs(${value}) BETWEEN 1e0 AND 9999999e0`;
    return type.kind === "double" ? nativeWhen(isPlain, sql`format('{:,.${places}f}', ${value})`, native) : undefined;
  },
});
