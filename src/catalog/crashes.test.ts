import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, readdirSync, renameSync } from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { fileURLToPath } from "node:url";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { contentsOf, folderWith } from "../../test/support/files.js";
import { withServer } from "../../test/support/session.js";
import { posixTest, signalOf } from "../../test/support/system.js";

const OLD = ["t 8 0", "t 9 1"];
const AFTER = {
  "INSERT INTO": ["t 0 1", "t 1 2", ...OLD],
  "INSERT OVERWRITE": ["t 0 1", "t 1 2"],
  saveAsTable: ["t 0 1", "t 1 2"],
  CREATE: [...OLD, "u 0 1", "u 1 2"],
};

const script = fileURLToPath(new URL("../../test/support/table-write.mjs", import.meta.url));

function startWrite(warehouse, kind, rowCount, fatalStep = 0) {
  const child = spawn(process.execPath, [script, warehouse, kind, rowCount, fatalStep].map(String));
  onTestFinished(() => void child.kill("SIGKILL"));
  const ended = Promise.all([text(child.stdout), once(child, "exit")]);
  return {
    child,
    outcome: ended.then(([printed, [code, signal]]) => signalOf(code, signal) ?? (printed.trim() || code)),
  };
}

/** Sends a signal to an endless write once it has begun a file. */
async function stopWrite(warehouse, kind, signal) {
  const { child, outcome } = startWrite(warehouse, kind, 1e10);
  const isStaged = (name) => name.startsWith(".") && name.includes("part-");
  await vi.waitUntil(() => readdirSync(warehouse, { recursive: true }).some(isStaged), { timeout: 50_000 });
  child.kill(signal);
  return outcome;
}

async function oldWarehouse() {
  const warehouse = folderWith();
  await withServer({ warehouse }, (sql) =>
    sql("CREATE TABLE t USING json PARTITIONED BY (k) AS SELECT * FROM VALUES (8L, 0), (9L, 1) v(n, k)"),
  );
  return warehouse;
}

/** Every row of every table, as a new server finds them. Then it checks that the tables can be made anew. */
function rowsAfterRestart(warehouse) {
  return withServer({ warehouse }, async (sql) => {
    const rows = [];
    for (const [, name] of await sql("SHOW TABLES"))
      rows.push(...(await sql(`SELECT n, k FROM ${name}`)).map((row) => `${name} ${row.join(" ")}`));
    await sql("CREATE TABLE IF NOT EXISTS u USING json AS SELECT 1 n");
    expect(readdirSync(warehouse).sort()).toEqual(["_catalog.json", "_catalog.lock", "t", "u"]);
    return rows.sort();
  });
}

describe.each(Object.keys(AFTER))("%s", (kind) => {
  posixTest("that is interrupted leaves the warehouse as it was", async () => {
    const warehouse = await oldWarehouse();
    const before = contentsOf(warehouse);
    expect(await stopWrite(warehouse, kind, "SIGINT")).toBe("OPERATION_CANCELED");
    expect(contentsOf(warehouse)).toEqual(before);
  });

  test("that is killed while it makes files leaves the old rows after a restart", async () => {
    const warehouse = await oldWarehouse();
    expect(await stopWrite(warehouse, kind, "SIGKILL")).toBe("SIGKILL");
    expect(await rowsAfterRestart(warehouse)).toEqual(OLD);
  });

  test("that is killed at any step of its commit leaves the old rows or the new after a restart", async () => {
    const outcomes = [];
    for (let outcome = "SIGKILL"; outcome !== 0; ) {
      const warehouse = await oldWarehouse();
      outcome = await startWrite(warehouse, kind, 2, outcomes.length + 1).outcome;
      expect(["SIGKILL", 0]).toContain(outcome);
      outcomes.push(await rowsAfterRestart(warehouse));
    }
    // Only the last step, which removes the journal, comes after the change has been made.
    expect(outcomes.length).toBeGreaterThan(4);
    expect(outcomes).toEqual([...outcomes.slice(2).map(() => OLD), AFTER[kind], AFTER[kind]]);
  });
});

test("a crash is mended in a warehouse that has been moved since", async () => {
  const [warehouse, moved] = [await oldWarehouse(), join(folderWith(), "moved")];
  expect(await startWrite(warehouse, "saveAsTable", 2, 4).outcome).toBe("SIGKILL");
  cpSync(warehouse, moved, { recursive: true });
  expect(await rowsAfterRestart(moved)).toEqual(OLD);
});

test("a crash in a container that has gone since is mended too", async () => {
  const warehouse = await oldWarehouse();
  expect(await startWrite(warehouse, "saveAsTable", 2, 4).outcome).toBe("SIGKILL");
  for (const folder of [warehouse, join(warehouse, ".t.emberline-staging")])
    for (const name of readdirSync(folder).filter((each) => each.includes("@")))
      renameSync(join(folder, name), join(folder, name.replace(/@.*@/, "@3f2a9c1d7b10@")));
  expect(await rowsAfterRestart(warehouse)).toEqual(OLD);
});
