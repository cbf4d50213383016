import { parseError, unsupported } from "../../errors/query-error.js";
import type { Command } from "../../plan/command.js";
import type { PathElement, Properties } from "../../plan/command-parts.js";
import { UTF8_BINARY } from "../../types/collation/names.js";
import type { Cursor } from "../cursor.js";
import { collationName } from "../data-types.js";
import { endsItem } from "../keywords.js";
import { objectName } from "../name-references.js";
import { multipartName } from "../names.js";
import { propertyKeys } from "../properties.js";
import { atString, stringLiteral } from "../strings.js";
import { anyOrder, ifExists, ifNotExists, userProperties, whenTaken } from "./clauses.js";

/** Takes the word if it comes before a name. */
export function atDatabaseWord(cursor: Cursor): boolean {
  return !endsItem(cursor, 1) && cursor.peek(1).key !== "." && !!cursor.acceptAny("DATABASE", "SCHEMA", "NAMESPACE");
}

export function use(cursor: Cursor): Command {
  return { kind: "use", inCurrentCatalog: atDatabaseWord(cursor), name: objectName(cursor) };
}

export function setCatalog(cursor: Cursor): Command {
  return { kind: "setCatalog", name: atString(cursor) ? [stringLiteral(cursor)] : objectName(cursor) };
}

export function pathElements(cursor: Cursor): PathElement[] {
  return cursor.list(() => {
    if (!endsItem(cursor, 1)) return multipartName(cursor);
    if (cursor.acceptAny("CURRENT_SCHEMA", "CURRENT_DATABASE")) return "CURRENT_SCHEMA";
    return cursor.acceptAny("DEFAULT_PATH", "SYSTEM_PATH", "PATH") ?? multipartName(cursor);
  });
}

export function createDatabase(cursor: Cursor): Command {
  const head = { ifExists: whenTaken(false, ifNotExists(cursor)), name: objectName(cursor) };
  const given: { comment?: string; location?: string; properties: Properties } = { properties: {} };
  const properties = () => (given.properties = userProperties(cursor, "NAMESPACE"));
  anyOrder(cursor, {
    COMMENT: () => (given.comment = stringLiteral(cursor)),
    LOCATION: () => (given.location = stringLiteral(cursor)),
    "DEFAULT COLLATION": () => databaseCollation(cursor),
    "WITH DBPROPERTIES": properties,
    "WITH PROPERTIES": properties,
  });
  return { kind: "createDatabase", ...head, ...given };
}

function databaseCollation(cursor: Cursor): void {
  if (collationName(cursor) === UTF8_BINARY) return;
  if (cursor.enabled("spark.sql.collation.schemaLevel.enabled"))
    throw unsupported("the DEFAULT COLLATION of a database");
  throw parseError(
    "UNSUPPORTED_FEATURE.SCHEMA_LEVEL_COLLATIONS",
    "A database has no default collation. Its tables and views can.",
  );
}

export function alterDatabase(cursor: Cursor): Command {
  const command = { kind: "alterDatabase", name: objectName(cursor) } as const;
  if (cursor.accept("DEFAULT", "COLLATION")) {
    databaseCollation(cursor);
    return command;
  }
  if (cursor.accept("SET", "LOCATION")) return { ...command, location: stringLiteral(cursor) };
  const verb = cursor.expectAny("SET", "UNSET");
  cursor.expectAny("DBPROPERTIES", "PROPERTIES");
  return verb === "SET"
    ? { ...command, set: userProperties(cursor, "NAMESPACE") }
    : { ...command, unset: propertyKeys(cursor) };
}

export function dropDatabase(cursor: Cursor): Command {
  const head = { ifExists: ifExists(cursor), name: objectName(cursor) };
  return { kind: "dropDatabase", ...head, cascade: cursor.acceptAny("RESTRICT", "CASCADE") === "CASCADE" };
}

/** COMMENT ON a database or a table. */
export function comment(cursor: Cursor): Command {
  cursor.expect("ON");
  const isDatabase = atDatabaseWord(cursor);
  if (!isDatabase) cursor.expect("TABLE");
  const name = objectName(cursor);
  cursor.expect("IS");
  const text = cursor.accept("NULL") ? "" : stringLiteral(cursor);
  if (isDatabase) return { kind: "alterDatabase", name, comment: text };
  return { kind: "alterTable", object: "TABLE", name, change: { kind: "setComment", comment: text } };
}
