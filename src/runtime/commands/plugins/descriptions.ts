import { definitionOfField } from "../../../catalog/columns.js";
import type { Name } from "../../../catalog/entries.js";
import { transformText } from "../../../catalog/partitioning.js";
import type { CatalogTable } from "../../../connectors/catalog-provider.js";
import { analysisError } from "../../../errors/query-error.js";
import type { CommandOfKind } from "../../../plan/command.js";
import type { Properties } from "../../../plan/command-parts.js";
import type { Relation } from "../../../plan/plan.js";
import type { Field } from "../../../types/data-type.js";
import { nameText, quoteIfNeeded, typeName, typeSql } from "../../../types/type-names.js";
import type { Run } from "../../name-lookup.js";
import { block, commentClause, joined, propertiesClause, quoted } from "../create-statement.js";
import { withoutKeys } from "../databases.js";
import { COLUMNS, columnRow, fieldNotColumn } from "../descriptions.js";
import { requireColumn } from "../inserts.js";
import { output, outputLines } from "../output.js";
import { type Fact, present, sortedEntries } from "../table-facts.js";
import { notForPlugins, requireTable, writeTarget } from "./tables.js";

const OPTION = "option.";

export async function describeTable(command: CommandOfKind<"describeTable">, run: Run): Promise<Relation> {
  const table = await requireTable(command.name, {}, run);
  if (command.json) throw notForPlugins("DESCRIBE TABLE AS JSON");
  if (command.partition)
    throw analysisError("_LEGACY_ERROR_TEMP_1111", "DESCRIBE takes no PARTITION for a table of this catalog.");
  if (command.column) return describeColumn(table, command.name, command.column, run);
  const rows = table.schema.map((field) => columnRow(definitionOfField(field)));
  const section = (title: string, facts: readonly Fact[]) =>
    facts.length > 0 && rows.push(["", "", ""], [title, "", ""], ...facts.map((fact) => [...fact, ""]));
  const { partitioning } = table;
  if (partitioning.length > 0 && partitioning.every(({ name }) => name === "identity")) {
    rows.push(["# Partition Information", "", ""], ["# col_name", "data_type", "comment"]);
    for (const { column } of partitioning) {
      const field = fieldAt(table.schema, column);
      if (field) rows.push(columnRow({ ...definitionOfField(field), name: nameText(column) }));
    }
  } else {
    section(
      "# Partitioning",
      partitioning.map((transform, i) => [`Part ${i}`, transformText(transform)]),
    );
  }
  if (command.extended) {
    const { metadata = [] } = await table.scan();
    section(
      "# Metadata Columns",
      metadata.map(({ name, type }) => [name, typeName(type)]),
    );
    section("# Detailed Table Information", [["Name", command.name.join(".")], ...tableDetails(table)]);
  }
  return output(COLUMNS, rows);
}

export function tableDetails(table: CatalogTable): Fact[] {
  const properties = sortedEntries(propertiesOf(table)).map((entry) => entry.join("="));
  return present([
    ["Type", "MANAGED"],
    ["Comment", table.describe?.().comment],
    ["Location", table.location],
    ["Provider", table.format],
    ["Owner", table.owner],
    ["Table_type", "EXTERNAL"],
    ["Table Properties", `[${properties.join(",")}]`],
  ]);
}

function describeColumn(table: CatalogTable, name: Name, path: Name, { session }: Run): Relation {
  const { type, comment = "NULL", ...column } = requireColumn(writeTarget(name, table), path[0], session.settings);
  if (path.length > 1) throw fieldNotColumn(path);
  return output(
    ["info_name", "info_value"],
    [
      ["col_name", column.name],
      ["data_type", typeName(type)],
      ["comment", comment],
    ],
  );
}

export async function showColumns(name: Name, run: Run): Promise<Relation> {
  const { schema } = await requireTable(name, {}, run);
  return outputLines(
    "col_name",
    schema.map((field) => field.name),
  );
}

export async function showProperties({ name, key }: CommandOfKind<"showProperties">, run: Run): Promise<Relation> {
  const entries = sortedEntries(propertiesOf(await requireTable(name, {}, run)));
  if (key === undefined) return output(["key", "value"], entries);
  const absent = `Table ${nameText(name)} does not have property: ${key}`;
  return output(["key", "value"], [entries.find(([each]) => each === key) ?? [key, absent]]);
}

export async function showCreateTable(name: Name, run: Run): Promise<Relation> {
  const table = await requireTable(name, {}, run);
  const all = Object.entries(propertiesOf(table));
  const options = new Map(
    all.flatMap(([key, value]) => (key.startsWith(OPTION) ? [[key.slice(OPTION.length), value]] : [])),
  );
  const properties = all.filter(([key]) => !key.startsWith(OPTION) && !options.has(key));
  const columns = table.schema
    .map(definitionOfField)
    .map((column) =>
      joined([quoteIfNeeded(column.name), typeSql(column.type), !column.nullable && "NOT NULL", commentClause(column)]),
    );
  const clauses = [
    `CREATE TABLE ${nameText(name)} ${block(columns)}`,
    `USING ${table.format}`,
    propertiesClause("OPTIONS", Object.fromEntries(options)),
    table.partitioning.length > 0 && `PARTITIONED BY (${table.partitioning.map(transformText).join(", ")})`,
    commentClause(table.describe?.() ?? {}),
    table.location && `LOCATION ${quoted(table.location)}`,
    propertiesClause("TBLPROPERTIES", Object.fromEntries(properties)),
  ];
  return outputLines("createtab_stmt", [clauses.flatMap((clause) => (clause ? `${clause}\n` : [])).join("")]);
}

/** Less those that have a clause or a row of their own. */
function propertiesOf(table: CatalogTable): Properties {
  return withoutKeys(table.describe?.().properties ?? {}, ["comment", "location", "owner", "provider"]);
}

function fieldAt(fields: readonly Field[], [first, ...rest]: Name): Field | undefined {
  const found = fields.find(({ name }) => name === first);
  return found?.type.kind === "struct" && rest.length > 0 ? fieldAt(found.type.fields, rest) : found;
}
