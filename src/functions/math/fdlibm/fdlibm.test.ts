import { expect, test } from "vitest";
import * as fdlibm from "./index.js";

/** Where a method changes its formula. */
const BOUNDS = [0.2929, 0.3465735912322998, 0.4142, 0.4375, 0.5, 0.6875, 0.975, 1, 1.1875, 2, 2.4375, 22, 38.8].concat([
  709.7822265625,
  709.782712893384,
  710.4758600739439,
  745.1332191019411,
  Math.SQRT2,
  2 ** 28,
  2 ** 53,
]);
const SIZES = [0, Number.NaN, Number.POSITIVE_INFINITY, Number.MAX_VALUE].concat(
  BOUNDS.flatMap((bound) => Array.from({ length: 201 }, (_, i) => bound * (1 + (i - 100) * 2 ** -25))),
  Array.from({ length: 8000 }, (_, i) => 2 ** (i * 0.2622 - 1074)),
  Array.from({ length: 8000 }, (_, i) => (i / 1000) ** 3),
);
const ARGUMENTS = [...SIZES, ...SIZES.map((x) => -x)];

/** Where V8 departs from fdlibm. The recorded cases have Spark's answers for these. */
const DEPARTURES = {
  exp: (x) => x === 1,
  cosh: (x) => Math.abs(x) === 1,
  tanh: (x) => Math.abs(x) < 2 ** -28,
  atan2: (y, x) => x < 0 && Math.abs(y / x) > 2 ** 59,
};

// On other processors V8 is no measure, and conformance/cases/math/last-bits.txt is the test.
test
  .runIf(process.arch === "x64")
  .each("exp expm1 log log10 log1p sinh cosh tanh asinh acosh asin acos atan atan2".split(" "))(
  "%s gives the bits that V8 gives on x86-64",
  (name) => {
    const own = { ...fdlibm }[name];
    const pairs = ARGUMENTS.map((x, i) => [x, ARGUMENTS[(i * 7919) % ARGUMENTS.length]]);
    const differing = pairs.filter((pair) => !Object.is(own(...pair), Math[name](...pair)));
    expect(differing.filter((pair) => !DEPARTURES[name]?.(...pair))).toEqual([]);
  },
);
