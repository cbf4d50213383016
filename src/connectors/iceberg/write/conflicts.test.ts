import { readdirSync } from "node:fs";
import { expect, test, vi } from "vitest";
import { withIceberg } from "../../../../test/support/iceberg.js";
import { Storage } from "../../../storage/storage.js";

const ON_READ = "'write.delete.mode' = 'merge-on-read', 'write.update.mode' = 'merge-on-read'";
const SNAPSHOT = "'write.delete.isolation-level' = 'snapshot'";
const COMPACT = "CALL ice.system.rewrite_data_files('db.t', options => map('rewrite-all', 'true'))";

/** Runs `rival` on another server just before `statement` first tries to commit. */
function race(statement, rival, properties = "a = 'b'") {
  const on = (text) => text.replaceAll("$t", "ice.db.t");
  return withIceberg(async (sql, warehouse) => {
    await sql(`CREATE TABLE ice.db.t USING iceberg PARTITIONED BY (p) TBLPROPERTIES (${properties}, 'commit.retry.min-wait-ms' = 1)
      AS SELECT * FROM VALUES (1, 0), (2, 0), (3, 1) v(id, p)`);
    const { put } = Storage.prototype;
    const spy = vi.spyOn(Storage.prototype, "put").mockImplementation(async function (...args) {
      if (args[0].endsWith(".metadata.json")) {
        spy.mockRestore();
        await withIceberg((other) => other(on(rival)), warehouse);
      }
      return put.apply(this, args);
    });
    const outcome = await sql(on(statement)).then(
      () => "done",
      (error) => /exceptions\.(\w+)Exception/.exec(error.message)?.[1] ?? error,
    );
    const [[known]] = await sql(
      `SELECT (SELECT count(DISTINCT file_path) FROM ice.db.t.all_files) + count(*) FROM ice.db.t.snapshots`,
    );
    const stored = readdirSync(warehouse, { recursive: true }).filter((name) => /\.parquet$|snap-/.test(name));
    expect(stored, "the files of an attempt that lost are deleted").toHaveLength(Number(known));
    return [outcome, (await sql("SELECT id FROM ice.db.t ORDER BY id")).join()];
  });
}

test.each([
  ["INSERT INTO $t VALUES (4, 0)", "INSERT INTO $t VALUES (5, 0)", "done", "1,2,3,4,5"],
  ["INSERT INTO $t VALUES (4, 0)", "ALTER TABLE $t ADD COLUMN k INT FIRST", "done", "1,2,3,4"],
  ["INSERT OVERWRITE $t VALUES (4, 0)", "INSERT INTO $t VALUES (5, 1)", "done", "4"],
  ["DELETE FROM $t WHERE id = 1", "INSERT INTO $t VALUES (5, 0)", "done", "2,3,5"],
  ["DELETE FROM $t WHERE id = 1", "INSERT INTO $t VALUES (1, 1)", "Validation", "1,1,2,3"],
  ["DELETE FROM $t WHERE id = 1", "INSERT INTO $t VALUES (1, 1)", "done", "1,2,3", SNAPSHOT],
  ["DELETE FROM $t WHERE id = 1", "DELETE FROM $t WHERE id = 2", "Validation", "1,3", SNAPSHOT],
  ["DELETE FROM $t WHERE id = 1", "DELETE FROM $t WHERE id = 2", "done", "3", ON_READ],
  ["DELETE FROM $t WHERE id = 1", COMPACT, "Validation", "1,2,3", ON_READ],
  ["UPDATE $t SET id = 7 WHERE id = 1", "DELETE FROM $t WHERE id = 1", "Validation", "2,3", ON_READ],
  ["UPDATE $t SET id = 7 WHERE id = 1", "REPLACE TABLE $t (id INT) USING iceberg", "Validation", ""],
  [COMPACT, "DELETE FROM $t WHERE id = 1", "Validation", "2,3", ON_READ],
  [COMPACT, "INSERT INTO $t VALUES (5, 0)", "done", "1,2,3,5"],
  [
    "INSERT INTO $t VALUES (4, 0)",
    "INSERT INTO $t VALUES (5, 0)",
    "CommitFailed",
    "1,2,3,5",
    "'commit.retry.num-retries' = 0",
  ],
  ["REPLACE TABLE $t USING iceberg AS SELECT 9 id, 1 k", "ALTER TABLE $t ADD COLUMN j INT", "CommitFailed", "1,2,3"],
])("%s, overtaken by %s: %s", async (statement, rival, outcome, ids, ...properties) => {
  expect(await race(statement, rival, ...properties)).toEqual([outcome, ids]);
});
