import fc from "fast-check";
import { expect, test } from "vitest";
import { literal } from "../functions/literal.js";
import { newColumn } from "../plan/expression.js";
import { DOUBLE, FLOAT } from "../types/data-type.js";
import { DEFAULT_SETTINGS } from "../types/settings.js";
import { compileBatchedKernel } from "./batched-kernel.js";
import { createBinder } from "./binder.js";
import { compileKernel, runKernel } from "./kernel.js";

const EDGES = [0, -0, 1, -1, 2, 0.4375, 0.6875, 1.1875, 2.4375, Math.PI, Math.PI / 2, 16384, 1e-8, 1e17, 1e150, 5e-324];
const SPECIAL = [...EDGES, Number.NaN, Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
const spread = fc.tuple(fc.integer(), fc.integer({ min: -45, max: -15 })).map(([n, power]) => n * Math.E * 2 ** power);
const doubles = fc.oneof(fc.constantFrom(...SPECIAL), fc.double(), { arbitrary: spread, weight: 8 });
const pairs = fc.sample(fc.tuple(doubles, doubles), { seed: 1, numRuns: 100_001 });
const columns = [0, 1].map((side) => Float64Array.from(pairs, (pair) => pair[side]));

const { call, cast } = createBinder(DEFAULT_SETTINGS);
const [x, y] = ["x", "y"].map((name) => newColumn(name, DOUBLE, true));
const clock = { now: 0n };

const CALLS = {
  sin: call("sin", x),
  cos: call("cos", x),
  tan: call("tan", x),
  atan2: call("atan2", x, y),
  hypot: call("hypot", x, y),
  "arithmetic between routines": call(
    "-",
    call("*", call("degrees", call("atan2", y, x)), literal(0.1, DOUBLE)),
    call("+", call("tan", call("radians", y)), x),
  ),
  "other functions around and inside routines": call("sqrt", call("hypot", call("exp", call("cos", x)), y)),
  "arithmetic of floats": call("cos", call("+", cast(x, FLOAT), cast(y, FLOAT))),
  "more calls than registers": Array.from({ length: 20 }).reduce((sum) => call("+", call("cos", sum), y), x),
};

function firstDifferences(expression, values) {
  const inputsOf = (kernel) => kernel.inputs.map(({ id }) => values[id === x.id ? 0 : 1]);
  const [alone, batched] = [compileKernel, compileBatchedKernel].map((compile) => compile(expression, clock));
  const { length } = values[0];
  const packed = new Float64Array(length);
  const nulls = new Set(batched.run(inputsOf(batched), length, packed));
  const boxed = runKernel(batched, inputsOf(batched), length);
  const expected = runKernel(alone, inputsOf(alone), length);
  const agrees = (value, row) => Object.is(value, boxed[row]) && Object.is(value, nulls.has(row) ? null : packed[row]);
  return expected.flatMap((value, row) => (agrees(value, row) ? [] : [pairs[row]])).slice(0, 5);
}

test.for(Object.keys(CALLS))("%s gives the same bits in a batch as alone", (name) => {
  expect(firstDifferences(CALLS[name], columns)).toEqual([]);
  const withNulls = columns.map((column, side) =>
    Array.from(column.subarray(0, 1001), (value, row) => (row % (5 + side) === 0 ? null : value)),
  );
  expect(firstDifferences(CALLS[name], withNulls)).toEqual([]);
});
