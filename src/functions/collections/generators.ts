import type { Expression } from "../../plan/expression.js";
import {
  arrayType,
  childTypes,
  type DataType,
  type Field,
  field,
  INTEGER,
  NULL,
  structType,
} from "../../types/data-type.js";
import { quoteName, quoteType, typeSql } from "../../types/type-names.js";
import type { MapValue, Row, Value } from "../../types/value.js";
import { type CallBinder, literalArgument, type ScalarFunction, scalar } from "../definition.js";
import { literal } from "../literal.js";
import { repeated } from "../parameters.js";
import { sql } from "../sql.js";
import { checkGeneratedLength } from "./failures.js";
import { notConstant, outOfRange } from "./operands.js";

type Args = readonly Expression[];

const rowsOf = (fields: readonly Field[]) => arrayType(structType(fields), false);

function explodedFields([{ type }]: Args, binder: CallBinder): Field[] {
  if (type.kind === "array") return [field("col", type.element, type.containsNull)];
  if (type.kind === "map") return [field("key", type.key, false), field("value", type.value, type.valueContainsNull)];
  throw binder.unexpectedType(0, '("ARRAY" or "MAP")');
}

/** The same generator, but one that keeps input rows for which it gives none. */
function outer(inner: ScalarFunction): ScalarFunction {
  const doc = `Like \`${inner.name}\`, but gives one row of NULLs where that gives none.`;
  const example = inner.example && ([inner.example[0].replace("(", "_outer("), inner.example[1]] as const);
  return { ...inner, name: `${inner.name}_outer`, doc, example, generator: "outer" };
}

export const explode = scalar({
  name: "explode",
  doc: "A row for each element of an array or each entry of a map.",
  example: ["explode(array(10, 20))", "10"],
  generator: "inner",
  params: { collection: "any" },
  namedArguments: true,
  returns: (args, binder) => rowsOf(explodedFields(args, binder)),
  compile: (call) =>
    call.args[0].type.kind === "map"
      ? ({ keys, values }: MapValue) => keys.map((key, i) => [key, values[i]])
      : (items: Row) => items.map((item) => [item]),
  lower: ([collection], call) =>
    call.args[0].type.kind === "map" ? collection : sql`list_transform(${collection}, lambda e: struct_pack(f0 := e))`,
});

export const posexplode = scalar({
  name: "posexplode",
  doc: "A row for each element of an array or each entry of a map, with its position from 0.",
  example: ["posexplode(array(10, 20))", "0"],
  generator: "inner",
  params: { collection: "any" },
  namedArguments: true,
  returns: (args, binder) => rowsOf([field("pos", INTEGER, false), ...explodedFields(args, binder)]),
  compile: (call) =>
    call.args[0].type.kind === "map"
      ? ({ keys, values }: MapValue) => keys.map((key, i) => [i, key, values[i]])
      : (items: Row) => items.map((item, i) => [i, item]),
  lower([collection], call) {
    const members = call.args[0].type.kind === "map" ? sql`f1 := e.f0, f2 := e.f1` : sql`f1 := e`;
    return sql`list_transform(${collection}, lambda e, i: struct_pack(f0 := CAST(i - 1 AS INTEGER), ${members}))`;
  },
});

function inlinedFields([{ type }]: Args): readonly Field[] | undefined {
  if (type.kind !== "array" || type.element.kind !== "struct") return undefined;
  return type.element.fields.map((member) => ({ ...member, nullable: member.nullable || type.containsNull }));
}

export const inline = scalar({
  name: "inline",
  doc: "A row for each struct in an array, with a column for each field.",
  example: ["inline(array(struct(1, 'a'), struct(2, 'b')))", "1"],
  generator: "inner",
  params: { input: "any" },
  namedArguments: true,
  returns(args, binder) {
    const fields = inlinedFields(args);
    if (!fields) throw binder.unexpectedType(0, '"ARRAY<STRUCT>"');
    return rowsOf(fields);
  },
  compile(call) {
    const nulls = inlinedFields(call.args)?.map(() => null) ?? [];
    return (rows: Row) => rows.map((row) => row ?? nulls);
  },
  lower([rows], call) {
    const members = inlinedFields(call.args)?.map((_, i) => sql`f${i} := e.f${i}`) ?? [];
    return members.length > 0 ? sql`list_transform(${rows}, lambda e: struct_pack(${members}))` : undefined;
  },
});

export const explodeOuter = outer(explode);
export const posexplodeOuter = outer(posexplode);
export const inlineOuter = outer(inline);

function stackedRowCount(count: Expression, binder: CallBinder): number {
  if (count.type.kind !== "integer") throw binder.unexpectedType(0, quoteType(INTEGER));
  if (!binder.isConstant(count)) throw notConstant("n", count, binder);
  const rows = Number(binder.constant(count));
  if (rows < 1) throw outOfRange(quoteName("n"), "(0, 2147483647]", String(rows), binder);
  checkGeneratedLength(rows, "stack");
  return rows;
}

const stackWidth = (args: Args) => Math.ceil((args.length - 1) / Number(literalArgument({ args }, 0)));

/** Gives each untyped NULL the type of its column; all other values of a column must have one type already. */
function alignStacked(values: Args, width: number, binder: CallBinder): Expression[] {
  const isUntyped = ({ kind, type }: Expression) => kind === "literal" && type.kind === "null";
  const types = Array.from(
    { length: width },
    (_, column) => values.find((value, i) => i % width === column && !isUntyped(value))?.type ?? NULL,
  );
  return values.map((value, i) => {
    const column = i % width;
    if (isUntyped(value)) return binder.cast(value, types[column]);
    if (typeSql(value.type) === typeSql(types[column]) && allowsSameNulls(value.type, types[column])) return value;
    const [leftType, rightType] = [quoteType(types[column]), quoteType(value.type)];
    throw binder.mismatch("STACK_COLUMN_DIFF_TYPES", `Column ${column} has both ${leftType} and ${rightType}.`, {
      columnIndex: String(column),
      leftParamIndex: String(column + 1),
      leftType,
      rightParamIndex: String(i + 1),
      rightType,
    });
  });
}

function allowsSameNulls(a: DataType, b: DataType): boolean {
  if (a.kind === "array" && b.kind === "array" && a.containsNull !== b.containsNull) return false;
  if (a.kind === "map" && b.kind === "map" && a.valueContainsNull !== b.valueContainsNull) return false;
  return childTypes(a).every((child, i) => allowsSameNulls(child, childTypes(b)[i]));
}

export const stack = scalar({
  name: "stack",
  doc: "Lays the values out in n rows, from left to right.",
  example: ["stack(2, 1, 2, 3)", "1"],
  generator: "inner",
  params: { n: "any", values: repeated("any", 1) },
  coerce([count, ...values], binder) {
    const rows = stackedRowCount(count, binder);
    const aligned = alignStacked(values, Math.ceil(values.length / rows), binder);
    return [{ ...literal(rows, INTEGER), display: count.display }, ...aligned];
  },
  returns: (args) => rowsOf(args.slice(1, 1 + stackWidth(args)).map(({ type }, i) => field(`col${i}`, type))),
  nullable: false,
  takes: "nullable",
  compile(call) {
    const width = stackWidth(call.args);
    return (rows: number, ...values: Value[]) =>
      Array.from({ length: rows }, (_, row) =>
        Array.from({ length: width }, (_, i) => values[row * width + i] ?? null),
      );
  },
});
