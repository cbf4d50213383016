import type { ExpressionNode } from "../plan/expression-node.js";
import { functionCall } from "./calls.js";
import type { Cursor } from "./cursor.js";
import { dataType } from "./data-types.js";
import { expression, namedExpression, requireShortChain, valueExpression } from "./expressions.js";
import { endsItem, enforcesKeywords, startsClause } from "./keywords.js";
import { constant } from "./literals.js";
import { computedName } from "./name-references.js";
import { atName, identifier, identifierList, multipartName, nameParts } from "./names.js";
import { attribute, call, callOf, stringNode } from "./nodes.js";
import { atQuery, query } from "./queries.js";
import { specialCall } from "./special-calls.js";
import { atInteger, stringLiteral } from "./strings.js";

const NILADIC_FUNCTIONS = [
  "CURRENT_DATE",
  "CURRENT_PATH",
  "CURRENT_TIMESTAMP",
  "CURRENT_TIME",
  "CURRENT_USER",
  "SESSION_USER",
  "USER",
];

/** An operand, with the subscripts, fields and casts that follow it. */
export function primary(cursor: Cursor): ExpressionNode {
  const first = cursor.peek();
  let node: ExpressionNode | undefined = constant(cursor) ?? operand(cursor);
  for (let length = 1; ; length++) {
    const placed: ExpressionNode = cursor.spanning(first, node);
    node = withSuffix(cursor, placed);
    if (!node) return placed;
    requireShortChain(length);
  }
}

function withSuffix(cursor: Cursor, child: ExpressionNode): ExpressionNode | undefined {
  if (cursor.accept("::")) return { kind: "cast", child, type: dataType(cursor) };
  if (cursor.accept(":")) return variantField(cursor, child);
  if (cursor.accept(".")) return nameParts(cursor).reduce(fieldOf, child);
  if (cursor.at("COLLATE") && atName(cursor, 1) && !startsClause(cursor, 1)) {
    cursor.next();
    return call("collate", child, stringNode(multipartName(cursor).join(".")));
  }
  if (!cursor.accept("[")) return undefined;
  const key = cursor.nested(valueExpression);
  cursor.expect("]");
  return { kind: "extract", child, key };
}

function fieldOf(child: ExpressionNode, name: string): ExpressionNode {
  if (child.kind === "attribute") return attribute([...child.path, name]);
  return extracted(child, name);
}

function extracted(child: ExpressionNode, name: string): ExpressionNode {
  return { kind: "extract", child, key: stringNode(name) };
}

/** What follows the colon in `v:a.b[0]`. The last key names the result. */
function variantField(cursor: Cursor, variant: ExpressionNode): ExpressionNode {
  let path = "$";
  let key: string | undefined;
  for (let step = cursor.accept("[") ? "[" : "."; step; step = cursor.acceptAny(".", "[") ?? "") {
    if (step === "[" && atInteger(cursor)) path += `[${cursor.next().text}]`;
    else {
      key = step === "[" ? stringLiteral(cursor) : identifier(cursor);
      path += step === "[" ? `['${key}']` : `.${key}`;
    }
    if (step === "[") cursor.expect("]");
  }
  const child = call("variant_get", variant, stringNode(path), stringNode("variant"));
  return key === undefined ? child : { kind: "alias", child, names: [key] };
}

function operand(cursor: Cursor): ExpressionNode {
  if (cursor.at("(")) return group(cursor);
  if (cursor.accept("*")) return star(cursor);
  if (cursor.at("CASE") && startsCase(cursor)) return caseExpression(cursor);
  if (cursor.at("EXISTS", "(") && atQuery(cursor, 2)) {
    cursor.next();
    return { kind: "subquery", test: "exists", values: [], query: cursor.parenthesized(query) };
  }
  if (cursor.peek(1).key === "->") return lambda(cursor, [identifier(cursor)]);
  if (cursor.peek(1).key === "(") return specialCall(cursor) ?? reference(cursor);
  const niladic = enforcesKeywords(cursor) ? cursor.acceptAny(...NILADIC_FUNCTIONS) : undefined;
  return niladic ? call(niladic.toLowerCase()) : reference(cursor);
}

function group(cursor: Cursor): ExpressionNode {
  if (atQuery(cursor, 1)) return { kind: "subquery", test: "scalar", values: [], query: cursor.parenthesized(query) };
  if (cursor.peek(cursor.pastGroup()).key === "->") return lambda(cursor, identifierList(cursor));
  const items = cursor.parenthesizedList(namedExpression);
  if (items.length > 1) return callOf("(row)", items);
  // An alias with a place is the name of a variant's field, and not one that the user wrote.
  if (items[0].kind !== "alias" || items[0].span) return items[0];
  cursor.index--;
  throw cursor.unexpected();
}

function lambda(cursor: Cursor, parameters: readonly string[]): ExpressionNode {
  cursor.expect("->");
  return { kind: "lambda", parameters, body: expression(cursor) };
}

function star(cursor: Cursor, target?: readonly string[]): ExpressionNode {
  if (!cursor.at("EXCEPT", "(") || atQuery(cursor, 2)) return { kind: "star", target };
  cursor.next();
  return { kind: "star", target, except: cursor.parenthesizedList(multipartName) };
}

/** A column, a qualified star or a call. */
function reference(cursor: Cursor): ExpressionNode {
  let last = cursor.peek();
  const isKeywordCall = cursor.peek(1).key === "(" && cursor.acceptAny("LEFT", "RIGHT", "FILTER");
  if (!isKeywordCall && !atName(cursor)) throw cursor.unexpected();
  const isComputed = cursor.at("IDENTIFIER", "(");
  const path = isKeywordCall ? [last.text] : (computedName(cursor) ?? nameParts(cursor));
  // What follows a computed column is a field of it, so IDENTIFIER cannot give just the table.
  if (isComputed && cursor.at(".") && cursor.peek(1).key !== "*" && cursor.peek(2).key !== "(") {
    cursor.next();
    return nameParts(cursor).reduce(extracted, attribute(path));
  }
  while (cursor.accept(".")) {
    if (cursor.accept("*")) return star(cursor, path);
    last = cursor.peek();
    path.push(...nameParts(cursor));
  }
  if (cursor.at("(")) return functionCall(cursor, path);
  const isPattern = last.kind === "backquoted" && cursor.inSelectList;
  if (!isPattern || !cursor.enabled("spark.sql.parser.quotedRegexColumnNames")) return attribute(path);
  return { kind: "regex", pattern: path[path.length - 1], target: path.length > 1 ? path.slice(0, -1) : undefined };
}

/** CASE may also be a column's name. */
function startsCase(cursor: Cursor): boolean {
  const { kind, key } = cursor.peek(1);
  if (kind === "symbol") return ["(", "-", "+", "~", "!", "?", ":"].includes(key);
  return !endsItem(cursor, 1) && key !== "AS" && !startsClause(cursor, 1);
}

function caseExpression(cursor: Cursor): ExpressionNode {
  cursor.expect("CASE");
  const subject = cursor.at("WHEN") ? undefined : expression(cursor);
  const args: ExpressionNode[] = [];
  do {
    cursor.expect("WHEN");
    args.push(subject ? call("==", subject, expression(cursor)) : expression(cursor));
    cursor.expect("THEN");
    args.push(expression(cursor));
  } while (cursor.at("WHEN"));
  if (cursor.accept("ELSE")) args.push(expression(cursor));
  cursor.expect("END");
  return callOf("when", args);
}
