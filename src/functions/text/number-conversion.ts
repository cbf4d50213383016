import { analysisError, arithmeticError, illegalArgumentError } from "../../errors/query-error.js";
import type { Expression } from "../../plan/expression.js";
import { type DataType, decimalType, isTimestamp, MAX_PRECISION, STRING } from "../../types/data-type.js";
import { unfoldable } from "../collections/operands.js";
import { type Binder, literalArgument, scalar } from "../definition.js";
import { constant } from "../parameters.js";
import { quoteText } from "./failures.js";
import { type NumberTemplate, parseNumberTemplate } from "./formats/number-template.js";
import { templateReader } from "./formats/template-reading.js";
import { writeByTemplate } from "./formats/template-writing.js";
import { preparing } from "./operands.js";

type Args = readonly Expression[];

function templateOf(args: Args): NumberTemplate | undefined {
  const format = literalArgument({ args }, 1);
  return typeof format === "string" ? parseNumberTemplate(format) : undefined;
}

function parsedType(args: Args): DataType {
  const { precision, scale } = templateOf(args) ?? decimalType(10, 0);
  if (precision <= MAX_PRECISION) return decimalType(precision, scale);
  const parameters = { precision: String(precision), maxPrecision: String(MAX_PRECISION) };
  const detail = `The format has ${precision} digits, and a decimal at most ${MAX_PRECISION}.`;
  throw arithmeticError("DECIMAL_PRECISION_EXCEEDS_MAX_PRECISION", detail, parameters);
}

function numberReader(onMismatch: (input: string, format: string) => null) {
  const readerFor = preparing((format) => templateReader(parseNumberTemplate(format)));
  return (text: string, format: string) => readerFor(format)(text) ?? onMismatch(text, format.toUpperCase());
}

const params = { expr: STRING, fmt: constant(STRING) };

export const toNumber = scalar({
  name: "to_number",
  doc: "Reads a decimal by a format of `0 9` (digits), `. D`, `, G`, `$` and the signs `S`, `MI` and `PR`.",
  example: ["to_number('$1,234.5', '$9,999.99')", "1234.50"],
  params,
  returns: parsedType,
  compile: () =>
    numberReader((input, format) => {
      const detail = `${quoteText(input)} does not fit the number format ${quoteText(format)}.`;
      throw illegalArgumentError("INVALID_FORMAT.MISMATCH_INPUT", detail, { inputType: '"STRING"', input, format });
    }),
});

export const tryToNumber = scalar({
  name: "try_to_number",
  doc: "As `to_number`, with NULL for text that does not fit the format.",
  example: ["try_to_number('123', '99')", "NULL"],
  params,
  returns: parsedType,
  nullable: true,
  compile: () => numberReader(() => null),
});

function binaryToText(bytes: Expression, format: Expression, binder: Binder): Expression {
  const functionName = "`to_char`";
  if (format.type.kind !== "string" || !binder.isConstant(format)) {
    throw unfoldable("to_char", "format", format.type);
  }
  const written = binder.constant(format);
  if (typeof written !== "string") {
    const parameters = { parameter: "`format`", functionName };
    throw analysisError("INVALID_PARAMETER_VALUE.NULL", "The format of a binary cannot be NULL.", parameters);
  }
  const name = written.toLowerCase().trim();
  if (name === "hex" || name === "base64") return binder.call(name, bytes);
  if (name === "utf-8") return binder.call("decode", bytes, format);
  const parameters = { parameter: "`format`", functionName, invalidFormat: quoteText(name) };
  const detail = `The format of a binary is 'hex', 'base64' or 'utf-8', not ${quoteText(name)}.`;
  throw analysisError("INVALID_PARAMETER_VALUE.BINARY_FORMAT", detail, parameters);
}

export const toChar = scalar({
  name: "to_char",
  aliases: ["to_varchar"],
  doc: "Writes a number by a format as in `to_number`, a date or timestamp by a pattern, or a binary as `hex`, `base64` or `utf-8`.",
  example: ["to_char(1234.5, '$9,999.99')", "$1,234.50"],
  redirect(args, binder) {
    if (args.length !== 2) return undefined;
    const [{ type }] = args;
    if (type.kind === "date" || isTimestamp(type)) return binder.call("date_format", ...args);
    return type.kind === "binary" ? binaryToText(args[0], args[1], binder) : undefined;
  },
  params: { expr: "decimal", format: constant(STRING) },
  coerce(args) {
    templateOf(args);
    return args;
  },
  returns: STRING,
  display: "to_char",
  compile({ args: [{ type }] }) {
    const templateFor = preparing(parseNumberTemplate);
    const scale = type.kind === "decimal" ? type.scale : 0;
    return (unscaled: bigint, format: string) => writeByTemplate(unscaled, scale, templateFor(format));
  },
});
