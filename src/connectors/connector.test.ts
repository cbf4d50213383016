import { expect, test, vi } from "vitest";
import { folderWith } from "../../test/support/files.js";
import { withServer } from "../../test/support/session.js";
import { CATALOG_CLASSES } from "../catalog/catalog-manager.js";

const { arrayTable, folders } = vi.hoisted(() => ({
  /** The rows of the tables that are USING noop in this file, by their folders. */
  folders: new Map(),
  /** A table whose rows are in an array. It notes what it is asked. */
  arrayTable: (schema, rows, log = []) => ({
    description: "an array",
    schema,
    partitionBy: [],
    async scan() {
      const snapshot = [...rows];
      return {
        async plan({ columns, used, filters }) {
          log.push(`scan ${used.map((i) => schema[i].name)} where ${filters.map(({ display }) => display)}`);
          const picked = (items) => used.map((i) => items[i]);
          return { kind: "rows", columns: picked(columns), rows: snapshot.map(picked) };
        },
      };
    },
    begin(mode, { executor, run }) {
      let added = [];
      return {
        async write(relation) {
          added = await executor.collect(relation, run);
        },
        async commit() {
          log.push("commit");
          rows.splice(mode === "overwrite" ? 0 : rows.length, rows.length, ...added);
        },
        abort: async () => void log.push("abort"),
      };
    },
  }),
}));

vi.mock("./noop.js", () => ({
  connector: {
    async table({ path, fields }, context) {
      if (!folders.has(path)) folders.set(path, []);
      const table = arrayTable(fields, folders.get(path));
      return { ...table, write: async ({ mode }) => table.begin(mode, context) };
    },
  },
}));

function withCatalog(work) {
  const [tables, log] = [new Map(), []];
  const catalog = (context) => ({
    async loadTable(name) {
      const table = tables.get(name.join());
      return table && { ...table, write: async ({ mode }) => table.begin(mode, context) };
    },
    async createTable(name, { definition, rows }) {
      const schema =
        definition.columns ?? rows.columns.map(({ display, type }) => ({ name: display, type, nullable: true }));
      tables.set(name.join(), arrayTable(schema, rows ? await context.executor.collect(rows, context.run) : [], log));
    },
    dropTable: async (name) => tables.delete(name.join()),
  });
  return withServer({}, async (sql) => {
    CATALOG_CLASSES.set("test.Lake", async () => () => catalog);
    await sql("SET spark.sql.catalog.lake=test.Lake");
    return work(sql, log);
  });
}

test("another catalog's tables are made, filled, joined with the warehouse's and dropped", async () => {
  await withCatalog(async (sql) => {
    await sql("CREATE TABLE lake.a.b.t (n BIGINT, s STRING)");
    await sql("INSERT INTO lake.a.b.t (s, n) VALUES ('x', 1), ('y', 2)");
    await sql("CREATE TABLE local USING json AS SELECT n + 1 n FROM lake.a.b.t");
    await sql("CREATE TABLE lake.joined AS SELECT t.s FROM lake.a.b.t JOIN local USING (n)");
    expect(await sql("TABLE lake.joined")).toEqual([["y"]]);
    await sql("DROP TABLE lake.joined");
    for (const text of ["TABLE lake.joined", "DROP TABLE lake.joined", "INSERT INTO lake.joined VALUES (1)"])
      await expect(sql(text)).rejects.toThrow("TABLE_OR_VIEW_NOT_FOUND");
  });
});

test("a scan is told the columns and filters of the query, which applies the filters itself", async () => {
  await withCatalog(async (sql, log) => {
    await sql("CREATE TABLE lake.t AS SELECT * FROM VALUES (1, 2, 3), (4, 5, 6) v(a, b, c)");
    expect(await sql("SELECT c FROM lake.t WHERE a > 1")).toEqual([[6]]);
    expect(log).toEqual(["scan a,c where (a > 1)"]);
  });
});

test("a write commits once, aborts if its query fails, and does nothing when it is explained", async () => {
  await withCatalog(async (sql, log) => {
    await sql("CREATE TABLE lake.t (n INT)");
    await sql("INSERT INTO lake.t VALUES (1)");
    await expect(sql("INSERT OVERWRITE lake.t SELECT 1 DIV id FROM range(2)")).rejects.toThrow("DIVIDE_BY_ZERO");
    expect(String(await sql("EXPLAIN INSERT OVERWRITE lake.t VALUES (2)"))).toContain("Write overwrite an array\n");
    expect(log).toEqual(["commit", "abort"]);
    expect(await sql("TABLE lake.t")).toEqual([[1]]);
  });
});

test("a connector that is no file format serves tables of the warehouse, which outlive the server", async () => {
  const warehouse = folderWith();
  await withServer({ warehouse }, async (sql) => {
    await expect(sql("CREATE TABLE u USING noop AS SELECT 1 DIV id n FROM range(2)")).rejects.toThrow("DIVIDE_BY_ZERO");
    await sql("CREATE TABLE t USING noop AS SELECT 1 n");
  });
  await withServer({ warehouse }, async (sql) => {
    await sql("INSERT INTO t VALUES (2)");
    expect(await sql("TABLE t")).toEqual([[1], [2]]);
    expect(await sql("SHOW TABLES")).toEqual([["default", "t", false]]);
    await expect(sql("SELECT * FROM noop.`x`")).rejects.toThrow("does not support reading from the noop data source");
  });
});
