import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { withServer } from "../../../test/support/session.js";

// The expected lines and values are those of Spark 4.2.1 with Hive support.

const settings = new Map([["spark.sql.catalogImplementation", "hive"]]);

function folder(): string {
  const path = mkdtempSync(join(tmpdir(), "hive-"));
  onTestFinished(() => rmSync(path, { recursive: true }));
  return path;
}

function contents(path: string): string {
  const names = readdirSync(path).filter((name) => name.startsWith("part-"));
  return names.map((name) => readFileSync(join(path, name), "utf8")).join("");
}

test.each(["PARQUET", "TEXTFILE"])("a table stored as %s keeps its rules after a restart", async (kind) => {
  const options = { settings, warehouse: folder() };
  await withServer(options, async (sql) => {
    await sql(`CREATE TABLE t (id INT, tags ARRAY<STRING>) PARTITIONED BY (city STRING) STORED AS ${kind}`);
    for (const city of ["oslo", "rome"])
      await sql(`INSERT INTO t PARTITION (city = '${city}') VALUES (1, array('a', NULL))`);
  });
  await withServer(options, async (sql) => {
    await sql("SET hive.exec.dynamic.partition.mode=nonstrict");
    await sql("INSERT OVERWRITE t VALUES (2, NULL, 'rome')");
    expect(await sql("SELECT * FROM t ORDER BY city")).toEqual([
      [1, ["a", null], "oslo"],
      [2, null, "rome"],
    ]);
    expect(await sql("DESCRIBE FORMATTED t")).toContainEqual(["Provider", "hive", ""]);
  });
});

test("text is written as Hive writes it", () =>
  withServer({ settings }, async (sql) => {
    const [plain, escaped] = [folder(), folder()];
    await sql(`CREATE TABLE t STORED AS TEXTFILE LOCATION r'${plain}' AS SELECT 1e10 d, 1.50 n, DATE'2020-01-02' t, X'6162' b,
      array('a', NULL, '') a, map('k', array(1, 2), 'l', NULL) m, named_struct('x', 1, 'y', string(NULL)) s`);
    expect(contents(plain)).toBe(
      "1.0E10\x011.50\x012020-01-02\x01YWI=\x01a\x02\\N\x02\x01k\x031\x042\x02l\x03\\N\x011\x02\\N\n",
    );
    await sql(String.raw`CREATE TABLE e (s STRING, m MAP<STRING, INT>) ROW FORMAT DELIMITED FIELDS TERMINATED BY ',' ESCAPED BY '\\'
      COLLECTION ITEMS TERMINATED BY '|' MAP KEYS TERMINATED BY ':' LOCATION r'${escaped}'`);
    await sql(String.raw`INSERT INTO e VALUES ('a,b\\c|d', map('a', 1))`);
    expect(contents(escaped)).toBe("a\\,b\\\\c\\|d,a:1\n");
    expect(await sql("SELECT s, m.a FROM e")).toEqual([["a,b\\c|d", 1]]);
  }));

test.each([
  ["INT", ["1", " 1", "1.9", "3000000000", "+5", ""], ["1", null, "1", null, "5", null]],
  ["STRING", ['"q"', "\\N", "a,extra"], ['"q"', null, "a"]],
  ["BOOLEAN", ["TRUE", "1", "False"], ["true", null, "false"]],
  ["DECIMAL(6, 2)", ["1.555", "99999.5", " 1.5", "1e2"], ["1.56", null, null, "100.00"]],
  ["DATE", ["2020-1-2", "2020-01-02 03:04:05", "2020-13-45"], ["2020-01-02", null, null]],
  ["TIMESTAMP", ["2020-01-02", "2020-01-02 03:04:05.123456789"], [null, "2020-01-02 03:04:05.123456"]],
  ["MAP<STRING, INT>", ["a\x031\x02a\x032\x02b", "\\N\x031", ""], ["{a -> 1, b -> null}", "{}", "{}"]],
  ["STRUCT<x: INT, y: STRING>", ["1\x02x\x02z", "2"], ["{1, x}", "{2, null}"]],
])("text is read as Hive reads a %s", (type, lines, values) =>
  withServer({ settings }, async (sql) => {
    const path = folder();
    writeFileSync(join(path, "f"), `${lines.join("\n")}\n`);
    await sql(`CREATE TABLE t (v ${type}) ROW FORMAT DELIMITED FIELDS TERMINATED BY ',' LOCATION r'${path}'`);
    expect((await sql("SELECT string(v) FROM t")).flat()).toEqual(values);
  }),
);

test.each([
  ["CREATE TABLE t (a INT) STORED AS RCFILE", "EMBERLINE_UNSUPPORTED"],
  ["CREATE TABLE t (a INT) ROW FORMAT SERDE 'org.apache.hadoop.hive.serde2.OpenCSVSerde'", "EMBERLINE_UNSUPPORTED"],
  ["CREATE TABLE t (a INT) STORED AS NOPE", "_LEGACY_ERROR_TEMP_1059"],
  ["CREATE TABLE t (a INT) ROW FORMAT DELIMITED STORED AS PARQUET", "_LEGACY_ERROR_TEMP_0035"],
  ["CREATE TABLE t STORED AS TEXTFILE PARTITIONED BY (k) AS SELECT 1 a, 2 k", "nonstrict"],
])("%s fails", (statement, message) =>
  withServer({ settings }, (sql) => expect(sql(statement)).rejects.toThrow(message)),
);
