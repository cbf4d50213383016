import { queryField } from "../../../catalog/columns.js";
import { fullName, type Name, type Table } from "../../../catalog/entries.js";
import { convert } from "../../../connectors/delta/maintenance/convert.js";
import type { ParquetTable } from "../../../connectors/delta/maintenance/parquet-tables.js";
import { analysisError } from "../../../errors/query-error.js";
import type { DeltaActionOf } from "../../../plan/delta-command.js";
import { isAbsolutePath } from "../../../storage/paths.js";
import { type Field, structType } from "../../../types/data-type.js";
import { quoteName, typeName } from "../../../types/type-names.js";
import type { Run } from "../../name-lookup.js";
import { changingTable } from "../catalogs.js";
import { atPath, inCatalog, isDelta, nameOf, pathIn } from "./targets.js";

export function isParquet({ format, options }: Table): boolean {
  return (format.toLowerCase() === "hive" ? (options.fileformat ?? "") : format).toLowerCase() === "parquet";
}

export async function parquetTableOf(entry: Table, run: Run): Promise<ParquetTable> {
  const { columns, partitionBy, partitions, properties } = entry;
  const fields = columns.slice(columns.length - partitionBy.length).map(queryField);
  return { log: (await inCatalog(entry, run)).log, partitionBy: fields, partitions, properties };
}

export async function convertTable(name: Name, action: DeltaActionOf<"convert">, run: Run): Promise<void> {
  const path = pathIn(name, "parquet");
  if (path !== undefined) {
    const found = atPath(path, run);
    return changingTable(nameOf(found), run, () =>
      convert({ log: found.log, partitionBy: action.partitionBy ?? [] }, action),
    );
  }
  if (pathIn(name) !== undefined) return;
  if (name.length === 1 && isAbsolutePath(name[0])) {
    const detail = `Name the folder's format, as in parquet.${quoteName(name)}.`;
    throw analysisError("DELTA_MISSING_PROVIDER_FOR_CONVERT", detail, { path: name[0] });
  }
  if (name.length === 2 && isAbsolutePath(name[1])) throw notParquet(name, name[0]);
  await changingTable(fullName(convertible(name, run)), run, () => convertEntry(name, action, run));
}

function convertible(name: Name, { session }: Run): Table {
  const entry = session.catalog.requireRelation(name);
  if (entry.kind === "table") return entry;
  const parameters = { operation: "Converting a view to a Delta table", tableName: quoteName(name) };
  throw analysisError("DELTA_OPERATION_NOT_ALLOWED_DETAIL", `${parameters.tableName} is a view.`, parameters);
}

/** If a crash comes between the commit and the catalog's change, the statement can be run again. */
async function convertEntry(name: Name, action: DeltaActionOf<"convert">, run: Run): Promise<void> {
  const entry = convertible(name, run);
  if (isDelta(entry)) return;
  if (!isParquet(entry)) throw notParquet(name, entry.format);
  const table = await parquetTableOf(entry, run);
  const text = (fields: readonly Field[]) => typeName(structType(fields));
  const [catalogPartitionSchema, userPartitionSchema] = [
    table.partitionBy,
    action.partitionBy ?? table.partitionBy,
  ].map(text);
  if (catalogPartitionSchema !== userPartitionSchema) {
    const detail = `The table's partitions are ${catalogPartitionSchema}. Leave out PARTITIONED BY.`;
    throw analysisError("DELTA_UNEXPECTED_PARTITION_SCHEMA_FROM_USER", detail, {
      catalogPartitionSchema,
      userPartitionSchema,
    });
  }
  await convert(table, action, quoteName(fullName(entry)));
  run.session.catalog.shared.putRelation(asDeltaEntry(entry));
}

/** The log holds a Delta table's definition, and the catalog only where it is. */
export function asDeltaEntry(entry: Pick<Table, "database" | "name" | "external" | "location" | "created">): Table {
  const { database, name, external, location, created } = entry;
  const empty = { options: {}, properties: {}, columns: [], partitionBy: [], partitions: [] };
  return { kind: "table", database, name, format: "delta", external, location, created, ...empty };
}

function notParquet(name: Name, sourceName: string) {
  const tableId = quoteName(name);
  const detail = `Only Parquet can be converted to Delta, and ${tableId} is ${sourceName}.`;
  return analysisError("DELTA_CONVERT_NON_PARQUET_TABLE", detail, { sourceName, tableId });
}
