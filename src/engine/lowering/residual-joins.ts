// DuckDB hashes an outer, semi or anti join only if each term of its condition compares one side with the other. With
// `a.id = b.id AND (a.x > 0 OR b.y > 0)` it would try every pair of rows. Inner joins have no such limit.
import { mayFail } from "../../functions/operators/fallibility.js";
import { scalarOf } from "../../functions/registry.js";
import { type Sql, sql } from "../../functions/sql.js";
import type { Call, Expression } from "../../plan/expression.js";
import type { Join } from "../../plan/plan.js";
import { conjuncts, isEquality, subqueriesIn, usedColumns, visibleColumns } from "../../plan/references.js";
import { mostRows } from "../../plan/row-bounds.js";
import type { PlanContext } from "./plan-context.js";

type Side = "left" | "right";

/** Up to here, trying every pair is as quick. */
const FEW_PAIRS = 100_000;

/** The FROM clause of a join that has a key and other terms, in a form that DuckDB hashes. Undefined for any other join. */
export function hashedJoin(join: Join, word: Sql, left: Sql, right: Sql, context: PlanContext): Sql | undefined {
  const { type, condition } = join;
  if (!condition || type === "inner" || type === "cross" || join.lateral || context.isNested) return undefined;
  const terms = conjuncts(condition);
  if (terms.length < 2 || subqueriesIn(condition).length > 0 || mostRows(join.left) * mostRows(join.right) <= FEW_PAIRS)
    return undefined;
  const leftIds = new Set(visibleColumns(join.left).map(({ id }) => id));
  const sideOf = (part: Expression): Side | undefined => {
    const sides = new Set([...usedColumns(part).keys()].map((id): Side => (leftIds.has(id) ? "left" : "right")));
    return sides.size === 1 ? [...sides][0] : undefined;
  };
  const spansSides = (term: Expression): term is Call =>
    term.kind === "call" && term.args.map(sideOf).sort().join() === "left,right";
  const isComparison = (term: Expression) => spansSides(term) && (isEquality(term) || scalarOf(term)?.inequality);
  const filtered = { left: ["right"], anti: ["right"], right: ["left"], semi: ["left", "right"], full: [] }[type];
  const keys = terms.filter((term) => isEquality(term) && spansSides(term));
  const residual = terms.filter((term) => !isComparison(term) && !filtered.some((side) => side === sideOf(term)));
  if (keys.length === 0 || residual.length === 0) return undefined;

  const { expressions } = context;
  const [key] = keys.filter(spansSides);
  if (residual.some((term) => !sideOf(term) || mayFail(term)))
    return throughPairs(type, left, right, expressions.condition(condition), context);
  // A test of one side becomes one more key, against a 0 that the engine cannot tell from a value of the other side.
  const tests = residual.map((term) => {
    const other = expressions.sql(key.args[sideOf(key.args[0]) === sideOf(term) ? 1 : 0]);
    return sql`(CASE WHEN ${expressions.condition(term)} THEN 0 END) = CAST(hash(${other}) & 1 AS INTEGER) >> 1`;
  });
  const others = terms.filter((term) => !residual.includes(term)).map((term) => expressions.condition(term));
  return sql`(${left}) ${word} JOIN (${right}) ON ${sql.and([...others, ...tests])}`;
}

/** An inner join finds the pairs of numbered rows that match, and then joins on those numbers do the rest. */
function throughPairs(type: Join["type"], left: Sql, right: Sql, on: Sql, { statement }: PlanContext): Sql {
  const [lefts, rights, leftId, rightId, pairLeft, pairRight] = ["l", "r", "n", "n", "n", "n"].map((prefix) =>
    statement.newName(sql.raw(prefix)),
  );
  const numbered = (rows: Sql, id: Sql) => sql`MATERIALIZED (SELECT *, row_number() OVER () AS ${id} FROM (${rows}))`;
  const pairs = sql`(SELECT ${leftId} AS ${pairLeft}, ${rightId} AS ${pairRight} FROM ${lefts} JOIN ${rights} ON ${on})`;
  const withPairs = (word: Sql) => sql`${lefts} ${word} JOIN ${pairs} ON ${leftId} = ${pairLeft}`;
  const withRight = (word: Sql) => sql`${word} JOIN ${rights} ON ${rightId} = ${pairRight}`;
  const rows =
    type === "semi" || type === "anti"
      ? withPairs(type === "semi" ? sql`SEMI` : sql`ANTI`)
      : type === "right"
        ? sql`${withPairs(sql``)} ${withRight(sql`RIGHT`)}`
        : sql`${withPairs(sql`LEFT`)} ${withRight(type === "full" ? sql`FULL` : sql`LEFT`)}`;
  return sql`(WITH ${lefts} AS ${numbered(left, leftId)}, ${rights} AS ${numbered(right, rightId)} FROM ${rows})`;
}
