import { encodeUtf8 } from "../../../types/utf8.js";
import type { VariantValue } from "../../../types/value.js";
import { partOf } from "./reader.js";

/** An index, or a name in UTF-8. */
type Step = number | Uint8Array;

const STEP = /\[(\d+)\]|\.([^.[]+)|\['([^']*)'\]|\["([^"]*)"\]/gy;

/** Undefined for a path that is not valid. */
export function parseVariantPath(path: string): Step[] | undefined {
  const parts = [...path.slice(1).matchAll(STEP)];
  if (`$${parts.map(([text]) => text).join("")}` !== path) return undefined;
  return parts.map(([, index, dotted, single, double]) =>
    index ? Number(index) : encodeUtf8(dotted ?? single ?? double),
  );
}

export function followPath(variant: VariantValue, steps: readonly Step[]): VariantValue | undefined {
  return steps.reduce<VariantValue | undefined>((whole, step) => whole && partOf(whole, step), variant);
}
