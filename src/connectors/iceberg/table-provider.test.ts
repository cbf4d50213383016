import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { withIceberg } from "../../../test/support/iceberg.js";
import { Storage } from "../../storage/storage.js";
import { readFooter } from "../files/parquet/footer.js";

test("a sorted table's files have its rows in order, and only its columns", () =>
  withIceberg(async (sql) => {
    await sql("CREATE TABLE ice.db.t (id BIGINT) USING iceberg");
    await sql("ALTER TABLE ice.db.t WRITE ORDERED BY id DESC");
    await sql("INSERT INTO ice.db.t FROM range(300000)");
    expect(await sql("SELECT count_if(id + _pos = 299999) FROM ice.db.t")).toEqual([[300000n]]);
    const [[path]] = await sql("SELECT file_path FROM ice.db.t.files");
    const { tree } = await readFooter(path, new Storage());
    expect(tree.children.map(({ element }) => element.field_id)).toEqual([1]);
  }));

test("the options for time travel that Iceberg has given up work only for a program for Spark 3", () =>
  withIceberg(async (sql) => {
    await sql("CREATE TABLE ice.db.t USING iceberg AS SELECT 1 id");
    await sql("ALTER TABLE ice.db.t CREATE TAG first");
    const [[id, millis]] = await sql("SELECT snapshot_id, unix_millis(committed_at) FROM ice.db.t.snapshots");
    await sql("DELETE FROM ice.db.t");
    await expect(sql("FROM ice.db.t WITH (tag = 'first')")).rejects.toThrow("no longer takes");
    await sql("SET spark.emberline.spark3ColumnNames = true");
    for (const option of ["tag = 'first'", `'snapshot-id' = '${id}'`, `'as-of-timestamp' = '${millis}'`])
      expect(await sql(`FROM ice.db.t WITH (${option})`), option).toEqual([[1]]);
  }));

test("damaged metadata is an error that names the file", () =>
  withIceberg(async (sql, warehouse) => {
    await sql("CREATE TABLE ice.db.t USING iceberg AS SELECT 1 id");
    const folder = join(warehouse, "db/t/metadata");
    for (const name of readdirSync(folder).filter((file) => /\.(avro|json)$/.test(file))) {
      const [path, whole] = [join(folder, name), readFileSync(join(folder, name))];
      for (const length of [0, 30, whole.length - 20]) {
        writeFileSync(path, whole.subarray(0, length));
        await expect(sql("FROM ice.db.t"), `${name} cut to ${length}`).rejects.toThrow(`${name} cannot be read`);
      }
      writeFileSync(path, whole);
    }
    expect(await sql("FROM ice.db.t")).toEqual([[1]]);
  }));

test("a manifest that has lost whole blocks is not taken for one with fewer files", () =>
  withIceberg(async (sql) => {
    await sql("CREATE TABLE ice.db.t USING iceberg AS SELECT 1 id");
    const [[path]] = await sql("SELECT path FROM ice.db.t.manifests");
    const whole = readFileSync(path);
    const marker = whole.subarray(-16);
    writeFileSync(path, whole.subarray(0, whole.indexOf(marker) + marker.length));
    await expect(sql("FROM ice.db.t")).rejects.toThrow("cannot be read");
  }));
