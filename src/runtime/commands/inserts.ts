import { definitionOfField, queryField } from "../../catalog/columns.js";
import {
  CATALOG_NAME,
  fullName,
  type Name,
  type Table,
  type TableShape,
  type WriteTarget,
} from "../../catalog/entries.js";
import { expectedTable, tableNotFound } from "../../catalog/errors.js";
import { assigned, type FieldMatching } from "../../catalog/store-assignment.js";
import { checkDistinctNames, indexOfName } from "../../connectors/files/column-names.js";
import { planWrite, runWrite } from "../../connectors/writes.js";
import { analysisError, unsupported } from "../../errors/query-error.js";
import { createBinder } from "../../evaluator/binder.js";
import type { CommandOfKind } from "../../plan/command.js";
import type { ColumnDefinition } from "../../plan/command-parts.js";
import { type Expression, newColumn } from "../../plan/expression.js";
import type { Relation } from "../../plan/plan.js";
import type { Options } from "../../plan/relation-node.js";
import type { WritePlan } from "../../plan/write.js";
import type { Settings } from "../../types/settings.js";
import { quoteName } from "../../types/type-names.js";
import { type Run, type Use, useKey } from "../name-lookup.js";
import { changingTable, loadTable } from "./catalogs.js";
import { evaluate } from "./constants.js";
import { analyzeWithDefaults, defaultOf } from "./defaults.js";
import { type FilesView, isFilesView, openFilesView, refreshFilesView } from "./files-views.js";
import { planOpenInsert } from "./open-schema-writes.js";
import { type PartitionValues, partitionValues } from "./partitions.js";
import { findTarget } from "./row-changes/target.js";
import { isSelfDescribing } from "./table-formats.js";

type Insert = CommandOfKind<"insert">;

export async function insert(command: Insert, run: Run): Promise<void> {
  const target = insertTarget(command.name, run);
  await changingTable(target.name, run, async () => runWrite(await planInsert(command, run, target)));
  if (target.view) await refreshFilesView(target.view, run);
}

interface InsertTarget {
  readonly name: Name;
  /** A temporary view that does nothing but read a source. */
  readonly view?: FilesView;
  readonly isInPlugin?: boolean;
  /** Those that a view reads its table with. */
  readonly options?: Options;
}

function insertTarget(name: Name, run: Run): InsertTarget {
  const inPlugin = run.session.catalog.pluginTable(name);
  if (inPlugin) return { name: inPlugin, isInPlugin: true };
  const entry = run.session.catalog.target(name);
  if (entry.kind === "table") return { name: fullName(entry) };
  // A view that only reads a plug-in's table stands for that table.
  const viewed = entry.kind === "temporaryView" && entry.frame && findTarget(entry.query, run, entry);
  if (viewed && !viewed.isPath && !viewed.isPartial && run.session.catalog.pluginName(viewed.name))
    return { name: viewed.name, isInPlugin: true, options: viewed.options };
  if (isFilesView(entry)) return { name: fullName(entry), view: entry };
  throw expectedTable(entry, "INSERT");
}

export async function planInsert(
  command: Insert,
  run: Run,
  { name, view, isInPlugin, options: ofView } = insertTarget(command.name, run),
): Promise<WritePlan> {
  if (isInPlugin)
    return (await import("./plugins/writes.js")).planPluginInsert(
      { ...command, options: { ...ofView, ...command.options } },
      name,
      run,
    );
  const { settings, catalog } = run.session;
  const isOpen = name[0] === CATALOG_NAME && isSelfDescribing(catalog.relation(name));
  const evolving = command.evolvesSchema && { mergeschema: "true" };
  const options = { ...command.options, ...(isOpen && { ...command.writerOptions, ...evolving }) };
  const provider = await (view ? openFilesView(view, run) : loadTable(name, options, run));
  if (!provider) throw tableNotFound(command.name, catalog.searchPath());
  const { partitionBy, declared: columns = provider.schema.map(definitionOfField) } = provider;
  const table: WriteTarget = { kind: "writeTarget", name, columns, partitionBy };
  if (provider.acceptsAnySchema) return planOpenInsert(command, table, provider, run);
  if (command.replaceWhere || command.evolvesSchema)
    throw unsupported(`${command.replaceWhere ? "REPLACE WHERE" : "WITH SCHEMA EVOLUTION"} on ${provider.description}`);
  const fixed = await partitionValues(table, command.partition ?? [], run);
  const leading = leadingValues(table, command, fixed);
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
  return planWrite(rows, provider, {
    mode: command.overwrite ? "overwrite" : "append",
    staticPartition: leading.map((each) => each?.text ?? null),
    ifPartitionAbsent: command.ifPartitionAbsent,
    readsTarget: readsTable(name, uses),
  });
}

/** A PARTITION clause names every partition column, and those with values come first. Gives those values. */
function leadingValues(table: TableShape, { partition }: Insert, fixed: PartitionValues): PartitionValues {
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
  table: TableShape,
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

export function readsTable(name: Name, uses: readonly Use[]): boolean {
  return uses.some((use) => useKey(use) === useKey({ kind: "TABLE", name }));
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

export function requireColumn(table: TableShape, name: string, settings: Settings): ColumnDefinition {
  const column = findColumn(table, name, settings);
  if (column) return column;
  const parameters = { objectName: quoteName(name), proposal: namesText(table.columns) };
  const detail = `There is no column ${parameters.objectName}. The table has ${parameters.proposal}.`;
  throw analysisError("UNRESOLVED_COLUMN.WITH_SUGGESTION", detail, parameters);
}

export function listedColumns(table: TableShape, names: Name, settings: Settings): ColumnDefinition[] {
  checkDistinctNames(names, settings);
  return names.map((name) => requireColumn(table, name, settings));
}

export function columnsNamed(table: TableShape, columns: Table["columns"], names: Name, settings: Settings) {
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

export function requireCount(table: TableShape, columns: Table["columns"], given: Name): void {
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
