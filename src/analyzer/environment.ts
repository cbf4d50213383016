import { createBinder } from "../evaluator/binder.js";
import type { Binder } from "../functions/definition.js";
import type { AggregateCall, Column, Expression } from "../plan/expression.js";
import type { AttributeNode, ExpressionNode } from "../plan/expression-node.js";
import type { Settings } from "../types/settings.js";
import type { AnalysisContext, Observation } from "./context.js";
import type { Loader } from "./loader.js";
import type { Match } from "./names/names.js";
import type { Scope } from "./names/scope.js";
import type { Reuse } from "./reuse/reuse.js";
import type { SharedJoins } from "./reuse/shared-joins.js";

/** The state of one pass over a query. `Loader` starts a new pass when it has had to wait for something. */
export interface Attempt {
  readonly loader: Loader;
  readonly observations: Observation[];
  /** Whether it has met a recursive CTE, in which case limits must be pushed down to end the recursion. */
  hasRecursion?: boolean;
  /** How many calls of SQL functions it has inlined. */
  expansions?: number;
  readonly reuse?: Reuse;
  readonly sharedJoins?: SharedJoins;
}

export interface NamedTable {
  readonly name: string;
  use(): Scope;
}

/** What the enclosing query, view or function gives a relation to be analysed with. */
export interface Environment {
  readonly attempt: Attempt;
  readonly context: AnalysisContext;
  readonly settings: Settings;
  readonly binder: Binder;
  /** The CTEs in scope, innermost first. */
  readonly commonTables: readonly NamedTable[];
  /** Under the LEGACY precedence policy, the CTEs of enclosing queries, which win over `commonTables`. */
  readonly prevailingTables?: readonly NamedTable[];
  readonly outer?: OuterQuery;
  /** The arguments of the SQL function whose body this is. */
  readonly findArgument?: (node: AttributeNode, where: Environment) => Expression | undefined;
  /** Whether an argument named like `current_user` comes before that function. */
  readonly argumentsHideFunctions?: boolean;
  /** The column that stands for each call of `window` or `session_window` in the operator. */
  readonly timeWindows?: ReadonlyMap<ExpressionNode, Column>;
  /** Set inside an operator in which Spark does not allow SQL functions, to Spark's name for that operator. */
  readonly forbidsSqlFunctions?: "Sort" | "GlobalLimit" | "Generate";
  /** Gives the seeds of random functions, where they must be the same at each analysis. */
  readonly nextSeed?: () => bigint;
  /** How many views and SQL functions enclose it. */
  readonly depth: number;
}

/** The query around a subquery or to the left of LATERAL. Spark looks no further out than that. */
export interface OuterQuery {
  readonly scope: Scope;
  find(node: AttributeNode): Match | undefined;
  /** The outer columns that the inner query has used so far, by id. */
  readonly used: Map<number, Column>;
  /** How many subqueries deep the inner query is. */
  readonly level: number;
  /** Moves an aggregate of outer columns into the outer query. Present only if the subquery is in a HAVING clause. */
  readonly adopt?: (call: AggregateCall) => Expression;
}

/** The environment of a whole query, view or function body, which has no CTEs or outer columns. */
export function rootEnvironment(attempt: Attempt, context: AnalysisContext, depth = 0): Environment {
  const { settings, session } = context;
  return { attempt, context, settings, binder: createBinder(settings, session), commonTables: [], depth };
}

/** Whether a relation means here what it would as a query of its own. */
export function standsAlone(env: Environment): boolean {
  return env.depth === 0 && !env.outer && !env.findArgument && env.commonTables.length === 0 && !env.prevailingTables;
}
