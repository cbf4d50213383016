import { fullName, type Table, type TableShape } from "../../catalog/entries.js";
import { assigned } from "../../catalog/store-assignment.js";
import { indexOfName } from "../../connectors/files/column-names.js";
import { requireOwnFolders } from "../../connectors/files/partition-folders.js";
import { parsePartitionPart, partitionFolder } from "../../connectors/files/partition-names.js";
import { analysisError, type QueryError } from "../../errors/query-error.js";
import { createBinder } from "../../evaluator/binder.js";
import { withoutLengths } from "../../functions/cast/cast-to.js";
import { literal } from "../../functions/literal.js";
import type { PartitionSpec, TableChange } from "../../plan/command-parts.js";
import type { Literal } from "../../plan/expression.js";
import { joinPath } from "../../storage/paths.js";
import { STRING } from "../../types/data-type.js";
import { quoteName } from "../../types/type-names.js";
import type { Run } from "../name-lookup.js";
import { evaluate } from "./constants.js";
import { folderOf, partitionsOnDisk, storageOf } from "./table-files.js";

export interface PartitionValue {
  readonly value: Literal;
  /** As it stands in the folder's name, before escaping. */
  readonly text: string | null;
}

/** A value for each partition column that has one in the spec. */
export type PartitionValues = readonly (PartitionValue | undefined)[];

export async function partitionValues(table: TableShape, spec: PartitionSpec, run: Run): Promise<PartitionValues> {
  const { settings } = run.session;
  const binder = createBinder(settings);
  const columns = table.columns.slice(table.columns.length - table.partitionBy.length);
  const values: (PartitionValue | undefined)[] = columns.map(() => undefined);
  const mode = settings.overrides["spark.sql.storeAssignmentPolicy"] === "LEGACY" ? "legacy" : "ansi";
  for (const { name, value: node } of spec) {
    const index = indexOfName(table.partitionBy, name, settings);
    if (index < 0) throw partitionsError("PARTITIONS_NOT_FOUND", quoteName(fullName(table)), quoteName(name));
    if (!node) continue;
    const type = withoutLengths(columns[index].type);
    const typed = binder.cast(binder.cast(await evaluate(node, run), STRING), type, mode);
    const stored = assigned(typed, columns[index], { table: fullName(table), matching: "position", binder });
    const value = literal(binder.constant(stored), type);
    const text = binder.constant(binder.cast(value, STRING));
    if (text === "") {
      const details = `The value of ${name} is empty`;
      throw analysisError("_LEGACY_ERROR_TEMP_1076", `${details}.`, { details });
    }
    values[index] = { value, text: typeof text === "string" ? text : null };
  }
  return values;
}

/** The table's partitions that have the given values. */
export function matchingPartitions(table: Table, values: PartitionValues): string[] {
  const wanted = values.map((given, i) => given && partitionFolder([table.partitionBy[i]], [given.text]));
  return table.partitions.filter((folder) => folder.split("/").every((part, i) => (wanted[i] ?? part) === part));
}

/** The folder of a partition that is given in full. */
export function folderOfValues(table: Table, values: PartitionValues): string {
  if (values.every((given) => given !== undefined))
    return partitionFolder(
      table.partitionBy,
      values.map(({ text }) => text),
    );
  const specKeys = table.partitionBy.filter((_, i) => values[i]).join(", ");
  const parameters = {
    specKeys,
    partitionColumnNames: table.partitionBy.join(", "),
    tableName: quoteName(fullName(table)),
  };
  throw analysisError(
    "_LEGACY_ERROR_TEMP_1232",
    `A partition needs a value for each of ${parameters.partitionColumnNames}.`,
    parameters,
  );
}

export async function requirePartition(table: Table, spec: PartitionSpec, run: Run): Promise<string> {
  const folder = folderOfValues(table, await partitionValues(table, spec, run));
  if (!table.partitions.includes(folder)) throw aboutFolders("PARTITIONS_NOT_FOUND", table, [folder]);
  return folder;
}

export function withPartitions(table: Table, added: readonly string[], removed: readonly string[] = []): Table {
  const gone = new Set(removed);
  const partitions = [...new Set([...table.partitions.filter((folder) => !gone.has(folder)), ...added])].sort();
  return { ...table, partitions, statistics: undefined };
}

type PartitionChange = Extract<TableChange, { kind: `${string}Partition${string}` }>;

export async function changePartitions(
  table: Table,
  change: PartitionChange,
  operation: string,
  run: Run,
): Promise<void> {
  if (table.partitionBy.length === 0) throw notPartitioned(table, operation, change.kind === "recoverPartitions");
  const { shared } = run.session.catalog;
  const [root, storage] = [await folderOf(table, run), storageOf(table, run)];
  const valuesOf = (spec: PartitionSpec) => partitionValues(table, spec, run);
  switch (change.kind) {
    case "recoverPartitions": {
      const missing: string[] = [];
      for (const folder of change.drop ? table.partitions : [])
        if (!(await storage.status(joinPath(root, folder)))) missing.push(folder);
      return shared.putRelation(withPartitions(table, change.add ? await partitionsOnDisk(table, run) : [], missing));
    }
    case "addPartitions": {
      const folders = (await Promise.all(change.partitions.map(valuesOf))).map((values) =>
        folderOfValues(table, values),
      );
      const taken = folders.filter((folder) => table.partitions.includes(folder));
      if (taken.length > 0 && !change.ifAbsent) throw aboutFolders("PARTITIONS_ALREADY_EXIST", table, taken);
      for (const folder of folders) {
        await requireOwnFolders(root, [folder], storage);
        await storage.makeFolder(joinPath(root, folder));
      }
      return shared.putRelation(withPartitions(table, folders));
    }
    case "dropPartitions": {
      const folders = (await Promise.all(change.partitions.map(valuesOf))).flatMap((values) => {
        // With no Hive, Spark finds no partition for a spec that leaves a column out.
        const found = values.every(Boolean) ? matchingPartitions(table, values) : [];
        if (found.length === 0 && !change.ifExists) throw noPartitionsWith(table, values);
        return found;
      });
      shared.putRelation(withPartitions(table, [], folders));
      if (!table.external) for (const folder of folders) await storage.delete(joinPath(root, folder));
      return;
    }
    case "renamePartition": {
      const from = await requirePartition(table, change.from, run);
      const to = folderOfValues(table, await valuesOf(change.to));
      if (table.partitions.includes(to)) throw aboutFolders("PARTITIONS_ALREADY_EXIST", table, [to]);
      await requireOwnFolders(root, [to], storage);
      if (await storage.status(joinPath(root, from))) await storage.rename(joinPath(root, from), joinPath(root, to));
      return shared.putRelation(withPartitions(table, [to], [from]));
    }
  }
}

export function noPartitionsWith(table: Table, values: PartitionValues): QueryError {
  const parts = values.flatMap((given, i) => (given ? [partitionFolder([table.partitionBy[i]], [given.text])] : []));
  return aboutFolders("PARTITIONS_NOT_FOUND", table, [parts.join("/")]);
}

export function notPartitioned(table: Table, operation: string, repairs = false): QueryError {
  const tableIdentWithDB = quoteName(fullName(table));
  const detail = `${operation} needs a partitioned table, which ${tableIdentWithDB} is not.`;
  return analysisError(repairs ? "NOT_A_PARTITIONED_TABLE" : "_LEGACY_ERROR_TEMP_1251", detail, {
    operation,
    tableIdentWithDB,
  });
}

export function partsOfFolder(folder: string) {
  return folder.split("/").flatMap((part) => parsePartitionPart(part) ?? []);
}

type PartitionsCondition = "PARTITIONS_NOT_FOUND" | "PARTITIONS_ALREADY_EXIST";

function aboutFolders(condition: PartitionsCondition, table: Table, folders: readonly string[]): QueryError {
  const spec = (folder: string) =>
    partsOfFolder(folder)
      .map(({ name, value }) => `${quoteName(name)} = ${value}`)
      .join(", ");
  return partitionsError(
    condition,
    quoteName([table.database, table.name]),
    folders.map((folder) => `PARTITION (${spec(folder)})`).join(", "),
  );
}

function partitionsError(condition: PartitionsCondition, tableName: string, partitionList: string): QueryError {
  const detail =
    condition === "PARTITIONS_NOT_FOUND"
      ? `${tableName} has no ${partitionList}.`
      : `${tableName} has ${partitionList} already.`;
  return analysisError(condition, detail, { tableName, partitionList });
}
