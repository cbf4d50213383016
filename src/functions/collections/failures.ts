import {
  indexError,
  limitExceeded,
  type QueryError,
  runtimeError,
  unclassifiedError,
} from "../../errors/query-error.js";
import { reserveValues } from "../../types/memory.js";
import { quoteName } from "../../types/type-names.js";
import type { Row } from "../../types/value.js";

/** The longest array that a function makes from a count. */
const MOST_GENERATED_ELEMENTS = 10_000_000;
/** Past what a JVM array holds, Spark fails too, with a condition of its own. */
const MOST_SPARK_ELEMENTS = 2_147_483_632;

export function checkGeneratedLength(length: number | bigint, name: string, parameter?: string): void {
  if (length <= MOST_GENERATED_ELEMENTS) {
    reserveValues(Number(length));
    return;
  }
  if (length <= MOST_SPARK_ELEMENTS) throw limitExceeded("The length of a generated array", MOST_GENERATED_ELEMENTS);
  const functionName = quoteName(name);
  throw runtimeError(
    `COLLECTION_SIZE_LIMIT_EXCEEDED.${parameter ? "PARAMETER" : "FUNCTION"}`,
    `${functionName} cannot make an array of ${length} elements.`,
    {
      functionName,
      numberOfElements: String(length),
      maxRoundedArrayLength: String(MOST_SPARK_ELEMENTS),
      ...(parameter && { parameter: quoteName(parameter) }),
    },
  );
}

export function outOfBounds(
  condition: "INVALID_ARRAY_INDEX" | "INVALID_ARRAY_INDEX_IN_ELEMENT_AT",
  index: number,
  items: Row,
): QueryError {
  const lenient = condition === "INVALID_ARRAY_INDEX" ? "get" : "try_element_at";
  const detail = `An array of ${items.length} elements has no index ${index}. \`${lenient}\` gives NULL instead.`;
  return indexError(condition, detail, { indexValue: String(index), arraySize: String(items.length) });
}

export function zeroIndex(): QueryError {
  return runtimeError("INVALID_INDEX_OF_ZERO", "There is no position 0: the first element is at 1 and the last at -1.");
}

/** Spark takes the size of a position to see if it is in range, and that of the least integer overflows. */
export function checkPosition(position: number): void {
  if (position === 0) throw zeroIndex();
  if (position === -(2 ** 31))
    throw unclassifiedError("ArrayIndexOutOfBoundsException", `No element is at ${position}.`);
}
