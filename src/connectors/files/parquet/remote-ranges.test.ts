import { afterAll, beforeAll, expect, test, vi } from "vitest";
import { Runtime } from "../../../runtime/runtime.js";
import { Session } from "../../../runtime/session.js";
import { MemoryFileSystem } from "../../../storage/memory-file-system.js";

const ROWS = 400_000;
const COLUMNS = `id, xxhash64(id) a, xxhash64(id, 1) b, int(id % 7) few, date_add(DATE'2020-01-01', int(id / 1000)) day,
  timestamp_seconds(id) at, struct(id % 3 x, array(string(id % 5)) y) nested`;

const [runtime, memory] = [new Runtime(), new MemoryFileSystem()];
const session = new Session(runtime, "tester");
const { signal } = new AbortController();
const sql = async (text) => session.collect(await session.sql(text, signal), signal);
let file = Buffer.of();

beforeAll(async () => {
  runtime.storage.mount("memory", memory);
  await sql(`CREATE TABLE local USING parquet AS SELECT ${COLUMNS} FROM range(${ROWS})`);
  const [[path]] = await sql("SELECT input_file_name() FROM local LIMIT 1");
  file = await runtime.storage.readAll(runtime.storage.absolute(path));
});
afterAll(() => runtime.close());

test.each([
  ["SELECT count(*) FROM t", 0.01],
  ["SELECT max(a) FROM t", 0.35],
  ["SELECT max(nested.y), sum(nested.x) FROM t", 0.05],
  ["SELECT count(*) FROM t WHERE few = 3", 0.05],
  ["SELECT count(*) FROM t WHERE few = 9", 0.01],
  ["SELECT max(a) FROM t WHERE id < 10", 0.2],
  ["SELECT max(a) FROM t WHERE id = 200000", 0.2],
  ["SELECT max(a) FROM t WHERE id >= 399999", 0.1],
  ["SELECT max(a) FROM t WHERE day <= DATE'2020-01-02'", 0.2],
  ["SELECT max(a) FROM t WHERE at > timestamp_seconds(399000)", 0.1],
  ["SELECT max(a), max(_metadata.row_index) FROM t WHERE id < 0", 0.01],
  ["SELECT * FROM t LIMIT 3", 0.35],
  ["SELECT max(a), max(i) FROM (SELECT a, _metadata.row_index i FROM t LIMIT 130000)", 0.25],
])("%s fetches under %d of a file in a store", async (query, share) => {
  await memory.put("memory://bucket/t.parquet", [file]);
  const read = vi.spyOn(memory, "read");
  read.mockClear();
  const answer = await sql(query.replace(/FROM t\b/, "FROM parquet.`memory://bucket/t.parquet`"));
  expect(answer).toEqual(await sql(query.replace(/FROM t\b/, "FROM local")));
  const bytes = read.mock.calls.reduce((sum, [, { start, end }]) => sum + end - start, 0);
  expect(bytes / file.length).toBeLessThan(share);
});
