import fc from "fast-check";
import { afterAll, beforeAll, expect, test } from "vitest";
import { SparkSession } from "../src/index.js";
import { MemoryFileSystem } from "../src/storage/memory-file-system.js";

/** Stands for a process that is killed: after so many more changes it takes none, until it is revived. */
class MortalFileSystem extends MemoryFileSystem {
  changesLeft = Number.POSITIVE_INFINITY;
  written = new Map();

  async put(file, data, options) {
    this.spend();
    await super.put(file, data, options);
    this.written.set(file, (await this.status(file)).size);
  }

  async delete(path) {
    this.spend();
    await super.delete(path);
  }

  private spend() {
    if (--this.changesLeft < 0) throw Object.assign(new Error("Killed."), { code: "EIO" });
  }
}

let spark: SparkSession;
let disk: MortalFileSystem;
const storage = () => spark.connection.endpoint.transport.runtime.storage;

beforeAll(async () => {
  spark = await SparkSession.local();
});
afterAll(() => spark.stop());

function newDisk() {
  disk = new MortalFileSystem();
  storage().mount("mem", disk);
}

const SCHEMA = "k STRING, t BIGINT, n INT";
const timed = (frame) => frame.selectExpr("k", "timestamp_seconds(t) AS t", "n").withWatermark("t", "20 seconds");
const addFile = (folder, name, rows) =>
  disk.put(`mem://a/${folder}/${String(name).padStart(4, "0")}`, [Buffer.from(rows.map((row) => `${row}\n`).join(""))]);
const streamOf = (folder) => timed(spark.readStream.schema(SCHEMA).csv(`mem://a/${folder}`, { maxFilesPerTrigger: 1 }));
const tableOf = (folder) => timed(spark.read.schema(SCHEMA).csv(`mem://a/${folder}`));

async function run(frame, { changesLeft = Number.POSITIVE_INFINITY } = {}) {
  disk.changesLeft = changesLeft;
  try {
    const writer = frame.writeStream.format("json").option("checkpointLocation", "mem://a/checkpoint");
    const query = await writer.trigger({ availableNow: true }).start("mem://a/out");
    await query.awaitTermination();
    return query;
  } catch (error) {
    if (disk.changesLeft >= 0) throw error;
  } finally {
    disk.changesLeft = Number.POSITIVE_INFINITY;
  }
}

const NEAR = "l.k = r.k AND r.t BETWEEN l.t AND l.t + INTERVAL 7 SECONDS";
const QUERIES = {
  windows: `SELECT k, window.start, count(*), sum(n), avg(n), min(t), median(n), approx_count_distinct(n), sort_array(collect_list(n)),
    round(var_pop(n), 6) FROM l GROUP BY k, window(t, '10 seconds', '5 seconds')`,
  sessions: "SELECT k, session_window, count(*), max(n) FROM l GROUP BY k, session_window(t, '4 seconds')",
  "windows of windows": `SELECT k, window.start, max(c) FROM (SELECT k, window AS w, count(*) AS c FROM l GROUP BY k, window(t, '5 seconds'))
    GROUP BY k, window(w, '20 seconds')`,
  duplicates: () => spark.table("l").dropDuplicates("k", "t").select("k", "t"),
  ...Object.fromEntries(
    ["INNER", "LEFT", "FULL"].map((type) => [
      `${type} join`,
      `SELECT coalesce(l.k, r.k) AS k, l.n AS a, r.n AS b FROM l ${type} JOIN r ON ${NEAR}`,
    ]),
  ),
  "semi join": `SELECT * FROM l SEMI JOIN r ON ${NEAR}`,
  "windows of a join": `SELECT l.k, window.start, count(r.n) FROM l LEFT JOIN r ON ${NEAR}
    GROUP BY l.k, window(l.t, '10 seconds')`,
};

/** Files of rows. Each is at most the watermark's delay behind the latest, so none is late. */
const FILES = fc
  .array(fc.tuple(fc.constantFrom("a", "b", "c"), fc.nat(9), fc.nat(19), fc.option(fc.nat(9)), fc.nat(3)), {
    minLength: 10,
    maxLength: 30,
  })
  .map((draws) => {
    const files = [[]];
    let now = 100;
    for (const [k, step, lag, n, cut] of draws) {
      now += step;
      files.at(-1).push([k, now - lag, n]);
      if (cut === 0) files.push([]);
    }
    return files;
  });

test.for(Object.entries(QUERIES))(
  "%s: a stream that is cut and killed at random ends with the batch query's rows",
  async ([, query]) => {
    const frameOver = async (source) => {
      for (const name of ["l", "r"]) await source(name).createOrReplaceTempView(name);
      return typeof query === "string" ? spark.sql(query) : query();
    };
    const linesOf = async (path) => (await spark.read.text(path).collectArrays()).flat().sort();
    const property = fc.asyncProperty(
      FILES,
      FILES,
      fc.array(fc.nat(25), { minLength: 2, maxLength: 4 }),
      async (l, r, lives) => {
        newDisk();
        for (const [name, files] of Object.entries({ l, r }))
          for (const [i, rows] of files.entries()) await addFile(name, i, rows);
        await (await frameOver(tableOf)).write.json("mem://a/expected");
        const frame = await frameOver(streamOf);
        for (const changesLeft of lives) await run(frame, { changesLeft });
        // Rows from the far future move the watermark past all the others.
        for (const name of ["l", "r"]) await addFile(name, 999, [["z", 10_000, 0]]);
        await run(frame);
        const isOwn = (line) => !line.includes('"z"');
        expect((await linesOf("mem://a/out")).filter(isOwn)).toEqual(await linesOf("mem://a/expected"));
      },
    );
    await fc.assert(property, { seed: 24, numRuns: 4, endOnFailure: true });
  },
);

const keys = (start, count) => Array.from({ length: count }, (_, i) => [`key ${start + i}`, 100, 0]);
const stateFiles = () => disk.list("mem://a/checkpoint/state");

test("a batch writes what it changed, and snapshots let old files go", async () => {
  newDisk();
  await addFile("l", 0, keys(0, 2000));
  for (let i = 1; i < 30; i++) await addFile("l", i, keys(2000 + i, 1));
  const frame = streamOf("l").dropDuplicates("k");
  await run(frame);
  const sizes = [...disk.written].filter(([file]) => file.includes("/state/")).map(([, size]) => size);
  expect(sizes.filter((size) => size > sizes[0] / 10)).toHaveLength(2);
  expect((await stateFiles()).length).toBeLessThan(15);
  await addFile("l", 30, keys(1990, 50));
  expect((await (await run(frame)).lastProgress()).stateOperators).toMatchObject([
    { numRowsTotal: 2040, numRowsUpdated: 11 },
  ]);
});

test("values of every kind survive a restart", async () => {
  newDisk();
  const values = `struct(CAST(X'FF' AS STRING), X'00FF', CAST('NaN' AS DOUBLE), -0.0F, 1.5BD, DATE '0001-01-01', TIME '01:02:03', map(n, array(NULL)),
    parse_json('{"a": [1]}'), make_interval(1, 2, 3), INTERVAL 1 YEAR, INTERVAL 1 DAY, NULL, struct(), 'a' COLLATE UTF8_LCASE, TIMESTAMP_NTZ '9999-01-01')`;
  const over = async (source) => {
    await source("l").createOrReplaceTempView("l");
    return spark.sql(
      `SELECT hex(CAST(first(${values}) AS STRING)) AS text FROM l WHERE k = 'a' OR t > timestamp_seconds(200) GROUP BY t`,
    );
  };
  await addFile("l", 0, [["a", 100, 1]]);
  const expected = await (await over(tableOf)).collect();
  await run(await over(streamOf));
  await addFile("l", 1, [["b", 900, 1]]);
  await run(await over(streamOf));
  expect(await spark.read.json("mem://a/out").collect()).toEqual(expected);
});

test.for([
  ["is missing", (file) => disk.delete(file), /CANNOT_LOAD_STATE_STORE.*is missing/],
  ["is cut short", (file, bytes) => disk.put(file, [bytes.subarray(0, -1)]), /CANNOT_LOAD_STATE_STORE.*is damaged/],
  ["is from a later release", (file) => disk.put(file, [Buffer.from('{"formatVersion":2}\n')]), /format version 2/],
])("a restart fails if a state file %s", async ([, spoil, message]) => {
  newDisk();
  for (const i of [0, 1]) await addFile("l", i, keys(i, 1));
  const frame = streamOf("l").dropDuplicates("k");
  await run(frame);
  const file = "mem://a/checkpoint/state/0";
  await spoil(file, await storage().readAll(file));
  await expect(run(frame)).rejects.toThrow(message);
});
