import type { DataType } from "../../types/data-type.js";
import type { Row, Value } from "../../types/value.js";
import { murmur3Int } from "../math/murmur3.js";
import { javaHashCode, scalaHashCode } from "./hash-codes.js";

// Spark promises no order for `collect_set`, nor which of equally common values `mode` takes. But tests that people
// have already written do depend on both, so we follow its hash tables.

/** Distinct values, as a Scala `mutable.HashSet` lists them: by bucket, and in a bucket by hash. */
export function inHashSetOrder(type: DataType): (values: Row) => Value[] {
  return (values) => {
    let capacity = 16;
    while (values.length >= capacity * 0.75) capacity *= 2;
    const mask = capacity - 1;
    return values
      .map((value) => {
        const code = scalaHashCode(value, type);
        return { value, hash: code ^ (code >>> 16) };
      })
      .sort((a, b) => (a.hash & mask) - (b.hash & mask) || a.hash - b.hash)
      .map(({ value }) => value);
  };
}

/** Distinct values, as Spark's own open-addressing table lists them when they are added in this order. */
export function inOpenTableOrder(type: DataType): (values: Row) => Value[] {
  type Entry = { readonly value: Value; readonly hash: number };
  const place = (slots: (Entry | undefined)[], entry: Entry) => {
    const mask = slots.length - 1;
    let slot = entry.hash & mask;
    for (let step = 1; slots[slot]; step++) slot = (slot + step) & mask;
    slots[slot] = entry;
  };
  return (values) => {
    let slots = new Array<Entry | undefined>(64);
    const present = values.filter((value) => value !== null);
    present.forEach((value, index) => {
      place(slots, { value, hash: murmur3Int(javaHashCode(value, type), 0) });
      if (index + 1 <= slots.length * 0.7) return;
      const larger = new Array<Entry | undefined>(slots.length * 2);
      for (const entry of slots) if (entry) place(larger, entry);
      slots = larger;
    });
    const listed = slots.filter((entry) => entry !== undefined).map(({ value }) => value);
    return present.length < values.length ? [null, ...listed] : listed;
  };
}
