// A query that meets a string that is not valid UTF-8 in the engine starts over, with every string in its byte form.
import { isStrayBytes } from "../errors/execution-errors.js";
import type { Column } from "../plan/expression.js";
import { isDeterministic } from "../plan/fingerprint.js";
import type { Plan, Relation } from "../plan/plan.js";
import { allSteps, subqueriesOf } from "../plan/references.js";
import { rewriteSteps } from "../plan/rewriting.js";
import { expressionsOf } from "../plan/traversal.js";
import { type Batch, sliceVector, vectorValues } from "../types/batch.js";
import { fromByteForm, holdsStrings } from "../types/byte-form.js";
import type { DataType } from "../types/data-type.js";
import type { Value } from "../types/value.js";

const ORDERLY_STEPS = new Set<Plan["kind"]>([
  "rows",
  "range",
  "scan",
  "compute",
  "filter",
  "generate",
  "limit",
  "view",
]);

/** The batches of the first attempt and, if that meets stray bytes, the rest from one that gives byte forms. */
export async function* survivingStrayBytes(
  relation: Relation,
  first: AsyncIterable<Batch>,
  second: () => AsyncIterable<Batch>,
): AsyncGenerator<Batch> {
  let given = 0;
  try {
    for await (const batch of first) {
      given += batch.length;
      yield batch;
    }
    return;
  } catch (error) {
    if (!isStrayBytes(error) || (given > 0 && !repeatsItsRows(relation))) throw error;
  }
  for await (const { length, columns } of second()) {
    const skipped = Math.min(given, length);
    given -= skipped;
    if (skipped === length) continue;
    const rest = columns.map((vector, i) => sliceVector(vector, relation.columns[i].type, skipped, length));
    yield convertedBatch({ length: length - skipped, columns: rest }, relation.columns, fromByteForm);
  }
}

/** Leaves to our own readers the files that the engine's would reject. */
export function withOwnReaders(relation: Relation): Relation {
  return rewriteSteps(relation, (step) => (step.kind === "scan" && step.scan.ownStep?.()) || step);
}

export function convertedBatch(
  { length, columns: vectors }: Batch,
  columns: readonly Column[],
  converter: (type: DataType) => (value: Value) => Value,
): Batch {
  const convert = ({ type }: Column, i: number) =>
    holdsStrings(type) ? vectorValues(vectors[i], type, length).map(converter(type)) : vectors[i];
  return { length, columns: columns.map(convert) };
}

/** Whether a second run gives the same rows in the same order. */
function repeatsItsRows({ plan }: Relation): boolean {
  const isOrderly = (step: Plan) =>
    ORDERLY_STEPS.has(step.kind) || (step.kind === "setOperation" && step.operator === "union" && step.all);
  // The engine turns a subquery into a join.
  const isRepeatable = (step: Plan) => subqueriesOf(step).length === 0 && expressionsOf(step).every(isDeterministic);
  return [...allSteps(plan)].every((step) => isOrderly(step) && isRepeatable(step));
}
