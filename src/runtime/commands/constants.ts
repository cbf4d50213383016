import { analysisError, sparkException } from "../../errors/query-error.js";
import { literal } from "../../functions/literal.js";
import type { Literal } from "../../plan/expression.js";
import type { ExpressionNode } from "../../plan/expression-node.js";
import type { Relation } from "../../plan/plan.js";
import { allOperators, subqueriesOf } from "../../plan/references.js";
import type { RelationNode } from "../../plan/relation-node.js";
import type { Run } from "../name-lookup.js";

/** `SELECT items`, with no FROM. */
export function selecting(items: readonly ExpressionNode[]): RelationNode {
  if (items.some(({ kind }) => kind === "star")) {
    const parameters = { elem: "'*'", prettyName: "a statement" };
    throw analysisError("INVALID_USAGE_OF_STAR_OR_REGEX", "A value is needed here, and a star is none.", parameters);
  }
  return { kind: "select", input: { kind: "oneRow" }, items };
}

export function hasSubquery({ plan }: Relation): boolean {
  return [...allOperators(plan)].some((step) => subqueriesOf(step).length > 0);
}

/** The values in a query's only row, or NULLs if it has none. */
export async function singleRow(relation: Relation, { session, signal }: Run): Promise<Literal[]> {
  const { plan, columns } = relation;
  const rows = await session.collect({ columns, plan: { kind: "limit", input: plan, offset: 0, count: 2 } }, signal);
  if (rows.length > 1) throw sparkException("ROW_SUBQUERY_TOO_MANY_ROWS", "The query gives more than one row.");
  return columns.map(({ type }, i) => literal(rows[0]?.[i] ?? null, type, session.settings.timeZone));
}

/** The value of an expression that uses no column. */
export async function evaluate(node: ExpressionNode, run: Run): Promise<Literal> {
  if (node.kind === "literal") return literal(node.value, node.type, run.session.settings.timeZone);
  return (await singleRow(await run.session.analyze(selecting([node]), run.signal), run))[0];
}
