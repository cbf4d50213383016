import { parseError } from "../errors/query-error.js";
import type { Statement } from "../plan/command.js";
import type { PathElement } from "../plan/command-parts.js";
import type { ExpressionNode } from "../plan/expression-node.js";
import type { SortTerm } from "../plan/iceberg-change.js";
import type { RelationNode } from "../plan/relation-node.js";
import { DEFAULT_SETTINGS } from "../types/settings.js";
import { Cursor, type ParseOptions } from "./cursor.js";
import { namedExpression } from "./expressions.js";
import { multipartName } from "./names.js";
import { query } from "./queries.js";
import { pathElements } from "./statements/databases.js";
import { statement } from "./statements/statement.js";
import { sortTerms } from "./statements/transforms.js";
import { substituteSettings } from "./substitution.js";
import { requireWindowsDefined } from "./windows.js";

export type { ParseOptions } from "./cursor.js";
export { parseAttributeName } from "./names.js";

export function parseStatement(text: string, options: ParseOptions): Statement {
  return parse(text, options, (cursor) => {
    if (cursor.text.trim() === "") throw parseError("PARSE_EMPTY_STATEMENT", "The statement is empty.");
    const parsed = statement(cursor);
    while (cursor.accept(";"));
    return parsed;
  });
}

export function parseQuery(text: string, options: ParseOptions): RelationNode {
  return parse(text, options, query);
}

/** An expression, with an alias if it has one. */
export function parseExpression(text: string, options: ParseOptions): ExpressionNode {
  return parse(text, options, (cursor) => {
    cursor.inSelectList = true;
    return namedExpression(cursor);
  });
}

/** The parts of the name of a table, view or function. */
export function parseName(text: string): string[] {
  return new Cursor(text, { settings: DEFAULT_SETTINGS }).whole(multipartName);
}

export function parsePath(text: string): PathElement[] {
  return new Cursor(text, { settings: DEFAULT_SETTINGS }).whole(pathElements);
}

/** The order that an Iceberg table's rows are written in. */
export function parseSortTerms(text: string): SortTerm[] {
  return new Cursor(text, { settings: DEFAULT_SETTINGS }).whole(sortTerms);
}

function parse<T>(text: string, options: ParseOptions, rule: (cursor: Cursor) => T): T {
  const cursor = new Cursor(substituteSettings(text, options), options);
  const result = cursor.whole(rule);
  requireWindowsDefined(cursor);
  return result;
}
