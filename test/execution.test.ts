import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { afterAll, expect, test } from "vitest";
import { SparkSession } from "../src/index.js";
import { folderWith } from "./support/files.js";
import { python } from "./support/python.js";
import { pyspark, serve } from "./support/server.js";
import { posixTest } from "./support/system.js";

const server = await serve(["--python", python]);
afterAll(() => server.stop());

/** Python that defines `noting`, a function for `mapInArrow`, and `seen()`, the number of rows that it has had. */
const noting = (folder) => `
path = ${JSON.stringify(join(folder, "seen"))}
def noting(batches):
    for batch in batches:
        with open(path, "a") as file: print(batch.num_rows, file=file)
        yield batch
seen = lambda: sum(map(int, open(path)))`;

test("a function sees each row once, though the query above it falls back", async () => {
  const program = `${noting(folderWith())}
rows = spark.range(100).mapInArrow(noting, "id long")
slow = rows.selectExpr(r"concat(repeat('a', if(id = 7, 27, 1)), '!') RLIKE '^(a+)+\\\\1$' AS m")
print(slow.agg(F.count("m")).first()[0], seen())`;
  expect(await pyspark(server.url, program)).toBe("100 100");
});

test("a function sees each row once, though a write falls back on binaries", async () => {
  const folder = folderWith();
  const program = `${noting(folder)}
out = ${JSON.stringify(join(folder, "out"))}
spark.range(100).mapInArrow(noting, "id long").selectExpr("string(unhex(hex(id + 128))) AS s").write.parquet(out)
print(spark.read.parquet(out).selectExpr("max(hex(s))").first()[0], seen())`;
  expect(await pyspark(server.url, program)).toBe("E3 100");
});

test("a limit stops a chain of Python functions early", async () => {
  const program = `${noting(folderWith())}
rows = spark.range(10**9).mapInArrow(noting, "id long")
odd = rows.where(F.udf(lambda n: n % 2 == 1, "boolean")("id"))
print([row.id for row in rows.limit(3).collect()], [row.id for row in odd.limit(3).collect()], odd.limit(4).count())
print(odd._show_string(2).count("|"), seen() < 10**7)`;
  expect(await pyspark(server.url, program)).toBe("[0, 1, 2] [1, 3, 5] 4\n6 True");
});

posixTest("a download outlasts a pause of the server, with every row once", async () => {
  await using spark = await SparkSession.connect(server.url);
  const query = spark.sql("SELECT regexp_replace(string(id), '(\\\\d)\\\\1', '$1$1') AS s FROM range(400000)");
  const rows = query.collectArrays();
  for (const pause of [600, 600]) {
    await sleep(150);
    server.child.kill("SIGSTOP");
    await sleep(pause);
    server.child.kill("SIGCONT");
  }
  const texts = (await rows).map(([text]) => text);
  expect([texts.length, texts.every((text, id) => text === String(id))]).toEqual([400_000, true]);
});

test("metrics count the rows of text files that the engine reads", async () => {
  const folder = folderWith({
    "csv/a": `n,s\n${`1,${"x".repeat(90)}\n\n`.repeat(200_000)}`,
    "lines/a": "1,x\r\n".concat('2,"a\n\nb"\r\n'.repeat(250_000)),
    "json/a": '{"n": 1}\n'.repeat(300_000).trimEnd(),
  });
  const program = `import os
os.chdir(${JSON.stringify(folder)})
for df in (spark.read.csv(os.path.abspath("csv"), header=True), spark.read.csv(os.path.abspath("lines"), multiLine=True), spark.read.json(os.path.abspath("json"))):
    counted = df.selectExpr("count(*)")
    [[rows]] = counted.collect()
    nodes = counted.executionInfo.metrics.extract_graph()[1].values()
    print(rows, *[metric.value for node in nodes for metric in node.metrics if metric.name == "numOutputRows"])`;
  expect(await pyspark(server.url, program)).toBe("200000 1 200000\n250001 1 250001\n300000 1 300000");
});

test("explain shows the optimized plan under Spark's headings, and metrics count rows", async () => {
  const folder = folderWith({ "year=2024/a.csv": "1,x\n2,y\n", "year=2025/a.csv": "3,z\n" });
  const program = `import json
df = spark.read.schema("n int, s string").csv(${JSON.stringify(folder)}).where("year = 2024 AND n * 2 > 2").select("n")
df.collect()
nodes = df.executionInfo.metrics.extract_graph()[1].values()
rows = [metric.value for node in nodes for metric in node.metrics if metric.name == "numOutputRows"]
print(json.dumps([rows, *(df._explain_string(mode=mode) for mode in ("simple", "extended", "cost"))]))`;
  const [rows, simple, extended, cost] = JSON.parse(await pyspark(server.url, program));
  const headings = (text) => [...text.matchAll(/^== (.*) ==$/gm)].map(([, heading]) => heading);
  expect(rows).toEqual([1, 2]);
  expect(headings(simple)).toEqual(["Physical Plan"]);
  expect(simple).toContain(`[n, year], Location: ${folder} (2 files), PushedFilters: [(year = 2024), ((n * 2) > 2)]`);
  expect(headings(extended)).toEqual([
    "Parsed Logical Plan",
    "Analyzed Logical Plan",
    "Optimized Logical Plan",
    "Physical Plan",
    "DuckDB SQL",
  ]);
  expect(extended).toMatch(/== DuckDB SQL ==\nSELECT .* WHERE /);
  expect(cost).toMatch(/^== Optimized Logical Plan ==\nFilter .*, Statistics\(sizeInBytes=[\d.]+ B\)$/m);
});

test("random values in SQL text last from action to action under the classic rules alone", async () => {
  const program = `
def is_steady():
    frames = [spark.range(2).selectExpr("uuid()", "uuid() AS other"), spark.sql("SELECT rand(), rand() AS other")]
    assert all(row[0] != row[1] for frame in frames for row in frame.collect())
    return [frame.collect() == frame.select("*").collect() for frame in frames]
print(is_steady())
spark.conf.set("spark.emberline.classicDataFrames", "true")
print(is_steady())`;
  expect(await pyspark(server.url, program)).toBe("[False, False]\n[True, True]");
});
