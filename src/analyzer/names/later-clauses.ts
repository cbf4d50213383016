import { analysisError, QueryError } from "../../errors/query-error.js";
import type { Column, Expression } from "../../plan/expression.js";
import type { AttributeNode, ExpressionNode } from "../../plan/expression-node.js";
import { usedColumns } from "../../plan/references.js";
import { isAggregate } from "../aggregation/aggregate-calls.js";
import type { Grouping } from "../aggregation/grouping.js";
import type { Environment } from "../environment.js";
import { resolveExpression } from "../expressions/expressions.js";
import { outermost } from "../expressions/placement.js";
import { findColumn } from "./dataframe-columns.js";
import { type Match, withFields } from "./names.js";
import type { Scope } from "./scope.js";
import { type Site, siteOf } from "./site.js";

/** Resolves a filter's condition or a sort key, which may use columns that the select list below it left out. */
export function resolveAbove(node: ExpressionNode, scope: Scope, env: Environment): Expression {
  const { grouping, isSealed } = scope;
  if (grouping && !isSealed) return resolveOverGroups(node, scope, grouping, "output", env);
  return resolveExpression(node, {
    ...siteOf(scope, env),
    grouping,
    fallback: (name) => leftOutColumn(name, scope, env),
  });
}

const NAMING_FAULTS = /^(AMBIGUOUS_REFERENCE|INVALID_EXTRACT_|FIELD_NOT_FOUND)/;

/**
 * If a name is ambiguous, or lacks the field that is asked for, Spark goes on to the next scope that could resolve it.
 */
function orElse<T>(first: () => T, second: () => T): T {
  try {
    return first();
  } catch (error) {
    if (error instanceof QueryError && NAMING_FAULTS.test(error.condition)) return second();
    throw error;
  }
}

export function resolveSortExpression(node: ExpressionNode, scope: Scope, env: Environment): Expression {
  const { grouping, isSealed, reach } = scope;
  const inInput = () =>
    grouping && !isSealed
      ? resolveOverGroups(node, scope, grouping, "input", env)
      : resolveAbove(node, reach ?? scope, env);
  const nowhere = () => resolveExpression(node, { ...siteOf(scope, env), find: () => undefined });
  return orElse(
    () => resolveAbove(node, scope, env),
    () => orElse(inInput, nowhere),
  );
}

function leftOutColumn(node: AttributeNode, scope: Scope, { settings, binder }: Environment): Expression | undefined {
  for (let below = scope.reach; below; below = below.reach) {
    const match = findColumn(node, below, settings);
    if (match) return withFields(match.column, match.fields, binder);
  }
  return undefined;
}

/**
 * Resolves HAVING or a sort key over an aggregation, where a name may mean a column of its input or of its output. An
 * input column is valid only as a key or inside an aggregate. That is known only once the whole expression is resolved,
 * so the names that turn out invalid are ruled out and it is resolved again.
 */
export function resolveOverGroups(
  node: ExpressionNode,
  output: Scope,
  grouping: Grouping,
  preferred: "input" | "output",
  env: Environment,
): Expression {
  const notInput = new Set<AttributeNode>();
  for (;;) {
    const inputUses = new Map<Column, AttributeNode>();
    const inOutput = (name: AttributeNode) => findColumn(name, output, env.settings);
    const inInput = (name: AttributeNode): Match | undefined => {
      const found = notInput.has(name) ? undefined : findColumn(name, grouping.input, env.settings);
      const match =
        found && preferred === "input" && found.fields.length > 0 && inOutput(name) ? ifFieldsExist(found, env) : found;
      if (match) inputUses.set(match.column, name);
      return match;
    };
    const site: Site = {
      env,
      scope: output,
      grouping,
      find: (name) => (preferred === "input" ? (inInput(name) ?? inOutput(name)) : (inOutput(name) ?? inInput(name))),
      adopt: (call) => grouping.add(overInput(call, output, grouping)),
    };
    const expression = resolveExpression(node, site);
    const before = notInput.size;
    for (const call of outermost(expression, isAggregate)) overInput(call, output, grouping);
    const rewritten = grouping.rewrite(expression, (column, subquery) => {
      const exact = inputUses.get(column);
      const uses = exact ? [exact] : [...inputUses].filter(([{ id }]) => id === column.id).map(([, name]) => name);
      for (const name of uses) notInput.add(name);
      return uses.length > 0 ? column : grouping.reject(column, subquery);
    });
    if (notInput.size === before) return rewritten;
  }
}

function ifFieldsExist(match: Match, { binder }: Environment): Match | undefined {
  return orElse(
    () => withFields(match.column, match.fields, binder) && match,
    () => undefined,
  );
}

function overInput<E extends Expression>(call: E, output: Scope, grouping: Grouping): E {
  const used = usedColumns(call);
  const produced = output.attributes.find(({ column }) => used.has(column.id) && !grouping.isKey(column));
  if (!produced) return call;
  const name = `"${produced.column.display}"`;
  const input = grouping.input.attributes.map(({ column }) => `"${column.display}"`).join(", ");
  const parameters = { missingAttributes: name, input, operator: "Aggregate" };
  const detail = `"${call.display}" aggregates ${name}, which the aggregation itself makes.`;
  const isReused = grouping.input.attributes.some(({ key }) => key === produced.key);
  throw analysisError(
    `MISSING_ATTRIBUTES.RESOLVED_ATTRIBUTE_${isReused ? "APPEAR_IN_OPERATION" : "MISSING_FROM_INPUT"}`,
    detail,
    isReused ? { ...parameters, operation: name } : parameters,
  );
}
