import { setTimeout as sleep } from "node:timers/promises";
import { afterAll, expect, onTestFinished, test } from "vitest";
import {
  LARGE,
  LARGER_THAN_MEMORY,
  largeDocuments,
  OVERSIZED,
  RUNAWAY_PYTHON,
  RUNAWAYS,
  STORED,
} from "../bench/server/queries.js";
import { SparkSession } from "../src/index.js";
import { python } from "./support/python.js";
import { pyspark, serve } from "./support/server.js";

const server = await serve(["--memory-limit", "64MB", "--python", python, "--stop-with-stdin"]);
const bystander = await SparkSession.connect(server.url);

afterAll(async () => {
  await bystander.stop();
  // The server exits only once every query that was interrupted has really stopped.
  server.child.stdin.end();
  expect(await server.exited).toEqual([0, null]);
  expect(server.log).toBe("");
});

async function connect() {
  const spark = await SparkSession.connect(server.url);
  onTestFinished(() => spark.stop());
  return spark;
}

const conditionOf = (spark, query) =>
  spark
    .sql(query)
    .collect()
    .then(
      () => "none",
      ({ condition }) => condition,
    );

async function expectOthersAnswered() {
  expect(Number(await bystander.range(300_000).count())).toBe(300_000);
}

async function expectInterruptible(queries, setUp) {
  const spark = await connect();
  if (setUp) await spark.sql(setUp);
  if (queries[0].includes("stored")) await spark.sql(STORED);
  if (queries[0].includes("large")) await spark.sql(LARGE);
  const outcomes = queries.map((query) => conditionOf(spark, query));
  await sleep(700);
  await expectOthersAnswered();
  await spark.interruptAll();
  expect(await Promise.all(outcomes)).toEqual(queries.map(() => "OPERATION_CANCELED"));
}

test.each(Object.keys(RUNAWAYS))("others are answered during %s, which an interrupt ends", (name) =>
  expectInterruptible([RUNAWAYS[name]]),
);

test("others are answered while large JSON documents are read, which an interrupt ends", async () => {
  using documents = largeDocuments();
  for (const query of Object.values(documents.runaways)) await expectInterruptible([query], documents.view);
});

test.each(["auto", "duckdb"])(
  "a function that moves to another thread gives its answer, with the engine %s",
  async (engine) => {
    const spark = await connect();
    await spark.conf.set("spark.emberline.engine", engine);
    await spark.sql("CACHE TABLE numbers AS SELECT id, repeat('1', 1500000 + int(id)) s FROM range(2)");
    const query = "SELECT length(nvl(string(try_cast(s AS DECIMAL)), s)) FROM numbers ORDER BY id";
    expect(await spark.sql(query).collectArrays()).toEqual([[1_500_000], [1_500_001]]);
  },
);

test("aggregates that move to another thread give what they give on the server's", async () => {
  const roomy = await serve([]);
  onTestFinished(() => roomy.stop());
  await using spark = await SparkSession.connect(roomy.url);
  await spark.sql("CACHE TABLE drawn AS SELECT id, id % 3 k, int(rand() * 1000) r FROM range(1500000)");
  const aggregates = `k, sum(r), percentile_approx(r, 0.5) FILTER (WHERE id < 900), histogram_numeric(r, 4) FILTER (WHERE id < 900),
    collect_set(named_struct('d', decimal(r), 's', string(r), 'a', array(r > 500))) FILTER (WHERE id < 30)`;
  const answer = (more) =>
    spark.sql(`SELECT ${aggregates} ${more} FROM drawn GROUP BY ROLLUP (k) ORDER BY k`).collectArrays();
  // This one has so many values that it moves at once.
  const moved = await answer(", histogram_numeric(5 + k - k, 2)");
  expect(moved.map((row) => row.slice(0, -1))).toEqual(await answer(""));
  const total = (bins) => bins.reduce((sum, { y }) => sum + y, 0);
  expect(moved.map((row) => total(row.at(-1)))).toEqual([1_500_000, 500_000, 500_000, 500_000]);

  const framed = `SELECT id, histogram_numeric(id, 2) OVER (ORDER BY id ROWS 999 PRECEDING) h FROM range(2000) ORDER BY id`;
  const heights = (await spark.sql(framed).collect()).map(({ h }) => total(h));
  expect(heights).toEqual(Array.from({ length: 2000 }, (_, id) => Math.min(id + 1, 1000)));
});

test("kernels give the same rows and errors on workers, in their order", async () => {
  const spark = await connect();
  await spark.sql("CACHE TABLE words AS SELECT id, chr(65 + id % 26) || id AS word FROM range(300000)");
  const rows = await spark
    .sql("SELECT format_string('%s.', word), str_to_map(word, '[A-Z]') FROM words")
    .collectArrays();
  expect(rows.filter(([text], id) => text !== `${String.fromCharCode(65 + (id % 26))}${id}.`)).toEqual([]);
  expect([rows.length, [...rows[299_012][1].keys()]]).toEqual([300_000, ["", "299012"]]);
  const failing = "SELECT max(to_number(if(id = 299999, word, '1'), '9')) FROM words";
  expect(await conditionOf(spark, failing)).toBe("INVALID_FORMAT.MISMATCH_INPUT");
});

test("seeded random values are the same on a worker", async () => {
  const spark = await connect();
  const total = async (value) =>
    (
      await spark.sql(`SELECT sum(n * id) FROM (SELECT id, ${value} n FROM range(0, 300000, 1, 1))`).collectArrays()
    )[0][0];
  expect(await total("length(repeat('a', int(rand(7) * 9)))")).toBe(await total("int(rand(7) * 9)"));
});

test("a regular expression that runs away after rows were sent moves to a thread that an interrupt ends", () =>
  expectInterruptible([
    `SELECT id, concat(repeat('a', if(id < 9000, 1, 60)), '!') RLIKE '^(a+)+\\\\1$' FROM range(1000000)`,
  ]));

test("SQL functions that double, and a runaway pattern of column names, are refused", async () => {
  const spark = await connect();
  await spark.sql("CREATE TEMPORARY FUNCTION f0(x INT) RETURN x");
  for (let i = 0; i < 6; i++) await spark.sql(`CREATE TEMPORARY FUNCTION f${i + 1}(x INT) RETURN f${i}(x) + f${i}(x)`);
  expect(await conditionOf(spark, `SELECT ${Array(1000).fill("f6(1)")}`)).toBe("EMBERLINE_LIMIT_EXCEEDED");
  await spark.conf.set("spark.sql.parser.quotedRegexColumnNames", "true");
  const query = `SELECT \`(a+)+\\1b\` FROM (SELECT 1 ${"a".repeat(60)})`;
  expect(await conditionOf(spark, query)).toBe("EMBERLINE_LIMIT_EXCEEDED");
});

test("others are answered during a Python function, whose process an interrupt ends", async () => {
  expect(await pyspark(server.url, RUNAWAY_PYTHON)).toMatch(/^[\d.]+ [\d.]+$/);
});

test("others are answered during eight endless queries", () =>
  expectInterruptible(Array(8).fill(RUNAWAYS["an aggregate in the engine"])));

test.each(Object.keys(LARGER_THAN_MEMORY))("%s larger than the memory limit finishes", async (name) => {
  const [{ n }] = await (await connect()).sql(LARGER_THAN_MEMORY[name](6_000_000)).collect();
  expect(Number(n)).toBe(6_000_000);
});

test("what cannot spill fails alone", async () => {
  const query = "SELECT size(collect_list(id)) FROM range(100000000)";
  expect(await conditionOf(await connect(), query)).toBe("EMBERLINE_LIMIT_EXCEEDED");
  await expectOthersAnswered();
});

test("values that would fill the heap fail their query alone", async () => {
  const small = await serve([], { NODE_OPTIONS: "--max-old-space-size=300" });
  onTestFinished(() => small.stop());
  await using spark = await SparkSession.connect(small.url);
  for (const value of ["array_repeat(id, 1000000)", "upper(repeat('é', 2000000 + int(id)))"]) {
    expect(await conditionOf(spark, `SELECT ${value} FROM range(2000)`)).toBe("EMBERLINE_LIMIT_EXCEEDED");
  }
  expect(Number(await spark.range(300_000).count())).toBe(300_000);
});

test.each(Object.keys(OVERSIZED))("%s is refused", async (name) => {
  expect(await conditionOf(await connect(), OVERSIZED[name])).toBe("EMBERLINE_LIMIT_EXCEEDED");
  await expectOthersAnswered();
});

test("fifty clients at once each get their own rows from the engine", async () => {
  const client = async (_, i) => {
    const spark = await connect();
    await spark.conf.set("spark.sql.session.timeZone", `+00:${String(i).padStart(2, "0")}`);
    await spark.range(250_000 + i).createTempView("v");
    const [{ n, m }] = await spark.sql("SELECT int(count(*)) n, max(minute(timestamp_micros(id))) m FROM v").collect();
    expect([n, m]).toEqual([250_000 + i, i]);
  };
  await Promise.all(Array.from({ length: 50 }, client));
});
