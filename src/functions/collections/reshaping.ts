import { runtimeError } from "../../errors/query-error.js";
import type { Expression } from "../../plan/expression.js";
import { implicitCastTarget } from "../../types/coercion.js";
import { arrayType, field, INTEGER, STRING, structType } from "../../types/data-type.js";
import { concatenated } from "../../types/memory.js";
import { quoteType } from "../../types/type-names.js";
import type { Row, Value } from "../../types/value.js";
import { eagerIfInterpreted } from "../argument-order.js";
import { COMBINES } from "../collation/uses.js";
import { literalArgument, scalar } from "../definition.js";
import { exactArgument } from "../implicit-casts.js";
import { isLiteral, literal } from "../literal.js";
import { optional, repeated, uncast } from "../parameters.js";
import { sql } from "../sql.js";
import { checkGeneratedLength } from "./failures.js";
import { arrayOf, structOf, typeOfFirst } from "./operands.js";

function startOfSlice(items: Row, start: number, length: number): number {
  const functionName = "`slice`";
  if (start === 0) {
    const detail = "A slice cannot start at 0: the first element is at 1 and the last at -1.";
    throw runtimeError("INVALID_PARAMETER_VALUE.START", detail, { parameter: "`start`", functionName });
  }
  if (length < 0) {
    const parameters = { parameter: "`length`", length: String(length), functionName };
    throw runtimeError("INVALID_PARAMETER_VALUE.LENGTH", `A slice cannot have the length ${length}.`, parameters);
  }
  return start > 0 ? start - 1 : items.length + start;
}

export const slice = scalar({
  name: "slice",
  doc: "Up to `length` elements, from a position that counts from 1, or from the end if negative.",
  example: ["slice(array(1, 2, 3, 4), 2, 2)", "[2, 3]"],
  params: { array: "array", start: INTEGER, length: INTEGER },
  returns: typeOfFirst,
  compile: (call) => (items: Row, start: number, length: number) => {
    const index = startOfSlice(items, start, length);
    const overflows = call.interpreted && index + length >= 2 ** 31;
    return index < 0 || overflows ? [] : items.slice(index, index + length);
  },
  interpreted: (call) => ({ ...call, interpreted: true }),
  lower([items], call) {
    const [start, length] = [literalArgument(call, 1), literalArgument(call, 2)];
    if (typeof start !== "number" || typeof length !== "number" || start < 1 || length < 0) return undefined;
    if (start + length > 2 ** 31) return undefined;
    return sql`list_slice(${items}, ${start}, ${start + length - 1})`;
  },
});

export const flatten = scalar({
  name: "flatten",
  doc: "The elements of an array of arrays, in one array. NULL if one of the arrays is.",
  example: ["flatten(array(array(1, 2), array(3)))", "[1, 2, 3]"],
  params: { arrays: "any" },
  returns([{ type }], binder) {
    if (type.kind === "array" && type.element.kind === "array") return type.element;
    throw binder.unexpectedType(0, '"ARRAY" of "ARRAY"');
  },
  nullable: ([arrays]) => arrays.nullable || arrayOf(arrays).containsNull,
  evaluate: (arrays: readonly (Row | null)[]) =>
    arrays.includes(null) ? null : concatenated(arrays.map((items) => items ?? [])),
});

export const arrayRepeat = scalar({
  name: "array_repeat",
  doc: "An array that holds the value `count` times.",
  example: ["array_repeat('a', 2)", "[a, a]"],
  params: { value: "any", count: uncast(INTEGER) },
  returns: ([value]) => arrayType(value.type, value.nullable),
  nullable: ([, count]) => count.nullable,
  takes: "nullable",
  order: ({ interpreted }) => (interpreted ? { first: [1], stopsAt: [1] } : {}),
  unbounded: true,
  evaluate(value: Value, count: number | null) {
    if (count === null) return null;
    checkGeneratedLength(count, "array_repeat", "count");
    return new Array<Value>(Math.max(count, 0)).fill(value);
  },
});

/** A column, an alias or a struct's field gives its name; anything else its position. */
function zippedName(array: Expression, index: number): string {
  if (array.kind === "column" || (isLiteral(array, null) && array.display !== "NULL")) return array.display;
  if (array.kind === "call" && (array.name === "get_struct_field" || array.name === "get_array_struct_fields")) {
    const [source] = array.args;
    const struct = structOf(source.type.kind === "array" ? { type: source.type.element } : source);
    return struct.fields[Number(literalArgument(array, 1))].name;
  }
  return String(index);
}

export const arraysZip = scalar({
  name: "arrays_zip",
  doc: "An array of structs, the nth of which holds the nth element of each array.",
  example: ["arrays_zip(array(1, 2), array('a'))", "[{1, a}, {2, NULL}]"],
  params: { arrays: repeated("any") },
  // A column of no type shows as NULL in the call's name, and yet gives its own to the field.
  coerce: (args, binder) =>
    args.map((arg, i) => ({
      ...exactArgument(args, i, "array", binder),
      ...(arg.kind === "column" && { display: arg.display }),
    })),
  display: (shown, _, args) =>
    `arrays_zip(${shown.map((text, i) => (isLiteral(args[i], null) ? "NULL" : text)).join(", ")})`,
  returns: (args) =>
    arrayType(structType(args.map((arg, i) => field(zippedName(arg, i), arrayOf(arg).element))), false),
  order: eagerIfInterpreted,
  foldsNullAt: [],
  folds: "never",
  evaluate: (...arrays: Row[]) =>
    Array.from({ length: Math.max(0, ...arrays.map((items) => items.length)) }, (_, i) =>
      arrays.map((items) => items[i] ?? null),
    ),
});

export const arrayJoin = scalar({
  name: "array_join",
  doc: "The elements as text, with the delimiter between them. NULLs are left out unless there is a replacement.",
  example: ["array_join(array('a', NULL, 'b'), ', ', '?')", "a, ?, b"],
  params: { array: "any", delimiter: uncast(STRING), nullReplacement: optional(uncast(STRING)) },
  coerce([items, ...texts], binder) {
    const wanted = arrayType(STRING, items.type.kind !== "array" || items.type.containsNull);
    if (!implicitCastTarget(items.type, wanted, binder.settings.ansi))
      throw binder.unexpectedType(0, quoteType(wanted));
    return [items.type.kind === "null" ? literal(null, wanted) : binder.cast(items, wanted), ...texts];
  },
  collation: COMBINES,
  returns: STRING,
  order: ({ interpreted }) => (interpreted ? {} : { first: [2] }),
  foldsNullAt: [],
  evaluate: (items: readonly (string | null)[], delimiter: string, replacement?: string) =>
    items.flatMap((item) => item ?? replacement ?? []).join(delimiter),
  lower([items, delimiter], call) {
    if (call.args.length > 2 || typeof literalArgument(call, 1) !== "string") return undefined;
    return sql`CASE WHEN ${items} IS NOT NULL THEN coalesce(list_aggregate(${items}, 'string_agg', ${delimiter}), '') END`;
  },
});
