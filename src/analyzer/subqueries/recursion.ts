import { analysisError, sparkException, unsupported } from "../../errors/query-error.js";
import { sameName } from "../../functions/collections/extract.js";
import { definitionOf } from "../../functions/registry.js";
import type { Column, Expression } from "../../plan/expression.js";
import type { Plan, Relation } from "../../plan/plan.js";
import { allOperators, dependentSides } from "../../plan/references.js";
import type { CommonTable, RelationNode } from "../../plan/relation-node.js";
import { expressionsOf, inputsOf, mapInputs, someExpression } from "../../plan/traversal.js";
import { asNullable, sameType } from "../../types/data-type.js";
import { quoteType } from "../../types/type-names.js";
import { unrepeatable } from "../../types/unrepeatable.js";
import type { Environment } from "../environment.js";
import { copyOf, relationOf, type Scope, scopeOf } from "../names/scope.js";
import { combine, widenedTypes } from "../operators/set-operations.js";
import { castColumns } from "../plan-builder.js";
import { withColumnNames } from "../projection/column-edits.js";
import { analyzeRelation } from "../relations.js";
import { withCommonTables, withTable } from "./common-tables.js";

const DEFAULT_MAX_LEVELS = 100;
const DEFAULT_MAX_ROWS = 1_000_000;

/**
 * Analyses a CTE under WITH RECURSIVE. It descends through the column list and any inner WITH to the union, whose right
 * side may refer to the CTE itself.
 */
export function analyzeRecursive(
  table: CommonTable,
  outer: Environment,
  node: RelationNode = table.query,
  names?: readonly string[],
): Scope {
  if (node.kind === "alias" && node.columnNames) return analyzeRecursive(table, outer, node.input, node.columnNames);
  const env = withTable(outer, table.name, () => {
    const detail = `${table.name} can use itself only on the right side of a UNION ALL that is its whole query.`;
    throw analysisError("INVALID_RECURSIVE_CTE", detail);
  });
  const named = (scope: Scope) => (names ? withColumnNames(scope, names) : scope);
  if (node.kind === "with" && !node.tables.some(({ name }) => sameName(name, table.name, env.settings))) {
    return analyzeRecursive(table, withCommonTables(node, env), node.input, names);
  }
  if (node.kind !== "setOperation" || node.operator !== "union") return named(analyzeRelation(node, env));

  const anchor = named(analyzeRelation(node.left, env));
  const fed = anchor.attributes.map(
    ({ column }): Column => copyOf({ ...column, type: asNullable(column.type), nullable: true }),
  );
  const id = fed[0]?.id ?? 0;
  const recursiveEnv = withTable(env, table.name, () => {
    const previous = fed.map(copyOf);
    return scopeOf({ plan: { kind: "previousRound", id, columns: previous }, columns: previous }, [table.name]);
  });
  const sides = [relationOf(anchor), relationOf(analyzeRelation(node.right, recursiveEnv))];
  if (!readsRound(sides[1].plan, id)) return combine(node, anchor, sides, env);
  if (!node.all)
    throw analysisError("UNION_NOT_SUPPORTED_IN_RECURSIVE_CTE", "A recursive query needs UNION ALL, not UNION.");
  checkRecursivePart(sides[1].plan, id);

  const step = castColumns(sides[1], anchorTypes(sides, env), env.binder);
  const columns = fed.map((column, i) => ({
    ...column,
    nullable: sides[0].columns[i].nullable || step.columns[i].nullable,
  }));
  const maxLevels = table.maxRecursionLevel ?? limitSetting("Level", DEFAULT_MAX_LEVELS, env) ?? 2 ** 31 - 1;
  const rows = limitSetting("Row", DEFAULT_MAX_ROWS, env);
  const stop = rows === undefined ? undefined : { rows, fails: true };
  env.attempt.hasRecursion = unrepeatable(true);
  return scopeOf({ columns, plan: { kind: "recursion", id, anchor: sides[0], step, columns, maxLevels, stop } });
}

function limitSetting(unit: "Level" | "Row", byDefault: number, { settings }: Environment): number | undefined {
  const limit = Number(settings.overrides[`spark.sql.cteRecursion${unit}Limit`] ?? byDefault);
  return limit < 0 ? undefined : limit;
}

/**
 * Pushes a limit down through projections and unions into recursive CTEs, which then stop at that many rows. For LIMIT
 * ALL, `rows` is undefined and the row limit is lifted.
 */
export function withRowsWanted(plan: Plan, rows: number | undefined): Plan {
  if (plan.kind === "recursion") return { ...plan, stop: rows === undefined ? undefined : { rows, fails: false } };
  const skipped = plan.kind === "limit" && plan.count === undefined ? plan.offset : undefined;
  const isUnion = plan.kind === "setOperation" && plan.operator === "union" && plan.all;
  if (plan.kind !== "compute" && plan.kind !== "view" && !isUnion && !skipped) return plan;
  const inputs = new Map(inputsOf(plan).map((input) => [input, withRowsWanted(input, rows && rows + (skipped ?? 0))]));
  const isSame = [...inputs].every(([input, bounded]) => input === bounded);
  return isSame ? plan : mapInputs(plan, (input) => inputs.get(input) ?? input);
}

/** Each iteration reads the rows of the one before, so the recursive part cannot widen the anchor's types. */
function anchorTypes(sides: readonly Relation[], env: Environment) {
  return widenedTypes("union", true, sides, env).map((common, i) => {
    const { type } = sides[0].columns[i];
    if (sameType(common, type)) return type;
    const [left, right] = [quoteType(type), quoteType(sides[1].columns[i].type)];
    const detail = `A column of a recursive query starts as ${left} and goes on as ${right}. Cast the first part.`;
    throw sparkException("CANNOT_MERGE_INCOMPATIBLE_DATA_TYPE", detail, { left, right });
  });
}

function readsRound(plan: Plan, id: number): boolean {
  return [...allOperators(plan, { subqueries: true })].some(
    (operator) => operator.kind === "previousRound" && operator.id === id,
  );
}

function checkRecursivePart(root: Plan, id: number): void {
  for (const operator of allOperators(root, { subqueries: true })) {
    if (expressionsOf(operator).some((expression) => someExpression(expression, isSeeded))) {
      throw unsupported("seeded random values in the recursive part of a query");
    }
    if (!closedInputs(operator).some((input) => readsRound(input, id))) continue;
    const detail = "A recursive query cannot group, sort or window its own rows, or pad or only test them in a join.";
    throw analysisError("INVALID_RECURSIVE_REFERENCE.PLACE", detail);
  }
}

/** Whether this is a random function with a seed, which Spark changes in each iteration. */
function isSeeded(call: Expression): boolean {
  if (call.kind !== "call" || call.deterministic) return false;
  return Object.keys(definitionOf(call.name).params)[call.args.length - 1] === "seed";
}

function closedInputs(operator: Plan): readonly Plan[] {
  return operator.kind === "aggregate" || operator.kind === "window" || operator.kind === "sort"
    ? inputsOf(operator)
    : dependentSides(operator);
}
