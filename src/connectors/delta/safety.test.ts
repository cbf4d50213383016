import { cpSync, readdirSync, realpathSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith } from "../../../test/support/files.js";
import { withServer } from "../../../test/support/session.js";
import { inProcess } from "../../../test/support/table-writers.js";

const named = (folder) => `delta.\`${join(folder, "t")}\``;
const upsert = (table, id, p) => `MERGE INTO ${table} t USING (SELECT ${id} id, ${p} p) s ON t.id = s.id AND t.p = ${p}
  WHEN MATCHED THEN UPDATE SET n = n + 1 WHEN NOT MATCHED THEN INSERT (id, n, p) VALUES (s.id, 1, s.p)`;
const create = (table) => `CREATE TABLE ${table} (id INT, n INT, p INT) USING delta PARTITIONED BY (p)
  TBLPROPERTIES ('delta.checkpointInterval' = '2')`;

test("processes that append and merge at once lose no commit and double none", async () => {
  const table = named(folderWith());
  await withServer({}, async (sql) => {
    await sql(create(table));
    const rounds = Array.from({ length: 12 }, (_, i) => i);
    const appends = (writer) => rounds.map((i) => `INSERT INTO ${table} VALUES (${writer * 100 + i}, 1, 1)`);
    const merges = rounds.map(() => upsert(table, 0, 0));
    const jobs = [appends(1), appends(2), merges, merges];
    const outcomes = await Promise.all(jobs.map((statements) => inProcess({ statements })));
    expect(outcomes.slice(0, 2).flat()).toEqual([...rounds, ...rounds].map(() => "done"));
    const merged = outcomes.slice(2).flat();
    expect(merged.filter((outcome) => !/^(done$|DELTA_CONCURRENT_)/.test(outcome))).toEqual([]);
    const count = merged.filter((outcome) => outcome === "done").length;
    expect(count).toBeGreaterThanOrEqual(rounds.length);
    expect(await sql(`SELECT count(*), count(DISTINCT id) FROM ${table} WHERE p = 1`)).toEqual([[24n, 24n]]);
    expect(await sql(`SELECT n FROM ${table} WHERE p = 0`)).toEqual([[count]]);
    await sql(`SELECT * FROM ${table} VERSION AS OF ${24 + count}`);
    await expect(sql(`SELECT * FROM ${table} VERSION AS OF ${25 + count}`)).rejects.toThrow("DELTA_VERSION_NOT_FOUND");
  });
}, 180_000);

test.each(["kill", "full"])(
  "a MERGE and its checkpoint that meet a fault (%s) at any step leave the old rows or the new",
  async (fault) => {
    const original = folderWith();
    await withServer({}, async (sql) => {
      await sql(create(named(original)));
      await sql(`INSERT INTO ${named(original)} VALUES (1, 1, 0), (2, 1, 0)`);
      const attempt = async (faultAt) => {
        const folder = realpathSync(folderWith());
        cpSync(original, folder, { recursive: true });
        const table = named(folder);
        const [outcome] = await inProcess({ statements: [upsert(table, 1, 0)], fault, faultAt, folder });
        const hasCheckpoint = readdirSync(join(folder, "t/_delta_log")).includes("_last_checkpoint");
        const [[total]] = await sql(`SELECT sum(n) FROM ${table}`);
        // The table goes on from there.
        await sql(upsert(table, 3, 0));
        expect(await sql(`SELECT count(*), sum(n) FROM ${table}`)).toEqual([[3n, total + 1n]]);
        return { outcome, total, hasCheckpoint };
      };
      const seen = [];
      while (!(seen.at(-1)?.outcome === "done" && seen.at(-1).hasCheckpoint))
        seen.push(...(await Promise.all([1, 2].map((i) => attempt(seen.length + i)))));
      const totals = seen.map(({ total }) => total).join("");
      expect(totals).toMatch(/^2{5,}3{3,}$/);
      if (fault === "full")
        expect(seen.map(({ outcome }) => outcome)).toEqual(
          [...totals].map((total) => (total === "3" ? "done" : "TASK_WRITE_FAILED")),
        );
    });
  },
  300_000,
);
