import { arithmeticError, runtimeError } from "../../errors/query-error.js";
import type { Expression, Invocation } from "../../plan/expression.js";
import { BOOLEAN, childTypes, type DataType, STRING, type StringType } from "../../types/data-type.js";
import { typeFromJson } from "../../types/type-json.js";
import { quoteName, quoteType } from "../../types/type-names.js";
import type { MapValue, Row, Value } from "../../types/value.js";
import { literalArgument, scalar } from "../definition.js";
import { constant } from "../parameters.js";
import { sql } from "../sql.js";

type Change = (value: Value) => Value;

const firstType = ([value]: readonly Expression[]) => value.type;
const withType = { value: "any", type: constant(STRING) } as const;

export const storedNumber = scalar({
  name: "stored_number",
  visibility: "private",
  doc: "A number after its try_cast to a column's type. It fails where that cast gave NULL for a number.",
  params: { cast: "any", original: "any", column: constant(STRING) },
  returns: firstType,
  takes: "nullable",
  compile: (call) => (cast: Value, original: Value) => {
    if (cast === null && original !== null) throw overflow(call);
    return cast;
  },
  lower: ([cast, original], call, native) =>
    sql`coalesce(${cast}, CASE WHEN ${original} IS NOT NULL THEN ${native.raise(overflow(call))} END)`,
});

export const fitLengths = scalar({
  name: "fit_lengths",
  visibility: "private",
  doc: "Fits each string in a value to the CHAR or VARCHAR that a type, given as JSON, has in its place.",
  params: withType,
  returns: firstType,
  compile: (call) => eachBounded(typeArgument(call), (text, bound) => pad(trimmedTo(text, bound.length), bound)),
});

export const exceedsLengths = scalar({
  name: "exceeds_lengths",
  visibility: "private",
  doc: "Whether a string in a value is too long for the CHAR or VARCHAR that a type, given as JSON, has in its place.",
  params: withType,
  returns: BOOLEAN,
  canFail: false,
  compile: (call) => {
    let exceeds = false;
    const visit = eachBounded(typeArgument(call), (text, { length }) => {
      exceeds ||= text.length > length && [...text].length > length;
      return text;
    });
    return (value: Value) => {
      exceeds = false;
      visit(value);
      return exceeds;
    };
  },
  lower: ([text], call) => {
    const type = typeArgument(call);
    return type.kind === "string" && type.bound ? sql`(length(${text}) > ${type.bound.length})` : undefined;
  },
});

export const padChars = scalar({
  name: "pad_chars",
  visibility: "private",
  doc: "Pads each string in a value to the CHAR that a type, given as JSON, has in its place.",
  params: withType,
  returns: firstType,
  compile: (call) => eachBounded(typeArgument(call), pad),
  lower([text], call) {
    const type = typeArgument(call);
    if (type.kind !== "string" || !type.bound) return undefined;
    return sql`(${text} || repeat(' ', ${type.bound.length} - length(${text})))`;
  },
});

export const inFieldOrder = scalar({
  name: "in_field_order",
  visibility: "private",
  doc: "Puts the fields of each struct in a value in the order of a type, given as JSON, that has the same names. Any other is NULL.",
  params: withType,
  returns: (args) => typeArgument({ args }),
  compile: (call) => reordering(call.args[0].type, call.type),
});

function typeArgument(call: Pick<Invocation, "args">): DataType {
  return typeFromJson(String(literalArgument(call, 1)));
}

function overflow(call: Invocation) {
  const [sourceType, targetType] = [quoteType(call.args[1].type), quoteType(call.type)];
  const columnName = quoteName(String(literalArgument(call, 2)));
  const detail = `A ${sourceType} value does not fit the ${targetType} column ${columnName}.`;
  return arithmeticError("CAST_OVERFLOW_IN_TABLE_INSERT", detail, { sourceType, targetType, columnName });
}

type Bound = NonNullable<StringType["bound"]>;

function pad(text: string, { kind, length }: Bound): string {
  return kind === "char" ? text + " ".repeat(Math.max(length - [...text].length, 0)) : text;
}

/** Only spaces may be cut. */
function trimmedTo(text: string, limit: number): string {
  if (text.length <= limit) return text;
  const characters = [...text];
  if (characters.slice(limit).every((character) => character === " ")) return characters.slice(0, limit).join("");
  throw runtimeError("EXCEED_LIMIT_LENGTH", `A string is longer than its column's ${limit} characters.`, {
    limit: String(limit),
  });
}

function eachBounded(type: DataType, change: (text: string, bound: Bound) => string): Change {
  if (type.kind !== "string")
    return ofMembers(
      type,
      childTypes(type).map((child) => eachBounded(child, change)),
    );
  const { bound } = type;
  return (value) => (bound && typeof value === "string" ? change(value, bound) : value);
}

function reordering(from: DataType, to: DataType): Change {
  if (from.kind !== "struct" || to.kind !== "struct") {
    return ofMembers(
      to,
      childTypes(to).map((child, i) => reordering(childTypes(from)[i], child)),
    );
  }
  const places = to.fields.map(({ name }) => from.fields.findIndex((member) => member.name === name));
  const changes = places.map((place, i) => reordering((from.fields[place] ?? to.fields[i]).type, to.fields[i].type));
  return (value) => value && places.map((place, i) => changes[i]((value as Row)[place] ?? null));
}

/** Applies a change for each of the type's child types. */
function ofMembers({ kind }: DataType, changes: readonly Change[]): Change {
  if (kind === "array") return (value) => value && (value as Row).map(changes[0]);
  if (kind === "struct") return (value) => value && (value as Row).map((member, i) => changes[i](member));
  if (kind !== "map") return (value) => value;
  return (value) =>
    value && { keys: (value as MapValue).keys.map(changes[0]), values: (value as MapValue).values.map(changes[1]) };
}
