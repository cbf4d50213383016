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

/** An entry with no hash stands for NULL, which comes before all others. */
export interface TableEntry {
  readonly hash?: number;
  /** Its place in the table that took it last. */
  slot: number;
}

export class OpenTable<Entry extends TableEntry> {
  private readonly entries: Entry[] = [];
  private nothing?: Entry;
  /** Each holds the number of an entry, from 1. */
  private slots = new Int32Array(64);

  /** Takes an entry that it does not have, and tells whether the others have moved. */
  add(entry: Entry): boolean {
    if (entry.hash === undefined) this.nothing = entry;
    else this.place(this.entries.push(entry));
    const { slots } = this;
    if (this.entries.length <= slots.length * 0.7) return false;
    this.slots = new Int32Array(slots.length * 2);
    for (const number of slots) if (number !== 0) this.place(number);
    return true;
  }

  listed(): Entry[] {
    const listed = this.nothing ? [this.nothing] : [];
    for (const number of this.slots) if (number !== 0) listed.push(this.entries[number - 1]);
    return listed;
  }

  private place(number: number): void {
    const { slots } = this;
    const entry = this.entries[number - 1];
    entry.slot = (entry.hash ?? 0) & (slots.length - 1);
    for (let step = 1; slots[entry.slot] !== 0; step++) entry.slot = (entry.slot + step) & (slots.length - 1);
    slots[entry.slot] = number;
  }
}

/** Distinct entries, as that table lists them when they are added in this order. */
export function inOpenTableOrder<Entry extends TableEntry>(entries: readonly Entry[]): Entry[] {
  const table = new OpenTable<Entry>();
  for (const entry of entries) table.add(entry);
  return table.listed();
}
