import type { StoredRelation } from "../../analyzer/context.js";
import { definitionOfField, queryField } from "../../catalog/columns.js";
import { DEFAULT_DATABASE, type Table } from "../../catalog/entries.js";
import { padded } from "../../catalog/store-assignment.js";
import {
  type FileContext,
  type FileWrite,
  listPartitions,
  partitionFolder,
  readTableFiles,
  type TableFiles,
  writeFiles,
} from "../../connectors/files/index.js";
import { filesUnder } from "../../connectors/files/listing.js";
import { loadFormat, requireFormat } from "../../connectors/files/registry.js";
import { createBinder } from "../../evaluator/binder.js";
import { lowerCaseOptions } from "../../parser/properties.js";
import type { ColumnDefinition } from "../../plan/command-parts.js";
import { newColumn } from "../../plan/expression.js";
import type { Definition, Relation } from "../../plan/plan.js";
import type { Options } from "../../plan/relation-node.js";
import type { Storage } from "../../storage/storage.js";
import { isEnabled } from "../../types/settings.js";
import type { Run } from "../name-lookup.js";

export async function readTable(table: Table, options: Options, run: Run): Promise<StoredRelation> {
  const { settings } = run.session;
  const files = { ...filesOf(table, options, run), partitions: new Set(table.partitions) };
  const stored = await readTableFiles(files, contextFor(table, run));
  if (!isEnabled(settings, "spark.sql.readSideCharPadding", true)) return stored;
  const binder = createBinder(settings);
  const definitions: Definition[] = [];
  const columns = stored.columns.map((source, i) => {
    const expression = padded(source, table.columns[i].type, binder);
    if (expression === source) return source;
    const column = newColumn(source.display, source.type, true, source.metadata);
    definitions.push({ column, expression });
    return column;
  });
  return definitions.length === 0
    ? stored
    : { ...stored, columns, plan: { kind: "compute", input: stored.plan, definitions } };
}

/**
 * Writes rows that have the table's columns already. `entryAfter` is given the partition folders that get any, and gives
 * the table's new entry, if it changes. The files and the entry change together or not at all.
 */
export async function writeTable(
  table: Table,
  rows: Relation,
  write: Pick<FileWrite, "mode" | "staticPartition"> & { readonly options?: Options },
  run: Run,
  entryAfter: (written: readonly string[]) => Table | undefined,
): Promise<void> {
  const companion = (written: readonly string[]) => {
    const entry = entryAfter(written.filter(Boolean));
    return entry && run.session.catalog.shared.putWithFiles(entry);
  };
  await writeFiles(rows, { ...write, companion, ...filesOf(table, write.options ?? {}, run) }, contextFor(table, run));
}

/** The columns that each of a table's files says it has. Only Parquet files say. */
export async function* footerSchemas(table: Table, run: Run): AsyncIterable<readonly ColumnDefinition[]> {
  if (requireFormat(table.format) !== requireFormat("parquet")) return;
  const context = contextFor(table, run);
  const reader = await (await loadFormat("parquet", context.settings)).reader({ ignorecorruptfiles: "true" }, context);
  for (const file of await filesUnder(await folderOf(table, run), context))
    yield ((await reader.inferSchema([file])) ?? []).map(definitionOfField);
}

/** The partition folders that hold files, whether or not the catalog lists them. */
export async function partitionsOnDisk(table: Table, run: Run): Promise<string[]> {
  const found = await listPartitions(filesOf(table, {}, run), contextFor(table, run));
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
export function storageOf({ location }: { readonly location?: string }, { session }: Run): Storage {
  const { storage, catalog, options } = session.runtime;
  if (location !== undefined || !options.allowedPaths) return storage;
  return storage.openIn(catalog.databaseFolder({ name: DEFAULT_DATABASE }));
}

export async function hasContents(folder: string, storage: Storage): Promise<boolean> {
  await storage.recover(folder);
  return (await storage.list(folder)).length > 0;
}

function filesOf(table: Table, options: Options, { session }: Run): TableFiles {
  return {
    format: table.format,
    path: session.catalog.shared.tableFolder(table),
    fields: table.columns.map(queryField),
    partitionBy: table.partitionBy,
    options: { ...lowerCaseOptions(table.options), ...options, path: undefined },
  };
}

function contextFor(table: Table, run: Run): FileContext {
  return { ...run.session.fileContext(run.signal), storage: storageOf(table, run) };
}
