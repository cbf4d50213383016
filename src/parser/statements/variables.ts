import { parseError } from "../../errors/query-error.js";
import type { Command } from "../../plan/command.js";
import type { ExpressionNode } from "../../plan/expression-node.js";
import type { Cursor } from "../cursor.js";
import { dataType } from "../data-types.js";
import { expression, namedExpression } from "../expressions.js";
import { endsItem } from "../keywords.js";
import { objectName } from "../name-references.js";
import { atName, multipartName } from "../names.js";
import { atQuery, query } from "../queries.js";

export function declare(cursor: Cursor): Command {
  const replace = cursor.accept("OR", "REPLACE");
  // In `DECLARE var INT` and `DECLARE var DEFAULT 1` the word is the variable's name.
  const isName = cursor.peek(1).key === "DEFAULT" ? startsValue(cursor, 2) : cursor.peek(2).kind === "end";
  if (atName(cursor, 1) && !isName) cursor.acceptAny("VARIABLE", "VAR");
  if (cursor.at("IF", "NOT")) throw cursor.unexpected("a name");
  const names = cursor.list(objectName);
  const type = atName(cursor) && !cursor.at("DEFAULT") ? dataType(cursor) : undefined;
  const value = cursor.acceptAny("DEFAULT", "=", "==") && expression(cursor);
  if (type || value) return { kind: "declareVariables", names, replace, type, default: value };
  if (!endsItem(cursor, 0)) throw cursor.unexpected();
  throw parseError("INVALID_SQL_SYNTAX.VARIABLE_TYPE_OR_DEFAULT_REQUIRED", "A variable needs a type or a default.");
}

function startsValue(cursor: Cursor, ahead: number): boolean {
  return cursor.peek(ahead).kind !== "word" && cursor.peek(ahead).key !== "=";
}

export function setVariables(cursor: Cursor): Command {
  if (cursor.at("(")) {
    const names = cursor.parenthesizedList(multipartName);
    cursor.expectAny("=", "==");
    return { kind: "setVariables", names, query: cursor.parenthesized(query) };
  }
  const assignments = cursor.list(() => {
    const name = multipartName(cursor);
    cursor.expectAny("=", "==");
    return { name, value: expression(cursor) };
  });
  // As in Spark, a value sees the new value of a variable before it, unless that one is just a name.
  const items = assignments.map(
    ({ name, value }): ExpressionNode =>
      value.kind === "attribute" ? value : { kind: "alias", child: value, names: name.slice(-1) },
  );
  const names = assignments.map(({ name }) => name);
  return { kind: "setVariables", names, query: { kind: "select", input: { kind: "oneRow" }, items } };
}

export function executeImmediate(cursor: Cursor): Command {
  cursor.expect("IMMEDIATE");
  const text = expression(cursor);
  const into = cursor.accept("INTO") ? cursor.list(multipartName) : [];
  return { kind: "executeImmediate", text, into, args: cursor.accept("USING") ? usingList(cursor) : [] };
}

export function usingList(cursor: Cursor): ExpressionNode[] {
  const isWrapped = cursor.at("(") && !atQuery(cursor, 1) && endsItem(cursor, cursor.pastGroup());
  const wholeList = isWrapped && cursor.peek(cursor.pastGroup()).key !== ",";
  const args = wholeList ? cursor.parenthesizedList(namedExpression) : cursor.list(namedExpression);
  const names = args.flatMap((arg) => (arg.kind === "alias" ? arg.names : []));
  const seen = new Set<string>();
  const repeated = names.find((name) => seen.size === seen.add(name).size);
  if (repeated === undefined) return args;
  const aliases = `\`${repeated}\``;
  throw parseError("EXEC_IMMEDIATE_DUPLICATE_ARGUMENT_ALIASES", `Two arguments are named ${aliases}.`, { aliases });
}
