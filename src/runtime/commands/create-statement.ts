import { definitionOfField } from "../../catalog/columns.js";
import { defaultCollationOf, fullName, type Table, type View } from "../../catalog/entries.js";
import { hasSchemaModes } from "../../catalog/schema-modes.js";
import { hiveStorage, isHive } from "../../connectors/hive/options.js";
import { analysisError } from "../../errors/query-error.js";
import type { CommandOfKind } from "../../plan/command.js";
import type { ColumnDefinition, Properties } from "../../plan/command-parts.js";
import type { Relation } from "../../plan/plan.js";
import { collationOf } from "../../types/collation/collated-types.js";
import type { DataType } from "../../types/data-type.js";
import { quoteIfNeeded, quoteName, typeSql } from "../../types/type-names.js";
import type { Run } from "../name-lookup.js";
import { withoutKeys } from "./databases.js";
import { outputLines } from "./output.js";
import { locationText, sortedEntries } from "./table-facts.js";
import { isSelfDescribing } from "./table-formats.js";
import { evolved } from "./views.js";

type Clause = string | false | undefined;

export async function showCreateTable(
  { name, asSerde }: CommandOfKind<"showCreateTable">,
  run: Run,
): Promise<Relation> {
  const { session } = run;
  const entry = await evolved(session.catalog.requireRelation(name), run);
  if (entry.kind === "temporaryView") {
    const parameters = { viewName: quoteName(fullName(entry)), operation: "SHOW CREATE TABLE" };
    throw analysisError("EXPECT_PERMANENT_VIEW_NOT_TEMP", `${parameters.viewName} is a temporary view.`, parameters);
  }
  if (isSelfDescribing(entry)) {
    const operation = "`SHOW CREATE TABLE`";
    throw analysisError("DELTA_OPERATION_NOT_ALLOWED", `Delta has no ${operation}. Use DESCRIBE.`, { operation });
  }
  if (asSerde && entry.kind === "table" && !isHive(entry.format)) {
    const tableName = quoteName(fullName(entry));
    const condition = "UNSUPPORTED_SHOW_CREATE_TABLE.ON_DATA_SOURCE_TABLE_WITH_AS_SERDE";
    throw analysisError(condition, `${tableName} is not a Hive table. Leave out AS SERDE.`, { tableName });
  }
  const clauses =
    entry.kind === "table"
      ? (asSerde ? serdeClauses : tableClauses)(entry)
      : viewClauses(entry, hasSchemaModes(session.settings));
  return outputLines("createtab_stmt", [clauses.flatMap((clause) => (clause ? `${clause}\n` : [])).join("")]);
}

function tableClauses(table: Table): Clause[] {
  const { partitionBy, buckets, clusterBy, location } = table;
  const hive = isHive(table.format) ? hiveStorage(table.options) : undefined;
  return [
    `CREATE TABLE ${fullName(table)
      .slice(hive ? 1 : 0)
      .map(quoteIfNeeded)
      .join(".")} ${block(table.columns.map((column) => columnSql(column, " ")))}`,
    `USING ${hive?.source ?? table.format}`,
    propertiesClause("OPTIONS", hive ? {} : table.options),
    names("PARTITIONED BY", partitionBy),
    names("CLUSTER BY", clusterBy),
    names("CLUSTERED BY", buckets?.columns),
    names("SORTED BY", buckets?.sortBy),
    buckets && `INTO ${buckets.count} BUCKETS`,
    commentClause(table),
    collationClause(table),
    table.external && location && `LOCATION ${quoted(locationText(location))}`,
    propertiesClause("TBLPROPERTIES", withoutKeys(table.properties, Object.keys(table.options))),
  ];
}

function serdeClauses(table: Table): Clause[] {
  const { serde, inputformat, outputformat, properties } = hiveStorage(table.options);
  const { partitionBy, buckets, location } = table;
  const columns = table.columns.map((column) =>
    joined([quoteIfNeeded(column.name), typeSql(column.type), commentClause(column)]),
  );
  const partitions = columns.splice(columns.length - partitionBy.length);
  return [
    `CREATE TABLE ${[table.database, table.name].map(quoteIfNeeded).join(".")} ${block(columns)}`,
    commentClause(table),
    partitions.length > 0 && `PARTITIONED BY (${partitions.join(", ")})`,
    names("CLUSTERED BY", buckets?.columns),
    names("SORTED BY", buckets?.sortBy),
    buckets && `INTO ${buckets.count} BUCKETS`,
    `ROW FORMAT SERDE ${quoted(serde)}`,
    propertiesClause("WITH SERDEPROPERTIES", properties),
    `STORED AS\n  INPUTFORMAT ${quoted(inputformat)}\n  OUTPUTFORMAT ${quoted(outputformat)}`,
    table.external && location && `LOCATION ${quoted(locationText(location))}`,
    propertiesClause("TBLPROPERTIES", table.properties),
  ];
}

function names(clause: string, columns: readonly string[] = []): Clause {
  return columns.length > 0 && `${clause} (${columns.map(quoteIfNeeded).join(", ")})`;
}

function viewClauses(view: View, showsMode: boolean): Clause[] {
  const columns = view.columns.map((column) => joined([quoteIfNeeded(column.name), commentClause(column)]));
  return [
    `CREATE VIEW ${[view.database, view.name].map(quoteIfNeeded).join(".")} ${block(columns)}`,
    commentClause(view),
    collationClause(view),
    propertiesClause("TBLPROPERTIES", view.properties),
    showsMode && `WITH SCHEMA ${view.schemaMode}`,
    `AS ${view.text}`,
  ];
}

function columnSql(column: ColumnDefinition, separator: string): string {
  const head = quoteIfNeeded(column.name) + separator + declaredType(column.type);
  return joined([head, column.default !== undefined && `DEFAULT ${column.default}`, commentClause(column)]);
}

/** Spark spells out each string's collation, so that the statement means the same under any default. */
function declaredType(type: DataType): string {
  if (type.kind === "string") return typeSql({ ...type, collation: collationOf(type) });
  if (type.kind === "array") return `ARRAY<${declaredType(type.element)}>`;
  if (type.kind === "map") return `MAP<${declaredType(type.key)}, ${declaredType(type.value)}>`;
  if (type.kind !== "struct") return typeSql(type);
  return `STRUCT<${type.fields.map((member) => columnSql(definitionOfField(member), ": ")).join(", ")}>`;
}

export function propertiesClause(clause: string, properties: Properties): Clause {
  const entries = sortedEntries(properties, clause === "OPTIONS").map((entry) => entry.map(quoted).join(" = "));
  return entries.length > 0 && `${clause} ${block(entries)}`;
}

function collationClause(entry: Table | View): Clause {
  const collation = defaultCollationOf(entry);
  return collation && `DEFAULT COLLATION ${collation}`;
}

export function commentClause({ comment }: { readonly comment?: string }): Clause {
  return comment !== undefined && `COMMENT ${quoted(comment)}`;
}

export function joined(parts: readonly Clause[]): string {
  return parts.filter(Boolean).join(" ");
}

export function block(lines: readonly string[]): string {
  return `(\n  ${lines.join(",\n  ")})`;
}

export function quoted(text: string): string {
  return `'${text.replace(/[\\']/g, "\\$&")}'`;
}
