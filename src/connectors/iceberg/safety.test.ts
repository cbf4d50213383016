import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { icebergCatalog, withIceberg } from "../../../test/support/iceberg.js";
import { inProcess } from "../../../test/support/table-writers.js";

const upsert = (id, p) => `MERGE INTO ice.db.t t USING (SELECT ${id} id, ${p} p) s ON t.id = s.id AND t.p = ${p}
  WHEN MATCHED THEN UPDATE SET n = n + 1 WHEN NOT MATCHED THEN INSERT (id, n, p) VALUES (s.id, 1, s.p)`;
const CREATE = `CREATE TABLE ice.db.t (id INT, n INT, p INT) USING iceberg PARTITIONED BY (p)
  TBLPROPERTIES ('commit.retry.num-retries' = 100, 'commit.retry.min-wait-ms' = 5, 'commit.retry.max-wait-ms' = 50)`;

test("processes that append and merge at once lose no commit and double none", { timeout: 180_000 }, () =>
  withIceberg(async (sql, warehouse) => {
    await sql(CREATE);
    const rounds = Array.from({ length: 10 }, (_, i) => i);
    const appends = (writer) => rounds.map((i) => `INSERT INTO ice.db.t VALUES (${writer * 100 + i}, 1, 1)`);
    const merges = rounds.map(() => upsert(0, 0));
    const settings = icebergCatalog(warehouse);
    const outcomes = await Promise.all(
      [appends(1), appends(2), merges, merges].map((statements) => inProcess({ statements, settings })),
    );
    expect(outcomes.slice(0, 2).flat()).toEqual([...rounds, ...rounds].map(() => "done"));
    const merged = outcomes.slice(2).flat();
    expect(merged.filter((outcome) => !/^done$|Found conflicting/.test(outcome))).toEqual([]);
    const count = merged.filter((outcome) => outcome === "done").length;
    expect(count).toBeGreaterThanOrEqual(rounds.length);
    expect(await sql("SELECT count(*), count(DISTINCT id) FROM ice.db.t WHERE p = 1")).toEqual([[20n, 20n]]);
    expect(await sql("SELECT n FROM ice.db.t WHERE p = 0")).toEqual([[count]]);
    expect(await sql("SELECT count(*) FROM ice.db.t.history WHERE is_current_ancestor")).toEqual([
      [BigInt(20 + count)],
    ]);
  }),
);

test("a MERGE that is killed at any step leaves the old rows or the new", { timeout: 300_000 }, () =>
  withIceberg(async (sql, folder) => {
    await sql(CREATE);
    await sql("INSERT INTO ice.db.t VALUES (1, 1, 0), (2, 1, 0)");
    const total = async () => Number((await sql("SELECT sum(n) FROM ice.db.t"))[0][0]);
    let [gains, outcome] = ["", "SIGKILL"];
    // Each attempt goes on from what the one before it has left.
    while (outcome === "SIGKILL") {
      const before = await total();
      const job = { statements: [upsert(1, 0)], settings: icebergCatalog(folder), folder };
      [outcome] = await inProcess({ ...job, fault: "kill", faultAt: gains.length + 1 });
      gains += (await total()) - before;
    }
    expect([outcome, gains]).toEqual(["done", expect.stringMatching(/^0{10,}1{3,}$/)]);
    expect(await sql("SELECT count(*) FROM ice.db.t")).toEqual([[2n]]);
  }),
);

test("a MERGE that finds the disk full at any step changes the table only if it says so", () =>
  withIceberg(async (sql, folder) => {
    await sql(CREATE);
    await sql("INSERT INTO ice.db.t VALUES (1, 1, 0), (2, 1, 0)");
    const statements = new Array(24).fill(upsert(1, 0));
    const outcomes = await inProcess({
      statements,
      settings: icebergCatalog(folder),
      folder,
      fault: "full",
      faultAt: 1,
    });
    expect(outcomes.join(" ")).toMatch(/^(TASK_WRITE_FAILED ){10,}(done ?){3,}$/);
    const count = outcomes.filter((outcome) => outcome === "done").length;
    expect(await sql("SELECT n FROM ice.db.t ORDER BY id")).toEqual([[1 + count], [1]]);
    const stored = readdirSync(folder, { recursive: true }).filter((name) => /\.parquet$|snap-/.test(name));
    expect(stored, "a data file and a manifest list for each commit").toHaveLength(2 * (1 + count));
  }));
