import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { folderWith } from "../../test/support/files.js";
import { withServer } from "../../test/support/session.js";
import { KernelWorker } from "./worker-pool.js";

vi.mock("node:os", async (original) => ({ ...(await original()), availableParallelism: () => 3 }));

const ROWS = 150_000;

test("with more cores, workers read JSON and make the lines of files, in order", () =>
  withServer({}, async (sql, { executor }) => {
    const worker = executor.workers.borrow("always");
    await vi.waitUntil(() => worker.hasStarted, { timeout: 50_000 });
    executor.workers.giveBack(worker);
    const submit = vi.spyOn(KernelWorker.prototype, "submit");
    const jobs = () => submit.mock.calls.splice(0).map(([{ definition }]) => definition.job);

    await sql("SET spark.emberline.engine = duckdb");
    await sql(`CACHE TABLE t AS SELECT id, concat('{"a": "', id, ',"}') AS j FROM range(${ROWS})`);
    const matches = "SELECT int(count_if(get_json_object(j, '$.a') = id || ',')) FROM t";
    expect(await sql(matches)).toEqual([[ROWS]]);
    expect(jobs().some(({ isPacked }) => isPacked)).toBe(true);

    const path = join(folderWith(), "out");
    await sql(`CREATE TABLE out USING csv LOCATION '${path}' AS SELECT id, concat(id, ',') AS s FROM t`);
    const file = readdirSync(path).find((name) => name.endsWith(".csv"));
    const lines = Array.from({ length: ROWS }, (_, id) => `${id},"${id},"\n`);
    expect(readFileSync(join(path, file), "utf8") === lines.join("")).toBe(true);
    expect(jobs().some(({ lines }) => lines)).toBe(true);
  }));
