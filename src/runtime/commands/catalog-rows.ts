// What the methods of `spark.catalog` give, for the tables of any catalog.
import { queryField } from "../../catalog/columns.js";
import { fullName, type Name, type Table, type TableOrView } from "../../catalog/entries.js";
import type { ColumnDefinition } from "../../plan/command-parts.js";
import type { Relation } from "../../plan/plan.js";
import { arrayType, BOOLEAN, field, STRING } from "../../types/data-type.js";
import { typeName } from "../../types/type-names.js";
import type { Row } from "../../types/value.js";
import { output } from "./output.js";
import { tableType } from "./table-facts.js";

export const text = (name: string) => field(name, STRING);
export const flag = (name: string) => field(name, BOOLEAN, false);

export const PLACE = [text("name"), text("catalog"), field("namespace", arrayType(STRING)), text("description")];
export const TABLE_COLUMNS = [...PLACE, text("tableType"), flag("isTemporary")];
export const DATABASE_COLUMNS = ["name", "catalog", "description", "locationUri"].map(text);

export function answer(value: unknown): Relation {
  return output([flag("value")], [[Boolean(value)]]);
}

export function placeOf(name: Name) {
  return [name[name.length - 1], name.length === 3 ? name[0] : null, name.slice(-2, -1)] as const;
}

export function tableRow(entry: TableOrView): Row {
  const isTemporary = entry.kind === "temporaryView";
  return [
    ...placeOf(fullName(entry)),
    entry.comment ?? null,
    isTemporary ? "TEMPORARY" : tableType(entry),
    isTemporary,
  ];
}

export function columnRows(
  columns: readonly ColumnDefinition[],
  { partitionBy, buckets, clusterBy }: Partial<Pick<Table, "partitionBy" | "buckets" | "clusterBy">>,
): Relation {
  const rows = columns.map((column) => {
    const { name, type, nullable } = queryField(column);
    const roles = [partitionBy, buckets?.columns, clusterBy].map((names) => names?.includes(name) ?? false);
    return [name, column.comment ?? null, typeName(type), nullable, ...roles];
  });
  const flags = ["nullable", "isPartition", "isBucket", "isCluster"].map(flag);
  return output([...["name", "description", "dataType"].map(text), ...flags], rows);
}
