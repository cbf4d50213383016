import type { Catalog } from "../../catalog/catalog.js";
import { definitionOfField } from "../../catalog/columns.js";
import { CATALOG_NAME, defaultCollationOf, fullName, type TableOrView } from "../../catalog/entries.js";
import type { ColumnDefinition, Properties } from "../../plan/command-parts.js";
import { collationOf } from "../../types/collation/collated-types.js";
import { UTF8_BINARY } from "../../types/collation/names.js";
import { type DataType, isAnsiInterval } from "../../types/data-type.js";
import { typeName } from "../../types/type-names.js";
import { partsOfFolder } from "./partitions.js";
import { folderText, shownOptions, shownProperties, sortedEntries, tableType } from "./table-facts.js";

/** What DESCRIBE EXTENDED … AS JSON gives for a table or view, or for the partition in a folder. */
export function jsonDescription(entry: TableOrView, folder: string | undefined, catalog: Catalog): string {
  const table = entry.kind === "table" ? entry : undefined;
  const view = "text" in entry ? entry : undefined;
  const database = fullName(entry).at(-2);
  const partitionBy = table?.partitionBy.length ? table.partitionBy : undefined;
  return JSON.stringify({
    table_name: entry.name,
    catalog_name: database ? CATALOG_NAME : "system",
    namespace: [database ?? "session"],
    schema_name: database ?? "session",
    columns: entry.columns.map(columnJson),
    clustering_columns: table?.clusterBy,
    partition_values: folder && Object.fromEntries(partsOfFolder(folder).map(({ name, value }) => [name, value])),
    num_buckets: table?.buckets?.count,
    bucket_columns: table?.buckets?.columns,
    sort_columns: table?.buckets?.sortBy,
    location: table && folderText(table, catalog, folder),
    storage_properties: table && propertiesJson(shownOptions(table), true),
    created_time: new Date(entry.created).toISOString().replace(/\.\d+/, ""),
    last_access: "UNKNOWN",
    created_by: "Emberline",
    type: tableType(entry),
    provider: table?.format,
    comment: entry.comment,
    view_text: view?.text,
    view_original_text: entry.kind === "view" ? entry.text : undefined,
    view_schema_mode: view?.schemaMode,
    view_catalog_and_namespace: view && `${CATALOG_NAME}.${view.origin.database}`,
    view_query_output_columns: view?.sourceNames,
    table_properties: propertiesJson(shownProperties(entry)),
    statistics: table?.statistics && { size_in_bytes: table.statistics.bytes, num_rows: table.statistics.rows },
    partition_provider: partitionBy && "Catalog",
    partition_columns: partitionBy,
    view_creation_spark_configuration: entry.kind === "view" ? entry.origin.settings.overrides : undefined,
    collation: defaultCollationOf(entry) ?? UTF8_BINARY,
  });
}

function propertiesJson(properties: Properties, areOptions = false): Properties | undefined {
  const entries = sortedEntries(properties, areOptions);
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

function columnJson({ name, type, nullable, comment, default: value }: ColumnDefinition): object {
  return { name, type: typeJson(type), nullable, comment, default: value };
}

function typeJson(type: DataType): object {
  if (isAnsiInterval(type)) return { name: "interval", start_unit: type.start, end_unit: type.end };
  const name = type.kind;
  switch (type.kind) {
    case "string":
      return { name, collation: collationOf(type) };
    case "decimal":
      return { name, precision: type.precision, scale: type.scale };
    case "timestamp":
      return { name: "timestamp_ltz" };
    case "array":
      return { name, element_type: typeJson(type.element), element_nullable: type.containsNull };
    case "map":
      return {
        name,
        key_type: typeJson(type.key),
        value_type: typeJson(type.value),
        value_nullable: type.valueContainsNull,
      };
    case "struct":
      return { name, fields: type.fields.map(definitionOfField).map(columnJson) };
    default:
      return { name: typeName(type) };
  }
}
