import { definitionOfColumn, definitionOfField, queryField } from "../../catalog/columns.js";
import { CATALOG_NAME, fullName, type Member, type Table } from "../../catalog/entries.js";
import { emptyLocation, requireValidName } from "../../catalog/errors.js";
import { checkDistinctFields, checkDistinctNames, indexOfName } from "../../connectors/files/column-names.js";
import { requirePartitionType } from "../../connectors/files/partition-names.js";
import { hiveOptions, isHive } from "../../connectors/hive/options.js";
import { openSource } from "../../connectors/reads.js";
import { isTableFormat, requireSource, sourceName } from "../../connectors/registry.js";
import { analysisError, runtimeError } from "../../errors/query-error.js";
import { lowerCaseOptions } from "../../parser/properties.js";
import type { CommandOfKind } from "../../plan/command.js";
import type { ColumnDefinition, TableDefinition } from "../../plan/command-parts.js";
import type { Relation } from "../../plan/plan.js";
import { joinPath, qualified } from "../../storage/paths.js";
import { isCollated } from "../../types/collation/collated-types.js";
import { requireStorableCollations } from "../../types/collation/storing.js";
import { asNullable, structType } from "../../types/data-type.js";
import { isEnabled, type Settings } from "../../types/settings.js";
import { quoteName, quoteType } from "../../types/type-names.js";
import { analyzeIn } from "../analysis-context.js";
import type { Run } from "../name-lookup.js";
import { findColumn, namesText, storedRows } from "./inserts.js";
import { withPartitions } from "./partitions.js";
import { folderOf, hasContents, openTable, rewriteTable, storageOf } from "./table-files.js";
import { described, isSelfDescribing } from "./table-formats.js";
import { withWholeTypes } from "./type-recovery.js";
import { warehouseCatalog } from "./warehouse-catalog.js";

const MAX_BUCKETS = 100_000;

export async function createTable(command: CommandOfKind<"createTable">, run: Run): Promise<void> {
  const { ifExists, mustExist, definition } = command;
  const { catalog, settings } = run.session;
  const { database, name } = catalog.member(command.name);
  requireSource(formatOf(definition, settings), catalog.dataSources);
  const rows = await rowsOfQuery(command, run);
  await catalog.shared.inTurn({ database, name }, () =>
    warehouseCatalog(run).createTable([database, name], { definition, rows, ifExists, mustExist }),
  );
}

/** For AS SELECT. */
export async function rowsOfQuery({ query, definition: { collation } }: CommandOfKind<"createTable">, run: Run) {
  return query && (collation ? analyzeIn(query, run, { collation }) : run.session.analyze(query, run.signal));
}

export async function createTableLike(
  { name, ifExists, source, definition }: CommandOfKind<"createTableLike">,
  run: Run,
): Promise<void> {
  const entry = run.session.catalog.requireRelation(source);
  const model = await (isSelfDescribing(entry) ? described(entry, run) : withWholeTypes(entry, run));
  const { format, options = {}, partitionBy = [], buckets } = model.kind === "table" ? model : definition;
  // The options of a Hive table describe its storage, which a format that is given here replaces.
  const storage =
    definition.format && (isHive(format) || isHive(definition.format))
      ? definition
      : { format: definition.format ?? format, options };
  const { clusteringColumns: _, "delta.columnMapping.maxColumnId": __, ...own } = model.properties;
  const inherited = isSelfDescribing(entry) &&
    isTableFormat(storage.format ?? "") && { comment: model.comment, properties: { ...own, ...definition.properties } };
  const copied = { ...storage, ...inherited, columns: model.columns, partitionBy, buckets };
  return createTable({ kind: "createTable", name, ifExists, definition: { ...definition, ...copied } }, run);
}

/** Makes a table, with the rows of `data` if there is any. It takes the place of `old` only once they are written. */
export async function addTable(
  member: Member,
  definition: TableDefinition,
  data: Relation | undefined,
  run: Run,
  old?: Table,
): Promise<void> {
  const { catalog, settings } = run.session;
  const table = await describedTable(member, definition, data, run);
  const [folder, storage] = [await folderOf(table, run), storageOf(table, run)];
  const reusesFolder = old !== undefined && (await folderOf(old, run)) === folder;
  if (!table.external && !reusesFolder && (await hasContents(folder, storage))) {
    const parameters = { location: `'${qualified(folder)}'`, identifier: quoteName(fullName(table)) };
    throw runtimeError(
      "LOCATION_ALREADY_EXISTS",
      `The folder for ${parameters.identifier} holds files already: ${folder}.`,
      parameters,
    );
  }
  if (!data) {
    if (!table.external) await storage.makeFolder(folder);
    return catalog.shared.putRelation(table);
  }
  const names = { columns: data.columns.map(definitionOfColumn) };
  const sources = table.columns.map(
    ({ name }) => data.columns[names.columns.findIndex((column) => column.name === name)],
  );
  const rows = storedRows(table, data, sources, "position", settings);
  await rewriteTable(
    table,
    rows,
    run,
    (written) => {
      catalog.requireDatabase([member.database]);
      return withPartitions(table, written);
    },
    old === undefined,
  );
}

/** Rows that make a new table replace what is in its location. */
export async function requireEmptyLocation(definition: TableDefinition, run: Run): Promise<void> {
  const config = "spark.sql.legacy.allowNonEmptyLocationInCTAS";
  const folder = givenLocation(definition, run);
  if (folder === undefined || isEnabled(run.session.settings, config)) return;
  if (!(await hasContents(folder, run.session.storage.withOptions(lowerCaseOptions(definition.options))))) return;
  const detail = `A table cannot be made from a query in ${folder}, which holds files already.`;
  throw analysisError("_LEGACY_ERROR_TEMP_1241", detail, { tablePath: qualified(folder), config });
}

export function formatOf({ format }: TableDefinition, settings: Settings): string {
  return sourceName(format, settings);
}

/** Where the user said that the files are, if anywhere. */
export function givenLocation(
  { location, options }: Pick<TableDefinition, "location" | "options">,
  { session }: Run,
): string | undefined {
  const path = location ?? lowerCaseOptions(options).path;
  if (path === "") throw emptyLocation();
  return path === undefined ? undefined : session.storage.resolve(path);
}

async function describedTable(
  member: Member,
  definition: TableDefinition,
  data: Relation | undefined,
  run: Run,
): Promise<Table> {
  const { catalog, settings } = run.session;
  const database = catalog.requireDatabase([member.database]);
  requireValidName(member.name);
  const given = givenLocation(definition, run);
  if (definition.external && given === undefined)
    throw analysisError("_LEGACY_ERROR_TEMP_1069", "An external table needs a LOCATION.");
  const format = formatOf(definition, settings);
  const written = Object.fromEntries(
    Object.entries(definition.options).filter(([key]) => key.toLowerCase() !== "path"),
  );
  const options = isHive(format) ? hiveOptions(written, settings) : written;
  const declared =
    data?.columns.map(definitionOfColumn) ??
    definition.columns?.map((column) => ({ ...definitionOfField(column), ...withoutMetadata(column) }));
  const shape = declared
    ? { ...definition, columns: declared }
    : await inferredShape({ ...definition, format, options }, given, run);
  const { comment = definition.comment, ...properties } = definition.properties ?? {};
  const table: Table = {
    kind: "table",
    ...member,
    ...layout(shape, [CATALOG_NAME, member.database, member.name], settings),
    format,
    options,
    external: given !== undefined,
    location: given ?? (database.location && joinPath(database.location, member.name)),
    partitions: [],
    collation: definition.collation,
    comment,
    properties,
    created: Date.now(),
  };
  await checkColumns(table, run);
  return table;
}

function withoutMetadata({ metadata: _, ...column }: ColumnDefinition): ColumnDefinition {
  return column;
}

export async function checkColumns(table: Table, run: Run): Promise<void> {
  const { format, columns, partitionBy } = table;
  const { settings } = run.session;
  const fields = columns.map(queryField);
  checkDistinctFields(structType(fields), settings);
  requireStorableCollations(fields, settings);
  for (const { type } of fields.slice(fields.length - partitionBy.length)) requirePartitionType(type);
  if (format.toLowerCase() === "text" && columns.some((column) => column.default !== undefined)) {
    const parameters = { statementType: "CREATE TABLE", dataSource: format };
    throw analysisError("DEFAULT_UNSUPPORTED", "The column of a table of text files has no default.", parameters);
  }
  // The connector refuses types that it cannot hold.
  await openTable(table, {}, run);
}

type Shape = TableDefinition & { readonly columns: readonly ColumnDefinition[] };

async function inferredShape(
  definition: TableDefinition,
  path: string | undefined,
  { session, signal }: Run,
): Promise<Shape> {
  const { format, options, partitionBy } = definition;
  if (partitionBy.length > 0)
    throw analysisError("SPECIFY_PARTITION_IS_NOT_ALLOWED", "PARTITIONED BY needs a list of the table's columns.");
  const read = {
    kind: "read",
    format,
    paths: path === undefined ? [] : [path],
    options: lowerCaseOptions(options),
  } as const;
  const source = await openSource(read, session.fileContext(signal));
  return { ...definition, columns: source.schema.map(definitionOfField), partitionBy: source.partitionBy };
}

/** Checks the columns that the clauses name, and moves the partition columns to the end. */
function layout({ columns, partitionBy, buckets, clusterBy }: Shape, name: readonly string[], settings: Settings) {
  checkDistinctNames(
    columns.map((column) => column.name),
    settings,
  );
  const named = (colType: string, names: readonly string[]) => {
    checkDistinctNames(names, settings);
    return names.map((wanted) => {
      const column = findColumn({ columns }, wanted, settings);
      if (column) return column.name;
      const parameters = {
        colType,
        colName: quoteName(wanted),
        tableName: quoteName(name),
        tableCols: namesText(columns),
      };
      const detail = `The ${colType} column ${parameters.colName} is not one of ${parameters.tableCols}.`;
      throw analysisError("COLUMN_NOT_DEFINED_IN_TABLE", detail, parameters);
    });
  };
  const partitionNames = named("partition", partitionBy);
  if (partitionNames.length > 0 && partitionNames.length === columns.length) {
    throw analysisError("ALL_PARTITION_COLUMNS_NOT_ALLOWED", "Partitioning by every column leaves none for the files.");
  }
  if (buckets && !(buckets.count > 0 && buckets.count <= MAX_BUCKETS)) {
    const parameters = { bucketingMaxBuckets: String(MAX_BUCKETS), numBuckets: String(buckets.count) };
    throw analysisError("INVALID_BUCKET_COUNT", `A table has from 1 to ${MAX_BUCKETS} buckets.`, parameters);
  }
  const collated = columns.find(
    ({ name, type }) => isCollated(type) && indexOfName(buckets?.columns ?? [], name, settings) >= 0,
  );
  if (collated) {
    const type = quoteType(collated.type);
    throw analysisError("INVALID_BUCKET_COLUMN_DATA_TYPE", `Values of ${type} cannot make buckets.`, { type });
  }
  const bucketCol =
    buckets && [...buckets.columns, ...buckets.sortBy].find((name) => indexOfName(partitionNames, name, settings) >= 0);
  if (bucketCol) {
    const parameters = { bucketCol, normalizedPartCols: partitionNames.join(", ") };
    throw analysisError("_LEGACY_ERROR_TEMP_1166", `${bucketCol} cannot make both buckets and partitions.`, parameters);
  }
  const rank = (column: ColumnDefinition) => partitionNames.indexOf(column.name);
  return {
    // Files can always hold NULL, so Spark drops NOT NULL.
    columns: [...columns]
      .sort((a, b) => rank(a) - rank(b))
      .map((column) => ({ ...column, type: asNullable(column.type), nullable: true })),
    partitionBy: partitionNames,
    buckets: buckets && {
      ...buckets,
      columns: named("bucket", buckets.columns),
      sortBy: named("sort", buckets.sortBy),
    },
    clusterBy: clusterBy && named("cluster", clusterBy),
  };
}
