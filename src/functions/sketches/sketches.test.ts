import fc from "fast-check";
import { expect, test } from "vitest";
import { answerOrRefusal, damaged, fuzzing } from "../../../test/support/arbitrary.js";
import { withServer } from "../../../test/support/session.js";
import { Kll, rankOf } from "./datasketches/kll.js";
import { readKll, writeKll } from "./datasketches/kll-format.js";

test.each([
  ["hll_sketch_agg(id % 20)", "hll_sketch_estimate(hll_union(?, ?))"],
  ["hll_sketch_agg(id, 4)", "hll_sketch_estimate(hll_union(?, ?))"],
  ["theta_sketch_agg(id, 4)", "theta_sketch_estimate(theta_union(theta_intersection(?, ?), ?))"],
  ["tuple_sketch_agg_integer(id, 1, 4)", "tuple_sketch_summary_integer(tuple_intersection_integer(?, ?))"],
  ["kll_sketch_agg_bigint(id, 8)", "kll_sketch_get_quantile_bigint(kll_sketch_merge_bigint(?, ?), 0.5)"],
  ["approx_top_k_accumulate(string(id % 5)).sketch", "approx_top_k_estimate(struct(?, 9, '', 'item string not null'))"],
])("a damaged %s gives an answer or Spark's error", (making, using) =>
  withServer({}, async (sql) => {
    const use = (bytes) => sql(`SELECT ${using.replaceAll("?", `x'${Buffer.from(bytes).toString("hex")}'`)}`);
    const [[sketch]] = await sql(`SELECT ${making} FROM range(100)`);
    expect(await use(sketch)).toHaveLength(1);
    await expect(use(sketch.subarray(0, 18))).rejects.toThrow(/no sketch/);
    await fc.assert(
      fc.asyncProperty(damaged(sketch), (bytes) => answerOrRefusal(() => use(bytes))),
      fuzzing(200),
    );
  }),
);

test.each([1, 7, 400])("the ranks of a KLL sketch that is merged from %i are within its stated error", (count) => {
  const [n, parts] = [200_000, Array.from({ length: count }, () => new Kll(200))];
  for (let i = 0; i < n; i++) parts[i % count].add((i * 7919) % n);
  const merged = parts.map((part) => readKll(writeKll(part, "double"), "double")).reduce((a, b) => a.merge(b));
  const steps = merged.cumulative();
  expect([merged.n, merged.retained < 700]).toEqual([n, true]);
  for (let value = 0; value < n; value += 1000) expect(Math.abs(rankOf(steps, value) - value / n)).toBeLessThan(0.0133);
});
