import { cpSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith } from "../../test/support/files.js";
import { withServer } from "../../test/support/session.js";

/** The `.sql` file beside it has the statements that made it. */
function releasedWarehouse() {
  const warehouse = folderWith();
  cpSync(new URL("../../test/fixtures/warehouse-86a4c72", import.meta.url), warehouse, { recursive: true });
  return warehouse;
}

const BODY = "struct<title:varchar(9),tags:array<char(3)>,by:struct<name:string,seen:map<string,date>>>";

test("the tables, views and functions of the first release open and take new rows", async () => {
  await withServer({ warehouse: releasedWarehouse() }, async (sql) => {
    await sql("INSERT INTO shop.sales (item, year) VALUES ('new', 2025)");
    expect(await sql("SELECT item, string(amount), tags, year FROM shop.sales ORDER BY year")).toEqual([
      ["none", "0.00", [], null],
      ["tea ", "3.50", ["hot"], 2023],
      ["jam ", "1.50", null, 2024],
      ["new ", "1.50", null, 2025],
    ]);
    expect(await sql("SHOW TBLPROPERTIES shop.sales")).toEqual([["returns", "none"]]);
    expect(await sql("TABLE notes")).toEqual([[1, "a;b"]]);
    expect(await sql("SELECT point.lon, twice() FROM places")).toEqual([[2.5, 8]]);
    expect(await sql("TABLE lenient")).toEqual([[2, null]]);
    expect(await sql("SELECT * FROM shop.since(2025)")).toEqual([["new "]]);
  });
});

test.each([
  "TABLE posts",
  "DESCRIBE posts",
  "TABLE a_view_of_bodies",
  "INSERT INTO posts (id, k) VALUES (3, 3)",
  "CREATE TABLE copy LIKE posts",
  "ANALYZE TABLE posts COMPUTE STATISTICS",
  "ALTER TABLE posts ADD COLUMNS (n INT)",
])("the types that it lost come back from Parquet footers at %s, and are saved", async (statement) => {
  const warehouse = releasedWarehouse();
  await withServer({ warehouse }, (sql) => sql(statement));
  rmSync(join(warehouse, "posts"), { recursive: true });
  const described = await withServer({ warehouse }, (sql) => sql("DESCRIBE posts"));
  expect(described.slice(1, 3).map(([, type]) => type)).toEqual([BODY, "array<struct<votes:array<bigint>>>"]);
});

test("the rows of such a table, and of views of it, are whole", async () => {
  await withServer({ warehouse: releasedWarehouse() }, async (sql) => {
    expect(await sql("SELECT content.tags, string(content.by) FROM a_view_of_bodies")).toEqual([
      [["a  "], "{Ann, {x -> 2024-01-02}}"],
    ]);
    expect(await sql("SELECT replies.votes FROM posts ORDER BY id")).toEqual([[null], [[[7n]]]]);
  });
});

test("a table with no footers fails alone, also after a restart, until its type is stated", async () => {
  const warehouse = releasedWarehouse();
  const advice = "ALTER TABLE default.events ALTER COLUMN body TYPE STRUCT<id: INT, codes: ?>";
  await withServer({ warehouse }, async (sql) => {
    await expect(sql("TABLE unwritten")).rejects.toThrow("STRUCT<tags: ?>");
    await sql("DROP TABLE unwritten");
    expect(await sql("SHOW TABLES")).toContainEqual(["default", "events", false]);
  });
  await withServer({ warehouse }, async (sql) => {
    for (const text of ["TABLE events", "TABLE event_bodies", "INSERT INTO events VALUES (NULL)", "DESCRIBE events"])
      await expect(sql(text)).rejects.toThrow(advice);
    await expect(sql(advice.replace("INT, codes: ?", "STRING, codes: ARRAY<INT>"))).rejects.toThrow("cannot change");
    await sql(advice.replace("?", "ARRAY<SMALLINT>"));
    expect(await sql("SELECT body.codes, typeof(body.codes) FROM event_bodies")).toEqual([[[5], "array<smallint>"]]);
  });
});

test("a function with a lost type gives its body, and can be made again", async () => {
  await withServer({ warehouse: releasedWarehouse() }, async (sql) => {
    await expect(sql("SELECT first_tag(NULL)")).rejects.toThrow("Its body is: body.tags[0]");
    await expect(sql("SELECT * FROM all_bodies()")).rejects.toThrow("Its body is: SELECT body FROM bodies");
    await expect(sql("SELECT tagged('a')")).rejects.toThrow("CREATE OR REPLACE FUNCTION");
    await sql("CREATE OR REPLACE FUNCTION tagged(tag STRING) RETURN named_struct('tags', array(tag))");
    expect(await sql("SELECT tagged('a').tags")).toEqual([[["a"]]]);
  });
});
