import { readFileSync } from "node:fs";
import type { SimdRoutine } from "../functions/definition.js";
import { sineTable } from "../functions/math/circular.js";

/** What simd/index.ts exports. */
type Exports = Record<SimdRoutine, (bytes: number, results: number, first: number, second: number) => number> &
  Record<"CAPACITY" | "COLUMN_BYTES" | "REGISTER_COUNT" | "REGISTERS" | "SINES", { value: number }> & {
    advanceFour(lanes: number, length: number): void;
    memory: { buffer: ArrayBuffer; grow(pages: number): void };
  };

declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object) => { exports: Exports };
};

export interface Simd {
  /** Columns of equal length in the routines' memory, which all callers share. */
  readonly registers: readonly Float64Array[];
  /** Makes a function that computes the first rows of `results`, with `evaluate` for those that the routine declines. */
  step(
    routine: SimdRoutine,
    results: Float64Array,
    args: readonly Float64Array[],
    evaluate: (first: number, second: number) => unknown,
  ): (length: number) => void;
}

let loaded: Simd | undefined;

export function simd(): Simd {
  loaded ??= load();
  return loaded;
}

export function newInstance(): Exports {
  const module = new WebAssembly.Module(readFileSync(new URL("./simd.wasm", import.meta.url)));
  return new WebAssembly.Instance(module).exports;
}

function load(): Simd {
  const exports = newInstance();
  const { memory, CAPACITY, COLUMN_BYTES, REGISTER_COUNT, REGISTERS, SINES } = exports;
  const turn = sineTable();
  new Float64Array(memory.buffer, SINES.value).set([...turn, ...turn.subarray(0, turn.length / 2)]);
  return {
    registers: Array.from(
      { length: REGISTER_COUNT.value },
      (_, i) => new Float64Array(memory.buffer, REGISTERS.value + i * COLUMN_BYTES.value, CAPACITY.value),
    ),
    step(routine, results, [first, second = first], evaluate) {
      const run = exports[routine];
      const [to, firstAt, secondAt] = [results, first, second].map(({ byteOffset }) => byteOffset);
      return (length) => {
        if (!run(length * Float64Array.BYTES_PER_ELEMENT, to, firstAt, secondAt)) return;
        for (let row = 0; row < length; row++) {
          if (Number.isNaN(results[row])) results[row] = Number(evaluate(first[row], second[row]));
        }
      };
    },
  };
}
