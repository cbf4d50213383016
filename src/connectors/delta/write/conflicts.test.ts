import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { folderWith } from "../../../../test/support/files.js";
import { withServer } from "../../../../test/support/session.js";
import { Storage } from "../../../storage/storage.js";

/** Runs `rival` on another server just before `statement` first tries to commit. Gives the outcome and the ids. */
async function race(statement, rival) {
  const path = join(folderWith(), "t");
  const on = (text) => text.replaceAll("$t", `delta.\`${path}\``);
  return withServer({}, async (sql) => {
    await sql(
      on("CREATE TABLE $t USING delta PARTITIONED BY (p) AS SELECT * FROM VALUES (1, 0), (2, 0), (3, 1) v(id, p)"),
    );
    const { put } = Storage.prototype;
    const spy = vi.spyOn(Storage.prototype, "put").mockImplementationOnce(async function (...args) {
      await withServer({}, (other) => other(on(rival)));
      return put.apply(this, args);
    });
    const outcome = await sql(on(statement)).then(
      () => "done",
      (error) => error.condition.split(".")[0],
    );
    spy.mockRestore();
    const ids = (await sql(on("SELECT id FROM $t ORDER BY id"))).join();
    return {
      outcome,
      ids,
      files: readdirSync(path, { recursive: true }).filter((name) => name.endsWith(".parquet")).length,
    };
  });
}

test.each([
  ["INSERT INTO $t VALUES (4, 0)", "INSERT INTO $t VALUES (5, 0)", "done", "1,2,3,4,5"],
  ["INSERT INTO $t VALUES (4, 0)", "DELETE FROM $t", "done", "4"],
  ["DELETE FROM $t WHERE p = 0 AND id = 1", "INSERT INTO $t VALUES (5, 1)", "done", "2,3,5"],
  ["DELETE FROM $t WHERE p = 0 AND id = 1", "DELETE FROM $t WHERE p = 1", "done", "2"],
  ["DELETE FROM $t WHERE p = 0 AND id = 1", "INSERT INTO $t VALUES (1, 0)", "DELTA_CONCURRENT_APPEND", "1,1,2,3"],
  ["DELETE FROM $t WHERE p = 0 AND id = 1", "DELETE FROM $t WHERE p = 0", "DELTA_CONCURRENT_DELETE_READ", "3"],
  ["INSERT OVERWRITE $t VALUES (4, 0)", "INSERT INTO $t VALUES (5, 1)", "DELTA_CONCURRENT_APPEND", "1,2,3,5"],
  [
    "INSERT INTO $t SELECT max(id) + 1, 0 FROM $t",
    "INSERT INTO $t VALUES (4, 1)",
    "DELTA_CONCURRENT_APPEND",
    "1,2,3,4",
  ],
  ["INSERT INTO $t VALUES (-1, 0)", "ALTER TABLE $t SET TBLPROPERTIES (a = 'b')", "DELTA_METADATA_CHANGED", "1,2,3"],
  [
    "INSERT INTO $t VALUES (-1, 0)",
    "ALTER TABLE $t ADD CONSTRAINT c CHECK (id > 0)",
    "DELTA_METADATA_CHANGED",
    "1,2,3",
  ],
  [
    "ALTER TABLE $t ADD CONSTRAINT c CHECK (id > 0)",
    "INSERT INTO $t VALUES (-1, 0)",
    "DELTA_CONCURRENT_APPEND",
    "-1,1,2,3",
  ],
  [
    "INSERT INTO $t WITH (txnAppId = 'a', txnVersion = 1) VALUES (4, 0)",
    "INSERT INTO $t WITH (txnAppId = 'a', txnVersion = 1) VALUES (4, 0)",
    "DELTA_CONCURRENT_TRANSACTION",
    "1,2,3,4",
  ],
])("%s, overtaken by %s", async (statement, rival, outcome, ids) => {
  expect(await race(statement, rival)).toMatchObject({ outcome, ids });
});

test("a statement that loses deletes the files that it wrote", async () => {
  expect((await race("INSERT INTO $t VALUES (4, 0)", "ALTER TABLE $t SET TBLPROPERTIES (a = 'b')")).files).toBe(2);
});
