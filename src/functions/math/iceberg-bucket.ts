import { type DataType, INTEGER } from "../../types/data-type.js";
import { signedBytes } from "../../types/integers.js";
import { encodeUtf8 } from "../../types/utf8.js";
import type { Present } from "../../types/value.js";
import { scalar } from "../definition.js";
import { constant } from "../parameters.js";
import { murmur3Long, standardMurmur3 } from "./murmur3.js";

/** Integers, dates and timestamps are all hashed in 64 bits, so a column that is widened keeps its buckets. */
function hashOf(value: Present, { kind }: DataType): number {
  if (typeof value === "string") return standardMurmur3(encodeUtf8(value));
  if (value instanceof Uint8Array) return standardMurmur3(value);
  const whole = typeof value === "bigint" ? value : BigInt(Number(value));
  return kind === "decimal" ? standardMurmur3(signedBytes(whole)) : murmur3Long(whole, 0);
}

export function bucketOf(value: Present, type: DataType, buckets: number): number {
  return (hashOf(value, type) & 0x7fffffff) % buckets;
}

export const icebergBucket = scalar({
  name: "iceberg_bucket",
  visibility: "private",
  doc: "The bucket in which Iceberg's partition transform puts a value.",
  params: { value: "any", buckets: constant(INTEGER) },
  returns: INTEGER,
  canFail: false,
  compile: (call) => (value: Present, buckets: number) => bucketOf(value, call.args[0].type, buckets),
});
