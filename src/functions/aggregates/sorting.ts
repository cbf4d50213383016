/** Up to here, insertion is the quickest sort. */
const FEW = 24;
/** Values that still crowd one bucket after this many rounds are spread too unevenly for buckets. */
const MOST_ROUNDS = 3;

/** Whether no value is NaN or -0.0, so that `<` orders them all and equal ones are the same. */
export function arePlain(values: ArrayLike<number>): boolean {
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (Number.isNaN(value) || (value === 0 && 1 / value < 0)) return false;
  }
  return true;
}

/** A sorted copy, as `Float64Array.sort` orders it. Dealing the values into even buckets is several times quicker. */
export function sortedDoubles(values: ArrayLike<number>): Float64Array {
  const given = values instanceof Float64Array ? values : new Float64Array(values);
  const sorted = given.slice();
  if (!arePlain(given)) return sorted.sort();
  sortCopy(given, sorted, MOST_ROUNDS);
  return sorted;
}

function sortCopy(given: Float64Array, copy: Float64Array, rounds: number): void {
  const { length } = given;
  let least = given[0];
  let greatest = least;
  let isSorted = true;
  for (let i = 1; i < length; i++) {
    const value = given[i];
    if (value >= greatest) greatest = value;
    else {
      isSorted = false;
      if (value < least) least = value;
    }
  }
  if (isSorted) return;
  if (length > FEW) {
    const scale = (length - 1) / (greatest - least);
    if (rounds > 0 && scale > 0 && Number.isFinite(scale))
      sortCrowdedBuckets(copy, dealIntoBuckets(given, copy, least, scale), rounds - 1);
    else copy.sort();
  }
  insertionSort(copy);
}

/** Orders the values by bucket, of which there are as many as values, and gives where each bucket ends. */
function dealIntoBuckets(given: Float64Array, dealt: Float64Array, least: number, scale: number): Int32Array {
  const places = new Int32Array(given.length + 1);
  for (let i = 0; i < given.length; i++) places[(((given[i] - least) * scale) | 0) + 1]++;
  for (let bucket = 0, total = 0; bucket < places.length; bucket++) {
    total += places[bucket];
    places[bucket] = total;
  }
  for (let i = 0; i < given.length; i++) dealt[places[((given[i] - least) * scale) | 0]++] = given[i];
  return places;
}

function sortCrowdedBuckets(values: Float64Array, ends: Int32Array, rounds: number): void {
  for (let bucket = 0, start = 0; bucket < values.length; start = ends[bucket++]) {
    if (ends[bucket] - start <= FEW) continue;
    let same = start + 1;
    while (same < ends[bucket] && values[same] === values[start]) same++;
    if (same < ends[bucket]) sortCopy(values.slice(start, ends[bucket]), values.subarray(start, ends[bucket]), rounds);
  }
}

function insertionSort(values: Float64Array): void {
  for (let i = 1; i < values.length; i++) {
    const value = values[i];
    let at = i;
    for (; at > 0 && values[at - 1] > value; at--) values[at] = values[at - 1];
    values[at] = value;
  }
}

/** The values of all the runs, in order. */
export function sortedRuns(runs: readonly ArrayLike<number>[]): Float64Array {
  const filled = runs.filter(({ length }) => length > 0);
  if (filled.length === 1) return sortedDoubles(filled[0]);
  const all = new Float64Array(filled.reduce((count, { length }) => count + length, 0));
  let at = 0;
  for (const run of filled) {
    all.set(run, at);
    at += run.length;
  }
  return sortedDoubles(all);
}
