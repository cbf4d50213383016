import { arrayType, DOUBLE } from "../../types/data-type.js";
import type { Value } from "../../types/value.js";
import type { Partials, Summary as StoredSummary } from "../definition.js";

/** A value that stands for `weight` inputs, and whose rank is known to within `doubt`. */
interface Sample {
  readonly value: number;
  readonly weight: number;
  readonly doubt: number;
}

interface Summary {
  readonly samples: readonly Sample[];
  readonly count: number;
}

// Spark's batch sizes. They decide which samples survive, and so the answer.
const VALUES_PER_BATCH = 50_000;
const MOST_SAMPLES = 10_000;

/** Quantiles by the method of Greenwald and Khanna, with the values that Spark finds. None if there are no values. */
export function approximateQuantiles(
  partials: Partials,
  fractions: readonly number[],
  relativeError: number,
): number[] {
  const summaries = partials.filter(({ length }) => length > 0).map((values) => summaryOf(values, relativeError));
  return quantilesOf(summaries, fractions, relativeError);
}

/** For a streaming aggregation, which stores each sample as an array. `finish` gets the quantiles. */
export function quantileSummary(
  measure: (value: Value) => number,
  fractions: readonly number[],
  relativeError: number,
  finish: (quantiles: number[]) => Value,
): StoredSummary {
  type Stored = readonly (readonly number[])[];
  const stored = ({ samples }: Summary) => samples.map(({ value, weight, doubt }) => [value, weight, doubt]);
  const restored = (parts: readonly Stored[]): Summary[] =>
    parts
      .filter(({ length }) => length > 0)
      .map((part) => ({
        samples: part.map(([value, weight, doubt]) => ({ value, weight, doubt })),
        count: part.reduce((count, [, weight]) => count + weight, 0),
      }));
  return {
    type: arrayType(arrayType(DOUBLE)),
    of: (values: readonly Value[]) => stored(summaryOf(values.map(measure), relativeError)),
    merge(parts: readonly Stored[]) {
      const summaries = restored(parts);
      return summaries.length === 0 ? [] : stored(summaries.reduce((a, b) => mergedSummary(a, b, relativeError)));
    },
    result: (summary: Stored) => finish(quantilesOf(restored([summary]), fractions, relativeError)),
  };
}

function quantilesOf(summaries: readonly Summary[], fractions: readonly number[], relativeError: number): number[] {
  if (summaries.length === 0) return [];
  const { samples, count } = summaries.reduce((a, b) => mergedSummary(a, b, relativeError));
  const tolerance = Math.floor(samples.reduce((most, { weight, doubt }) => Math.max(most, weight + doubt), 0) / 2);
  return fractions.map((fraction) => {
    if (fraction <= relativeError) return samples[0].value;
    const near = fraction >= 1 - relativeError ? undefined : nearRank(samples, Math.ceil(fraction * count), tolerance);
    return (near ?? samples[samples.length - 1]).value;
  });
}

function summaryOf(values: readonly number[], relativeError: number): Summary {
  let samples: Sample[] = [];
  for (let count = 0; count < values.length; count += VALUES_PER_BATCH) {
    const batch = Float64Array.from(values.slice(count, count + VALUES_PER_BATCH)).sort();
    samples = withBatch(samples, count, batch, relativeError);
    const seen = count + batch.length;
    if (samples.length >= MOST_SAMPLES || seen === values.length)
      samples = compressed(samples, 2 * relativeError * seen);
  }
  return { samples, count: values.length };
}

/** A sample that falls among those of the other summary takes on that one's doubt. */
function mergedSummary(a: Summary, b: Summary, relativeError: number): Summary {
  const [doubtOfA, doubtOfB] = [a, b].map(({ count }) => Math.floor(2 * relativeError * count));
  const merged: Sample[] = [];
  let [i, j] = [0, 0];
  while (i < a.samples.length && j < b.samples.length) {
    const isOfA = a.samples[i].value < b.samples[j].value;
    const [sample, added] = isOfA ? [a.samples[i++], j > 0 ? doubtOfB : 0] : [b.samples[j++], i > 0 ? doubtOfA : 0];
    merged.push({ ...sample, doubt: sample.doubt + added });
  }
  const count = a.count + b.count;
  return {
    samples: compressed(merged.concat(a.samples.slice(i), b.samples.slice(j)), 2 * relativeError * count),
    count,
  };
}

function withBatch(samples: readonly Sample[], count: number, batch: Float64Array, relativeError: number): Sample[] {
  const merged: Sample[] = [];
  let next = 0;
  batch.forEach((value, i) => {
    while (next < samples.length && samples[next].value <= value) merged.push(samples[next++]);
    const isExtreme = merged.length === 0 || (next === samples.length && i === batch.length - 1);
    merged.push({ value, weight: 1, doubt: isExtreme ? 0 : Math.floor(2 * relativeError * (count + i + 1)) });
  });
  return merged.concat(samples.slice(next));
}

/** Folds samples into their successors while the error allows. The least and the greatest always stay. */
function compressed(samples: readonly Sample[], allowedError: number): Sample[] {
  const kept: Sample[] = [];
  let current = samples[samples.length - 1];
  for (let i = samples.length - 2; i >= 1; i--) {
    const weight = samples[i].weight + current.weight;
    if (weight + current.doubt < allowedError) {
      current = { ...current, weight };
    } else {
      kept.push(current);
      current = samples[i];
    }
  }
  kept.push(current);
  if (samples.length > 1 && samples[0].value <= current.value) kept.push(samples[0]);
  return kept.reverse();
}

function nearRank(samples: readonly Sample[], rank: number, tolerance: number): Sample | undefined {
  let leastRank = 0;
  return samples.find(({ weight, doubt }) => {
    leastRank += weight;
    return leastRank + doubt - tolerance <= rank && rank <= leastRank + tolerance;
  });
}
