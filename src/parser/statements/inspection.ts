import { parseError, unsupported } from "../../errors/query-error.js";
import type { Command } from "../../plan/command.js";
import type { Cursor } from "../cursor.js";
import { endsItem } from "../keywords.js";
import { objectName } from "../name-references.js";
import { atName, multipartName } from "../names.js";
import { propertyKey } from "../properties.js";
import { atQuery, query } from "../queries.js";
import { atString, stringLiteral } from "../strings.js";
import { fixedPartitionSpec } from "./clauses.js";
import { atDatabaseWord } from "./databases.js";
import { remainingText } from "./settings.js";

export function show(cursor: Cursor): Command {
  if (cursor.accept("CATALOGS")) return { kind: "showCatalogs", pattern: pattern(cursor) };
  if (cursor.acceptAny("DATABASES", "SCHEMAS", "NAMESPACES")) return { kind: "showDatabases", ...listing(cursor) };
  if (cursor.accept("TABLES")) return { kind: "showTables", ...listing(cursor) };
  if (cursor.accept("VIEWS")) return { kind: "showViews", ...listing(cursor) };
  if (cursor.accept("TABLE", "EXTENDED")) {
    const database = within(cursor);
    cursor.expect("LIKE");
    return {
      kind: "showTablesExtended",
      database,
      pattern: stringLiteral(cursor),
      partition: fixedPartitionSpec(cursor),
    };
  }
  if (cursor.accept("CURRENT")) {
    cursor.expectAny("DATABASE", "SCHEMA", "NAMESPACE");
    return { kind: "showCurrentDatabase" };
  }
  if (cursor.accept("COLUMNS")) {
    cursor.expectAny("FROM", "IN");
    return { kind: "showColumns", name: objectName(cursor), database: within(cursor) };
  }
  if (cursor.accept("PARTITIONS"))
    return { kind: "showPartitions", name: objectName(cursor), partition: fixedPartitionSpec(cursor) };
  if (cursor.accept("TBLPROPERTIES")) {
    const name = objectName(cursor);
    return { kind: "showProperties", name, key: cursor.at("(") ? cursor.parenthesized(propertyKey) : undefined };
  }
  if (cursor.accept("CREATE", "TABLE")) {
    return { kind: "showCreateTable", name: objectName(cursor), asSerde: cursor.accept("AS", "SERDE") };
  }
  if (cursor.accept("COLLATIONS")) return { kind: "showCollations", pattern: pattern(cursor) };
  if (cursor.accept("PROCEDURES")) throw unsupported("SHOW PROCEDURES");
  return showFunctions(cursor);
}

function showFunctions(cursor: Cursor): Command {
  const scope = cursor.acceptAny("ALL", "USER", "SYSTEM") ?? "ALL";
  if (cursor.peek(1).key === "FUNCTIONS") {
    const wrong = `\`${cursor.peek().text}\``;
    throw parseError(
      "INVALID_SQL_SYNTAX.SHOW_FUNCTIONS_INVALID_SCOPE",
      `Functions are ALL, USER or SYSTEM, not ${wrong}.`,
      { scope: wrong },
    );
  }
  cursor.expect("FUNCTIONS");
  const database = within(cursor);
  const expectsPattern = cursor.accept("LIKE") || !endsItem(cursor, 0);
  if (!expectsPattern) return { kind: "showFunctions", scope, database };
  if (atString(cursor)) return { kind: "showFunctions", scope, database, pattern: stringLiteral(cursor) };
  const name = multipartName(cursor);
  return {
    kind: "showFunctions",
    scope,
    database: name.length > 1 ? name.slice(0, -1) : database,
    pattern: name.at(-1),
  };
}

function listing(cursor: Cursor) {
  return { database: within(cursor), pattern: pattern(cursor) };
}

function within(cursor: Cursor): string[] | undefined {
  return cursor.acceptAny("FROM", "IN") && objectName(cursor);
}

function pattern(cursor: Cursor): string | undefined {
  return cursor.accept("LIKE") || atString(cursor) ? stringLiteral(cursor) : undefined;
}

export function describe(cursor: Cursor): Command {
  /** Each of these words may also be a table's name. */
  const keyword = (...words: string[]) =>
    !endsItem(cursor, 1) && cursor.peek(1).key !== "." && !!cursor.acceptAny(...words);
  if (keyword("FUNCTION"))
    return { kind: "describeFunction", extended: keyword("EXTENDED"), name: functionName(cursor) };
  if (atDatabaseWord(cursor))
    return { kind: "describeDatabase", extended: keyword("EXTENDED"), name: objectName(cursor) };
  if (keyword("PROCEDURE")) throw unsupported("stored procedures");
  if (keyword("QUERY") || (!cursor.at("TABLE") && atQuery(cursor)))
    return { kind: "describeQuery", query: query(cursor) };
  keyword("TABLE");
  const extended = keyword("EXTENDED", "FORMATTED");
  const name = objectName(cursor);
  const partition = fixedPartitionSpec(cursor);
  const column = atName(cursor) && !cursor.at("AS", "JSON") ? multipartName(cursor) : undefined;
  const json = cursor.accept("AS", "JSON");
  if (column && partition) {
    throw parseError("UNSUPPORTED_FEATURE.DESC_TABLE_COLUMN_PARTITION", "Describe a column or a partition, not both.");
  }
  if (json && column)
    throw parseError("UNSUPPORTED_FEATURE.DESC_TABLE_COLUMN_JSON", "A column is not described as JSON.");
  if (json && !extended) {
    throw parseError("DESCRIBE_JSON_NOT_EXTENDED", "AS JSON needs EXTENDED or FORMATTED.", {
      tableName: name.join("."),
    });
  }
  return { kind: "describeTable", name, extended, partition, column, json };
}

function functionName(cursor: Cursor): string[] {
  if (atString(cursor)) return [stringLiteral(cursor)];
  return cursor.peek().kind === "symbol" ? [remainingText(cursor)] : objectName(cursor);
}
