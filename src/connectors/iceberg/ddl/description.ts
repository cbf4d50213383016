import type { PartitionTransform } from "../../../plan/command-parts.js";
import type { TableDescription } from "../../connector.js";
import type { IcebergTable } from "../iceberg-table.js";
import { headOf, type SortField } from "../metadata/table-metadata.js";
import { isTimeTransform, parseTransform } from "../partitioning/transforms.js";

/** Under Spark's names for the transforms. */
function transformOf(
  { transform, "source-id": id }: Pick<SortField, "transform" | "source-id">,
  table: IcebergTable,
): PartitionTransform {
  const { name, width } = parseTransform(transform);
  return {
    name: isTimeTransform(name) ? `${name}s` : name,
    column: table.fieldById(id)?.path ?? [],
    argument: width || undefined,
  };
}

export function partitioningOf(table: IcebergTable): PartitionTransform[] {
  return table.spec.fields.filter(({ transform }) => transform !== "void").map((field) => transformOf(field, table));
}

function sortText(field: SortField, table: IcebergTable): string {
  const { name, column, argument } = transformOf(field, table);
  const path = column.join(".");
  const args = name === "bucket" ? [argument, path] : name === "truncate" ? [path, argument] : [path];
  const term = name === "identity" ? path : `${name}(${args.join(", ")})`;
  return `${term} ${`${field.direction} ${field["null-order"].replace("-", " ")}`.toUpperCase()}`;
}

/** Spark shows the state of the table among its properties. */
export function describe(table: IcebergTable): TableDescription {
  const { metadata, sortOrder, schema } = table;
  const { comment, ...own } = metadata.properties;
  const identifiers = (schema["identifier-field-ids"] ?? []).map((id) => table.fieldById(id)?.path.join("."));
  const properties = {
    ...own,
    format: `iceberg/${table.property("write.format.default") ?? "parquet"}`,
    "current-snapshot-id": String(headOf(metadata)?.["snapshot-id"] ?? "none"),
    "format-version": String(metadata["format-version"]),
    ...(sortOrder.fields.length > 0 && {
      "sort-order": sortOrder.fields.map((field) => sortText(field, table)).join(", "),
    }),
    ...(identifiers.length > 0 && { "identifier-fields": `[${identifiers}]` }),
  };
  return { comment, properties };
}
