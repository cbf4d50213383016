import { analysisError, parseError, QueryError } from "../../errors/query-error.js";
import { parseDataType, parseSchema } from "../../parser/data-type-parser.js";
import type { Call, Expression } from "../../plan/expression.js";
import type { Options } from "../../plan/relation-node.js";
import { asNullable, containsType, type DataType, mapType, STRING } from "../../types/data-type.js";
import type { Settings } from "../../types/settings.js";
import { ignoresLengths } from "../../types/settings.js";
import { typeFromJson } from "../../types/type-json.js";
import { quoteType } from "../../types/type-names.js";
import type { MapValue } from "../../types/value.js";
import { withoutLengths } from "../cast/cast-to.js";
import { type Binder, type CallBinder, literalArgument } from "../definition.js";
import { literal } from "../literal.js";

/** Checks the map of options, and gives it as a literal. */
export function optionsArgument(argument: Expression | undefined, binder: CallBinder): Expression {
  const type = mapType(STRING, STRING);
  if (!argument) return literal({ keys: [], values: [] }, type);
  if (argument.kind !== "call" || argument.name !== "map" || !binder.isConstant(argument, "replaced", "late")) {
    throw analysisError("INVALID_OPTIONS.NON_MAP_FUNCTION", "Options must be written as map('name', 'value', …).");
  }
  if (argument.type.kind !== "map" || argument.type.key.kind !== "string" || argument.type.value.kind !== "string") {
    const given = quoteType(argument.type);
    throw analysisError("INVALID_OPTIONS.NON_STRING_TYPE", `Options must be strings, not ${given}.`, {
      mapType: given,
    });
  }
  return literal(binder.constant(argument), type);
}

/** The options of a call, whose last argument came from `optionsArgument`. */
export function optionsOf(call: Pick<Call, "args">): Options {
  const { keys, values } = literalArgument(call, -1) as MapValue;
  return Object.fromEntries(keys.map((key, i) => [String(key).toLowerCase(), values[i]?.toString()]));
}

/** The type that a constant string spells, in DDL or JSON, as a NULL of that type. */
export function schemaArgument(argument: Expression, binder: Binder): Expression {
  const text = binder.isConstant(argument) ? binder.constant(argument) : null;
  if (typeof text !== "string") {
    const inputSchema = `"${argument.display}"`;
    throw analysisError(
      "INVALID_SCHEMA.NON_STRING_LITERAL",
      `A schema must be a constant string, and ${inputSchema} is not.`,
      { inputSchema },
    );
  }
  const type = /^\s*[{"]/.test(text) ? typeFromJson(text) : parseDdl(text, binder);
  if (
    !ignoresLengths(binder.settings) &&
    containsType(type, (part) => part.kind === "string" && part.bound !== undefined)
  ) {
    throw analysisError(
      "UNSUPPORTED_CHAR_OR_VARCHAR_AS_STRING",
      "CHAR and VARCHAR are for tables only. Use STRING here.",
    );
  }
  return { ...literal(null, asNullable(withoutLengths(type))), display: argument.display };
}

/** If the text is neither, Spark reports what is wrong with it as a type: for a list of columns, the syntax. */
function typeOrColumns(text: string, settings: Settings): DataType {
  try {
    return parseSchema(text, settings);
  } catch (asEither) {
    try {
      return parseDataType(text, settings);
    } catch (asType) {
      // The reading that got further says more about what to mend.
      const isSyntax = asType instanceof QueryError && asType.condition === "PARSE_SYNTAX_ERROR";
      if (!isSyntax || !(asEither instanceof QueryError)) throw asType;
      throw parseError(asType.condition, asEither.detail, asType.parameters);
    }
  }
}

function parseDdl(text: string, { settings }: Binder): DataType {
  try {
    return typeOrColumns(text, settings);
  } catch (error) {
    // The statement itself was parsed, so clients get this as an error of analysis.
    if (!(error instanceof QueryError) || error.exceptionClass !== "ParseException") throw error;
    throw analysisError(error.condition, error.detail, error.parameters);
  }
}
