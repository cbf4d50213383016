import type { Demand, UnaryStep } from "../plan/demand.js";
import { ascending } from "../plan/expression.js";
import type { Plan, Relation } from "../plan/plan.js";
import { allSteps, usedColumns } from "../plan/references.js";
import type { Conditions } from "./conditions.js";
import { Pushdown } from "./pushdown.js";

/** Past these, hashing and sorting every row twice would make a `repartition(n)` the slowest part of its query. */
const MOST_ROWS = 20_000;
const MOST_BYTES = 1024 * 1024;

/**
 * Gives small inputs the order that they have after Spark's `repartition(n)`. That depends on the steps above, since
 * Spark filters the rows and drops unused columns before it sorts them by their hash codes.
 */
export function shuffleDealtRows(relation: Relation): Relation {
  const steps = [...allSteps(relation.plan, { subqueries: true })];
  const deals = steps.some((step) => step.kind === "compute" && step.dealing);
  return deals ? new Pushdown(shuffled).relation(relation) : relation;
}

function shuffled(step: UnaryStep, demand: Demand, conditions: Conditions): UnaryStep {
  if (step.kind !== "compute" || !step.dealing || ![...allSteps(step.input)].every(isSmall)) return step;
  const { hash, source } = step.dealing;
  const columns = usedColumns(hash);
  const passing = conditions
    .filter((condition) => [...usedColumns(condition).keys()].every((id) => columns.has(id)))
    .reduce<Plan>((input, condition) => ({ kind: "filter", input, condition }), step.input);
  const key = { ...hash, args: hash.args.filter((arg) => arg.kind === "column" && demand.has(arg)) };
  const input: Plan = { kind: "sort", input: passing, keys: (source ? [source, key] : [key]).map(ascending) };
  const { definitions } = step;
  return { kind: "sort", input: { kind: "compute", input, definitions }, keys: [ascending(definitions[0].column)] };
}

function isSmall(step: Plan): boolean {
  if (step.kind === "scan") return step.scan.bytes <= MOST_BYTES;
  if (step.kind === "range") return (step.end - step.start) / step.step <= MOST_ROWS;
  return step.kind !== "rows" || step.rows.length <= MOST_ROWS;
}
