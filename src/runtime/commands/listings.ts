import { sortedByName } from "../../catalog/catalog.js";
import { queryField } from "../../catalog/columns.js";
import { CATALOG_NAME, fullName, GLOBAL_DATABASE, type Name, type TableOrView } from "../../catalog/entries.js";
import { namePattern } from "../../catalog/patterns.js";
import { analysisError } from "../../errors/query-error.js";
import type { CommandOfKind } from "../../plan/command.js";
import type { Relation } from "../../plan/plan.js";
import { collationListing } from "../../types/collation/listing.js";
import { BOOLEAN, field } from "../../types/data-type.js";
import { nameText, quoteIfNeeded, quoteName } from "../../types/type-names.js";
import type { Run } from "../name-lookup.js";
import { schemaTree } from "../schema-text.js";
import { keepsOldColumns, output, outputLines } from "./output.js";
import { matchingPartitions, partitionValues, requirePartition } from "./partitions.js";
import {
  type Fact,
  listText,
  partitionFacts,
  shownOptions,
  shownProperties,
  sortedEntries,
  tableFacts,
} from "./table-facts.js";
import { described, isSelfDescribing, partitionRows } from "./table-formats.js";

export const IS_TEMPORARY = field("isTemporary", BOOLEAN, false);

export function showCollations({ pattern }: CommandOfKind<"showCollations">): Relation {
  const [{ fields, rows }, matches] = [collationListing(), namePattern(pattern)];
  return output(
    fields,
    rows.filter(([name]) => matches(String(name))),
  );
}

export function showCatalogs({ pattern }: CommandOfKind<"showCatalogs">, { session }: Run): Relation {
  return outputLines("catalog", session.catalog.catalogs.listed.filter(namePattern(pattern)));
}

export function showCurrentDatabase(_: unknown, { session }: Run): Relation {
  const [catalog, ...namespace] = session.catalog.currentNamespace;
  return output(["catalog", "namespace"], [[catalog, nameText(namespace)]]);
}

export function showDatabases(
  { database = [], pattern }: CommandOfKind<"showDatabases">,
  { session: { catalog, settings } }: Run,
): Relation {
  const isTop = ["", CATALOG_NAME].includes(database.join(".").toLowerCase());
  if (!isTop) catalog.requireDatabase(database);
  const names = isTop ? catalog.shared.databases().map(({ name }) => name) : [];
  return outputLines(
    keepsOldColumns(settings) ? "databaseName" : "namespace",
    names.filter(namePattern(pattern)).map(quoteIfNeeded),
  );
}

/** The tables and views of a database, and then the session's temporary views. */
export function listRelations(
  database: Name | undefined,
  pattern: string | undefined,
  { session: { catalog } }: Run,
): TableOrView[] {
  const isGlobal = catalog.databaseKey(database) === GLOBAL_DATABASE;
  const members = isGlobal
    ? sortedByName(catalog.shared.globalViews.values())
    : catalog.shared.relations(catalog.requireDatabase(database).name);
  const matches = namePattern(pattern);
  return [...members, ...sortedByName(catalog.views.values())].filter(({ name }) => matches(name));
}

export function relationRow(entry: TableOrView) {
  return [fullName(entry).at(-2) ?? "", entry.name, entry.kind === "temporaryView"];
}

export function tableColumns({ session }: Run) {
  return [keepsOldColumns(session.settings) ? "database" : "namespace", "tableName", IS_TEMPORARY];
}

export function showTables({ database, pattern }: CommandOfKind<"showTables">, run: Run): Relation {
  return output(tableColumns(run), listRelations(database, pattern, run).map(relationRow));
}

export function showViews({ database, pattern }: CommandOfKind<"showViews">, run: Run): Relation {
  const views = listRelations(database, pattern, run).filter(({ kind }) => kind !== "table");
  return output(["namespace", "viewName", IS_TEMPORARY], views.map(relationRow));
}

export async function showTablesExtended(
  { database, pattern = "", partition }: CommandOfKind<"showTablesExtended">,
  run: Run,
): Promise<Relation> {
  const { catalog } = run.session;
  const columns = [...tableColumns(run), "information"];
  const row = (entry: TableOrView, facts: readonly Fact[]) => [
    ...relationRow(entry),
    facts.map((fact) => `${fact.join(": ")}\n`).join(""),
  ];
  if (partition) {
    const table = catalog.requireTable([...(database ?? []), pattern], "SHOW TABLE EXTENDED ... PARTITION ...");
    return output(columns, [
      row(table, partitionFacts(table, await requirePartition(table, partition, run), catalog.shared)),
    ]);
  }
  const rows = listRelations(database, pattern, run).map((entry) => {
    const partitioning: Fact[] =
      entry.kind === "table" && entry.partitionBy.length > 0
        ? [["Partition Columns", listText(entry.partitionBy)]]
        : [];
    return row(entry, [
      ...tableFacts(entry, catalog.shared),
      ...partitioning,
      ["Schema", schemaTree(entry.columns.map(queryField))],
    ]);
  });
  return output(columns, rows);
}

export async function showColumns({ name, database }: CommandOfKind<"showColumns">, run: Run): Promise<Relation> {
  const { catalog } = run.session;
  const entry = catalog.requireRelation(database && name.length === 1 ? [...database, ...name] : name);
  const own = fullName(entry).at(-2);
  if (database && own !== undefined && catalog.databaseKey(database) !== own) {
    const parameters = { namespaceA: quoteName(database), namespaceB: quoteName(own) };
    throw analysisError(
      "SHOW_COLUMNS_WITH_CONFLICT_NAMESPACE",
      `The table is in ${parameters.namespaceB}, not ${parameters.namespaceA}.`,
      parameters,
    );
  }
  return outputLines(
    "col_name",
    (await described(entry, run)).columns.map((column) => column.name),
  );
}

export async function showPartitions(
  { name, partition = [] }: CommandOfKind<"showPartitions">,
  run: Run,
): Promise<Relation> {
  const table = run.session.catalog.requireTable(name, "SHOW PARTITIONS");
  if (isSelfDescribing(table)) return partitionRows(table, partition, run);
  if (table.partitionBy.length === 0) {
    const parameters = { name: quoteName(fullName(table)) };
    throw analysisError(
      "INVALID_PARTITION_OPERATION.PARTITION_SCHEMA_IS_EMPTY",
      `${parameters.name} is not partitioned.`,
      parameters,
    );
  }
  return outputLines("partition", matchingPartitions(table, await partitionValues(table, partition, run)));
}

export async function showProperties({ name, key }: CommandOfKind<"showProperties">, run: Run): Promise<Relation> {
  const { session } = run;
  const listed = session.catalog.requireRelation(name);
  const entry = isSelfDescribing(listed) ? await described(listed, run) : listed;
  const options = Object.entries(entry.kind === "table" ? shownOptions(entry) : {}).map(([option, value]) => [
    `option.${option}`,
    value,
  ]);
  const entries = sortedEntries({ ...shownProperties(entry), ...Object.fromEntries(options) });
  if (key === undefined || entry.kind === "temporaryView") return output(["key", "value"], entries);
  const absent = `Table ${fullName(entry).join(".")} does not have property: ${key}`;
  const value = entries.find(([each]) => each === key)?.[1] ?? absent;
  return keepsOldColumns(session.settings) ? outputLines("value", [value]) : output(["key", "value"], [[key, value]]);
}
