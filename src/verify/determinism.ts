// What a query leaves open, so that two correct servers may answer it differently.
import { definitionOf } from "../functions/registry.js";
import { columnFor, type Expression } from "../plan/expression.js";
import { isDeterministic } from "../plan/fingerprint.js";
import type { Plan, PlanOfKind, Relation } from "../plan/plan.js";
import { allOperators, isSelfContained, usesOtherColumns } from "../plan/references.js";
import { expressionsOf, someExpression } from "../plan/traversal.js";
import { structType } from "../types/data-type.js";
import { hashKey } from "../types/ordering.js";
import type { Row } from "../types/value.js";
import { Skipped } from "./report.js";

type Collect = (relation: Relation) => Promise<Row[]>;

/** Some of these are literals after analysis, so they are known by how they print. */
const CIRCUMSTANCE =
  /^(current_(?!timezone)\w+|now|curdate|localtimestamp|(session_)?user|version|spark_partition_id)\(\)$/i;

/** Skips a query that would not give the same rows twice, or must not be run twice. */
export function requireRepeatable(relation: Relation): void {
  const feedsOutsideCode = stepsOf(relation).some(
    (operator) => operator.kind === "external" && operator.inputs.length > 0,
  );
  if (feedsOutsideCode || uses(relation, ({ kind }) => kind === "external")) {
    throw new Skipped("it runs a function outside the engine, which may have side effects; its schema is the same");
  }
  const isRandom = !stepsOf(relation).flatMap(expressionsOf).every(isDeterministic);
  if (isRandom || uses(relation, ({ kind, display }) => kind !== "column" && CIRCUMSTANCE.test(display))) {
    throw new Skipped("it is random, or depends on the time or the server; its schema is the same");
  }
}

/** Skips a query whose differing rows may both be right. `isClose`: they differ only in the last digits of numbers. */
export async function requireSettledRows(relation: Relation, isClose: boolean, collect: Collect): Promise<void> {
  if (isClose && stepsOf(relation).some(aggregatesFloats)) {
    throw new Skipped("the last digits of a floating-point aggregate depend on the order of its rows");
  }
  let isOpen = false;
  for (const operator of stepsOf(relation)) isOpen ||= await dependsOnOpenOrder(operator, relation, collect);
  if (isOpen) throw new Skipped("its rows depend on an order that it does not fix");
}

/** The relation, with the keys that its rows are sorted by as further columns. */
export function withSortKeys({ plan, columns }: Relation): Relation {
  const keyed = sortKeys(plan);
  return { plan: keyed.plan, columns: [...columns, ...keyed.columns] };
}

/** A plan with the same rows, and columns for the keys of the sort that is still in effect at its end. */
function sortKeys(plan: Plan): Relation {
  switch (plan.kind) {
    case "sort": {
      const definitions = plan.keys.map(({ expression }) => ({ column: columnFor(expression), expression }));
      return { plan: { kind: "compute", input: plan, definitions }, columns: definitions.map(({ column }) => column) };
    }
    case "compute":
    case "filter":
    case "generate":
    case "limit":
    case "tail": {
      const below = sortKeys(plan.input);
      return { plan: { ...plan, input: below.plan }, columns: below.columns };
    }
    default:
      return { plan, columns: [] };
  }
}

async function dependsOnOpenOrder(operator: Plan, relation: Relation, collect: Collect): Promise<boolean> {
  switch (operator.kind) {
    case "limit":
    case "tail":
      return cutsBetweenTies(operator, collect);
    case "deduplicate":
      return usesOtherColumns(relation, operator, operator.keys);
    case "aggregate":
      return operator.aggregates.some(
        ({ expression }) => expression.orderBy.length === 0 && isOrdered(expression.name),
      );
    default:
      return false;
  }
}

/** Looks at the two rows on either side of each cut. With no sort, any two are tied. */
async function cutsBetweenTies(operator: PlanOfKind<"limit" | "tail">, collect: Collect): Promise<boolean> {
  if (!isSelfContained(operator)) return true;
  const { plan: input, columns } = sortKeys(operator.input);
  const rankOf = hashKey(structType(columns.map(({ display, type, nullable }) => ({ name: display, type, nullable }))));
  const isTied = async (plan: Plan, needed: number) => {
    const rows = await collect({ plan, columns });
    return needed > 1 && rows.length === needed && rankOf(rows[0]) === rankOf(rows[1]);
  };
  if (operator.kind === "tail") return isTied({ kind: "tail", input, count: operator.count + 1 }, operator.count + 1);
  const cuts = [operator.offset, operator.count === undefined ? 0 : operator.offset + operator.count].filter(
    (cut) => cut > 0,
  );
  const ties = await Promise.all(cuts.map((cut) => isTied({ kind: "limit", input, offset: cut - 1, count: 2 }, 2)));
  return ties.includes(true);
}

function stepsOf({ plan }: Relation): Plan[] {
  return [...allOperators(plan, { subqueries: true })];
}

function uses(relation: Relation, test: (expression: Expression) => boolean): boolean {
  return stepsOf(relation)
    .flatMap(expressionsOf)
    .some((expression) => someExpression(expression, test));
}

function aggregatesFloats(operator: Plan): boolean {
  const definitions =
    operator.kind === "aggregate" ? operator.aggregates : operator.kind === "window" ? operator.definitions : [];
  return definitions.some(({ column: { type } }) => type.kind === "double" || type.kind === "float");
}

function isOrdered(name: string): boolean {
  return definitionOf(name, "aggregate").ordered === true;
}
