import type { DataType } from "../../types/data-type.js";
import type { Row, Value } from "../../types/value.js";
import type { Arrangement } from "../definition.js";
import { murmur3Int } from "../math/murmur3.js";
import { javaHashCode, packedScalaHashCodes, scalaHashCode } from "./hash-codes.js";

// Spark promises no order for `collect_set`, nor which of equally common values `mode` takes. But tests that people
// have already written do depend on both, so we follow its hash tables.

/** Distinct values, as a Scala `mutable.HashSet` lists them: by bucket, and in a bucket by hash. */
export function inHashSetOrder(type: DataType): (values: Row) => Value[] {
  return (values) => {
    const mask = bucketsFor(values.length) - 1;
    return values
      .map((value) => {
        const code = scalaHashCode(value, type);
        return { value, hash: code ^ (code >>> 16) };
      })
      .sort((a, b) => (a.hash & mask) - (b.hash & mask) || a.hash - b.hash)
      .map(({ value }) => value);
  };
}

function bucketsFor(count: number): number {
  let capacity = 16;
  while (count >= capacity * 0.75) capacity *= 2;
  return capacity;
}

/** The same order for values that are packed, where their type has a hash code that is found from those bytes. */
export function packedHashSetOrder(type: DataType): Arrangement | undefined {
  const hashCodes = packedScalaHashCodes(type);
  if (!hashCodes) return undefined;
  return ([values], count) => {
    const hashes = hashCodes(values, count);
    for (let row = 0; row < count; row++) hashes[row] ^= hashes[row] >>> 16;
    let places = new Int32Array();
    return (start, end, order, at) => {
      const mask = bucketsFor(end - start) - 1;
      if (places.length < mask + 2) places = new Int32Array(mask + 2);
      places.fill(0, 0, mask + 2);
      for (let row = start; row < end; row++) places[(hashes[row] & mask) + 1]++;
      for (let bucket = 1; bucket <= mask; bucket++) places[bucket] += places[bucket - 1];
      for (let row = start; row < end; row++) order[at + places[hashes[row] & mask]++] = row;
      for (let bucket = 0, from = 0; bucket <= mask; from = places[bucket++])
        if (places[bucket] - from > 1) sortByHash(order, at + from, at + places[bucket], hashes);
    };
  };
}

/** More values than this share a bucket only if their hash codes are poor. */
const FULL_BUCKET = 16;

function sortByHash(rows: Int32Array, start: number, end: number, hashes: Int32Array): void {
  if (end - start > FULL_BUCKET) rows.subarray(start, end).sort((a, b) => hashes[a] - hashes[b]);
  for (let i = start + 1; i < end; i++) {
    const row = rows[i];
    let at = i;
    for (; at > start && hashes[rows[at - 1]] > hashes[row]; at--) rows[at] = rows[at - 1];
    rows[at] = row;
  }
}

/** Where a value starts its search for a slot in Spark's own open-addressing table. */
export function openTableHash(value: Value, type: DataType): number {
  return murmur3Int(javaHashCode(value, type), 0);
}

/** Distinct entries, as that table lists them when they are added in this order. NULL, which has no hash, comes first. */
export function inOpenTableOrder<Entry extends { readonly hash?: number }>(entries: readonly Entry[]): Entry[] {
  const place = (slots: Int32Array, number: number) => {
    const mask = slots.length - 1;
    let slot = (entries[number - 1].hash ?? 0) & mask;
    for (let step = 1; slots[slot] !== 0; step++) slot = (slot + step) & mask;
    slots[slot] = number;
  };
  const listed: Entry[] = [];
  // Each slot holds the number of an entry, from 1.
  let slots = new Int32Array(64);
  for (let number = 1; number <= entries.length; number++) {
    if (entries[number - 1].hash === undefined) listed.push(entries[number - 1]);
    else place(slots, number);
    if (number - listed.length <= slots.length * 0.7) continue;
    const larger = new Int32Array(slots.length * 2);
    for (const kept of slots) if (kept !== 0) place(larger, kept);
    slots = larger;
  }
  for (const number of slots) if (number !== 0) listed.push(entries[number - 1]);
  return listed;
}
