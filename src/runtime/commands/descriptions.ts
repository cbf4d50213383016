import { definitionOfColumn } from "../../catalog/columns.js";
import { CATALOG_NAME, fullName, type Name, type TableOrView } from "../../catalog/entries.js";
import { analysisError } from "../../errors/query-error.js";
import type { CommandOfKind } from "../../plan/command.js";
import type { ColumnDefinition } from "../../plan/command-parts.js";
import type { Relation } from "../../plan/plan.js";
import { field, STRING } from "../../types/data-type.js";
import { quoteName, typeName } from "../../types/type-names.js";
import type { Row } from "../../types/value.js";
import type { Run } from "../name-lookup.js";
import { jsonDescription } from "./json-description.js";
import { keepsOldColumns, output, outputLines } from "./output.js";
import { requirePartition } from "./partitions.js";
import { namedColumn, statisticsRows } from "./statistics.js";
import {
  bucketFacts,
  type Fact,
  locationText,
  partitionFacts,
  sortedEntries,
  storageFacts,
  tableFacts,
} from "./table-facts.js";
import { described } from "./table-formats.js";

export const COLUMNS = ["col_name", "data_type", field("comment", STRING)];

export function describeDatabase({ name, extended }: CommandOfKind<"describeDatabase">, { session }: Run): Relation {
  const database = session.catalog.requireDatabase(name);
  const properties = sortedEntries(database.properties)
    .map((entry) => `(${entry.join(",")})`)
    .join(", ");
  const [nameColumn, valueColumn] = keepsOldColumns(session.settings)
    ? ["database_description_item", "database_description_value"]
    : ["info_name", "info_value"];
  return output(
    [nameColumn, field(valueColumn, STRING)],
    [
      ["Catalog Name", CATALOG_NAME],
      ["Namespace Name", database.name],
      ["Comment", database.comment],
      ["Location", locationText(session.catalog.shared.databaseFolder(database))],
      ["Owner", database.owner || session.user],
      ...(extended ? [["Properties", properties && `(${properties})`]] : []),
    ],
  );
}

export async function describeQuery(
  { query }: CommandOfKind<"describeQuery">,
  { session, signal }: Run,
): Promise<Relation> {
  const { columns } = await session.analyze(query, signal);
  return output(
    COLUMNS,
    columns.map((column) => columnRow({ ...definitionOfColumn(column), type: column.type })),
  );
}

export async function describeTable(command: CommandOfKind<"describeTable">, run: Run): Promise<Relation> {
  const { catalog } = run.session;
  const entry = await described(catalog.requireRelation(command.name), run);
  const { columns } = entry;
  if (command.column) return describeColumn(entry, command.column, command.extended, run);
  if (command.partition && entry.kind !== "table") throw partitionOfView(entry);
  const folder =
    command.partition && entry.kind === "table" ? await requirePartition(entry, command.partition, run) : undefined;
  if (command.json) return outputLines("json_metadata", [jsonDescription(entry, folder, catalog.shared)]);
  const rows = columns.map(columnRow);
  const section = (title: string, facts: readonly Fact[]) =>
    rows.push(["", "", ""], [title, "", ""], ...facts.map((fact) => [...fact, ""]));
  const listColumns = (title: string, names: Name = []) => {
    const listed = names.flatMap((name) => columns.filter((column) => column.name === name));
    if (names.length > 0) rows.push([title, "", ""], ["# col_name", "data_type", "comment"], ...listed.map(columnRow));
  };
  if (entry.kind === "table") {
    listColumns("# Partition Information", entry.partitionBy);
    listColumns("# Clustering Information", entry.clusterBy);
  }
  if (folder && entry.kind === "table") {
    if (command.extended) {
      section("# Detailed Partition Information", [
        ["Database", entry.database],
        ["Table", entry.name],
        ...partitionFacts(entry, folder, catalog.shared),
      ]);
      section("# Storage Information", [...bucketFacts(entry), ...storageFacts(entry, catalog.shared)]);
    }
  } else if (command.extended && entry.kind !== "temporaryView") {
    section("# Detailed Table Information", tableFacts(entry, catalog.shared));
  }
  const defaults = columns.flatMap(({ name, type, default: text }) =>
    text === undefined ? [] : [[name, typeName(type), text]],
  );
  if (defaults.length > 0 && entry.kind !== "temporaryView") section("# Column Default Values", []);
  return output(COLUMNS, entry.kind === "temporaryView" ? rows : [...rows, ...defaults]);
}

function partitionOfView(view: TableOrView) {
  const parameters = {
    statement: "DESC PARTITION",
    objectType: view.kind === "view" ? "VIEW" : "TEMPORARY VIEW",
    objectName: quoteName(view.name),
  };
  return analysisError(
    "FORBIDDEN_OPERATION",
    `${parameters.objectName} is a view, which has no partitions.`,
    parameters,
  );
}

export function columnRow({ name, type, comment }: ColumnDefinition): Row {
  return [name, typeName(type), comment ?? null];
}

export function fieldNotColumn(path: Name): Error {
  const parameters = { command: "DESC TABLE COLUMN", column: path.join(".") };
  return analysisError("_LEGACY_ERROR_TEMP_1060", "DESCRIBE takes a column, not a field of one.", parameters);
}

async function describeColumn(entry: TableOrView, path: Name, extended: boolean, run: Run): Promise<Relation> {
  const qualifier = fullName(entry)
    .slice(1 - path.length)
    .join(".");
  const isQualified = path.length > 1 && path.slice(0, -1).join(".").toLowerCase() === qualifier.toLowerCase();
  const column = namedColumn(entry, isQualified ? path.slice(-1) : path, run);
  if (path.length > 1 && !isQualified) throw fieldNotColumn(path);
  const rows = [
    ["col_name", column.name],
    ["data_type", typeName(column.type)],
    ["comment", column.comment ?? "NULL"],
  ];
  if (extended) rows.push(...(await statisticsRows(entry, column, run)));
  if (extended && column.default !== undefined) rows.push(["default", column.default]);
  return output(["info_name", "info_value"], rows);
}
