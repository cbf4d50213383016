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

// Spark's batch size. It decides which samples survive, and so the answer.
const VALUES_PER_BATCH = 50_000;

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

/** Spark compresses after each batch. Samples stand in flat arrays meanwhile, since few of them survive. */
function summaryOf(values: readonly number[], relativeError: number): Summary {
  let samples: Sample[] = [];
  for (let count = 0; count < values.length; count += VALUES_PER_BATCH) {
    const batch = new Float64Array(values.slice(count, count + VALUES_PER_BATCH)).sort();
    samples = compressed(withBatch(samples, count, batch, relativeError), 2 * relativeError * (count + batch.length));
  }
  return { samples, count: values.length };
}

/** Each sample's value, weight and doubt in turn. */
type FlatSamples = ArrayLike<number>;

function flattened(samples: readonly Sample[]): number[] {
  return samples.flatMap(({ value, weight, doubt }) => [value, weight, doubt]);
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
    samples: compressed(flattened(merged.concat(a.samples.slice(i), b.samples.slice(j))), 2 * relativeError * count),
    count,
  };
}

function withBatch(samples: readonly Sample[], count: number, batch: Float64Array, relativeError: number): FlatSamples {
  const merged = new Float64Array(3 * (samples.length + batch.length));
  let [next, at] = [0, 0];
  const add = (value: number, weight: number, doubt: number) => {
    merged[at++] = value;
    merged[at++] = weight;
    merged[at++] = doubt;
  };
  const addNext = () => add(samples[next].value, samples[next].weight, samples[next++].doubt);
  for (let i = 0; i < batch.length; i++) {
    while (next < samples.length && samples[next].value <= batch[i]) addNext();
    const isExtreme = at === 0 || (next === samples.length && i === batch.length - 1);
    add(batch[i], 1, isExtreme ? 0 : Math.floor(2 * relativeError * (count + i + 1)));
  }
  while (next < samples.length) addNext();
  return merged;
}

/** Folds samples into their successors while the error allows. The least and the greatest always stay. */
function compressed(samples: FlatSamples, allowedError: number): Sample[] {
  const kept: Sample[] = [];
  const keep = (at: number, weight: number) => kept.push({ value: samples[at], weight, doubt: samples[at + 2] });
  let current = samples.length - 3;
  let weight = samples[current + 1];
  for (let at = current - 3; at >= 3; at -= 3) {
    if (samples[at + 1] + weight + samples[current + 2] >= allowedError) {
      keep(current, weight);
      current = at;
      weight = 0;
    }
    weight += samples[at + 1];
  }
  keep(current, weight);
  if (samples.length > 3 && samples[0] <= samples[current]) keep(0, samples[1]);
  return kept.reverse();
}

function nearRank(samples: readonly Sample[], rank: number, tolerance: number): Sample | undefined {
  let leastRank = 0;
  return samples.find(({ weight, doubt }) => {
    leastRank += weight;
    return leastRank + doubt - tolerance <= rank && rank <= leastRank + tolerance;
  });
}
