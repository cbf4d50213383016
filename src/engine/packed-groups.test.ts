import fc from "fast-check";
import { expect, test } from "vitest";
import { byPosition } from "./packed-groups.js";

test("a group's rows are put in the order of their positions, however many runs they came in", () => {
  const property = fc.property(fc.uniqueArray(fc.bigInt({ min: -(2n ** 45n), max: 2n ** 45n })), (positions) => {
    const column = { data: new Uint8Array(new BigInt64Array([0n, ...positions]).buffer) };
    const order = new Int32Array(positions.length + 2);
    byPosition([column, column], positions.length + 1)(1, positions.length + 1, order, 2);
    expect([...order.subarray(2)].map((row) => positions[row - 1])).toEqual(
      positions.toSorted((a, b) => Number(a - b)),
    );
  });
  fc.assert(property, { seed: 1 });
});
