import { isCollated } from "../../types/collation/collated-types.js";
import { type DataType, isFloating, isNested } from "../../types/data-type.js";
import { comparator } from "../../types/ordering.js";
import type { Value } from "../../types/value.js";

/** Spark's equality, under which NULL equals NULL, NaN equals NaN and the two zeros are equal. */
export function equality(type: DataType): (a: Value, b: Value) => boolean {
  if (!isFloating(type) && !isNested(type) && type.kind !== "binary" && !isCollated(type)) return (a, b) => a === b;
  const compare = comparator(type);
  return (a, b) => compare(a, b) === 0;
}
