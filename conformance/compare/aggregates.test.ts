// The engine's own ways through groups and frames, on more rows than the cases have.
import { afterAll, expect, test } from "vitest";
import { Embedded } from "./embedded.js";

const embedded = new Embedded();
afterAll(() => embedded.close());

/** The generator hides how few the rows are. `k` is never 11, and groups 5 and 6 of `g` have no `x`. */
const rows = (count, partitions = 1) => `(SELECT id, id % 7 g, nullif(int(id * 7919 % 13), 11) k, id DIV 3 peer,
  CASE WHEN id % 7 < 5 AND id % 10 > 0 THEN (id * 104729 % 1009 - 300) / 8D END x,
  if(id % 9 = 0, NULL, concat(repeat('é', id % 8), id * 31 % 101)) s, id * id * 7919000 - 5 big
  FROM range(0, ${count}, 1, ${partitions}) LATERAL VIEW explode(array(0)) once)`;

async function answer(query, engine = "duckdb") {
  return structuredClone(await embedded.collect(await embedded.analyze(query, {}), engine));
}

async function expectAgreement(query) {
  expect(await answer(query)).toEqual(await answer(query, "auto"));
}

const PACKED = `percentile_approx(x, array(0, 0.3, 1)), percentile_approx(big, 0.5, 20), percentile(x, array(0.1, 0.9)),
  median(k), percentile_approx(decimal(x), 0.7), percentile_disc(0.4) WITHIN GROUP (ORDER BY x DESC), skewness(x),
  covar_samp(x, id), approx_count_distinct(s), approx_count_distinct(x, 0.2), collect_set(s), collect_set(big),
  collect_set(k) FILTER (WHERE g > 1), collect_list(s), collect_list(x) RESPECT NULLS, mode(k), max(s) FILTER (WHERE k > 3),
  first(s) FILTER (WHERE k > 9), last(x, true), min_by(s, x) FILTER (WHERE k > 9), first(-0D * id) FILTER (WHERE k > 9)`;

test.for(["GROUP BY g ORDER BY g", "", "WHERE id < 0", "GROUP BY peer ORDER BY peer"])(
  "packed groups give the evaluator's answers with '%s'",
  (clause) => expectAgreement(`SELECT ${PACKED} FROM ${rows(900)} ${clause}`),
);

test("a packed group is split into partitions as the evaluator splits it", () =>
  expectAgreement(`SELECT ${PACKED} FROM ${rows(901, 3)}`));

test("the engine's percentiles of many rows are the kernel's", async () => {
  const query = (end) =>
    `SELECT median(id * id), percentile(id / 7, 0.33) FROM (SELECT * FROM range(${end}) LIMIT 1000)`;
  expect(await answer(query(1e10))).toEqual(await answer(query(1000)));
});

test("collected values keep their order, though several threads gather them", async () => {
  const table = "(SELECT id FROM range(150000) UNION ALL SELECT id FROM range(150000, 300000))";
  const numbered = `(SELECT id, row_number() OVER (ORDER BY 1) FROM ${table})`;
  const lists = `SELECT id % 3 g, collect_list(id) l FROM ${numbered} GROUP BY g`;
  expect(await answer(`SELECT l = sequence(g, 299999, 3) FROM (${lists})`)).toEqual([[true], [true], [true]]);
});

const VALUES = [0, 1, 2, 3, 4, 5, 6, 7, 11, "NULL", "7 AS again"];

test.for([
  "sum(x)",
  "count(x) c, avg(k + x) a",
  "first(s) f, collect_list(s) l, collect_set(g) d",
  "count(DISTINCT s) c, max_by(s, id) m, percentile_approx(x, 0.5) p",
  // The value 12 is not listed, so its rows raise nothing.
  "min(1 / (k - 12))",
])("a pivot of %s gives the evaluator's answers", async (measures) => {
  const pivoted = (keys) => `SELECT * FROM (SELECT ${keys}, k, x, s, id, g FROM ${rows(400)})
    PIVOT (${measures}, max(x + id + g + length(s)) rest FOR k IN (${VALUES}))`;
  await expectAgreement(`${pivoted("peer % 50 p")} ORDER BY p`);
  await expectAgreement(`${pivoted("peer % 50 p")} LIMIT 9`);
});

test.for(["GROUP BY peer ORDER BY peer", "", "WHERE id < 0"])(
  "conditional aggregates are a pivot with '%s'",
  (clause) => {
    const cells = Array.from(
      { length: 12 },
      (_, i) => `sum(CASE WHEN k = ${i} THEN x END), count(1) FILTER (WHERE k = ${i})`,
    );
    return expectAgreement(`SELECT ${cells} FROM ${rows(400)} ${clause}`);
  },
);

test.for(["decimal(k / 2)", "CAST(k / 2 AS DECIMAL(20, 3))", "k / 2", "string(k)"])(
  "a pivot finds the values of %s",
  (subject) => {
    const cells = Array.from({ length: 10 }, (_, i) => `count(CASE WHEN ${subject} = ${i / 2} THEN 1 END)`);
    return expectAgreement(`SELECT ${cells} FROM ${rows(99)}`);
  },
);

test("frames and pivots work in subqueries, correlated or not", () => {
  const cells = Array.from({ length: 9 }, (_, i) => `count(CASE WHEN k = ${i} THEN 1 END) * ${i}`).join(" + ");
  const frames = "SELECT percentile_approx(x, 0.5, 9) OVER (ORDER BY id) + max_by(id, k) OVER () v";
  return expectAgreement(`SELECT (SELECT max(v) FROM (${frames} FROM ${rows(99)})),
    (SELECT ${cells} FROM ${rows(99)} WHERE g = o.id) FROM range(3) o ORDER BY o.id`);
});

const RUNNING = [
  "kurtosis(x)",
  "regr_slope(x, id)",
  "approx_count_distinct(s)",
  "percentile(x, array(0.2, 0.5))",
  "percentile_approx(x, 0.3)",
  "collect_set(k)",
  "max_by(s, k)",
  "min(struct(k, s))",
  "last(array(x))",
  "mode(id * id % 97)",
  "mode(k, true)",
  "histogram_numeric(x, 4)",
  "regr_avgx(x, k)",
  "avg(make_dt_interval(k))",
  "skewness(x) FILTER (WHERE k > 4)",
];

test.for(["CURRENT ROW", "2 PRECEDING", "3 FOLLOWING"])(
  "a frame that runs up to %s equals one that slides",
  async (end) => {
    const query = (start) => `SELECT * FROM (SELECT id, ${RUNNING.map((call) => `${call} OVER w`)} FROM ${rows(250)}
    WINDOW w AS (PARTITION BY g ORDER BY peer DESC ROWS BETWEEN ${start} PRECEDING AND ${end})) WHERE id % 2 = 0 ORDER BY id`;
    const sliding = await answer(query(999), "auto");
    expect(await answer(query("UNBOUNDED"))).toEqual(sliding);
    expect(await answer(query("UNBOUNDED"), "auto")).toEqual(sliding);
  },
);

test.for(["CURRENT ROW", "2 PRECEDING"])("rows that tie share a running frame up to %s", async (end) => {
  const query = (start) => `SELECT id, collect_set(k) OVER w, percentile(x, 0.3) OVER w, approx_count_distinct(s) OVER w
    FROM ${rows(250)} WINDOW w AS (ORDER BY peer RANGE BETWEEN ${start} PRECEDING AND ${end}) ORDER BY id`;
  expect(await answer(query("UNBOUNDED"))).toEqual(await answer(query(999), "auto"));
});

test("a running mode follows its table as that grows", async () => {
  const query = (start) => `SELECT mode(id * 7 % 150) OVER (ORDER BY id ROWS ${start} PRECEDING) FROM range(200)`;
  expect(await answer(query("UNBOUNDED"))).toEqual(await answer(query(999), "auto"));
});

test("a running frame goes on from batch to batch", async () => {
  const running = `SELECT id, percentile(id, 0.25) OVER (PARTITION BY id % 2 ORDER BY id) p FROM range(20000)`;
  expect(await answer(`SELECT count_if(p = id % 2 + (id DIV 2) / 2) FROM (${running})`)).toEqual([[20_000n]]);
});

test("a running frame is computed once, though the engine may read its rows twice for a later window", async () => {
  const running = `SELECT id, percentile(id, 0) OVER (PARTITION BY id % 2 ORDER BY id ROWS UNBOUNDED PRECEDING) p FROM range(20000)`;
  const totals = `SELECT sum(p) OVER (PARTITION BY id % 2) total FROM (${running})`;
  expect(await answer(`SELECT DISTINCT total FROM (${totals}) ORDER BY total`)).toEqual([[0], [10_000]]);
});

test("an aggregate of a whole partition gives the evaluator's answers", () =>
  expectAgreement(`SELECT id, ${RUNNING.map((call) => `${call} OVER (PARTITION BY k)`)}, percentile(x, 0.9) OVER ()
    FROM ${rows(250)} ORDER BY id`));
