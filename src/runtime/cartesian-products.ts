import { analysisError } from "../errors/query-error.js";
import type { Expression } from "../plan/expression.js";
import type { Join, Plan, Relation } from "../plan/plan.js";
import { allOperators, conjuncts, definedColumns, usedColumns } from "../plan/references.js";
import { isEnabled, type Settings } from "../types/settings.js";

const isInner = (plan: Plan): plan is Join =>
  plan.kind === "join" && !plan.lateral && (plan.type === "inner" || plan.type === "cross");

/** With `crossJoin.enabled` off, a join needs the word CROSS, or a condition on both sides, in it or in a filter. */
export function requireNoImplicitProduct({ plan }: Relation, settings: Settings): void {
  if (isEnabled(settings, "spark.sql.crossJoin.enabled", true)) return;
  const operators = [...allOperators(plan, { subqueries: true })];
  const conditions = conditionColumns(operators);
  // Spark reorders adjacent inner joins, so those are judged together.
  const nested = new Set(operators.filter(isInner).flatMap(({ left, right }) => [left, right].filter(isInner)));
  for (const operator of operators) {
    if (
      operator.kind !== "join" ||
      operator.lateral ||
      operator.type === "semi" ||
      operator.type === "anti" ||
      nested.has(operator)
    )
      continue;
    if (!isNever(operator.condition) && !isConnected(operator, conditions)) {
      const detail =
        "A join has no condition on both of its sides. Write CROSS JOIN, or set spark.sql.crossJoin.enabled=true.";
      throw analysisError("_LEGACY_ERROR_TEMP_1211", detail, {
        joinType: operator.type.toUpperCase(),
        leftPlan: "its left side",
        rightPlan: "its right side",
      });
    }
  }
}

function isNever(condition: Expression | undefined): boolean {
  return condition?.kind === "literal" && condition.value !== true;
}

/** For each conjunct of a filter or join, the ids of the columns that it uses and of those that they come from. */
function conditionColumns(operators: readonly Plan[]): Set<number>[] {
  const sources = new Map<number, Expression>();
  for (const operator of operators) {
    if (operator.kind === "compute")
      for (const { column, expression } of operator.definitions) sources.set(column.id, expression);
    if (operator.kind === "view")
      for (const [i, { id }] of operator.columns.entries()) sources.set(id, operator.relation.columns[i]);
  }
  return operators
    .flatMap((operator) => ("condition" in operator && operator.condition ? conjuncts(operator.condition) : []))
    .map((condition) => {
      const ids = new Set(usedColumns(condition).keys());
      for (const id of ids) {
        const source = sources.get(id);
        if (source) for (const used of usedColumns(source).keys()) ids.add(used);
      }
      return ids;
    });
}

function isConnected(join: Join, conditions: readonly ReadonlySet<number>[]): boolean {
  const links: (readonly Plan[])[] = [];
  const sidesOf = (operator: Join): Plan[] => {
    const sides = [operator.left, operator.right].flatMap((side) =>
      isInner(operator) && isInner(side) ? sidesOf(side) : [side],
    );
    if (operator.type === "cross") links.push(sides);
    return sides;
  };
  const sides = sidesOf(join);
  const columns = sides.map(ownColumns);
  for (const ids of conditions) links.push(sides.filter((_, i) => columns[i].some((id) => ids.has(id))));
  const reached = new Set([sides[0]]);
  for (const side of reached)
    for (const link of links) if (link.includes(side)) for (const other of link) reached.add(other);
  return reached.size === sides.length;
}

/** Leaves out what lies inside a view, since both sides of a self-join share that. */
function ownColumns(side: Plan): number[] {
  const operators = [...allOperators(side)];
  const shared = new Set(
    operators.flatMap((operator) => (operator.kind === "view" ? [...allOperators(operator.relation.plan)] : [])),
  );
  return operators.flatMap((operator) => (shared.has(operator) ? [] : definedColumns(operator).map(({ id }) => id)));
}
