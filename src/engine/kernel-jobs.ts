// What a kernel does with a batch, on whichever thread. It needs no DuckDB.
import { compileBatchedKernel } from "../evaluator/batched-kernel.js";
import { fold } from "../evaluator/folding.js";
import { type Kernel, type KernelJob, runKernel } from "../evaluator/kernel.js";
import { fixedWidthArray, indexable, isPacked, type PackedVector } from "../types/batch.js";
import { decoded, decodingCost } from "../types/copied-vectors.js";
import type { DataType } from "../types/data-type.js";
import { packValues, validityWithout } from "../types/packed-values.js";
import { spend } from "../types/work.js";
import { reductionKernel } from "./lowering/group-kernels.js";

export function compileJob(job: KernelJob): Kernel {
  if ("aggregate" in job) return reductionKernel(job.aggregate, job.arranges);
  // Constants that took the server's thread too long are still to be folded.
  return compileBatchedKernel(fold(job.expression, job.clock), job.clock);
}

/** Numbers go into `scratch`, if it is given. */
export function runOnCopies(
  kernel: Kernel,
  type: DataType,
  copies: readonly PackedVector[],
  length: number,
  scratch?: ArrayBuffer,
): PackedVector {
  const whole = kernel.runPacked?.(copies, length);
  if (whole) return isPacked(whole) ? whole : packValues(type, whole);
  spend(copies.reduce((cost, copy) => cost + decodingCost(copy, length) + copy.data.length / 64, 0));
  const inputs = kernel.inputs.map(({ type }, i) => indexable(decoded(copies[i], type, length), type, length));
  const FixedWidth = fixedWidthArray(type);
  if (!FixedWidth) return packValues(type, runKernel(kernel, inputs, length));
  const size = length * FixedWidth.BYTES_PER_ELEMENT;
  const buffer = scratch ?? new ArrayBuffer(size);
  const validity = validityWithout(kernel.run(inputs, length, new FixedWidth(buffer, 0, length)), length);
  return { validity, data: new Uint8Array(buffer, 0, size) };
}
