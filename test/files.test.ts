// What only whole queries show: how much of a file is read, where values land on disk, and who hears of a warning.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { parquetMetadata } from "hyparquet";
import { afterAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { SparkSession } from "../src/index.js";
import { Runtime } from "../src/runtime/runtime.js";
import { Session } from "../src/runtime/session.js";
import { folderWith } from "./support/files.js";
import { cli, run, serve } from "./support/server.js";

const runtime = new Runtime();
const session = new Session(runtime, "");
afterAll(() => runtime.close());

async function sql(text) {
  const { signal } = new AbortController();
  return session.collect(await session.sql(text, signal), signal);
}

describe("Parquet", () => {
  /** A file of two row groups, with the pages of the chosen columns in one group wiped out. */
  async function damaged(group, names) {
    const folder = join(folderWith(), "out");
    await sql(`INSERT OVERWRITE DIRECTORY r'${folder}' USING parquet
      SELECT id, timestamp_seconds(id) t, -id other FROM range(130000)`);
    const path = join(folder, readdirSync(folder).sort().at(-1));
    const bytes = readFileSync(path);
    for (const { meta_data: chunk } of parquetMetadata(bytes).row_groups[group].columns) {
      const start = Number(chunk.dictionary_page_offset ?? chunk.data_page_offset);
      if (names.includes(chunk.path_in_schema[0])) bytes.fill(0xff, start, start + Number(chunk.total_compressed_size));
    }
    writeFileSync(path, bytes);
    await expect(sql(`SELECT sum(other) FROM parquet.\`${path}\``)).rejects.toMatchObject({
      condition: "FAILED_READ_FILE.NO_HINT",
      parameters: { path: pathToFileURL(path).href },
    });
    return `parquet.\`${path}\``;
  }

  test("columns that a query does not use are not read", async () => {
    expect(await sql(`SELECT sum(id) FROM ${await damaged(0, ["other"])}`)).toEqual([[8449935000n]]);
  });

  test("row groups that a filter rules out are not read", async () => {
    const file = await damaged(0, ["id", "t", "other"]);
    for (const filter of ["id >= 129999", "t >= timestamp_seconds(129999)"]) {
      expect(await sql(`SELECT other FROM ${file} WHERE ${filter}`)).toEqual([[-129999n]]);
    }
  });

  test("ignoreCorruptFiles passes over a file with damaged pages", async () => {
    expect(await sql(`SELECT sum(other) FROM ${await damaged(1, ["other"])} WITH (ignoreCorruptFiles = true)`)).toEqual(
      [[null]],
    );
  });
});

test.each([
  ["csv", (i) => i],
  ["json", (i) => `{"a":"${i}"}`],
  ["text", (i) => i],
])("a limit stops reading %s before the end of a file", async (format, line) => {
  const lines = Array.from({ length: 300_000 }, (_, i) => line(i)).join("\n");
  const folder = folderWith({ "a.gz": gzipSync(lines, { level: 0 }).subarray(0, -100) });
  await sql(`CREATE OR REPLACE TEMPORARY VIEW cut (a string) USING ${format} OPTIONS (path r'${folder}')`);
  expect(await sql("SELECT a FROM cut LIMIT 2")).toEqual([["0"], ["1"]]);
  expect(await sql("SELECT a FROM cut WHERE a LIKE '%0000' LIMIT 2 OFFSET 4")).toEqual([["50000"], ["60000"]]);
  await expect(sql("SELECT a FROM cut WHERE a = 'none' LIMIT 1")).rejects.toThrow("FAILED_READ_FILE");
});

test("a file larger than the heap and the engine's memory is read and written", async () => {
  const folder = folderWith({
    "big.gz": Buffer.concat(new Array(160).fill(gzipSync(`${"x".repeat(999)}\n`.repeat(1000)))),
  });
  const statements = `INSERT OVERWRITE DIRECTORY r'${folder}/out' USING json SELECT * FROM csv.\`${folder}/big.gz\`;
    SELECT sum(length(value)) FROM text.\`${folder}/out\``;
  const { stdout, stderr } = await run(process.execPath, [
    "--max-old-space-size=100",
    cli,
    "sql",
    "--memory-limit",
    "100MB",
    statements,
  ]);
  expect(stdout, stderr).toContain(String(160_000 * (999 + '{"_c0":""}'.length)));
});

test.each(["parquet", "json"])("partition values stay text in the paths of %s files", async (format) => {
  const values = [
    "..",
    "../../x",
    "/abs",
    "a/b=c",
    "%2F",
    "it's",
    '"; --',
    "*",
    "[a]",
    "{a,b}",
    "\\",
    "_x",
    ".x",
    " ",
    "a\nb",
    "é😀",
  ];
  const folder = folderWith();
  const literals = values.map((value, i) => `(${i}, string(x'${Buffer.from(value).toString("hex")}'))`);
  await sql(`CREATE TABLE ${format}_parts USING ${format} PARTITIONED BY (k) LOCATION r'${folder}/t'
    AS SELECT * FROM VALUES ${literals} AS t(i, k)`);
  expect(readdirSync(folder)).toEqual(["t"]);
  expect(readdirSync(join(folder, "t")).filter((name) => name.startsWith("k="))).toHaveLength(values.length);
  expect((await sql(`SELECT k FROM ${format}.\`${folder}/t\` ORDER BY i`)).flat()).toEqual(values);
});

describe("a warning about a file is given once", () => {
  async function readTwice(spark) {
    const path = join(folderWith({ "a.csv": "a;b\n1;2\n" }), "a.csv");
    for (const _ of [1, 2]) await spark.sql(`SELECT * FROM csv.\`${path}\``).collect();
    await spark.stop();
    return `${path}: its cells are separated by semicolons, but it is read as one column. Set sep=";".`;
  }

  test("in the server's log", async () => {
    const server = await serve();
    onTestFinished(() => void server.stop());
    const warning = await readTwice(await SparkSession.connect(server.url));
    await server.stop();
    expect(server.log.split(warning)).toHaveLength(2);
  });

  test("to the local SDK", async () => {
    const onWarning = vi.fn();
    const warning = await readTwice(await SparkSession.local({ onWarning }));
    expect(onWarning.mock.calls).toEqual([[warning]]);
  });
});

test("strings that are not UTF-8 are read from a small Parquet file", async () => {
  const path = fileURLToPath(new URL("../conformance/samples/not-utf8.parquet", import.meta.url));
  expect(await sql(`SELECT hex(s), hex(a[0]) FROM parquet.\`${path}\``)).toEqual([["61FF62", "C3"]]);
});

test("each file of a large write keeps the order of its partition", async () => {
  const folder = join(folderWith(), "out");
  await sql(
    `INSERT OVERWRITE DIRECTORY r'${folder}' USING parquet SELECT id FROM range(0, 900000, 1, 3) SORT BY id DESC`,
  );
  const place = "count(DISTINCT _metadata.file_name), collect_set(id % 300000 + _metadata.row_index)";
  expect(await sql(`SELECT ${place} FROM parquet.\`${folder}\``)).toEqual([[3n, [299999n]]]);
});

test("a Parquet file that is rewritten in place, at once and to the same size, gives its new rows", async () => {
  const folder = folderWith();
  const versions = [];
  for (const value of [1, 2]) {
    const out = join(folder, `out${value}`);
    await sql(
      `INSERT OVERWRITE DIRECTORY r'${out}' USING parquet SELECT ${value} v, xxhash64(id) padding FROM range(30000)`,
    );
    versions.push(readFileSync(join(out, readdirSync(out).sort().at(-1))));
  }
  const path = join(folder, "data.parquet");
  for (const value of [1, 2, 1, 2]) {
    writeFileSync(path, versions[value - 1]);
    expect(await sql(`SELECT count(*) FROM parquet.\`${path}\` WHERE v = ${value}`)).toEqual([[30000n]]);
  }
});
