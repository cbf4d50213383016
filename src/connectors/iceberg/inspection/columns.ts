import { type DataType, type Field, field, structType } from "../../../types/data-type.js";
import type { Row, Value } from "../../../types/value.js";

/** A column of a metadata table, and how one of its items gives the value. */
export interface ColumnOf<Item> extends Field {
  of(item: Item): Value | undefined;
}

export function optional<Item>(name: string, type: DataType, of: ColumnOf<Item>["of"]): ColumnOf<Item> {
  return { ...field(name, type, true), of };
}

export function required<Item>(name: string, type: DataType, of: ColumnOf<Item>["of"]): ColumnOf<Item> {
  return { ...field(name, type, false), of };
}

export function structOf<Item>(columns: readonly ColumnOf<Item>[]) {
  return structType(columns.map(({ name, type, nullable }) => field(name, type, nullable)));
}

/** A number that is given for a BIGINT or a TIMESTAMP counts ones, or milliseconds. */
export function rowOf<Item>(columns: readonly ColumnOf<Item>[], item: Item): Row {
  return columns.map(({ type, of }) => {
    const value = of(item) ?? null;
    if (typeof value !== "number") return value;
    return type.kind === "long" ? BigInt(value) : type.kind === "timestamp" ? BigInt(value) * 1000n : value;
  });
}

export interface MetadataTable {
  readonly schema: readonly Field[];
  rows(): Promise<Row[]>;
}

export function tableOf<Item>(
  columns: readonly ColumnOf<Item>[],
  items: () => readonly Item[] | Promise<readonly Item[]>,
): MetadataTable {
  return { schema: structOf(columns).fields, rows: async () => (await items()).map((item) => rowOf(columns, item)) };
}
