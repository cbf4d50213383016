// A lateral join that takes the one row nearest to a bound, such as the last quote before a trade, is DuckDB's ASOF JOIN.
import { isCast } from "../../functions/cast/cast-to.js";
import type { Inequality } from "../../functions/definition.js";
import { mayFail } from "../../functions/operators/fallibility.js";
import { definitionOf } from "../../functions/registry.js";
import { sql } from "../../functions/sql.js";
import { type Expression, newColumn } from "../../plan/expression.js";
import { fingerprint, isDeterministic } from "../../plan/fingerprint.js";
import type { Definition, Join, Plan } from "../../plan/plan.js";
import { isEquality, outerColumns, visibleColumns } from "../../plan/references.js";
import { isNested, sameType } from "../../types/data-type.js";
import { type Comparison, splitCorrelation } from "./correlation.js";
import { columnName } from "./expressions.js";
import { type Flow, positioned, shuffled } from "./flow.js";
import { ANY_ORDER, EXPLICIT_ORDER, hasSubquery } from "./order-needs.js";
import { rankingTermsSql } from "./ordering.js";
import type { PlanContext } from "./plan-context.js";

/** `inner operator outer`. */
interface Test extends Comparison {
  readonly operator: Inequality | "=" | "IS NOT DISTINCT FROM";
}

interface Nearest {
  readonly rows: Plan;
  readonly equalities: readonly Test[];
  readonly bound: Test;
  /** Bounds on the far side: if the nearest row fails one, so do all. */
  readonly tolerances: readonly Test[];
  readonly takesLast: boolean;
}

const MIRRORED = { "<": ">", "<=": ">=", ">": "<", ">=": "<=" } as const;

export function lowerAsOfJoin(join: Join, context: PlanContext): Flow | undefined {
  const nearest = join.lateral && !join.condition ? nearestRow(join.right) : undefined;
  if (!nearest || outerColumns(join).length > 0) return undefined;
  const { required, statement } = context;
  const { rows, equalities, bound, tolerances, takesLast } = nearest;
  const tests = [bound, ...equalities, ...tolerances];
  const columns = visibleColumns(join.right).filter(required.has);
  const [own, other] = [true, false].map((isOuter) =>
    tests.map(({ inner, outer }): Definition => {
      const expression = isOuter ? outer : inner;
      return { column: newColumn("key", expression.type, true), expression };
    }),
  );
  required.add([...own, ...other].map(({ column }) => column));
  const [ownKeys, keys] = [own, other].map((side) => side.map(({ column }) => columnName(column)));
  const comparisons = tests.map(({ operator }, i) => sql`${keys[i]} ${sql.raw(operator)} ${ownKeys[i]}`);
  const matched = 1 + equalities.length;

  const all = positioned(
    context.lower({ kind: "compute", input: rows, definitions: other }, EXPLICIT_ORDER),
    EXPLICIT_ORDER,
    statement,
  );
  const ties = rankingTermsSql(
    all.order.map(({ name }) => ({ name, direction: takesLast ? sql`DESC` : sql`ASC` })),
  ).map((term) => sql`ORDER BY ${term}`);
  const isPicked = sql`row_number() OVER (PARTITION BY ${keys.slice(0, matched)} ${ties}) = 1`;
  const right = sql`SELECT ${[...keys, ...columns.map(columnName)]} FROM (${all.sql}) QUALIFY ${isPicked}`;
  const left = context.lower({ kind: "compute", input: join.left, definitions: own }, ANY_ORDER);
  const pairs = sql`(${left.sql}) ASOF ${join.type === "left" ? sql`LEFT` : sql``} JOIN (${right}) ON ${sql.and(comparisons.slice(0, matched))}`;
  // In the join's own condition, these would make DuckDB compare every pair of rows.
  const isNear = sql.and(comparisons.slice(matched));
  const padded = columns.map(columnName).map((name) => sql`CASE WHEN ${isNear} THEN ${name} END AS ${name}`);
  const pads = join.type === "left" && tolerances.length > 0 && padded.length > 0;
  const select = pads ? sql`SELECT * REPLACE (${padded})` : sql``;
  // The offset keeps later conditions out of the join.
  return shuffled(sql`${select} FROM ${pairs} WHERE ${join.type === "left" ? sql`true` : isNear} OFFSET 0`);
}

/** `above` holds the definitions of the operators over this one, which can as well be computed before a row is picked. */
function nearestRow(operator: Plan, above: readonly Definition[] = []): Nearest | undefined {
  if (operator.kind === "view" && !operator.shared) {
    const names = operator.columns.map((column, i) => ({ column, expression: operator.relation.columns[i] }));
    return nearestRow(operator.relation.plan, [
      ...names.filter((name) => name.column.id !== name.expression.id),
      ...above,
    ]);
  }
  if (operator.kind === "compute") {
    const isHarmless = ({ expression }: Definition) =>
      isDeterministic(expression) && !mayFail(expression) && !hasSubquery(expression);
    return operator.definitions.every(isHarmless)
      ? nearestRow(operator.input, [...operator.definitions, ...above])
      : undefined;
  }
  const takesLast = operator.kind === "tail";
  if (!(takesLast || (operator.kind === "limit" && operator.offset === 0)) || operator.count !== 1) return undefined;
  const sort = operator.input;
  const split = sort.kind === "sort" && sort.keys.length === 1 ? splitCorrelation(sort.input) : undefined;
  if (sort.kind !== "sort" || !split) return undefined;
  const rows: Plan = { kind: "compute", input: split.rows, definitions: above };
  const tests = split.comparisons.flatMap((comparison) => testOf(comparison) ?? []);
  if (tests.length < split.comparisons.length || outerColumns(rows).length > 0) return undefined;

  const [{ expression: key, ascending }] = sort.keys;
  const [toward, away] = ascending === takesLast ? "<>" : "><";
  const equalities = tests.filter(({ call }) => isEquality(call));
  const bounds = tests.filter(
    ({ operator, inner }) => operator[0] === toward && fingerprint(inner) === fingerprint(key),
  );
  const tolerances = tests.filter(
    ({ operator, inner }) => operator[0] === away && fingerprint(unwidened(inner)) === fingerprint(unwidened(key)),
  );
  if (bounds.length !== 1 || equalities.length + 1 + tolerances.length < tests.length) return undefined;
  return { rows, equalities, bound: bounds[0], tolerances, takesLast };
}

function testOf(comparison: Comparison): Test | undefined {
  const { call, inner, outer } = comparison;
  if (isNested(inner.type) || !sameType(inner.type, outer.type)) return undefined;
  const { inequality, takes } = definitionOf(call.name, "scalar");
  if (inequality) return { ...comparison, operator: call.args[0] === inner ? inequality : MIRRORED[inequality] };
  const operator = takes === "nullable" ? "IS NOT DISTINCT FROM" : "=";
  return isEquality(call) ? { ...comparison, operator } : undefined;
}

/** Without the casts that keep values in their order. */
function unwidened(expression: Expression): Expression {
  const widens = isCast(expression) && !mayFail(expression) && expression.type.kind !== "string";
  return widens && expression.kind === "call" ? unwidened(expression.args[0]) : expression;
}
