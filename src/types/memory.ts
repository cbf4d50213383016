// Running out of heap ends the whole process, so whatever makes many values asks here first.

import { totalmem } from "node:os";
import { getHeapStatistics } from "node:v8";
import { limitExceeded } from "../errors/query-error.js";
import { type Batch, batchRows } from "./batch.js";
import type { DataType } from "./data-type.js";
import type { Row, Value } from "./value.js";
import { spend } from "./work.js";

/** About what a value takes in an array: its slot, and a box if it is a BIGINT or a string. */
const BYTES_PER_VALUE = 32;
/** V8 aborts, and does not throw, when an array grows past about twice this. */
const MOST_VALUES = 50_000_000;
const BYTES_BETWEEN_CHECKS = 16 << 20;
const USABLE_SHARE = 0.7;

let uncheckedBytes = 0;

/** Fails the query that is about to take these bytes if that would leave too few for the others. */
export function reserveBytes(bytes: number): void {
  if (!(bytes > 0)) return;
  spend(bytes / BYTES_PER_VALUE);
  uncheckedBytes += bytes;
  if (uncheckedBytes < BYTES_BETWEEN_CHECKS) return;
  uncheckedBytes = 0;
  const heap = getHeapStatistics();
  const [onHeap, offHeap] = [heap.heap_size_limit, totalmem()].map((size) => Math.floor(size * USABLE_SHARE));
  const what = "The memory in bytes that values take outside the engine";
  if (heap.used_heap_size + bytes > onHeap) throw limitExceeded(what, onHeap);
  if (heap.external_memory + bytes > offHeap) throw limitExceeded(what, offHeap);
}

/** As `reserveBytes`, for values that go in one array. */
export function reserveValues(count: number): void {
  if (count > MOST_VALUES) throw limitExceeded("The number of array elements in a batch of rows", MOST_VALUES);
  reserveBytes(count * BYTES_PER_VALUE);
}

/** The lists end to end. They may be one list many times over, so the result can be far larger than they are. */
export function concatenated(lists: readonly Row[]): Value[] {
  reserveValues(lists.reduce((count, list) => count + list.length, 0));
  const all: Value[] = [];
  for (const list of lists) for (const value of list) all.push(value);
  return all;
}

export async function gatherRows(batches: AsyncIterable<Batch>, types: readonly DataType[]): Promise<Row[]> {
  const rows: Row[] = [];
  for await (const batch of batches) {
    if (rows.length > MOST_VALUES) throw limitExceeded("The number of rows held outside the engine", MOST_VALUES);
    reserveValues(batch.length * (types.length + 1));
    for (const row of batchRows(batch, types)) rows.push(row);
  }
  return rows;
}
