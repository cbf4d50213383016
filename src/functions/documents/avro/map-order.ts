// Spark passes an Avro map through a Java HashMap, in reading and in writing, and that decides the order of its entries.
import { encodeUtf8 } from "../../../types/utf8.js";
import type { MapValue, Value } from "../../../types/value.js";

const LOAD_FACTOR = 0.75;
/** A map that is read starts with these. One that is written is made to measure. */
export const DEFAULT_BUCKETS = 16;

/** The hash of a key that Java holds as a `String`. */
export function stringHash(key: string, seed = 0): number {
  let hash = seed;
  for (let i = 0; i < key.length; i++) hash = (Math.imul(hash, 31) + key.charCodeAt(i)) | 0;
  return hash;
}

/** The hash of a key that Java holds as Avro's `Utf8`. */
export function utf8Hash(key: string): number {
  if (!/[^\0-\x7f]/.test(key)) return stringHash(key, 1);
  return encodeUtf8(key).reduce((hash, byte) => (Math.imul(hash, 31) + ((byte << 24) >> 24)) | 0, 1);
}

export function inHashOrder(
  entries: ReadonlyMap<string, Value>,
  hashOf: (key: string) => number,
  leastBuckets = 1,
): MapValue {
  let buckets = leastBuckets;
  while (buckets * LOAD_FACTOR < entries.size) buckets *= 2;
  const placed = [...entries].map(([key, value]) => {
    const hash = hashOf(key);
    return { key, value, bucket: (hash ^ (hash >>> 16)) & (buckets - 1) };
  });
  placed.sort((a, b) => a.bucket - b.bucket);
  return { keys: placed.map(({ key }) => key), values: placed.map(({ value }) => value) };
}
