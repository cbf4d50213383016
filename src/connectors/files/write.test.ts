import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { fileURLToPath } from "node:url";
import { afterEach, describe, expect, onTestFinished, test, vi } from "vitest";
import { fileContext, numbers, readRows, writeFiles } from "../../../test/support/file-context.js";
import { contentsOf, folderWith } from "../../../test/support/files.js";
import { withServer } from "../../../test/support/session.js";
import { posixTest } from "../../../test/support/system.js";
import { Storage } from "../../storage/storage.js";
import { readSource } from "../reads.js";

afterEach(() => vi.restoreAllMocks());

const overwrite = (format, path) => ({ format, path, mode: "overwrite", partitionBy: ["k"], options: {} });

/** A partitioned table of six rows, alone in a folder. */
async function oldTable(format) {
  const folder = folderWith();
  const path = join(folder, "table");
  await writeFiles(numbers(6), overwrite(format, path), fileContext());
  return { folder, path, before: contentsOf(folder) };
}

const script = fileURLToPath(new URL("../../../test/support/overwrite.ts", import.meta.url));

function overwriteInChild(args, shellPrefix = "") {
  const command = [process.execPath, "--import", "tsx", script, ...args];
  return spawnSync("sh", ["-c", `${shellPrefix}exec "$@"`, "sh", ...command], { encoding: "utf8" });
}

describe.each(["parquet", "json"])("an overwrite as %s leaves the old data whole", (format) => {
  test("when the query fails after many rows", async () => {
    const { folder, path, before } = await oldTable(format);
    const writing = writeFiles(numbers(250_000, 249_000), overwrite(format, path), fileContext());
    await expect(writing).rejects.toThrow("REMAINDER_BY_ZERO");
    expect(contentsOf(folder)).toEqual(before);
  });

  test("when it is interrupted", async () => {
    const { folder, path, before } = await oldTable(format);
    const writing = writeFiles(
      numbers(1e10),
      overwrite(format, path),
      fileContext({ run: { signal: AbortSignal.timeout(200) } }),
    );
    await expect(writing).rejects.toThrow("OPERATION_CANCELED");
    expect(contentsOf(folder)).toEqual(before);
  });

  posixTest("when the disk takes no more", async () => {
    const { folder, path, before } = await oldTable(format);
    const { stdout } = overwriteInChild([format, path, "static", "100000"], "ulimit -f 100; ");
    expect(stdout.trim()).toBe("TASK_WRITE_FAILED");
    expect(contentsOf(folder)).toEqual(before);
  });
});

test("a rename that fails undoes those before it", async () => {
  const { folder, path, before } = await oldTable("json");
  const { renameSync } = fs;
  for (const failing of [2, 3, 5, 7]) {
    let count = 0;
    vi.spyOn(fs, "renameSync").mockImplementation((from, to) =>
      renameSync(++count === failing ? `${from}.gone` : from, to),
    );
    const write = { ...overwrite("json", path), options: { partitionoverwritemode: "dynamic" } };
    await expect(writeFiles(numbers(9), write, fileContext())).rejects.toThrow("TASK_WRITE_FAILED");
    expect(contentsOf(folder)).toEqual(before);
  }
});

posixTest.each([
  ["static", 1],
  ["static", 3],
  ["dynamic", 6],
])(
  "after kill -9 in a %s overwrite at rename %i, the next read finds the old data and no litter",
  async (mode, rename) => {
    const { folder, path, before } = await oldTable("json");
    expect(overwriteInChild(["json", path, mode, "9", String(rename)]).signal).toBe("SIGKILL");
    expect(await readRows("json", path)).toHaveLength(6);
    expect(contentsOf(folder)).toEqual(before);
  },
);

test("after kill -9 while files are being made, the old data is whole and nothing partial is visible", async () => {
  const { folder, path, before } = await oldTable("json");
  const child = spawn(process.execPath, ["--import", "tsx", script, "json", path, "static", "10000000000"]);
  onTestFinished(() => void child.kill("SIGKILL"));
  const isStaged = (name) => name.startsWith(".") && name.endsWith(".json");
  await vi.waitUntil(() => fs.readdirSync(folder, { recursive: true }).some(isStaged), { timeout: 50_000 });
  child.kill("SIGKILL");
  await once(child, "exit");
  const visible = Object.entries(contentsOf(folder)).filter(([name]) => !name.startsWith("."));
  expect(Object.fromEntries(visible)).toEqual(before);
  expect(await readRows("json", path)).toHaveLength(6);
  expect(contentsOf(folder)).toEqual(before);
});

test("processes that append to the same folders at once all succeed, with every row", async () => {
  const root = folderWith();
  const appender = fileURLToPath(new URL("../../../test/support/appends.mjs", import.meta.url));
  const children = [1, 2, 3].map(() => spawn(process.execPath, [appender, root, "5"]));
  onTestFinished(() => void children.map((child) => child.kill("SIGKILL")));
  await Promise.all(children.map(({ stdout }) => once(stdout, "readable")));
  for (const { stdin } of children) stdin.end();
  expect(await Promise.all(children.map(({ stdout }) => text(stdout)))).toEqual(children.map(() => "ready\n"));
  for (const name of "01234") expect(await readRows("json", join(root, name))).toHaveLength(60);
});

test("a write that is committed succeeds although its staging folder cannot be removed", async () => {
  const { path } = await oldTable("json");
  vi.spyOn(fs, "rmdirSync").mockImplementation((folder) => fs.readdirSync(`${folder}.gone`));
  await writeFiles(numbers(3), { ...overwrite("json", path), mode: "append" }, fileContext());
  expect(await readRows("json", path)).toHaveLength(9);
});

test("undoing an append leaves what another writer has put in its new folders", async () => {
  const path = join(folderWith(), "table");
  const { renameSync } = fs;
  vi.spyOn(fs, "renameSync").mockImplementation((from, to) => {
    if (to.endsWith("_SUCCESS")) fs.writeFileSync(join(path, "k=0", "theirs"), "kept");
    renameSync(to.endsWith("_SUCCESS") ? `${from}.gone` : from, to);
  });
  const append = { ...overwrite("json", path), mode: "append" };
  await expect(writeFiles(numbers(3), append, fileContext())).rejects.toThrow("which is unchanged");
  expect([fs.readdirSync(path), contentsOf(path)]).toEqual([["k=0"], { "k=0/theirs": "kept" }]);
});

test("a commit that cannot be undone says so, and the next read undoes it", async () => {
  const { folder, path, before } = await oldTable("json");
  const { renameSync } = fs;
  vi.spyOn(fs, "renameSync").mockImplementation((from, to) => renameSync(to === path ? `${from}.gone` : from, to));
  await expect(writeFiles(numbers(9), overwrite("json", path), fileContext())).rejects.toThrow(
    "table. It is partly changed",
  );
  vi.restoreAllMocks();
  expect(await readRows("json", path)).toHaveLength(6);
  expect(contentsOf(folder)).toEqual(before);
});

test("a first write that fails leaves no folder, so it can be tried again", async () => {
  const folder = folderWith();
  const write = { path: join(folder, "new"), mode: "errorIfExists", partitionBy: [], options: {} };
  await expect(writeFiles(numbers(5, 4), write, fileContext())).rejects.toThrow("REMAINDER_BY_ZERO");
  expect(fs.readdirSync(folder)).toEqual([]);
});

test.each(["", "spark.hadoop."])(
  "the setting %smapreduce… turns _SUCCESS off, unless an option says otherwise",
  async (prefix) => {
    const key = "mapreduce.fileoutputcommitter.marksuccessfuljobs";
    const context = fileContext({ settings: { ...fileContext().settings, overrides: { [prefix + key]: "false" } } });
    const isMarked = async (options) => {
      const path = join(folderWith(), "table");
      await writeFiles(numbers(2), { ...overwrite("json", path), options }, context);
      return fs.existsSync(join(path, "_SUCCESS"));
    };
    expect([await isMarked({}), await isMarked({ [key]: "true" })]).toEqual([false, true]);
  },
);

test("a folder can be overwritten with rows read from it", async () => {
  const { path } = await oldTable("parquet");
  const rows = await readSource({ kind: "read", paths: [path], options: {} }, fileContext());
  await writeFiles(rows, { ...overwrite("parquet", path), partitionBy: [] }, fileContext());
  expect(await readRows("parquet", path)).toHaveLength(6);
  expect(fs.readdirSync(path).sort()).toEqual(["_SUCCESS", expect.stringMatching(/^part-00000-.*\.snappy\.parquet$/)]);
});

test("a static partition is emptied even when no rows replace it", async () => {
  const { path } = await oldTable("json");
  await writeFiles(numbers(0), { ...overwrite("json", path), staticPartition: ["1"] }, fileContext());
  expect(fs.readdirSync(path).sort()).toEqual(["_SUCCESS", "k=0", "k=2"]);
});

test("a folder whose parent is closed is overwritten from within", async () => {
  const { folder, path } = await oldTable("json");
  const { ino } = fs.statSync(path);
  await writeFiles(numbers(2), overwrite("json", path), fileContext({ storage: new Storage([path]) }));
  expect(fs.readdirSync(path).sort()).toEqual(["_SUCCESS", "k=0", "k=1"]);
  expect([fs.readdirSync(folder), fs.statSync(path).ino]).toEqual([["table"], ino]);
});

const KEYED = `SELECT id, nullif(id % 3 - 1, 0) n, date_from_unix_date(int(id % 2) * 3000000) d,
  repeat('é', int(id % 2) * 110) || '=x' s`;

test("Parquet files are split by keys of every kind", () =>
  withServer({ warehouse: folderWith() }, async (sql) => {
    await sql(`CREATE TABLE t USING parquet PARTITIONED BY (n, d, s) AS ${KEYED} FROM range(12)`);
    expect(await sql("SELECT id, n, d, s FROM t ORDER BY id")).toEqual(await sql(`${KEYED} FROM range(12)`));
  }));

describe.each([12, 9000, 600_000])("each Parquet file of %d rows in all keeps them in order", (count) => {
  const rows = `SELECT id, nullif(id % 3, 0) n FROM range(${count})`;
  test.each([
    ["after a sort", "PARTITIONED BY (n)", `${rows} ORDER BY n, id DESC`, 3],
    ["after a sort by another column", "PARTITIONED BY (n)", `${rows} ORDER BY id DESC`, 3],
    ["in each task", "", `SELECT /*+ REPARTITION(2, id) */ * FROM (${rows}) SORT BY id DESC`, 2],
    ["under a limit", `OPTIONS (maxRecordsPerFile ${count / 3 - 1}) PARTITIONED BY (n)`, `${rows} ORDER BY id DESC`, 6],
  ])("%s", (_, clauses, query, files) =>
    withServer({ warehouse: folderWith() }, async (sql) => {
      await sql(`CREATE TABLE t USING parquet ${clauses} AS ${query}`);
      const placed = `SELECT *, _metadata.file_path path,
        lag(id) OVER (PARTITION BY _metadata.file_path ORDER BY _metadata.row_index) earlier FROM t`;
      const checks =
        "count(DISTINCT path), count(DISTINCT id), count(*), every(earlier > id), every(n <=> nullif(id % 3, 0))";
      expect(await sql(`SELECT ${checks} FROM (${placed})`)).toEqual([
        [...[files, count, count].map(BigInt), true, true],
      ]);
    }),
  );
});
