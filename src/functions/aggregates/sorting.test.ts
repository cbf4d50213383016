import fc from "fast-check";
import { expect, test } from "vitest";
import { sortedDoubles } from "./sorting.js";

test.for([
  ["any doubles", fc.double()],
  ["doubles of any size", fc.double({ noNaN: true, min: Number.MIN_VALUE })],
  ["few different values", fc.integer({ min: -3, max: 3 })],
  ["values with a long tail", fc.integer({ min: 0, max: 3000 }).map((n) => 1.01 ** n)],
])("sorts %s as a typed array does", ([, value]) => {
  const property = fc.property(fc.array(value, { maxLength: 600, size: "max" }), (values) => {
    expect([...sortedDoubles(values)]).toEqual([...new Float64Array(values).sort()]);
  });
  fc.assert(property, { seed: 1, numRuns: 40 });
});
