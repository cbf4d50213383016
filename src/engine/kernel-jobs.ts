// What a kernel does with a batch, on whichever thread. It needs no DuckDB.

import { compileBatchedKernel } from "../evaluator/batched-kernel.js";
import { fold } from "../evaluator/folding.js";
import { type Kernel, type KernelJob, runKernel } from "../evaluator/kernel.js";
import { lineKernel } from "../evaluator/line-kernel.js";
import { scalarOf } from "../functions/registry.js";
import { fixedWidthArray, indexable, isPacked, type PackedVector } from "../types/batch.js";
import { decoded, decodingCost, ownCopy } from "../types/copied-vectors.js";
import type { DataType } from "../types/data-type.js";
import { packValues, validityWithout } from "../types/packed-values.js";
import { spend } from "../types/work.js";
import { reductionKernel } from "./lowering/group-kernels.js";

export function compileJob(job: KernelJob): Kernel {
  if ("aggregate" in job) return reductionKernel(job.aggregate, job.arranges);
  if ("lines" in job) return lineKernel(job.lines);
  if (job.isPacked && job.expression.kind === "call")
    return {
      ...compileBatchedKernel(job.expression, job.clock),
      runPacked: scalarOf(job.expression)?.compilePacked?.(job.expression),
    };
  // Constants that took the server's thread too long are still to be folded.
  return compileBatchedKernel(fold(job.expression, job.clock), job.clock);
}

/** With `scratch`, the result is for use at once. Without, it has memory of its own. */
export function runOnCopies(
  kernel: Kernel,
  type: DataType,
  copies: readonly PackedVector[],
  length: number,
  scratch?: ArrayBuffer,
): PackedVector {
  const whole = kernel.runPacked?.(copies, length);
  if (whole && isPacked(whole)) return scratch ? whole : ownCopy(whole);
  if (whole) return packValues(type, whole);
  spend(copies.reduce((cost, copy) => cost + decodingCost(copy, length) + copy.data.length / 64, 0));
  const inputs = kernel.inputs.map(({ type }, i) => indexable(decoded(copies[i], type, length), type, length));
  const FixedWidth = fixedWidthArray(type);
  if (!FixedWidth) return packValues(type, runKernel(kernel, inputs, length));
  const size = length * FixedWidth.BYTES_PER_ELEMENT;
  const buffer = scratch ?? new ArrayBuffer(size);
  const validity = validityWithout(kernel.run(inputs, length, new FixedWidth(buffer, 0, length)), length);
  return { validity, data: new Uint8Array(buffer, 0, size) };
}
