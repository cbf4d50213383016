import { parseError } from "../errors/query-error.js";
import type { ExpressionNode } from "../plan/expression-node.js";
import type { Cursor } from "./cursor.js";
import { expression, valueExpression } from "./expressions.js";
import { endsItem, startsClause } from "./keywords.js";
import { balanced, booleanNode, call, callOf, rowMembers, stringNode } from "./nodes.js";
import { atQuery, query } from "./queries.js";
import { stringLiteral } from "./strings.js";

/** Applies the IS, BETWEEN, IN or LIKE that follows a value, if one does. */
export function withPredicate(cursor: Cursor, value: ExpressionNode): ExpressionNode {
  if (cursor.at("IS") && !endsItem(cursor, 1) && !startsClause(cursor, 1)) return isTest(cursor, value);
  const offset = cursor.at("NOT") || cursor.at("!") ? 1 : 0;
  if (!atPredicateWord(cursor, offset)) return value;
  const negated = acceptNot(cursor);
  const word = cursor.next().key;
  if (word === "LIKE" || word === "ILIKE") return like(cursor, word.toLowerCase(), value, negated);
  if (word === "IN") return negateIf(negated, membership(cursor, value));
  const operand = valueExpression(cursor);
  if (word !== "BETWEEN") return negateIf(negated, call("rlike", value, operand));
  cursor.expect("AND");
  return negateIf(negated, call("between", value, operand, valueExpression(cursor)));
}

function atPredicateWord(cursor: Cursor, ahead: number): boolean {
  const { key } = cursor.peek(ahead);
  if (key === "IN") return cursor.peek(ahead + 1).key === "(";
  const takesValue = key === "BETWEEN" || key === "LIKE" || key === "ILIKE" || key === "RLIKE" || key === "REGEXP";
  return takesValue && !endsItem(cursor, ahead + 1) && cursor.peek(ahead + 1).key !== "FROM";
}

/** `!` once stood for every NOT, and now only for the prefix operator. */
function acceptNot(cursor: Cursor): boolean {
  if (!cursor.accept("!")) return cursor.accept("NOT");
  if (cursor.enabled("spark.sql.legacy.bangEqualsNot")) return true;
  throw parseError("SYNTAX_DISCONTINUED.BANG_EQUALS_NOT", "Write NOT in place of ! here.", { clause: "!" });
}

function negateIf(negated: boolean, test: ExpressionNode): ExpressionNode {
  return negated ? call("not", test) : test;
}

function isTest(cursor: Cursor, value: ExpressionNode): ExpressionNode {
  cursor.expect("IS");
  const negated = acceptNot(cursor);
  const word = cursor.expectAny("NULL", "TRUE", "FALSE", "UNKNOWN", "DISTINCT");
  if (word === "NULL") return call(negated ? "isnotnull" : "isnull", value);
  if (word === "UNKNOWN") return call(negated ? "is not unknown" : "is unknown", value);
  if (word !== "DISTINCT") return negateIf(negated, call("<=>", value, booleanNode(word === "TRUE")));
  cursor.expect("FROM");
  return negateIf(!negated, call("<=>", value, valueExpression(cursor)));
}

function membership(cursor: Cursor, value: ExpressionNode): ExpressionNode {
  if (cursor.accept("(", ")"))
    throw parseError("INVALID_SQL_SYNTAX.EMPTY_IN_PREDICATE", "IN needs at least one value.");
  // In `IN ((SELECT …))` the subquery is the one item of a list.
  const isOneGroup = cursor.peek(1).key === "(" && cursor.peek(cursor.pastGroup(1)).key === ")";
  if (isOneGroup || !atQuery(cursor, 1)) return callOf("in", [value].concat(cursor.parenthesizedList(expression)));
  return { kind: "subquery", test: "in", values: rowMembers(value), query: cursor.parenthesized(query) };
}

function like(cursor: Cursor, name: string, value: ExpressionNode, negated: boolean): ExpressionNode {
  const quantifier = cursor.peek(1).key === "(" ? cursor.acceptAny("ANY", "SOME", "ALL") : undefined;
  if (quantifier) {
    const msg = "Expected a pattern between the parentheses";
    if (cursor.at("(", ")")) throw parseError("_LEGACY_ERROR_TEMP_0064", `${msg}.`, { msg });
    const patterns = cursor.parenthesizedList(expression);
    const tests = balanced(
      quantifier === "ALL" ? "and" : "or",
      patterns.map((pattern) => negateIf(negated, call(name, value, pattern))),
    );
    if (!patterns.every((pattern) => pattern.kind === "literal" && pattern.type.kind === "string")) return tests;
    const label = `${negated ? "not" : ""}like${quantifier === "ALL" ? "all" : "any"}`;
    return call("(like any or all)", stringNode(label), name === "ilike" ? call("lower", value) : value, tests);
  }
  const args = [value, valueExpression(cursor)];
  if (!endsItem(cursor, 1) && cursor.accept("ESCAPE")) args.push(escapeCharacter(cursor));
  return negateIf(negated, callOf(name, args));
}

function escapeCharacter(cursor: Cursor): ExpressionNode {
  const text = stringLiteral(cursor);
  if (text.length === 1) return stringNode(text);
  throw parseError("INVALID_ESC", `ESCAPE takes one character, not '${text}'.`, { invalidEscape: `'${text}'` });
}
