import { type ColumnStatistics, fullName, type Table, type TableOrView } from "../../catalog/entries.js";
import { analysisError } from "../../errors/query-error.js";
import { parseExpression, parseQuery } from "../../parser/index.js";
import type { CommandOfKind } from "../../plan/command.js";
import type { ColumnDefinition, PartitionSpec } from "../../plan/command-parts.js";
import type { DataType } from "../../types/data-type.js";
import { DEFAULT_SETTINGS } from "../../types/settings.js";
import { quoteName, quoteType } from "../../types/type-names.js";
import { cacheKey, type Run } from "../name-lookup.js";
import { countRows } from "./caching.js";
import { evaluate } from "./constants.js";
import { findColumn } from "./inserts.js";
import { partitionValues, requirePartition } from "./partitions.js";
import { openTable } from "./table-files.js";
import { isSelfDescribing, notForTableFormats } from "./table-formats.js";
import { withWholeTypes } from "./type-recovery.js";

const PLAIN_SQL = { settings: { ...DEFAULT_SETTINGS, overrides: { "spark.sql.variable.substitute": "false" } } };

/** The bytes that Spark reckons a value at, for each type that it keeps statistics of. */
const WIDTHS: Partial<Record<DataType["kind"], number>> = {
  boolean: 1,
  byte: 1,
  short: 2,
  integer: 4,
  long: 8,
  float: 4,
  double: 8,
  decimal: 8,
  date: 4,
  timestamp: 8,
  timestampNtz: 8,
  string: 20,
  binary: 100,
};

export async function analyzeTable(command: CommandOfKind<"analyzeTable">, run: Run): Promise<void> {
  const table = await withWholeTypes(run.session.catalog.requireRelation(command.name), run);
  if (table.kind !== "table") return requireCached(table, command.columns !== undefined, run);
  if (isSelfDescribing(table)) throw notForTableFormats("ANALYZE TABLE");
  if (command.partition && !command.columns) return checkPartition(table, command.partition, run);
  const names = command.columns === "all" ? table.columns.map(({ name }) => name) : (command.columns ?? []);
  const columns = names.map((name) => namedColumn(table, [name], run));
  const unfit = columns.find(({ type }) => WIDTHS[type.kind] === undefined);
  if (!unfit) return gatherStatistics(table, command.scan, columns, run);
  const [columnName, columnType] = [quoteName(unfit.name), quoteType(unfit.type)];
  const detail = `The column ${columnName} is ${columnType}, which has no statistics.`;
  const parameters = { columnType, columnName, tableName: quoteName(fullName(table)) };
  throw analysisError("UNSUPPORTED_FEATURE.ANALYZE_UNSUPPORTED_COLUMN_TYPE", detail, parameters);
}

export async function analyzeTables({ database, scan }: CommandOfKind<"analyzeTables">, run: Run): Promise<void> {
  const { catalog } = run.session;
  for (const entry of catalog.shared.relations(catalog.requireDatabase(database).name)) {
    if (entry.kind === "table" && !isSelfDescribing(entry)) await gatherStatistics(entry, scan, [], run);
  }
}

/** The column that the first part of a name stands for. */
export function namedColumn(entry: TableOrView, path: readonly string[], { session }: Run): ColumnDefinition {
  const column = findColumn(entry, path[0], session.settings);
  if (column) return column;
  const parameters = { colName: quoteName(path), caseSensitiveConfig: '"spark.sql.caseSensitive"' };
  throw analysisError("COLUMN_NOT_FOUND", `There is no column ${parameters.colName}.`, parameters);
}

/** What DESCRIBE EXTENDED adds about a column. */
export async function statisticsRows(entry: TableOrView, { name, type }: ColumnDefinition, run: Run) {
  const known = entry.kind === "table" ? entry.statistics?.columns?.find((each) => each.name === name) : undefined;
  const bound = async (text: string | undefined) => {
    if (text === undefined || type.kind !== "timestamp") return text;
    const sql = `date_format(timestamp_micros(${BigInt(text)}), 'yyyy-MM-dd HH:mm:ss.SSSSSS Z')`;
    return String((await evaluate(parseExpression(sql, PLAIN_SQL), run)).value);
  };
  return Object.entries({
    min: await bound(known?.min),
    max: await bound(known?.max),
    num_nulls: known?.nulls,
    distinct_count: known?.distinct,
    avg_col_len: known?.averageLength,
    max_col_len: known?.maxLength,
    histogram: undefined,
  }).map(([label, text]) => [label, text ?? "NULL"]);
}

function requireCached(view: TableOrView, forColumns: boolean, { session }: Run): void {
  if (session.cache.levelOf(cacheKey(view))) return;
  const viewName = quoteName(fullName(view));
  const detail = `Only a view that is cached can be analysed, and ${viewName} is not.`;
  if (view.kind === "view") throw analysisError("UNSUPPORTED_FEATURE.ANALYZE_VIEW", detail);
  if (forColumns) throw analysisError("UNSUPPORTED_FEATURE.ANALYZE_UNCACHED_TEMP_VIEW", detail, { viewName });
  throw analysisError("EXPECT_PERMANENT_VIEW_NOT_TEMP", detail, { viewName, operation: "ANALYZE TABLE" });
}

/** No statistics are kept for partitions, so all there is to do is to check the clause. */
async function checkPartition(table: Table, spec: PartitionSpec, run: Run): Promise<void> {
  const values = await partitionValues(table, spec, run);
  if (values.every(Boolean)) await requirePartition(table, spec, run);
  if (!values.some((value, i) => value && i > 0 && !values[i - 1])) return;
  const schemaColumns = table.partitionBy.join(",");
  const specColumns = spec.map(({ name }) => name).join(",");
  const detail = `Of the partition columns ${schemaColumns}, those with a value must be the first.`;
  throw analysisError("_LEGACY_ERROR_TEMP_1237", detail, {
    table: table.name,
    database: table.database,
    schemaColumns,
    specColumns,
  });
}

function gatherStatistics(target: Table, scan: boolean, chosen: readonly ColumnDefinition[], run: Run): Promise<void> {
  const { catalog } = run.session;
  return catalog.shared.inTurn(target, async () => {
    const table = catalog.requireTable(fullName(target), "ANALYZE TABLE");
    const { bytes = 0 } = await (await openTable(table, {}, run)).scan();
    const earlier = table.statistics?.bytes === bytes ? table.statistics : undefined;
    const rows = scan ? await countRows(fullName(table), run) : earlier?.rows;
    const columns = (earlier?.columns ?? []).filter(({ name }) => !chosen.some((column) => column.name === name));
    for (const column of chosen) columns.push(await columnStatistics(table, column, run));
    catalog.shared.putRelation({ ...table, statistics: { bytes, rows, columns } });
  });
}

async function columnStatistics(table: Table, { name, type }: ColumnDefinition, run: Run): Promise<ColumnStatistics> {
  const { session, signal } = run;
  const value = quoteName(name);
  const varies = type.kind === "string" || type.kind === "binary";
  const width = type.kind === "decimal" && type.precision > 18 ? 16 : WIDTHS[type.kind];
  const ordered = varies ? "NULL" : type.kind === "timestamp" ? `unix_micros(${value})` : value;
  const length = varies ? `length(${value})` : "NULL";
  const items = [
    `min(${ordered})`,
    `max(${ordered})`,
    `count(1) - count(${value})`,
    `least(approx_count_distinct(${value}), count(${value}))`,
    `coalesce(ceil(avg(${length})), ${width})`,
    `coalesce(max(${length}), ${width})`,
  ];
  const text = `SELECT ${items.map((item) => `CAST(${item} AS STRING)`).join(", ")} FROM ${quoteName(fullName(table))}`;
  const [row] = await session.collect(await session.analyze(parseQuery(text, PLAIN_SQL), signal), signal);
  const [min, max] = row.map((cell) => (cell === null ? undefined : String(cell)));
  const [nulls, distinct, averageLength, maxLength] = row.slice(2).map(String);
  return { name, min, max, nulls, distinct, averageLength, maxLength };
}
