import { unsupported } from "../../errors/query-error.js";
import type { Command, Statement } from "../../plan/command.js";
import { argument } from "../calls.js";
import type { Cursor } from "../cursor.js";
import { expression } from "../expressions.js";
import { objectName } from "../name-references.js";
import { atQuery } from "../queries.js";
import { alterTable } from "./alterations.js";
import { analyzeTable, cacheTable, refresh } from "./caching.js";
import { ifExists, notInSpark, partitionSpec } from "./clauses.js";
import { alterDatabase, atDatabaseWord, comment, createDatabase, dropDatabase, use } from "./databases.js";
import { deltaStatement } from "./delta.js";
import { createFunction, dropFunction } from "./functions.js";
import { queryOrChange } from "./inserts.js";
import { describe, show } from "./inspection.js";
import { atCursorStatement, cursorOutsideScript, script } from "./scripts.js";
import { reset, set } from "./settings.js";
import { createTable } from "./tables.js";
import { declare, executeImmediate } from "./variables.js";
import { createView } from "./views.js";

/** Hive's statements, which Spark recognises only to reject them. */
const HIVE_STATEMENTS = `CREATE ROLE,DROP ROLE,GRANT,REVOKE,SHOW GRANT,SHOW ROLE GRANT,SHOW PRINCIPALS,SHOW ROLES,\
SHOW CURRENT ROLES,EXPORT TABLE,IMPORT TABLE,SHOW COMPACTIONS,SHOW TRANSACTIONS,SHOW INDEXES,SHOW LOCKS,ALTER INDEX,\
LOCK TABLE,LOCK DATABASE,UNLOCK TABLE,UNLOCK DATABASE,CREATE TEMPORARY MACRO,DROP TEMPORARY MACRO,START TRANSACTION,\
COMMIT,ROLLBACK,DFS,SET ROLE`
  .split(",")
  .map((words) => words.split(" "));

const REFUSED: Readonly<Record<string, string | undefined>> = {
  ADD: "ADD JAR, ADD FILE and ADD ARCHIVE",
  LIST: "LIST JAR, LIST FILE and LIST ARCHIVE",
  LOAD: "LOAD DATA",
};

const RULES: Readonly<Record<string, ((cursor: Cursor) => Command) | undefined>> = {
  ALTER: (cursor) => (atDatabaseWord(cursor) ? alterDatabase(cursor) : alterTable(cursor)),
  ANALYZE: analyzeTable,
  CACHE: cacheTable,
  CALL: call,
  CLEAR: clearCache,
  COMMENT: comment,
  CREATE: create,
  DECLARE: declare,
  DESC: describe,
  DESCRIBE: describe,
  DROP: drop,
  EXECUTE: executeImmediate,
  EXPLAIN: explain,
  MSCK: (cursor) => cursor.expectAny("REPAIR") && repair(cursor),
  REFRESH: refresh,
  REPAIR: repair,
  REPLACE: (cursor) => createTable(cursor, true),
  RESET: reset,
  SET: set,
  SHOW: show,
  TRUNCATE: (cursor) => ({ kind: "truncateTable", name: tableName(cursor), partition: partitionSpec(cursor) }),
  UNCACHE: uncacheTable,
  USE: use,
};

export function statement(cursor: Cursor): Statement {
  const operation = HIVE_STATEMENTS.find((words) => cursor.at(...words))?.join(" ");
  if (operation) throw notInSpark(operation);
  const { key } = cursor.peek();
  if (key === "BEGIN" && cursor.index === 0) return script(cursor);
  if (atCursorStatement(cursor)) return cursorOutsideScript(cursor);
  if (REFUSED[key]) throw unsupported(REFUSED[key]);
  const ofDelta = deltaStatement(cursor);
  if (ofDelta) return ofDelta;
  const rule = RULES[key];
  if (!rule) return queryOrChange(cursor);
  cursor.next();
  return rule(cursor);
}

function create(cursor: Cursor): Command {
  if (atDatabaseWord(cursor)) return createDatabase(cursor);
  const replace = cursor.accept("OR", "REPLACE");
  const global = cursor.accept("GLOBAL");
  const temporary = Boolean(global ? cursor.expectAny("TEMPORARY", "TEMP") : cursor.acceptAny("TEMPORARY", "TEMP"));
  if (global || cursor.at("VIEW"))
    return createView(cursor, global ? "global" : temporary ? "session" : "catalog", replace);
  if (cursor.accept("FUNCTION")) return createFunction(cursor, temporary, replace);
  if (cursor.acceptAny("MATERIALIZED", "STREAMING", "FLOW")) throw unsupported("declarative pipelines");
  if (cursor.at("INDEX")) throw unsupported("indexes");
  return createTable(cursor, replace, temporary);
}

function drop(cursor: Cursor): Command {
  if (atDatabaseWord(cursor)) return dropDatabase(cursor);
  if (cursor.at("INDEX")) throw unsupported("indexes");
  const temporary = Boolean(cursor.acceptAny("TEMPORARY", "TEMP"));
  if (temporary && cursor.acceptAny("VARIABLE", "VAR")) {
    return { kind: "dropVariable", ifExists: ifExists(cursor), name: objectName(cursor) };
  }
  if (temporary || cursor.at("FUNCTION")) return dropFunction(cursor, temporary);
  const object = cursor.expectAny("TABLE", "VIEW");
  const command = { kind: "dropTable", object, ifExists: ifExists(cursor), name: objectName(cursor) } as const;
  return { ...command, purge: object === "TABLE" && cursor.accept("PURGE") };
}

function call(cursor: Cursor): Command {
  const name = objectName(cursor);
  const args = cursor.accept("(", ")") ? [] : cursor.parenthesizedList(() => argument(cursor, expression));
  return { kind: "callProcedure", name, args };
}

const EXPLAIN_MODES = ["formatted", "extended", "codegen", "cost"] as const;

function explain(cursor: Cursor): Command {
  if (cursor.accept("LOGICAL")) throw notInSpark("EXPLAIN LOGICAL");
  const mode = atQuery(cursor) ? undefined : EXPLAIN_MODES.find((word) => cursor.accept(word.toUpperCase()));
  return { kind: "explain", mode: mode ?? "simple", statement: cursor.nested(statement) };
}

function repair(cursor: Cursor): Command {
  const name = tableName(cursor);
  const mode = cursor.acceptAny("ADD", "DROP", "SYNC");
  if (mode) cursor.expect("PARTITIONS");
  const change = { kind: "recoverPartitions", add: mode !== "DROP", drop: mode === "DROP" || mode === "SYNC" } as const;
  return { kind: "alterTable", object: "TABLE", name, change };
}

function clearCache(cursor: Cursor): Command {
  cursor.expect("CACHE");
  return { kind: "clearCache" };
}

function uncacheTable(cursor: Cursor): Command {
  cursor.expect("TABLE");
  return { kind: "uncacheTable", ifExists: ifExists(cursor), name: objectName(cursor) };
}

function tableName(cursor: Cursor): string[] {
  cursor.expect("TABLE");
  return objectName(cursor);
}
