import { createBinder } from "../evaluator/binder.js";
import type { Binder } from "../functions/definition.js";
import type { AggregateCall, Column, Expression } from "../plan/expression.js";
import type { AttributeNode, ExpressionNode } from "../plan/expression-node.js";
import type { Settings } from "../types/settings.js";
import type { AnalysisContext, Observation } from "./context.js";
import type { Loader } from "./loader.js";
import type { Match } from "./names/names.js";
import type { Scope } from "./names/scope.js";

/** What one attempt at analysing a query shares. */
export interface Attempt {
  readonly loader: Loader;
  readonly observations: Observation[];
  /** Set once it has met a recursive query, which a limit further up may cut short. */
  hasRecursion?: boolean;
  /** How many calls of SQL functions it has written out. */
  expansions?: number;
}

export interface NamedTable {
  readonly name: string;
  use(): Scope;
}

/** Where a relation stands. */
export interface Environment {
  readonly attempt: Attempt;
  readonly context: AnalysisContext;
  readonly settings: Settings;
  readonly binder: Binder;
  /** The common tables in reach, innermost first. */
  readonly commonTables: readonly NamedTable[];
  /** Under the LEGACY precedence policy, the common tables of enclosing queries, which win over those. */
  readonly prevailingTables?: readonly NamedTable[];
  readonly outer?: OuterQuery;
  /** The arguments of the SQL function whose body this is. */
  readonly findArgument?: (node: AttributeNode, where: Environment) => Expression | undefined;
  /** Whether an argument named like `current_user` comes before that function. */
  readonly argumentsHideFunctions?: boolean;
  /** The column that stands for each call of `window` or `session_window` in the operator. */
  readonly timeWindows?: ReadonlyMap<ExpressionNode, Column>;
  /** Set inside a step in which Spark calls no SQL functions. */
  readonly plainStep?: "Sort" | "GlobalLimit" | "Generate";
  /** Gives the seeds of random functions, where they must be the same at each analysis. */
  readonly nextSeed?: () => bigint;
  /** How many views and SQL functions enclose it. */
  readonly depth: number;
}

/** The query around a subquery or to the left of LATERAL. Spark looks no further out than that. */
export interface OuterQuery {
  readonly scope: Scope;
  find(node: AttributeNode): Match | undefined;
  /** The columns of it that have been used so far, by id. */
  readonly used: Map<number, Column>;
  /** How many subqueries deep the inner query is. */
  readonly level: number;
  /** Moves an aggregate of its columns into it. Only a HAVING clause can take one. */
  readonly adopt?: (call: AggregateCall) => Expression;
}

/** The start of a query, view or function body, which sees no names but those of the session. */
export function rootEnvironment(attempt: Attempt, context: AnalysisContext, depth = 0): Environment {
  const { settings, session } = context;
  return { attempt, context, settings, binder: createBinder(settings, session), commonTables: [], depth };
}
