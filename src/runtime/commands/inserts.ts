import { queryField } from "../../catalog/columns.js";
import { fullName, type Name, type Table } from "../../catalog/entries.js";
import { expectedTable } from "../../catalog/errors.js";
import { assigned, type FieldMatching } from "../../catalog/store-assignment.js";
import { checkDistinctNames, indexOfName } from "../../connectors/files/column-names.js";
import { analysisError, unsupported } from "../../errors/query-error.js";
import { createBinder } from "../../evaluator/binder.js";
import { lowerCaseOptions } from "../../parser/properties.js";
import type { CommandOfKind } from "../../plan/command.js";
import type { ColumnDefinition } from "../../plan/command-parts.js";
import { type Expression, newColumn } from "../../plan/expression.js";
import type { Relation } from "../../plan/plan.js";
import { joinPath } from "../../storage/paths.js";
import type { Settings } from "../../types/settings.js";
import { quoteName } from "../../types/type-names.js";
import { type Run, type Use, useKey } from "../name-lookup.js";
import { evaluate } from "./constants.js";
import { analyzeWithDefaults, defaultOf } from "./defaults.js";
import {
  folderOfValues,
  matchingPartitions,
  type PartitionValues,
  partitionValues,
  withPartitions,
} from "./partitions.js";
import { folderOf, storageOf, writeTable } from "./table-files.js";
import { withWholeTypes } from "./type-recovery.js";

type Insert = CommandOfKind<"insert">;

export function insert(command: Insert, run: Run): Promise<void> {
  const { catalog } = run.session;
  const target = catalog.target(command.name);
  if (target.kind === "temporaryView" && target.query.kind === "read")
    throw unsupported("INSERT into a temporary view of files");
  if (target.kind !== "table") throw expectedTable(target, "INSERT");
  return catalog.shared.inTurn(target, () =>
    insertInto(catalog.requireTable(fullName(target), "INSERT"), command, run),
  );
}

export async function insertInto(target: Table, command: Insert, run: Run): Promise<void> {
  const table = await withWholeTypes(target, run);
  const { settings, catalog } = run.session;
  const fixed = await partitionValues(table, command.partition ?? [], run);
  const leading = leadingValues(table, command, fixed);
  const isAllFixed = fixed.length > 0 && fixed.every(Boolean);
  if (command.ifPartitionAbsent && table.partitions.includes(folderOfValues(table, fixed))) return;
  const firstPartitionColumn = table.columns.length - fixed.length;
  const fixedValue = (column: ColumnDefinition) => fixed[table.columns.indexOf(column) - firstPartitionColumn]?.value;
  const open = table.columns.filter((column) => !fixedValue(column));
  const listed = command.columns && listedColumns(table, command.columns, settings);
  const defaultAt = (i: number) => (listed ?? open)[i] && defaultOf((listed ?? open)[i], settings);
  const uses: Use[] = [];
  const data = await analyzeWithDefaults(command.query, defaultAt, run, { uses });
  const given = data.columns.map(({ display }) => display);
  if (!command.byName) requireCount(table, listed ?? open, given);
  const targets = command.byName || listed ? columnsNamed(table, open, command.columns ?? given, settings) : open;

  const sources: Expression[] = [];
  for (const column of table.columns) {
    sources.push(
      fixedValue(column) ?? data.columns[targets.indexOf(column)] ?? (await evaluate(defaultOf(column, settings), run)),
    );
  }
  const rows = storedRows(table, data, sources, command.byName ? "name" : listed ? "columnList" : "position", settings);
  const mode =
    { ...lowerCaseOptions(table.options), ...command.options }.partitionoverwritemode ??
    settings.overrides["spark.sql.sources.partitionOverwriteMode"];
  const clears = command.overwrite && !(mode?.toUpperCase() === "DYNAMIC" && leading.length < fixed.length);
  if (clears) requireNotRead(fullName(table), uses);
  const staticPartition = leading.map((each) => each?.text ?? null);
  const write = {
    mode: command.overwrite ? "overwrite" : "append",
    staticPartition,
    options: command.options,
  } as const;
  // A partition that is given in full exists afterwards, even with no rows.
  const named = isAllFixed ? folderOfValues(table, fixed) : undefined;
  await writeTable(table, rows, write, run, (written) => {
    if ((fixed.length === 0 && !table.statistics) || !catalog.shared.relation(table)) return undefined;
    return withPartitions(table, named ? [named] : written, clears ? matchingPartitions(table, fixed) : []);
  });
  if (named) await storageOf(table, run).makeFolder(joinPath(await folderOf(table, run), named));
}

/** A PARTITION clause names every partition column, and those with values come first. Gives those values. */
function leadingValues(table: Table, { partition }: Insert, fixed: PartitionValues): PartitionValues {
  const partColumns = table.partitionBy.join(",");
  if (partition && partition.length !== fixed.length) {
    const normalizedPartSpec = partition.map(({ name }) => name).join(",");
    const parameters = { tableName: quoteName(fullName(table)), normalizedPartSpec, partColNames: partColumns };
    throw analysisError("_LEGACY_ERROR_TEMP_1169", `PARTITION must name all of ${partColumns}.`, parameters);
  }
  const leading = fixed.slice(0, [...fixed, undefined].indexOf(undefined));
  if (leading.length === fixed.filter(Boolean).length) return leading;
  const detail = `Of the partition columns ${partColumns}, those with a value must be the first.`;
  throw analysisError("_LEGACY_ERROR_TEMP_1147", detail, { partColumns });
}

/** The rows of `data` as the table stores them, given a source for each of its columns. */
export function storedRows(
  table: Table,
  data: Relation,
  sources: readonly Expression[],
  matching: FieldMatching,
  settings: Settings,
): Relation {
  const assignment = { table: fullName(table), matching, binder: createBinder(settings) };
  const definitions = table.columns.map((definition, i) => {
    const { name, type, metadata } = queryField(definition);
    return { column: newColumn(name, type, true, metadata), expression: assigned(sources[i], definition, assignment) };
  });
  const columns = definitions.map(({ column }) => column);
  return { columns, plan: { kind: "compute", input: data.plan, definitions }, partitions: data.partitions };
}

export function requireNotRead(name: Name, uses: readonly Use[]): void {
  if (!uses.some((use) => useKey(use) === useKey({ kind: "TABLE", name }))) return;
  const table = quoteName(name);
  throw analysisError("UNSUPPORTED_OVERWRITE.TABLE", `${table} cannot be overwritten by a query that reads it.`, {
    table,
  });
}

export function findColumn(
  table: Pick<Table, "columns">,
  name: string,
  settings: Settings,
): ColumnDefinition | undefined {
  return table.columns[
    indexOfName(
      table.columns.map((column) => column.name),
      name,
      settings,
    )
  ];
}

export function requireColumn(table: Table, name: string, settings: Settings): ColumnDefinition {
  const column = findColumn(table, name, settings);
  if (column) return column;
  const parameters = { objectName: quoteName(name), proposal: namesText(table.columns) };
  const detail = `There is no column ${parameters.objectName}. The table has ${parameters.proposal}.`;
  throw analysisError("UNRESOLVED_COLUMN.WITH_SUGGESTION", detail, parameters);
}

function listedColumns(table: Table, names: Name, settings: Settings): ColumnDefinition[] {
  checkDistinctNames(names, settings);
  return names.map((name) => requireColumn(table, name, settings));
}

function columnsNamed(table: Table, columns: Table["columns"], names: Name, settings: Settings) {
  const found = names.map((name) => findColumn({ columns }, name, settings));
  const tableName = quoteName(fullName(table));
  const repeated = found.find((column, i) => column && found.indexOf(column) < i);
  if (repeated) {
    const colName = quoteName(repeated.name);
    throw analysisError("INCOMPATIBLE_DATA_FOR_TABLE.AMBIGUOUS_COLUMN_NAME", `The data has ${colName} twice.`, {
      tableName,
      colName,
    });
  }
  const extraColumns = names
    .filter((_, i) => !found[i])
    .map(quoteName)
    .join(", ");
  if (!extraColumns) return found;
  if (names.length > columns.length) requireCount(table, columns, names);
  throw analysisError("INCOMPATIBLE_DATA_FOR_TABLE.EXTRA_COLUMNS", `${tableName} has no place for ${extraColumns}.`, {
    tableName,
    extraColumns,
  });
}

function requireCount(table: Table, columns: Table["columns"], given: Name): void {
  if (columns.length === given.length) return;
  const [tableName, tableColumns, dataColumns] = [
    quoteName(fullName(table)),
    namesText(columns),
    given.map(quoteName).join(", "),
  ];
  const reason = given.length > columns.length ? "TOO_MANY_DATA_COLUMNS" : "NOT_ENOUGH_DATA_COLUMNS";
  const detail = `${tableName} takes ${tableColumns}, and the data has ${dataColumns}.`;
  throw analysisError(`INSERT_COLUMN_ARITY_MISMATCH.${reason}`, detail, { tableName, tableColumns, dataColumns });
}

export function namesText(columns: Table["columns"]): string {
  return columns.map(({ name }) => quoteName(name)).join(", ");
}
