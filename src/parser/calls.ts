import type { ExpressionNode, SortOrderNode } from "../plan/expression-node.js";
import type { Cursor } from "./cursor.js";
import { expression, sortItem } from "./expressions.js";
import { endsItem, startsClause } from "./keywords.js";
import { identifier } from "./names.js";
import { integerNode } from "./nodes.js";
import { windowReference } from "./windows.js";

/** The arguments of a call and the clauses after them. */
export function functionCall(cursor: Cursor, name: readonly string[]): ExpressionNode {
  cursor.expect("(");
  const distinct = setQuantifier(cursor) === "DISTINCT";
  const args = cursor.at(")") ? [] : cursor.list((inner) => argument(inner, expression));
  cursor.expect(")");
  const withinGroup = cursor.accept("WITHIN", "GROUP") ? cursor.parenthesized(orderBy) : undefined;
  const filter = cursor.at("FILTER", "(", "WHERE") ? filterClause(cursor) : undefined;
  const ignoreNulls = cursor.accept("IGNORE", "NULLS") || (cursor.accept("RESPECT", "NULLS") ? false : undefined);
  const counted = !distinct && isCountOfRows(name, args) ? [integerNode(1)] : args;
  return overWindow(cursor, { kind: "call", name, args: counted, distinct, withinGroup, filter, ignoreNulls });
}

function isCountOfRows(name: readonly string[], [first, ...rest]: readonly ExpressionNode[]): boolean {
  const isBareStar = first?.kind === "star" && !first.target && !first.except && rest.length === 0;
  return isBareStar && name.length === 1 && name[0].toLowerCase() === "count";
}

function overWindow(cursor: Cursor, child: ExpressionNode): ExpressionNode {
  if (!cursor.at("OVER") || endsItem(cursor, 1) || startsClause(cursor, 1)) return child;
  cursor.next();
  return { kind: "window", child, window: windowReference(cursor) };
}

/** DISTINCT or ALL, unless the word is a column's name. */
export function setQuantifier(cursor: Cursor): "DISTINCT" | "ALL" | undefined {
  const following = cursor.peek(1).key;
  const isName = endsItem(cursor, 1) || following === "." || following === "AS" || startsClause(cursor, 1);
  return isName ? undefined : cursor.acceptAny("DISTINCT", "ALL");
}

export function argument(cursor: Cursor, value: (cursor: Cursor) => ExpressionNode): ExpressionNode {
  const afterName = cursor.at("IDENTIFIER", "(") ? cursor.pastGroup(1) : 1;
  if (cursor.peek(afterName).key !== "=>") return value(cursor);
  const name = identifier(cursor);
  cursor.expect("=>");
  return { kind: "namedArgument", name, value: value(cursor) };
}

function orderBy(cursor: Cursor): SortOrderNode[] {
  cursor.expect("ORDER", "BY");
  return cursor.list(sortItem);
}

function filterClause(cursor: Cursor): ExpressionNode {
  cursor.expect("FILTER", "(", "WHERE");
  const condition = expression(cursor);
  cursor.expect(")");
  return condition;
}
