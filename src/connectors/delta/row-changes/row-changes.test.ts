import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { contentsOf, folderWith } from "../../../../test/support/files.js";
import { withServer } from "../../../../test/support/session.js";
import { encodeBitmaps } from "./vector-writer.js";

/** A table of the ids below 40, in four files of ten. */
function withTable(properties, work) {
  const folder = folderWith();
  const t = `delta.\`${folder}\``;
  const lastCommit = (kind) => {
    const file = readdirSync(join(folder, "_delta_log")).findLast((name) => name.endsWith(".json"));
    const lines = readFileSync(join(folder, "_delta_log", file), "utf8")
      .trim()
      .split("\n");
    return lines.flatMap((line) => JSON.parse(line)[kind] ?? []);
  };
  return withServer({}, async (sql) => {
    await sql(`CREATE TABLE ${t} (id BIGINT, n DOUBLE) USING delta ${properties && `TBLPROPERTIES (${properties})`}`);
    for (let i = 0; i < 40; i += 10) await sql(`INSERT INTO ${t} SELECT id, 0 FROM range(${i}, ${i + 10}, 1, 1)`);
    await work({ sql, t, folder, lastCommit });
  });
}

const UPSERT = "ON t.id = s.id WHEN MATCHED THEN UPDATE SET * WHEN NOT MATCHED THEN INSERT *";

test("only files with a changed row are rewritten, and their rows keep their order", () =>
  withTable("", async ({ sql, t, lastCommit }) => {
    await sql(`UPDATE ${t} SET n = 1 WHERE id % 100 = 15`);
    expect([lastCommit("remove").length, lastCommit("add").length]).toEqual([1, 1]);
    const rows = await sql(`SELECT int(id), n FROM ${t} WHERE id DIV 10 = 1`);
    expect(rows).toEqual(Array.from({ length: 10 }, (_, i) => [10 + i, i === 5 ? 1 : 0]));
    await sql(
      `MERGE INTO ${t} t USING (SELECT 0 id) s ON t.id = s.id WHEN NOT MATCHED BY SOURCE AND id = 39 THEN DELETE`,
    );
    expect(lastCommit("remove")).toHaveLength(1);
  }));

test("a MERGE does not open the files outside its source's range of keys", () =>
  withTable("", async ({ sql, t, folder, lastCommit }) => {
    const [{ path }] = lastCommit("add");
    writeFileSync(join(folder, path), "not Parquet");
    expect(await sql(`MERGE INTO ${t} t USING (SELECT int(id * 12) id, 1 n FROM range(3)) s ${UPSERT}`)).toEqual([
      [3n, 3n, 0n, 0n],
    ]);
    await expect(sql(`MERGE INTO ${t} t USING (SELECT 35 id, 1 n) s ${UPSERT}`)).rejects.toThrow(path);
  }));

test("large files are rewritten apart, each with its own changed rows", () =>
  withTable("", async ({ sql, t, folder, lastCommit }) => {
    for (const name of readdirSync(join(folder, "_delta_log")).filter((name) => name.endsWith(".json"))) {
      const file = join(folder, "_delta_log", name);
      writeFileSync(file, readFileSync(file, "utf8").replace(/"size":\d+/, `"size":${60 << 20}`));
    }
    await sql(`MERGE INTO ${t} t USING (SELECT id * 10 id, 1 n FROM range(5)) s ${UPSERT}`);
    const stats = lastCommit("add").map((file) => JSON.parse(file.stats));
    expect(stats.map((each) => [each.minValues.id, each.maxValues.id, each.numRecords])).toEqual([
      [0, 19, 20],
      [20, 40, 21],
    ]);
  }));

test("a statement that fails leaves no file behind", () =>
  withTable("delta.enableChangeDataFeed = true", async ({ sql, t, folder }) => {
    await sql(`ALTER TABLE ${t} ADD CONSTRAINT small CHECK (n < 5)`);
    const before = contentsOf(folder);
    await expect(sql(`UPDATE ${t} SET n = id`)).rejects.toThrow("DELTA_VIOLATE_CONSTRAINT_WITH_VALUES");
    expect(contentsOf(folder)).toEqual(before);
  }));

test("a random source and the clock are read once, for the table and its change feed alike", () =>
  withTable("delta.enableChangeDataFeed = true", async ({ sql, t }) => {
    const source = "(SELECT id, unix_micros(now()) made FROM range(80) WHERE uuid() < '8')";
    const [[affected]] = await sql(`MERGE INTO ${t} t USING ${source} s ON t.id = s.id
      WHEN MATCHED THEN UPDATE SET n = 1 + rand() + unix_micros(now()) - made
      WHEN NOT MATCHED THEN INSERT (id, n) VALUES (id, 1 + rand())`);
    const stored = await sql(`SELECT id, n FROM ${t} WHERE n > 0 AND n < 3 ORDER BY id`);
    expect(stored).toHaveLength(Number(affected));
    expect(
      await sql(`SELECT id, n FROM table_changes(r'${t}', 5) WHERE _change_type <> 'update_preimage' ORDER BY id`),
    ).toEqual(stored);
  }));

test("a statement that the session's application has run already does nothing", () =>
  withTable("", async ({ sql, t }) => {
    await sql("SET spark.databricks.delta.write.txnAppId = nightly");
    await sql("SET spark.databricks.delta.write.txnVersion = 7");
    expect(await sql(`UPDATE ${t} SET n = n + 1`)).toEqual([[40n]]);
    expect(await sql(`UPDATE ${t} SET n = n + 1`)).toEqual([]);
    expect(await sql(`SELECT sum(n) FROM ${t}`)).toEqual([[40]]);
    await sql("SET spark.databricks.delta.write.txnVersion.autoReset.enabled = true");
    await expect(sql(`UPDATE ${t} SET n = n + 1`)).rejects.toThrow("EMBERLINE_UNSUPPORTED");
  }));

test.each(["false", "true"])("a million rows, with deletion vectors %s", (vectors) =>
  withTable(`delta.enableDeletionVectors = ${vectors}, delta.enableChangeDataFeed = true`, async ({ sql, t }) => {
    await sql(`INSERT INTO ${t} SELECT id, 0 FROM range(40, 1000000)`);
    expect(await sql(`DELETE FROM ${t} WHERE id % 10 = 0`)).toEqual([[100000n]]);
    // The condition has a part that is no equality, and every kind of clause makes it a full join.
    const merged = await sql(`MERGE INTO ${t} t USING (SELECT id * 25 id, 1 n FROM range(50000)) s
      ON t.id = s.id AND t.n + s.n < 5 WHEN MATCHED THEN UPDATE SET * WHEN NOT MATCHED THEN INSERT *
      WHEN NOT MATCHED BY SOURCE AND id = 1 THEN DELETE`);
    expect(merged).toEqual([[50001n, 20000n, 1n, 30000n]]);
    expect(await sql(`SELECT count(*), count(DISTINCT id), sum(n) FROM ${t}`)).toEqual([[929999n, 929999n, 50000]]);
    expect(await sql(`SELECT _change_type, count(*) FROM table_changes(r'${t}', 6) GROUP BY 1 ORDER BY 1`)).toEqual([
      ["delete", 100001n],
      ["insert", 30000n],
      ["update_postimage", 20000n],
      ["update_preimage", 20000n],
    ]);
  }),
);

test("a deletion vector has the bytes that Delta writes", () => {
  const written = "d1d339640100000000000000000000003a3000000100000000000300100000000000010003000500";
  expect(encodeBitmaps([0, 1, 3, 5]).toString("hex")).toBe(written);
});

test("a DELETE with EXISTS is refused where a setting makes Delta run it", () =>
  withTable("", async ({ sql, t }) => {
    const exists = `DELETE FROM ${t} t WHERE EXISTS (SELECT 1 FROM range(3) r WHERE r.id = t.id)`;
    await expect(sql(exists)).rejects.toThrow("DELTA_UNSUPPORTED_SUBQUERY");
    await sql("SET spark.databricks.delta.delete.allowExistsSubquery = true");
    await expect(sql(exists)).rejects.toThrow(/EMBERLINE_UNSUPPORTED.*allowExistsSubquery/);
    await expect(sql(`DELETE FROM ${t} WHERE id IN (SELECT 1)`)).rejects.toThrow("DELTA_UNSUPPORTED_SUBQUERY");
    expect(await sql(`DELETE FROM ${t} WHERE id < 3`)).toEqual([[3n]]);
  }));
