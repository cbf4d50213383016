import fs from "node:fs";
import { join, sep } from "node:path";
import { afterEach, describe, expect, test, vi } from "vitest";
import { contentsOf, folderWith } from "../../../test/support/files.js";
import { withServer } from "../../../test/support/session.js";

afterEach(() => vi.restoreAllMocks());

/** A folder in which, as on macOS, a name finds the entry that differs from it only in letter case or Unicode form. */
function forgivingFolder() {
  const root = folderWith();
  const { readdirSync, existsSync } = fs;
  const folded = (name) => name.normalize().toLowerCase();
  const step = (folder, name) =>
    join(folder, (existsSync(folder) && readdirSync(folder).find((each) => folded(each) === folded(name))) || name);
  const stored = (path) =>
    typeof path === "string" && path.startsWith(root + sep)
      ? path
          .slice(root.length + 1)
          .split(sep)
          .reduce(step, root)
      : path;
  for (const name of ["existsSync", "mkdirSync", "readdirSync", "renameSync", "rmSync", "statSync"]) {
    const original = fs[name];
    vi.spyOn(fs, name).mockImplementation((...args) => original(...args.map(stored)));
  }
  return root;
}

const CLASH = /TASK_WRITE_FAILED.*for one folder/;

describe.each(["parquet", "json"])("on a disk that ignores letter case, %s files", (format) => {
  const withTable = (folder, work) =>
    withServer({}, async (sql) => {
      await sql(
        `CREATE TABLE t (n INT, c STRING, d INT) USING ${format} PARTITIONED BY (c, d) LOCATION r'${folder}/t'`,
      );
      await work(sql);
    });

  test.each([
    ["us", "US"],
    ["\u00e9", "e\u0301"],
  ])("are not written at once for %s and %s", async (first, second) => {
    const folder = forgivingFolder();
    await withTable(folder, async (sql) => {
      await expect(sql(`INSERT INTO t VALUES (1, '${first}', 1), (2, '${second}', 2)`)).rejects.toThrow(CLASH);
    });
    expect(fs.readdirSync(folder)).toEqual([]);
  });

  test("neither join nor replace those of another spelling", async () => {
    const folder = forgivingFolder();
    await withTable(folder, async (sql) => {
      await sql("INSERT INTO t VALUES (1, 'US', 1), (2, 'fr', 1)");
      const before = contentsOf(folder);
      for (const text of [
        "INSERT INTO t VALUES (3, 'us', 2)",
        "INSERT OVERWRITE t WITH (partitionOverwriteMode = 'dynamic') VALUES (3, 'us', 1)",
        "INSERT OVERWRITE t PARTITION (c = 'us', d) SELECT 3, 1 WHERE false",
        "ALTER TABLE t ADD PARTITION (c = 'us', d = 1)",
        "ALTER TABLE t PARTITION (c = 'fr', d = 1) RENAME TO PARTITION (c = 'us', d = 2)",
      ])
        await expect(sql(text)).rejects.toThrow(CLASH);
      expect(contentsOf(folder)).toEqual(before);
      await sql("INSERT INTO t VALUES (3, 'US', 1)");
      expect(await sql("SELECT n FROM t WHERE c = 'US' ORDER BY n")).toEqual([[1], [3]]);
      await sql("INSERT OVERWRITE t VALUES (4, 'us', 1)");
      expect(await sql("TABLE t")).toEqual([[4, "us", 1]]);
    });
  });
});
