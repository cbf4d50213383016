import type { AggregateCall, Column, Expression, Subquery } from "../../plan/expression.js";
import type { AttributeNode } from "../../plan/expression-node.js";
import type { Grouping } from "../aggregation/grouping.js";
import type { Environment } from "../environment.js";
import { findColumn } from "./dataframe-columns.js";
import type { Match } from "./names.js";
import type { Attribute, Scope } from "./scope.js";

/** The context of one expression, which decides what its names resolve to. */
export interface Site {
  readonly env: Environment;
  readonly scope: Scope;
  /** Finds a column of the expression's own query. Its subqueries use this for their outer columns. */
  find(node: AttributeNode): Match | undefined;
  /** Resolves a name that is no column, such as an alias further left in the select list. */
  readonly fallback?: (node: AttributeNode) => Expression | undefined;
  /** The parameters of the lambdas around it, innermost first. */
  readonly lambdaParameters?: readonly { readonly name: string; readonly column: Column }[];
  readonly isSelectList?: boolean;
  /** The subqueries resolved so far, by their text, so that one in GROUP BY equals its copy in the select list. */
  readonly subqueries?: Pick<Map<string, Subquery>, "get"> & { set(text: string, subquery: Subquery): void };
  readonly grouping?: Grouping;
  readonly adopt?: (call: AggregateCall) => Expression;
}

export function siteOf(scope: Scope, env: Environment): Site {
  return { env, scope, find: (node) => findColumn(node, scope, env.settings) };
}

/** An expression in a place where its name counts: a select list, or the arguments of `struct`. */
export interface Item {
  readonly expression: Expression;
  /** Absent if the name must be generated from the expression. */
  readonly name?: string;
  /** Set if it is just a column of the input. */
  readonly attribute?: Attribute;
  readonly metadata?: string;
}

export function itemOf(attribute: Attribute, column = attribute.column): Item {
  return { expression: column, name: column.display, attribute };
}
