// Iceberg's types beside Spark's. Every field, element, key and value has an id, which is what data files know it by.
import { unclassifiedError, unsupported } from "../../../errors/query-error.js";
import * as types from "../../../types/data-type.js";
import { typeName } from "../../../types/type-names.js";
import { FIELD_ID, NESTED_IDS } from "../../files/parquet/field-ids.js";
import type { IcebergType, NestedField } from "./table-metadata.js";

const SPARK_TYPES = new Map<string, types.DataType>([
  ["boolean", types.BOOLEAN],
  ["int", types.INTEGER],
  ["long", types.LONG],
  ["float", types.FLOAT],
  ["double", types.DOUBLE],
  ["date", types.DATE],
  ["timestamptz", types.TIMESTAMP],
  ["timestamp", types.TIMESTAMP_NTZ],
  ["string", types.STRING],
  ["binary", types.BINARY],
  ["uuid", types.STRING],
  ["variant", types.VARIANT],
  ["unknown", types.NULL],
]);

/** A struct's fields. A list's element, and a map's key and value, count as fields too. */
export function childrenOf(type: IcebergType): readonly NestedField[] {
  if (typeof type === "string") return [];
  if (type.type === "struct") return type.fields;
  if (type.type === "list")
    return [{ id: type["element-id"], name: "element", type: type.element, required: type["element-required"] }];
  return [
    { id: type["key-id"], name: "key", type: type.key, required: true },
    { id: type["value-id"], name: "value", type: type.value, required: type["value-required"] },
  ];
}

export function withChildren(type: IcebergType, children: readonly NestedField[]): IcebergType {
  if (typeof type === "string") return type;
  if (type.type === "struct") return { type: "struct", fields: children };
  const [first, second] = children;
  if (type.type === "list")
    return { type: "list", "element-id": first.id, element: first.type, "element-required": first.required };
  const value = { "value-id": second.id, value: second.type, "value-required": second.required };
  return { type: "map", "key-id": first.id, key: first.type, ...value };
}

export function isStruct(type: IcebergType): boolean {
  return typeof type !== "string" && type.type === "struct";
}

export interface PlacedField extends NestedField {
  /** The fields that it lies in, outermost first. */
  readonly parents: readonly NestedField[];
  readonly path: readonly string[];
  /** Whether a row has one value of it, as it has outside lists and maps. */
  readonly isSingle: boolean;
}

/** The fields at every depth, each before those in it. */
export function allFields(fields: readonly NestedField[], parents: readonly NestedField[] = []): PlacedField[] {
  const isSingle = parents.every(({ type }) => isStruct(type));
  return fields.flatMap((field) => [
    { ...field, parents, path: [...parents, field].map(({ name }) => name), isSingle },
    ...allFields(childrenOf(field.type), [...parents, field]),
  ]);
}

export function findByPath(fields: readonly NestedField[], wanted: readonly string[], caseSensitive: boolean) {
  const fold = (path: readonly string[]) =>
    JSON.stringify(caseSensitive ? path : path.map((name) => name.toLowerCase()));
  return allFields(fields).find(({ path }) => fold(path) === fold(wanted));
}

/** With `withIds` its metadata has what Parquet needs, and otherwise what a query shows. */
export function sparkField(field: NestedField, withIds = false): types.Field {
  const notes = withIds
    ? { [FIELD_ID]: field.id, [NESTED_IDS]: nestedIds(field) }
    : field.doc && { comment: field.doc };
  const metadata = notes ? JSON.stringify(notes) : undefined;
  return { name: field.name, type: sparkType(field.type, withIds), nullable: !field.required, metadata };
}

function nestedIds({ name, type }: NestedField): Record<string, number> | undefined {
  if (typeof type === "string" || isStruct(type)) return undefined;
  const inner = childrenOf(type).map((child) => ({ ...child, name: `${name}.${child.name}` }));
  return Object.assign({}, ...inner.map((child) => ({ [child.name]: child.id, ...nestedIds(child) })));
}

export function sparkType(type: IcebergType, withIds = false): types.DataType {
  if (typeof type !== "string") {
    const members = childrenOf(type).map((child) => sparkField(child, withIds));
    if (type.type === "struct") return types.structType(members);
    const [first, second] = members;
    return second
      ? types.mapType(first.type, second.type, second.nullable)
      : types.arrayType(first.type, first.nullable);
  }
  const digits = /^decimal\(\s*(\d+),\s*(\d+)\s*\)$/.exec(type);
  if (digits) return types.decimalType(Number(digits[1]), Number(digits[2]));
  const found = type.startsWith("fixed") ? types.BINARY : SPARK_TYPES.get(type);
  if (!found) throw unsupported(`Iceberg columns of the type ${type}`);
  return found;
}

/** All the ids are 0, until `withFreshIds` gives them. */
export function icebergField({ name, type, nullable, metadata }: types.Field): NestedField {
  const { comment } = JSON.parse(metadata ?? "{}");
  return {
    id: 0,
    name,
    required: !nullable,
    type: icebergType(type),
    ...(typeof comment === "string" && { doc: comment }),
  };
}

export function icebergType(type: types.DataType): IcebergType {
  const members = types.membersOf(type).map(icebergField);
  if (type.kind === "struct") return { type: "struct", fields: members };
  if (type.kind === "array")
    return { type: "list", "element-id": 0, element: members[0].type, "element-required": members[0].required };
  if (type.kind === "map") {
    const [key, value] = members;
    return {
      type: "map",
      "key-id": 0,
      key: key.type,
      "value-id": 0,
      value: value.type,
      "value-required": value.required,
    };
  }
  if (type.kind === "decimal") return `decimal(${type.precision}, ${type.scale})`;
  if (type.kind === "byte" || type.kind === "short") return "int";
  const [name] = [...SPARK_TYPES].find(([, { kind }]) => kind === type.kind) ?? [];
  if (name === "variant" || name === "unknown")
    throw unclassifiedError("JavaException", `An Iceberg table of format version 2 cannot hold ${typeName(type)}.`);
  if (name) return name;
  throw unclassifiedError("UnsupportedOperationException", `Iceberg has no type for ${typeName(type)}.`);
}

/** Numbers the fields of one level before those inside them. A field keeps the id of the `earlier` one at its path. */
export function withFreshIds(
  fields: readonly NestedField[],
  nextId: () => number,
  earlier: readonly NestedField[] = [],
): NestedField[] {
  const olds = fields.map(({ name }) => earlier.find((old) => old.name === name));
  const ids = olds.map((old) => old?.id ?? nextId());
  return fields.map((field, i) => {
    const children = withFreshIds(childrenOf(field.type), nextId, childrenOf(olds[i]?.type ?? ""));
    return { ...field, id: ids[i], type: withChildren(field.type, children) };
  });
}

/** Whether the values that files hold as one type can be read as the other. */
export function canPromote(from: IcebergType, to: IcebergType): boolean {
  if (typeof from !== "string" || typeof to !== "string") return false;
  const [old, wanted] = [sparkType(from), sparkType(to)];
  if (old.kind === "decimal" && wanted.kind === "decimal")
    return old.scale === wanted.scale && old.precision <= wanted.precision;
  return from === to || (from === "int" && to === "long") || (from === "float" && to === "double");
}
