import { limitExceeded, parseError } from "../errors/query-error.js";
import type { CommonTable, RelationNode } from "../plan/relation-node.js";
import { quoteName } from "../types/type-names.js";
import type { Cursor } from "./cursor.js";
import { endsItem, startsClause } from "./keywords.js";
import { objectName } from "./name-references.js";
import { atName, identifier, identifierList } from "./names.js";
import { atPipe, pipeOperator } from "./pipes.js";
import { notAllowed } from "./properties.js";
import { fromClause, inlineTable } from "./relations.js";
import { resultClauses } from "./result-clauses.js";
import { selectBlock } from "./select.js";
import { unsignedInteger } from "./strings.js";

const MAX_QUERY_STEPS = 10_000;

/** Whether a query starts `ahead` tokens away, and not an expression or a join that only begins with one. */
export function atQuery(cursor: Cursor, ahead = 0): boolean {
  let at = ahead;
  for (; cursor.peek(at).key === "("; at++) {
    const after = cursor.pastGroup(at);
    const { kind, key } = cursor.peek(after);
    const continues = key === "|>" || (startsClause(cursor, after) && key !== "TABLESAMPLE" && !key.endsWith("PIVOT"));
    if (!continues && key !== ")" && key !== ";" && kind !== "end") return false;
  }
  const { key } = cursor.peek(at);
  if (key === "SELECT" || key === "VALUES") return !endsItem(cursor, at + 1) && cursor.peek(at + 1).key !== ".";
  if (key === "WITH" && endsItem(cursor, at + 2)) return false;
  const beforeName = atName(cursor, at + 1) || cursor.peek(at + 1).key === "RECURSIVE";
  return key === "FROM"
    ? beforeName || cursor.peek(at + 1).key === "("
    : (key === "WITH" || key === "TABLE") && beforeName;
}

export function query(cursor: Cursor): RelationNode {
  const first = cursor.peek();
  const outerState = cursor.inSelectList;
  cursor.inSelectList = false;
  const node = cursor.nested(() => commonTables(cursor)(queryBody(cursor)));
  cursor.inSelectList = outerState;
  return cursor.spanning(first, node);
}

/** Reads a WITH clause if there is one, and gives a function that puts a query in its scope. */
export function commonTables(cursor: Cursor): (input: RelationNode) => RelationNode {
  if (!cursor.accept("WITH")) return (input) => input;
  const recursive = cursor.peek(1).key !== "AS" && cursor.peek(1).key !== "(" && cursor.accept("RECURSIVE");
  const tables = cursor.list(commonTable);
  if (!recursive && tables.some((table) => table.maxRecursionLevel !== undefined)) {
    throw notAllowed("MAX RECURSION LEVEL needs WITH RECURSIVE");
  }
  const seen = new Set<string>();
  const repeated = tables.filter(({ name }) => seen.size === seen.add(name.toLowerCase()).size);
  if (repeated.length > 0) {
    const duplicateNames = repeated.map(({ name }) => quoteName(name)).join(", ");
    throw parseError("DUPLICATED_CTE_NAMES", `WITH defines ${duplicateNames} more than once.`, { duplicateNames });
  }
  return (input) => ({ kind: "with", input, tables, recursive });
}

function commonTable(cursor: Cursor): CommonTable {
  const name = identifier(cursor);
  const columnNames = cursor.at("(") && !atQuery(cursor, 1) ? identifierList(cursor) : undefined;
  const maxRecursionLevel = cursor.accept("MAX", "RECURSION", "LEVEL") ? unsignedInteger(cursor) : undefined;
  cursor.accept("AS");
  const input = cursor.parenthesized(query);
  return { name, query: columnNames ? { kind: "alias", input, name, columnNames } : input, maxRecursionLevel };
}

export function queryBody(cursor: Cursor): RelationNode {
  let firstUse = cursor.windowUses.length;
  let node = intersections(cursor);
  for (let steps = 1; ; steps++) {
    if (steps > MAX_QUERY_STEPS) throw limitExceeded("The number of set and pipe operators in a row", MAX_QUERY_STEPS);
    if (atSetOperator(cursor)) node = setOperation(cursor, node, intersections);
    else if (atPipe(cursor)) {
      node = pipeOperator(cursor, node);
      // A WINDOW clause after the last operator defines nothing for it.
      firstUse = cursor.windowUses.length;
    } else return resultClauses(cursor, node, firstUse);
  }
}

function intersections(cursor: Cursor): RelationNode {
  let node = queryPrimary(cursor);
  if (cursor.enabled("spark.sql.legacy.setopsPrecedence.enabled")) return node;
  while (cursor.at("INTERSECT")) node = setOperation(cursor, node, queryPrimary);
  return node;
}

export function atSetOperator(cursor: Cursor): boolean {
  return cursor.at("UNION") || cursor.at("EXCEPT") || cursor.at("MINUS") || cursor.at("INTERSECT");
}

export function setOperation(
  cursor: Cursor,
  left: RelationNode,
  operand: (cursor: Cursor) => RelationNode,
): RelationNode {
  const word = cursor.next().key;
  const operator = word === "UNION" ? "union" : word === "INTERSECT" ? "intersect" : "except";
  const all = cursor.acceptAny("ALL", "DISTINCT") === "ALL";
  return { kind: "setOperation", operator, all, left, right: operand(cursor) };
}

export function queryPrimary(cursor: Cursor): RelationNode {
  if (cursor.at("(")) return cursor.parenthesized(query);
  if (cursor.at("VALUES")) return inlineTable(cursor);
  if (cursor.accept("TABLE")) return { kind: "table", name: objectName(cursor) };
  return cursor.at("FROM") ? selectsFrom(cursor, fromClause(cursor)) : selectBlock(cursor);
}

/** `FROM t SELECT a SELECT b` is the union of its blocks. */
function selectsFrom(cursor: Cursor, source: RelationNode): RelationNode {
  let union: RelationNode | undefined;
  while (cursor.at("SELECT") || cursor.at("MAP") || cursor.at("REDUCE")) {
    const firstUse = cursor.windowUses.length;
    const right = resultClauses(cursor, selectBlock(cursor, source), firstUse);
    union = union ? { kind: "setOperation", operator: "union", all: true, left: union, right } : right;
  }
  return union ?? source;
}
