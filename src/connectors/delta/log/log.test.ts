import { appendFileSync, readdirSync, readFileSync, rmSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { folderWith } from "../../../../test/support/files.js";
import { withServer } from "../../../../test/support/session.js";
import { namesBelow, uriOf } from "../../../storage/paths.js";
import { Storage } from "../../../storage/storage.js";
import { logFileName } from "./listing.js";

/** A table whose version n holds the ids from 0 to n, with a checkpoint every third version. Nothing has read it. */
async function withTable(versions, work, options = () => ({})) {
  const [folder, outside] = [folderWith(), folderWith()];
  const [first, path] = [join(outside, "t"), join(folder, "t")];
  await withServer({}, async (sql, { storage }) => {
    await sql(
      `CREATE TABLE delta.\`${first}\` USING delta TBLPROPERTIES ('delta.checkpointInterval' = '3') AS SELECT 0 id`,
    );
    for (let id = 1; id < versions; id++) await sql(`INSERT INTO delta.\`${first}\` VALUES (${id})`);
    await storage.rename(first, path);
  });
  const file = (version, extension) => join(path, "_delta_log", logFileName(version, extension));
  const commit = (version, action) => appendFileSync(file(version), `${JSON.stringify(action)}\n`);
  return withServer(options(folder), (sql) => {
    const on = (text) => sql(text.replaceAll("$t", `delta.\`${path}\``));
    const ids = async (asOf = "") => (await on(`SELECT id FROM $t ${asOf} ORDER BY id`)).join();
    return work({ sql: on, ids, file, commit, path, outside });
  });
}

test("a table opens from its last checkpoint, and afterwards reads only new commits", () =>
  withTable(8, async ({ sql, ids }) => {
    const read = vi.spyOn(Storage.prototype, "readAll");
    const wholeCommits = () =>
      read.mock.calls.splice(0).flatMap(([file, range]) => (!range && /(\d)\.json$/.exec(file)?.[1]) || []);
    try {
      expect(await ids()).toBe("0,1,2,3,4,5,6,7");
      expect(wholeCommits()).toEqual(["7"]);
      await sql("INSERT INTO $t VALUES (8)");
      await ids();
      expect(wholeCommits()).toEqual(["8"]);
    } finally {
      read.mockRestore();
    }
  }));

test("a table that is made again in the same folder is not taken for the old one", () =>
  withTable(1, async ({ sql, ids, path }) => {
    expect(await ids()).toBe("0");
    rmSync(path, { recursive: true });
    await sql("CREATE TABLE $t USING delta AS SELECT 7 id");
    expect(await ids()).toBe("7");
  }));

test("a damaged checkpoint is passed over while commits can stand in for it, and named once they cannot", () =>
  withTable(5, async ({ ids, file }) => {
    writeFileSync(file(3, "checkpoint.parquet"), "PAR1 damaged");
    expect(await ids("VERSION AS OF 3")).toBe("0,1,2,3");
    rmSync(file(0));
    await expect(ids()).rejects.toThrow(logFileName(3, "checkpoint.parquet"));
  }));

test.each([
  ["cut short", (text) => text.slice(0, -20), "line 2 is not an action in JSON"],
  ["without a file's size", (text) => text.replace('"size"', '"length"'), "lacks its size"],
])("a commit that is %s is named", (_, damage, reason) =>
  withTable(2, async ({ ids, file }) => {
    writeFileSync(file(1), damage(readFileSync(file(1), "utf8")));
    await expect(ids()).rejects.toThrow(new RegExp(`${logFileName(1)}.*${reason}`));
  }),
);

test("a gap in the log stops readers and writers", () =>
  withTable(3, async ({ sql, ids, file }) => {
    rmSync(file(1));
    await expect(ids()).rejects.toThrow(`lacks ${logFileName(1)}`);
    await expect(sql("INSERT INTO $t VALUES (9)")).rejects.toThrow("DELTA_VERSIONS_NOT_CONTIGUOUS");
  }));

test.each([
  [["catalogManaged"], "reading a Delta table that has the feature catalogManaged", undefined],
  [["future"], "DELTA_UNSUPPORTED_FEATURES_FOR_READ", undefined],
  [[], "writing a Delta table that has the feature rowTracking", "rowTracking"],
  [[], "DELTA_UNSUPPORTED_FEATURES_FOR_WRITE", "future"],
])("a feature that is lacking is refused by name: %j %s", (readerFeatures, refusal, forWriters) =>
  withTable(1, async ({ sql, ids, commit }) => {
    const writerFeatures = forWriters ? [forWriters] : readerFeatures;
    commit(1, { protocol: { minReaderVersion: 3, minWriterVersion: 7, readerFeatures, writerFeatures } });
    if (forWriters) expect(await ids()).toBe("0");
    await expect(forWriters ? sql("INSERT INTO $t VALUES (1)") : ids()).rejects.toThrow(refusal);
  }),
);

test.each([
  ["a relative path", (file) => ({ path: `../../${namesBelow("", file).slice(-3).join("/")}` })],
  ["a URI", (file) => ({ path: uriOf(file) })],
  [
    "a deletion vector",
    (file, own) => ({
      path: own,
      deletionVector: { storageType: "p", pathOrInlineDv: uriOf(file), offset: 1, sizeInBytes: 4, cardinality: 1 },
    }),
  ],
])("%s in the log cannot leave --allow-path", (_, action) =>
  withTable(
    1,
    async ({ ids, commit, outside, path }) => {
      await withServer({}, (sql) => sql(`INSERT OVERWRITE DIRECTORY r'${outside}/secret' USING parquet SELECT 42 id`));
      const [secret, own] = [join(outside, "secret"), path].map((folder) =>
        readdirSync(folder).find((name) => name.endsWith(".parquet")),
      );
      commit(1, { add: { size: 100, ...action(join(outside, "secret", secret), own) } });
      await expect(ids()).rejects.toThrow("EMBERLINE_PATH_NOT_ALLOWED");
    },
    (folder) => ({ allowedPaths: [folder] }),
  ),
);

test("time travel goes by the times of the commits' files, and a checkpoint deletes those that have expired", () =>
  withTable(6, async ({ sql, ids, file }) => {
    for (const version of [0, 1, 2, 3, 4]) utimesSync(file(version), 0, new Date(Date.UTC(2020, 0, version + 1)));
    expect(await ids("TIMESTAMP AS OF '2020-01-02 12:00:00Z'")).toBe("0,1");
    expect(await ids("TIMESTAMP AS OF TIMESTAMP '2020-01-04 00:00:00Z' - INTERVAL 1 DAY")).toBe("0,1,2");
    await sql("INSERT INTO $t VALUES (6)");
    expect(await ids("VERSION AS OF 3")).toBe("0,1,2,3");
    await expect(ids("VERSION AS OF 2")).rejects.toThrow("those from 3 to 6");
  }));

test("an application's version keeps all 64 bits, also through a checkpoint", () =>
  withTable(3, async ({ sql, ids }) => {
    const insert = (id, version) =>
      sql(`INSERT INTO $t WITH (txnAppId = 'a', txnVersion = '${version}') VALUES (${id})`);
    await insert(3, 2n ** 62n + 1n);
    expect(await ids("VERSION AS OF 3")).toBe("0,1,2,3");
    await insert(4, 2n ** 62n + 1n);
    await insert(5, 2n ** 62n + 2n);
    expect(await ids()).toBe("0,1,2,3,5");
  }));
