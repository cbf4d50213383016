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

const SKETCHES_BY_GROUP = `SELECT id % 30 AS g, hll_sketch_agg(id, 5) h, theta_sketch_agg(id % 77, 4) t, kll_sketch_agg_bigint(id, 8) k,
  tuple_sketch_agg_double(id % 77, id / 7, 4) u FROM range(1500) GROUP BY 1`;

test.each(["auto", "duckdb"])("running frames give what the same rows give as a group, on %s", (engine) =>
  withServer({}, async (sql) => {
    await sql(`SET spark.emberline.engine = ${engine}`);
    const calls = [
      ...["hll_sketch_agg(g, 4)", "hll_union_agg(h)", "kll_sketch_agg_bigint(g, 8)", "kll_merge_agg_bigint(k)"],
      ...["theta_sketch_agg(g, 4)", "theta_union_agg(t, 4)", "theta_intersection_agg(t)"],
      ...["tuple_sketch_agg_double(g % 23, g, 4)", "tuple_union_agg_double(u, 4)", "tuple_intersection_agg_double(u)"],
      ...["approx_top_k(g % 7, 2, 4)", "approx_top_k_accumulate(g % 7, 4)", "count_min_sketch(g, 0.5D, 0.9D, 1)"],
      ...[
        "bitmap_construct_agg(g)",
        "vector_avg(array(float(g / 3)))",
        "schema_of_variant_agg(parse_json(string(g * 1e9)))",
      ],
    ];
    const over = (start) =>
      sql(`SELECT ${calls.map((call) => `${call} OVER w`)} FROM (${SKETCHES_BY_GROUP})
        WINDOW w AS (ORDER BY g ROWS BETWEEN ${start} PRECEDING AND CURRENT ROW) ORDER BY g`);
    const running = await over("UNBOUNDED");
    expect(running).toHaveLength(30);
    expect(running).toEqual(await over(99));
  }),
);
