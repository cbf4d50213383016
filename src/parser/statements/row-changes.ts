import { parseError } from "../../errors/query-error.js";
import type { RelationNode } from "../../plan/relation-node.js";
import type { ColumnAssignment, RowAction, RowChange } from "../../plan/row-change.js";
import type { Cursor } from "../cursor.js";
import { expression } from "../expressions.js";
import { canBeTableAlias } from "../keywords.js";
import { objectName } from "../name-references.js";
import { atName, identifier, multipartName } from "../names.js";
import { query } from "../queries.js";

type Operation = RowChange["operation"];

export const NEEDS_CONDITION = {
  matched: "NON_LAST_MATCHED_CLAUSE_OMIT_CONDITION",
  notMatched: "NON_LAST_NOT_MATCHED_BY_TARGET_CLAUSE_OMIT_CONDITION",
  notMatchedBySource: "NON_LAST_NOT_MATCHED_BY_SOURCE_CLAUSE_OMIT_CONDITION",
} as const;

/** What follows the first word of UPDATE, DELETE or MERGE. */
export function rowChange(cursor: Cursor, operation: Operation, inScope: RowChange["inScope"]): RowChange {
  const evolvesSchema = operation === "MERGE" && cursor.accept("WITH", "SCHEMA", "EVOLUTION");
  if (operation !== "UPDATE") cursor.expect(operation === "MERGE" ? "INTO" : "FROM");
  const name = objectName(cursor);
  const target = aliased(cursor, { kind: "table", name }, operation);
  const head = { kind: "changeRows", operation, name, target, inScope } as const;
  if (operation === "MERGE")
    return { ...head, evolvesSchema, source: mergeSource(cursor), actions: whenClauses(cursor) };
  if (operation === "UPDATE") cursor.expect("SET");
  const assignments = operation === "UPDATE" ? cursor.list(assignment) : [];
  const condition = cursor.accept("WHERE") ? expression(cursor) : undefined;
  const action = operation === "UPDATE" ? "update" : "delete";
  return { ...head, actions: [{ rows: "matched", condition, action, assignments }] };
}

function aliased(cursor: Cursor, input: RelationNode, op: Operation): RelationNode {
  const { key } = cursor.peek();
  const isImplicit = atName(cursor) && canBeTableAlias(key) && key !== "SET" && key !== "WHERE";
  if (!cursor.accept("AS") && !isImplicit) return input;
  const name = identifier(cursor);
  if (!cursor.at("(")) return { kind: "alias", input, name };
  cursor.parenthesizedList(identifier);
  throw parseError("COLUMN_ALIASES_NOT_ALLOWED", `An alias in ${op} takes no list of column names.`, { op });
}

function assignment(cursor: Cursor): ColumnAssignment {
  const column = multipartName(cursor);
  cursor.expectAny("=", "==");
  return { column, value: expression(cursor) };
}

function mergeSource(cursor: Cursor): RowChange["source"] {
  cursor.expect("USING");
  const input: RelationNode = cursor.at("(")
    ? cursor.parenthesized(query)
    : { kind: "table", name: objectName(cursor) };
  const relation = aliased(cursor, input, "MERGE");
  cursor.expect("ON");
  return { relation, on: expression(cursor) };
}

/** The three kinds come in this order. */
function whenClauses(cursor: Cursor): RowAction[] {
  const actions: RowAction[] = [];
  while (cursor.accept("WHEN", "MATCHED")) actions.push(whenClause(cursor, "matched"));
  while (!cursor.at("WHEN", "NOT", "MATCHED", "BY", "SOURCE") && cursor.accept("WHEN", "NOT", "MATCHED")) {
    cursor.accept("BY", "TARGET");
    actions.push(whenClause(cursor, "notMatched"));
  }
  while (cursor.accept("WHEN", "NOT", "MATCHED", "BY", "SOURCE"))
    actions.push(whenClause(cursor, "notMatchedBySource"));
  if (cursor.peek().kind !== "end" && !cursor.at(";")) throw cursor.unexpected();
  if (actions.length === 0) throw parseError("MERGE_WITHOUT_WHEN", "MERGE needs a WHEN clause.");
  const hiding = actions.find(({ rows, condition }, i) => !condition && actions[i + 1]?.rows === rows);
  if (!hiding) return actions;
  throw parseError(
    NEEDS_CONDITION[hiding.rows],
    "Of the WHEN clauses of one kind, each but the last needs a condition.",
  );
}

function whenClause(cursor: Cursor, rows: RowAction["rows"]): RowAction {
  const head = { rows, condition: cursor.accept("AND") ? expression(cursor) : undefined };
  cursor.expect("THEN");
  if (rows === "notMatched") return { ...head, action: "insert", assignments: insertedValues(cursor) };
  if (cursor.expectAny("UPDATE", "DELETE") === "DELETE") return { ...head, action: "delete", assignments: [] };
  cursor.expect("SET");
  return {
    ...head,
    action: "update",
    assignments: rows === "matched" && cursor.accept("*") ? "*" : cursor.list(assignment),
  };
}

function insertedValues(cursor: Cursor): RowAction["assignments"] {
  cursor.expect("INSERT");
  if (cursor.accept("*")) return "*";
  const columns = cursor.parenthesizedList(multipartName);
  cursor.expect("VALUES");
  const values = cursor.parenthesizedList(expression);
  if (values.length === columns.length) return columns.map((column, i) => ({ column, value: values[i] }));
  const [expectedCount, actualCount] = [String(columns.length), String(values.length)];
  const detail = `INSERT names ${expectedCount} columns, but gives ${actualCount} values.`;
  throw parseError("MERGE_INSERT_VALUE_COUNT_MISMATCH", detail, { actualCount, expectedCount });
}
