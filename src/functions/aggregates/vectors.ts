import { arrayType, FLOAT } from "../../types/data-type.js";
import { checkDimensions, isComplete, type MaybeVector, requireVector } from "../collections/float-vectors.js";
import { type AggregateFunction, aggregate } from "../definition.js";
import type { Description } from "./clauses.js";
import { started, stepwise } from "./stepwise.js";

const { fround } = Math;

/** What has been made of `count` vectors. */
interface State {
  readonly vector: readonly number[];
  readonly count: number;
}

/** Makes one element of two, given the share of the vectors that each stands for. */
type Combine = (left: number, right: number, leftShare: number, rightShare: number) => number;

/** Works in single precision, and leaves out vectors that hold a NULL. `merge` joins the states of partitions. */
function elementwise(update: Combine, merge: Combine, description: Description): AggregateFunction {
  const combined =
    (combine: Combine) =>
    (left: State, right: State): State => {
      checkDimensions(description.name, left.vector, right.vector);
      const count = left.count + right.count;
      const shares = [fround(left.count / count), fround(right.count / count)] as const;
      return { vector: left.vector.map((element, i) => fround(combine(element, right.vector[i], ...shares))), count };
    };
  return aggregate({
    ...description,
    params: { vector: "any" },
    coerce: (args, binder) => [requireVector(args, 0, binder)],
    returns: arrayType(FLOAT, false),
    ...stepwise<State | undefined>(() => ({
      start: () => undefined,
      add(state, vector: MaybeVector) {
        if (!isComplete(vector)) return state;
        return state ? combined(update)(state, { vector, count: 1 }) : { vector, count: 1 };
      },
      finish: (states) => (states.some(Boolean) ? started(states).reduce(combined(merge)).vector : null),
    })),
  });
}

const add: Combine = (left, right) => left + right;
const movedMean: Combine = (mean, value, _, share) => mean + fround(fround(value - mean) * share);
const weightedMean: Combine = (left, right, leftShare, rightShare) =>
  fround(left * leftShare) + fround(right * rightShare);

export const vectorSum = elementwise(add, add, {
  name: "vector_sum",
  doc: "The sum, element by element, of arrays of floats.",
  example: ["SELECT vector_sum(v) FROM VALUES (array(1F, 2F)), (array(3F, 4F)) t(v)", "[4.0, 6.0]"],
});

export const vectorAvg = elementwise(movedMean, weightedMean, {
  name: "vector_avg",
  doc: "The mean, element by element, of arrays of floats.",
  example: ["SELECT vector_avg(v) FROM VALUES (array(1F, 2F)), (array(3F, 4F)) t(v)", "[2.0, 3.0]"],
});
