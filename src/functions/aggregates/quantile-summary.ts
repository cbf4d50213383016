import { arrayType, DOUBLE } from "../../types/data-type.js";
import type { Value } from "../../types/value.js";
import type { DoubleRuns, Summary as StoredSummary } from "../definition.js";
import { arePlain, sortedDoubles, sortedRuns } from "./sorting.js";
import { countOf } from "./totals.js";

/** A value that stands for `weight` inputs, and whose rank is known to within `doubt`. */
export interface Sample {
  readonly value: number;
  weight: number;
  readonly doubt: number;
}

interface Summary {
  readonly samples: readonly Sample[];
  readonly count: number;
}

// Spark's batch size. It decides which samples survive, and so the answer.
export const VALUES_PER_BATCH = 50_000;

/** Quantiles by the method of Greenwald and Khanna, with the values that Spark finds. None if there are no values. */
export function approximateQuantiles(
  partials: DoubleRuns,
  fractions: readonly number[],
  relativeError: number,
): number[] {
  const count = countOf(partials);
  if (count > 0 && isExact(count, relativeError) && partials.every(arePlain)) {
    const sorted = sortedRuns(partials);
    return fractions.map((fraction) => sorted[exactRank(fraction, count, relativeError)]);
  }
  const summaries = partials.filter(({ length }) => length > 0).map((values) => summaryOf(values, relativeError));
  return quantilesOf(summaries, fractions, relativeError);
}

/** With so few values no sample has any doubt or is folded into another. */
function isExact(count: number, relativeError: number): boolean {
  return 2 * relativeError * count < 1;
}

/** Which sample an exact summary picks, from 0. */
function exactRank(fraction: number, count: number, relativeError: number): number {
  if (fraction <= relativeError) return 0;
  return fraction >= 1 - relativeError ? count - 1 : Math.ceil(fraction * count) - 1;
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
  const merged = summaries.reduce((a, b) => mergedSummary(a, b, relativeError));
  return quantilesIn(merged, fractions, relativeError);
}

function widestOf(samples: readonly Sample[]): number {
  let widest = 0;
  for (let i = 0; i < samples.length; i++) widest = Math.max(widest, samples[i].weight + samples[i].doubt);
  return widest;
}

/** `widest` is the greatest weight and doubt of a sample together. */
export function quantilesIn(
  { samples, count }: Summary,
  fractions: readonly number[],
  relativeError: number,
  widest = widestOf(samples),
): number[] {
  const tolerance = Math.floor(widest / 2);
  return fractions.map((fraction) => {
    if (fraction <= relativeError) return samples[0].value;
    const near =
      fraction >= 1 - relativeError ? undefined : nearRank({ samples, count }, Math.ceil(fraction * count), tolerance);
    return (near ?? samples[samples.length - 1]).value;
  });
}

/** Spark compresses after each batch. Samples stand in flat arrays meanwhile, since few of them survive. */
function summaryOf(given: ArrayLike<number>, relativeError: number): Summary {
  const values = given instanceof Float64Array ? given : new Float64Array(given);
  let samples: FlatSamples = new Float64Array();
  let room = new Float64Array();
  for (let count = 0; count < values.length; count += VALUES_PER_BATCH) {
    const batch = sortedDoubles(values.subarray(count, count + VALUES_PER_BATCH));
    const size = samples.length + 3 * batch.length;
    if (room.length < size) room = new Float64Array(count === 0 ? size : 2 * size);
    const merged = room.subarray(0, size);
    addBatch(samples, count, batch, relativeError, merged);
    samples = compressed(merged, 2 * relativeError * (count + batch.length)).slice();
  }
  return { samples: unflattened(samples), count: values.length };
}

/** Each sample's value, weight and doubt in turn. */
type FlatSamples = Float64Array;

function flattened(samples: readonly Sample[]): FlatSamples {
  const flat = new Float64Array(3 * samples.length);
  for (const [i, { value, weight, doubt }] of samples.entries()) {
    flat[3 * i] = value;
    flat[3 * i + 1] = weight;
    flat[3 * i + 2] = doubt;
  }
  return flat;
}

function unflattened(flat: FlatSamples): Sample[] {
  const samples: Sample[] = [];
  for (let at = 0; at < flat.length; at += 3)
    samples.push({ value: flat[at], weight: flat[at + 1], doubt: flat[at + 2] });
  return samples;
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
  const all = flattened(merged.concat(a.samples.slice(i), b.samples.slice(j)));
  return { samples: unflattened(compressed(all, 2 * relativeError * count)), count };
}

function addBatch(
  samples: FlatSamples,
  count: number,
  batch: Float64Array,
  relativeError: number,
  merged: FlatSamples,
): void {
  let next = 0;
  let at = 0;
  for (let i = 0; i < batch.length; i++) {
    const value = batch[i];
    while (next < samples.length && samples[next] <= value) {
      merged[at++] = samples[next++];
      merged[at++] = samples[next++];
      merged[at++] = samples[next++];
    }
    const isExtreme = at === 0 || (next === samples.length && i === batch.length - 1);
    merged[at++] = value;
    merged[at++] = 1;
    merged[at++] = isExtreme ? 0 : Math.floor(2 * relativeError * (count + i + 1));
  }
  merged.set(samples.subarray(next), at);
}

/** Folds samples into their successors while the error allows, in place. The least and the greatest always stay. */
function compressed(samples: FlatSamples, allowedError: number): FlatSamples {
  let current = samples.length - 3;
  let weight = samples[current + 1];
  let doubt = samples[current + 2];
  for (let at = current - 3; at >= 3; at -= 3) {
    if (samples[at + 1] + weight + doubt < allowedError) {
      weight += samples[at + 1];
      continue;
    }
    samples[current + 1] = weight;
    weight = samples[at + 1];
    doubt = samples[at + 2];
    current -= 3;
    samples[current] = samples[at];
    samples[current + 2] = doubt;
  }
  samples[current + 1] = weight;
  if (current > 0 && samples[0] <= samples[current]) {
    current -= 3;
    samples.copyWithin(current, 0, 3);
  }
  return samples.subarray(current);
}

function nearRank({ samples, count }: Summary, rank: number, tolerance: number): Sample | undefined {
  // While each sample is one value, the search can start just before the rank.
  const first = samples.length === count ? Math.max(rank - tolerance - 1, 0) : 0;
  for (let at = first, leastRank = first; at < samples.length; at++) {
    leastRank += samples[at].weight;
    if (rank <= leastRank + tolerance && leastRank + samples[at].doubt - tolerance <= rank) return samples[at];
  }
  return undefined;
}
