import { existsSync, readFileSync } from "node:fs";
import { expect, onTestFinished, test, vi } from "vitest";
import { LocalCopies } from "./local-copies.js";
import { MemoryFileSystem } from "./memory-file-system.js";

const MB = 1 << 20;

async function copiesOf(mostIdleBytes) {
  const [memory, copies] = [new MemoryFileSystem(), new LocalCopies(mostIdleBytes)];
  onTestFinished(() => copies.clear());
  for (const name of "abc") await memory.put(`memory://b/${name}`, [Buffer.alloc(MB, name)]);
  const read = vi.spyOn(memory, "read");
  async function use(name, ...ranges) {
    const query = new AbortController();
    const of = await memory.status(`memory://b/${name}`);
    const parts = ranges.length > 0 ? { of, ranges: ranges.map(([start, end]) => ({ start, end })) } : undefined;
    return { path: await copies.get(of, memory, { until: query.signal, parts }), end: () => query.abort() };
  }
  return { use, read, fetched: () => read.mock.calls.map(([, { start, end }]) => [start, end]) };
}

test("a copy gains only the ranges that it lacks, in their places", async () => {
  const { use, fetched } = await copiesOf();
  await use("a", [10, 20], [1000, 1010]);
  const { path } = await use("a", [15, 30], [MB - 2, MB + 5]);
  expect(fetched().flat()).toEqual([10, 20, 1000, 1010, 20, 30, MB - 2, MB]);
  const runs = [...readFileSync(path, "latin1").matchAll(/a+/g)].flatMap((run) => [run.index, run[0].length]);
  expect(runs).toEqual([10, 20, 1000, 10, MB - 2, 2]);
});

test("copies stay while a query uses them, and the longest unused go first", async () => {
  const { use } = await copiesOf(MB);
  const [a, again, b, c] = [await use("a"), await use("a"), await use("b"), await use("c")];
  const present = () => [a, b, c].map(({ path }) => existsSync(path));
  for (const query of [a, b]) query.end();
  expect(present()).toEqual([true, true, true]);
  c.end();
  expect(present()).toEqual([true, false, true]);
  again.end();
  expect(present()).toEqual([true, false, false]);
});

test("a fetch that is cut short fails, and is made again by the next query", async () => {
  const { use, read } = await copiesOf();
  read.mockImplementationOnce(async function* () {
    yield Buffer.from("aaa");
  });
  await expect(use("a")).rejects.toThrow("changed while it was being read");
  expect(readFileSync((await use("a")).path).equals(Buffer.alloc(MB, "a"))).toBe(true);
});
