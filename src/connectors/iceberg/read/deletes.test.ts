import { expect, test } from "vitest";
import { deleteByValues, withIceberg } from "../../../../test/support/iceberg.js";

test("equality deletes take only older rows of their partition, match NULL, and outlive their column", () =>
  withIceberg(async (sql, warehouse) => {
    const ids = async () => (await sql("SELECT id FROM ice.db.t ORDER BY id")).join();
    await sql("CREATE TABLE ice.db.t (id INT, k STRING, p INT) USING iceberg");
    await sql("ALTER TABLE ice.db.t ADD PARTITION FIELD p");
    await sql(
      "INSERT INTO ice.db.t VALUES (1, 'a', 0), (2, 'b', 0), (3, NULL, 0), (4, 'a', 1), (5, 'b', 1), (6, 'c', 1)",
    );
    await deleteByValues(warehouse, ["k"], "VALUES ('a'), (NULL)", { specId: 1, partition: [0] });
    expect(await ids()).toBe("2,4,5,6");
    await deleteByValues(warehouse, ["k"], "VALUES ('b')");
    await sql("INSERT INTO ice.db.t VALUES (7, 'a', 0), (8, 'b', 1)");
    expect(await ids()).toBe("4,6,7,8");
    await sql("ALTER TABLE ice.db.t DROP COLUMN k");
    await sql("ALTER TABLE ice.db.t ADD COLUMN k STRING");
    expect(await sql("SELECT count(*), count(k) FROM ice.db.t")).toEqual([[4n, 0n]]);
    await sql("UPDATE ice.db.t SET id = 9 WHERE id = 4");
    expect(await ids()).toBe("6,7,8,9");
  }));

test.each(["copy-on-write", "merge-on-read"])("%s changes the same rows of 200,000", (mode) =>
  withIceberg(async (sql) => {
    const properties = ["delete", "update", "merge"].map((change) => `'write.${change}.mode' = '${mode}'`);
    await sql(`CREATE TABLE ice.db.t USING iceberg PARTITIONED BY (bucket(3, id)) TBLPROPERTIES (${properties})
      AS SELECT id, 0 n FROM range(200000)`);
    await sql("DELETE FROM ice.db.t WHERE id IN (SELECT 2 * id FROM range(100000))");
    await sql("UPDATE ice.db.t t SET n = 1 WHERE EXISTS (SELECT 1 FROM range(100) r WHERE r.id = t.id)");
    await sql(`MERGE INTO ice.db.t t USING (FROM range(50, 150)) s ON t.id = s.id WHEN MATCHED THEN UPDATE SET n = n + 10
      WHEN NOT MATCHED THEN INSERT (id, n) VALUES (s.id, 100) WHEN NOT MATCHED BY SOURCE AND id >= 150000 THEN DELETE`);
    const totals = [[75_050n, 50n + 50n * 10n + 50n * 100n]];
    expect(await sql("SELECT count(*), sum(n) FROM ice.db.t")).toEqual(totals);
    await sql(
      "CALL ice.system.rewrite_data_files('db.t', options => map('rewrite-all', 'true', 'remove-dangling-deletes', 'true'))",
    );
    expect(await sql("SELECT count(*), sum(n) FROM ice.db.t")).toEqual(totals);
    expect(await sql("SELECT count(*), sum(record_count) FROM ice.db.t.files")).toEqual([[3n, 75_050n]]);
  }),
);
