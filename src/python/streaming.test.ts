import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, onTestFinished, test, vi } from "vitest";
import { python } from "../../test/support/python.js";
import { vectorValues } from "../types/batch.js";
import { field, LONG } from "../types/data-type.js";
import { DEFAULT_SETTINGS } from "../types/settings.js";
import { callingOf } from "./eval-types.js";
import { PythonWorkers, taskSource } from "./host.js";

const folder = mkdtempSync(join(tmpdir(), "emberline-test-"));
const host = { workers: new PythonWorkers(python, true), artifacts: () => undefined };
const [ROW_FUNCTION, MAP_IN_ARROW] = [100, 207];
const BATCH_ROWS = 10_000;

afterAll(async () => {
  await host.workers.close();
  rmSync(folder, { recursive: true });
});

/** The source that calls the `f` which the code defines. */
function sourceOf(evalType, code) {
  const print = `print("%d.%d" % sys.version_info[:2], cloudpickle.dumps(f).hex(), end="")`;
  const program = `import os, sys, time\nfrom pyspark import cloudpickle\n${code}\n${print}`;
  const [pythonVersion, pickled] = execFileSync(python, ["-c", program], { encoding: "utf8" }).split(" ");
  const fn = { name: "f", evalType, pythonVersion, command: Buffer.from(pickled, "hex"), deterministic: true };
  const fields = [field("id", LONG)];
  const calling = callingOf(fn, "scalar", "map");
  return taskSource(host, { ...calling, function: fn, settings: DEFAULT_SETTINGS, inputs: [fields], output: fields });
}

/** Takes one batch from a source over an endless input. */
async function firstValue(source) {
  const input = { batches: 0, isClosed: false };
  async function* endless() {
    try {
      for (; ; input.batches++) yield { length: BATCH_ROWS, columns: [Array(BATCH_ROWS).fill(7n)] };
    } finally {
      input.isClosed = true;
    }
  }
  for await (const { columns, length } of source.produce([endless()], new AbortController().signal))
    return { value: Number(vectorValues(columns[0], LONG, length)[0]), input };
}

test("a row function answers before its input ends, and reads a bounded amount ahead", async () => {
  const { value, input } = await firstValue(sourceOf(ROW_FUNCTION, "f = lambda n: n + 1"));
  expect([value, input.isClosed]).toEqual([8, true]);
  expect(input.batches).toBeLessThan(10);
});

test("an iterator function that is no longer wanted runs its finally block", async () => {
  // However busy the machine is, the worker gets the time that it needs.
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
  onTestFinished(() => vi.useRealTimers());
  const path = join(folder, "cleaned");
  const code = `
def f(batches):
    try: yield from batches
    finally: open(${JSON.stringify(path)}, "w").close()`;
  const { value, input } = await firstValue(sourceOf(MAP_IN_ARROW, code));
  expect([value, input.isClosed, existsSync(path)]).toEqual([7, true, true]);
  expect(input.batches).toBeLessThan(50);
});

test("a function that will not wind up is killed", async () => {
  const path = join(folder, "pid");
  const code = `
def f(batches):
    with open(${JSON.stringify(path)}, "w") as file: file.write(str(os.getpid()))
    yield next(batches)
    time.sleep(1000)`;
  expect((await firstValue(sourceOf(MAP_IN_ARROW, code))).value).toBe(7);
  await vi.waitFor(() => expect(() => process.kill(Number(readFileSync(path, "utf8")), 0)).toThrow("ESRCH"), 10_000);
});
