import type { Value } from "../../types/value.js";
import type { Accumulator } from "../definition.js";
import { quantilesIn, type Sample, VALUES_PER_BATCH } from "./quantile-summary.js";
import { firstIndexWhere } from "./sorted-bag.js";
import { sortedDoubles } from "./sorting.js";

/** Over a running frame Spark compresses its summary for every result, which shows in the later ones. So this does too, in place. */
export function runningQuantiles(
  measure: (value: Value) => number,
  fractions: readonly number[],
  relativeError: number,
  finish: (quantiles: number[]) => Value,
): Accumulator {
  const samples: Sample[] = [];
  const waiting: number[] = [];
  let count = 0;
  let widest = 0;
  let hasNaN = false;
  const takeInWaiting = () => {
    const batch = sortedDoubles(waiting.splice(0));
    hasNaN ||= batch.some(Number.isNaN);
    let at = 0;
    for (const [i, value] of batch.entries()) {
      // A NaN stops the search wherever it stands.
      if (hasNaN) while (at < samples.length && samples[at].value <= value) at++;
      else at = firstIndexWhere(samples.length, (index) => samples[index].value > value);
      const isExtreme = at === 0 || (at === samples.length && i === batch.length - 1);
      count++;
      const doubt = isExtreme ? 0 : Math.floor(2 * relativeError * count);
      samples.splice(at++, 0, { value, weight: 1, doubt });
      widest = Math.max(widest, 1 + doubt);
    }
    // Two samples weigh at least two.
    if (hasNaN || 2 * relativeError * count > 2) widest = compress(samples, 2 * relativeError * count);
  };
  return {
    add(value: Value) {
      if (waiting.push(measure(value)) === VALUES_PER_BATCH) takeInWaiting();
    },
    result() {
      if (waiting.length > 0) takeInWaiting();
      if (count === 0) return finish([]);
      return finish(quantilesIn({ samples, count }, fractions, relativeError, widest));
    },
  };
}

/** Folds samples into their successors while the error allows, and gives the greatest weight and doubt of one. */
function compress(samples: Sample[], allowedError: number): number {
  let current = samples[samples.length - 1];
  let width = current.weight + current.doubt;
  let widest = 1;
  for (let at = samples.length - 2; at >= 1; at--) {
    const sample = samples[at];
    if (sample.weight + width < allowedError) {
      current.weight += sample.weight;
      samples.splice(at, 1);
    } else {
      if (width > widest) widest = width;
      current = sample;
    }
    width = current.weight + current.doubt;
  }
  if (samples.length > 1 && !(samples[0].value <= current.value)) samples.shift();
  return Math.max(widest, width, samples[0].weight + samples[0].doubt);
}
