import { unsupported } from "../../errors/query-error.js";
import type { Command, Statement } from "../../plan/command.js";
import type { RelationNode } from "../../plan/relation-node.js";
import { hasHiveSupport } from "../../types/settings.js";
import type { Cursor } from "../cursor.js";
import { expression } from "../expressions.js";
import { objectName } from "../name-references.js";
import { identifierList, multipartName } from "../names.js";
import { lowerCaseOptions, notAllowed, propertyList } from "../properties.js";
import { atQuery, commonTables, query, queryBody } from "../queries.js";
import { fromClause } from "../relations.js";
import { resultClauses } from "../result-clauses.js";
import { selectBlock } from "../select.js";
import { atString, stringLiteral } from "../strings.js";
import { ifNotExists, partitionSpec, withText } from "./clauses.js";
import { rowChange } from "./row-changes.js";
import { needsHive } from "./tables.js";

type Destination = (query: RelationNode) => Command;

/** The statements that may start with WITH. */
export function queryOrChange(cursor: Cursor): Statement {
  const first = cursor.peek();
  const inScope = commonTables(cursor);
  if (cursor.at("INSERT")) return destination(cursor)(inScope(query(cursor)));
  if (cursor.at("FROM") && insertFollows(cursor)) return multipleInserts(cursor, inScope);
  const operation = cursor.acceptAny("UPDATE", "DELETE", "MERGE");
  if (!operation) return { kind: "query", query: cursor.spanning(first, inScope(queryBody(cursor))) };
  return rowChange(cursor, operation, inScope);
}

function insertFollows(cursor: Cursor): boolean {
  for (let at = 0; cursor.peek(at).kind !== "end"; at++) {
    if (cursor.peek(at).key === "INSERT" && ["INTO", "OVERWRITE"].includes(cursor.peek(at + 1).key)) return true;
  }
  return false;
}

function multipleInserts(cursor: Cursor, inScope: (input: RelationNode) => RelationNode): Command {
  const source = fromClause(cursor);
  const commands: Command[] = [];
  do {
    const into = destination(cursor);
    const firstUse = cursor.windowUses.length;
    commands.push(into(inScope(resultClauses(cursor, selectBlock(cursor, source), firstUse))));
  } while (cursor.at("INSERT"));
  return { kind: "sequence", commands };
}

function destination(cursor: Cursor): Destination {
  cursor.expect("INSERT");
  const evolvesSchema = cursor.accept("WITH", "SCHEMA", "EVOLUTION");
  const overwrite = cursor.expectAny("INTO", "OVERWRITE") === "OVERWRITE";
  if (overwrite && (cursor.accept("DIRECTORY") || cursor.accept("LOCAL", "DIRECTORY"))) return directory(cursor);
  cursor.accept("TABLE");
  const name = objectName(cursor);
  const options = cursor.at("WITH", "(") && cursor.accept("WITH") ? lowerCaseOptions(propertyList(cursor)) : undefined;
  const partition = partitionSpec(cursor);
  const ifPartitionAbsent = ifNotExists(cursor);
  if (ifPartitionAbsent && !(overwrite && partition?.every(({ value }) => value))) {
    throw notAllowed("IF NOT EXISTS is for overwriting one partition that is given in full");
  }
  const byName = cursor.accept("BY", "NAME");
  const columns = !byName && cursor.at("(") && !atQuery(cursor, 1) ? identifierList(cursor) : undefined;
  const replaceWhere = !overwrite && cursor.accept("REPLACE", "WHERE") ? withText(cursor, expression) : undefined;
  if (cursor.at("REPLACE")) throw unsupported("INSERT INTO … REPLACE ON and REPLACE USING");
  return (query) => ({
    kind: "insert",
    name,
    query,
    overwrite: overwrite || replaceWhere !== undefined,
    replaceWhere,
    evolvesSchema,
    partition,
    ifPartitionAbsent,
    byName,
    columns,
    options,
  });
}

function directory(cursor: Cursor): Destination {
  const location = atString(cursor) ? stringLiteral(cursor) : undefined;
  if (!cursor.accept("USING")) {
    const feature = "INSERT OVERWRITE DIRECTORY with the Hive format";
    throw hasHiveSupport(cursor.settings) ? unsupported(feature) : needsHive(feature);
  }
  const format = multipartName(cursor).join(".");
  const definition = {
    format,
    location,
    options: cursor.accept("OPTIONS") ? propertyList(cursor) : {},
    partitionBy: [],
  };
  return (query) => ({ kind: "saveFiles", query, mode: "overwrite", definition });
}
