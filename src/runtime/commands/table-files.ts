import { definitionOfField, queryField } from "../../catalog/columns.js";
import { DEFAULT_DATABASE, type Table } from "../../catalog/entries.js";
import type { StoredTable, TableProvider, WriteInfo } from "../../connectors/connector.js";
import { type ConnectorContext, withOptions } from "../../connectors/context.js";
import { filesUnder } from "../../connectors/files/listing.js";
import { partitionFolder } from "../../connectors/files/partition-names.js";
import { listPartitions } from "../../connectors/files/read.js";
import { loadFormat } from "../../connectors/files/registry.js";
import { isHive } from "../../connectors/hive/options.js";
import { loadConnector, requireSource } from "../../connectors/registry.js";
import { followedBy, planWrite, runWrite } from "../../connectors/writes.js";
import { unsupported } from "../../errors/query-error.js";
import { lowerCaseOptions } from "../../parser/properties.js";
import type { ColumnDefinition } from "../../plan/command-parts.js";
import type { Relation } from "../../plan/plan.js";
import type { Options } from "../../plan/relation-node.js";
import type { Storage } from "../../storage/storage.js";
import type { Run } from "../name-lookup.js";

type EntryAfter = (written: readonly string[]) => Table | undefined;

/**
 * The table as its format's connector serves it. For a write, `entryAfter` is given the partition folders that get
 * rows, and gives the table's new entry, if it changes. The files and the entry change together or not at all.
 */
export async function openTable(
  table: Table,
  options: Options,
  run: Run,
  entryAfter?: EntryAfter,
): Promise<TableProvider> {
  const { catalog } = run.session;
  const connector = await loadConnector(table.format, contextFor(table, run));
  if (!connector.table) throw unsupported(`tables of the ${table.format} data source`);
  let isAsked = false;
  const companion = (written: readonly string[]) => {
    isAsked = true;
    const entry = entryAfter?.(written);
    return entry && catalog.shared.putWithFiles(entry);
  };
  const stored = { ...storedTable(table, options, run), partitions: new Set(table.partitions), companion };
  const provider = await connector.table(stored, withOptions(contextFor(table, run), options));
  if (connector.createTable) return { ...provider, declared: provider.schema.map(definitionOfField) };
  const write = async (info: WriteInfo) => {
    const transaction = await provider.write?.(info);
    return transaction && followedBy(transaction, () => (isAsked ? undefined : companion([])?.draft(undefined)()));
  };
  const { description, schema, partitionBy } = provider;
  const declared = provider.declared ?? table.columns;
  return {
    description,
    schema,
    declared,
    partitionBy,
    scan: () => provider.scan(),
    readStream: provider.readStream?.bind(provider),
    writeStream: provider.writeStream?.bind(provider),
    refresh: provider.refresh?.bind(provider),
    write: provider.write && write,
  };
}

/** Replaces all of a table's rows with others that have its columns already. */
export async function rewriteTable(
  table: Table,
  rows: Relation,
  run: Run,
  entryAfter: EntryAfter,
  isNewTable = false,
): Promise<void> {
  const options = table.partitionBy.length > 0 ? { partitionoverwritemode: "STATIC" } : {};
  const provider = await openTable(table, options, run, entryAfter);
  await runWrite(planWrite(rows, provider, { mode: "overwrite", isNewTable }));
}

/** The columns that each of a table's files says it has. Only Parquet files say. */
export async function* footerSchemas(table: Table, run: Run): AsyncIterable<readonly ColumnDefinition[]> {
  if (requireSource(table.format, run.session.catalog.dataSources) !== requireSource("parquet")) return;
  const context = contextFor(table, run);
  const reader = await (await loadFormat("parquet", context.settings)).reader({ ignorecorruptfiles: "true" }, context);
  for (const file of await filesUnder(await folderOf(table, run), context))
    yield ((await reader.inferSchema([file])) ?? []).map(definitionOfField);
}

/** The partition folders that hold files, whether or not the catalog lists them. */
export async function partitionsOnDisk(table: Table, run: Run): Promise<string[]> {
  const found = await listPartitions(storedTable(table, {}, run), contextFor(table, run));
  return [...new Set(found.map((values) => partitionFolder(table.partitionBy, values)))];
}

/** The table's folder, once it is known that this server may use it, and with any write that a crash cut short undone. */
export async function folderOf(table: Table, run: Run): Promise<string> {
  const storage = storageOf(table, run);
  const folder = storage.resolve(run.session.catalog.shared.tableFolder(table));
  await storage.recover(folder);
  return folder;
}

/** The warehouse is open to its own tables and databases, even where users may not name paths in it. */
export function storageOf(entry: Partial<Pick<Table, "location" | "options">>, { session }: Run): Storage {
  const { catalog, options } = session.runtime;
  const storage = session.storage.withOptions(lowerCaseOptions(entry.options ?? {}));
  if (entry.location !== undefined || !options.allowedPaths) return storage;
  return storage.openIn(catalog.databaseFolder({ name: DEFAULT_DATABASE }));
}

export async function hasContents(folder: string, storage: Storage): Promise<boolean> {
  await storage.recover(folder);
  return (await storage.list(folder)).length > 0;
}

export function optionsOf(table: Table, statement: Options): Options {
  // Hive's SerDes see a table's properties too, such as `serialization.null.format`.
  const properties = isHive(table.format) ? table.properties : {};
  return { ...lowerCaseOptions({ ...properties, ...table.options }), ...statement, path: undefined };
}

function storedTable(table: Table, options: Options, { session }: Run): StoredTable {
  return {
    path: session.catalog.shared.tableFolder(table),
    fields: table.columns.map(queryField),
    partitionBy: table.partitionBy,
    options: optionsOf(table, options),
    statementOptions: options,
  };
}

export function contextFor(table: Table, run: Run): ConnectorContext {
  return { ...run.session.fileContext(run.signal), storage: storageOf(table, run) };
}
