import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { folderWith } from "../../../test/support/files.js";
import { withServer } from "../../../test/support/session.js";
import { Runtime } from "../../runtime/runtime.js";

function lockedBy(text, secondsAgo = 0) {
  const warehouse = folderWith({ "_catalog.lock": text });
  const time = Date.now() / 1000 - secondsAgo;
  utimesSync(join(warehouse, "_catalog.lock"), time, time);
  return warehouse;
}

const ended = spawnSync(process.execPath, ["-e", ""]).pid;

test("a second server on a warehouse is refused until the first has stopped", async () => {
  const warehouse = folderWith();
  await withServer({ warehouse }, async () => expect(() => new Runtime({ warehouse })).toThrow(/Another server/));
  expect(await withServer({ warehouse }, (sql) => sql("SHOW DATABASES"))).toEqual([["default"]]);
});

test.each([
  ["a process that has ended", `${ended} ${hostname()}\n`, 0],
  ["an earlier process with our id", `${process.pid} ${hostname()} token\n`, 0],
  ["a process whose id has been reused", `${process.ppid} ${hostname()} token\n`, 100],
  ["a container that ended long ago", "1 3f2a9c1d7b10\n", 100],
  ["a container that has just ended", "1 3f2a9c1d7b10 token\n", 0],
  ["a server that could not write it", "", 100],
])("the lock of %s is taken over", async (_, text, age) => {
  expect(await withServer({ warehouse: lockedBy(text, age) }, (sql) => sql("SHOW TABLES"))).toEqual([]);
});

test.each([
  ["that has a heartbeat", `${process.ppid} ${hostname()} token\n`, 0],
  ["of a release with no heartbeat", `${process.ppid} ${hostname()}\n`, 100],
])("the lock of a running process %s is not", (_, text, age) => {
  expect(() => new Runtime({ warehouse: lockedBy(text, age) })).toThrow(/Another server/);
});

test("nor is a lock that a server in another container keeps touching", async () => {
  const warehouse = lockedBy("1 3f2a9c1d7b10 token\n");
  const script = "setInterval(() => console.log(fs.utimesSync(process.argv[1], new Date(), new Date())), 50)";
  const holder = spawn(process.execPath, ["-e", script, join(warehouse, "_catalog.lock")]);
  onTestFinished(() => void holder.kill());
  await once(holder.stdout, "data");
  expect(() => new Runtime({ warehouse })).toThrow(/process 1 on 3f2a9c1d7b10/);
});

test("a server keeps touching its lock", async () => {
  const warehouse = folderWith();
  const lock = join(warehouse, "_catalog.lock");
  await withServer({ warehouse }, async () => {
    utimesSync(lock, 0, 0);
    await vi.waitFor(() => expect(statSync(lock).mtimeMs).toBeGreaterThan(0), { timeout: 20_000 });
  });
});

test("a server that has lost its lock changes nothing, and leaves the new holder's", async () => {
  const warehouse = folderWith();
  const lock = join(warehouse, "_catalog.lock");
  await withServer({ warehouse }, async (sql) => {
    await sql("CREATE TABLE t USING json AS SELECT 1 a");
    writeFileSync(lock, "1 other token\n");
    for (const text of ["INSERT INTO t VALUES (2)", "DROP TABLE t", "CREATE VIEW v AS SELECT 1 a"])
      await expect(sql(text)).rejects.toThrow(/no longer holds the lock/);
    expect(await sql("TABLE t")).toEqual([[1]]);
  });
  expect(readFileSync(lock, "utf8")).toBe("1 other token\n");
});
