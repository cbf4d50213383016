import type { IntegralType } from "../../../types/data-type.js";
import { parseInteger } from "../numbers.js";

/** Spark reads the sign of an INT or a BIGINT apart from its digits, so the lowest value does not fit. */
export function parseXmlInteger(text: string, type: IntegralType): number | bigint | undefined {
  const value = parseInteger(text, type);
  return value === -0x8000_0000 || value === -0x8000_0000_0000_0000n ? undefined : value;
}
