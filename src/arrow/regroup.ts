import { type Batch, isPacked, sliceVector, type Vector } from "../types/batch.js";
import type { DataType } from "../types/data-type.js";
import type { Value } from "../types/value.js";

const SAMPLED_ROWS = 64;

/** Gathers small batches into groups of up to about `targetBytes`, each to be written as one Arrow batch. */
export async function* regroup(batches: AsyncIterable<Batch>, targetBytes: number): AsyncGenerator<Batch[]> {
  let group: Batch[] = [];
  let bytes = 0;
  for await (const batch of batches) {
    const size = batch.columns.reduce((sum, vector) => sum + vectorSize(vector), batch.length);
    group.push(batch);
    bytes += size;
    // The next batch is likely to be of the same size.
    if (bytes + size <= targetBytes) continue;
    yield group;
    [group, bytes] = [[], 0];
  }
  if (group.length > 0) yield group;
}

/** Divides the rows of some batches into two halves. */
export function halves(batches: readonly Batch[], types: readonly DataType[]): [Batch[], Batch[]] {
  const [first, second]: [Batch[], Batch[]] = [[], []];
  let wanted = Math.floor(rowCount(batches) / 2);
  for (const { length, columns } of batches) {
    const slice = (start: number, end: number) => ({
      length: end - start,
      columns: columns.map((vector, i) => sliceVector(vector, types[i], start, end)),
    });
    const taken = Math.min(wanted, length);
    if (taken > 0) first.push(slice(0, taken));
    if (taken < length) second.push(slice(taken, length));
    wanted -= taken;
  }
  return [first, second];
}

export function rowCount(batches: readonly Batch[]): number {
  return batches.reduce((sum, { length }) => sum + length, 0);
}

/** An estimate, from a sample of the rows. */
function vectorSize(vector: Vector): number {
  if (isPacked(vector)) return vector.data.length + (vector.offsets?.byteLength ?? 0);
  const step = Math.ceil(vector.length / SAMPLED_ROWS);
  let size = 0;
  for (let row = 0; row < vector.length; row += step) size += valueSize(vector[row]) * step;
  return size;
}

function valueSize(value: Value): number {
  if (typeof value === "string" || value instanceof Uint8Array) return 4 + value.length;
  if (typeof value !== "object" || value === null) return 8;
  if ("length" in value) return 4 + vectorSize(value);
  if ("months" in value) return 16;
  return "keys" in value
    ? vectorSize(value.keys) + vectorSize(value.values)
    : value.value.length + value.metadata.length;
}
