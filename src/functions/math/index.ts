export * from "./exponentials.js";
export * from "./hashes.js";
export { icebergBucket } from "./iceberg-bucket.js";
export * from "./measures.js";
export * from "./numerals.js";
export * from "./random.js";
export * from "./rounding.js";
export * from "./trigonometry.js";
