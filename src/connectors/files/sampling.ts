import { unsupported } from "../../errors/query-error.js";
import { invalidOption } from "../../functions/documents/options.js";
import { XorShiftRandom } from "../../functions/math/xorshift-random.js";
import type { Options } from "../../plan/relation-node.js";
import type { DataFile } from "./listing.js";

/** Spark never splits a file this small. */
const MOST_UNSPLIT_BYTES = 4 << 20;

/**
 * For `samplingRatio`: says whether inference looks at a line, for lines in rising order.
 * Spark draws anew for each split, so its sample is known only where there is just one. `files` are those read by line.
 */
export function lineSampler({ samplingratio = "1" }: Options, files: readonly DataFile[]): (line: number) => boolean {
  const ratio = Number(samplingratio);
  if (!(ratio > 0)) throw invalidOption("samplingRatio", samplingratio, "a number above 0");
  if (ratio > 0.99) return () => true;
  if (files.length !== 1 || files[0].size > MOST_UNSPLIT_BYTES)
    throw unsupported("a samplingRatio below 1, other than for the lines of one file of up to 4 MB");
  const random = new XorShiftRandom(1n);
  let drawn = 0;
  return (line) => {
    for (; drawn < line; drawn++) random.nextDouble();
    drawn++;
    return random.nextDouble() < ratio;
  };
}
