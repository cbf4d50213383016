import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { afterAll, describe, expect, test } from "vitest";
import { ConnectService } from "../src/server/service.js";
import { answerOrRefusal, damaged, fuzzing } from "./support/arbitrary.js";
import { contentsOf, folderWith } from "./support/files.js";
import { call, column, command, connect, expression, literal, relation, sql } from "./support/messages.js";
import { isWindows } from "./support/system.js";

const service = new ConnectService();
afterAll(() => service.close());

const TEXTS = [
  "'); SELECT error('x'); --",
  "\"; SELECT error('x'); --",
  "`*/ process.exit(1) /*` \\",
  "../../escaped",
  "$1 ? :name %s {0} %2F",
  "__proto__",
  "two\nlines\u2028é😀",
];

const named = (expr, name) => expression("alias", { expr, name: [name] });
const select = (input, ...expressions) => relation("project", { input, expressions });
const write = (input, source, path, fields) =>
  command("writeOperation", { input, source, saveType: { case: "path", value: path }, ...fields });
const read = (format, path) => relation("read", { readType: { case: "dataSource", value: { format, paths: [path] } } });

describe.each(["auto", "duckdb"])("with the engine %s", (engine) => {
  async function session() {
    const client = connect(service);
    await client.conf("set", { pairs: [{ key: "spark.emberline.engine", value: engine }] });
    return client;
  }

  test.each(TEXTS)("%j stays text as a value, a name and a partition", async (text) => {
    const client = await session();
    const value = literal("string", text);
    const ids = sql("SELECT string(id) s FROM range(1)");
    const twiceReversed = call("reverse", call("reverse", call("concat", value, column("s"))));
    const rows = select(ids, named(call("named_struct", value, twiceReversed), text), named(value, "part"));
    expect(await client.rows(rows)).toEqual([[[`${text}0`], text]]);

    const folder = folderWith();
    const name = isWindows ? "it's `here`" : 'it\'s "here"';
    const path = join(folder, "a", "b", name);
    await client.run(write(rows, "parquet", path, { partitioningColumns: ["part"] }));
    expect(await client.rows(read("parquet", path))).toEqual([[[`${text}0`], text]]);
    const { schema } = await client.analyze("schema", {
      plan: { opType: { case: "root", value: read("parquet", path) } },
    });
    expect(schema.kind.value.fields[0].name).toBe(text);
    const written = Object.keys(contentsOf(folder)).filter((file) => file.endsWith(".parquet"));
    expect(written).toEqual([expect.stringMatching(`^a/b/${name}/part=[^/]+/[^/]+$`)]);
  });

  test.each(["parquet", "json", "csv"])("a damaged %s file gives rows or a Spark error", async (format) => {
    const [client, folder] = [await session(), folderWith()];
    const nested = format === "csv" ? "" : ", array(id, NULL) a, named_struct('d', DATE '2024-01-02') t";
    await client.run(
      write(sql(`SELECT id, 'é,' || id s, id / 4 x${nested} FROM range(3)`), format, join(folder, "whole")),
    );
    const whole = readdirSync(join(folder, "whole")).find((name) => name.startsWith("part-"));
    let count = 0;
    const property = fc.asyncProperty(damaged(readFileSync(join(folder, "whole", whole))), (bytes) => {
      const path = join(folder, `${count++}.${format}`);
      writeFileSync(path, bytes);
      return answerOrRefusal(() => client.rows(read(format, path)));
    });
    await fc.assert(property, fuzzing(40));
  });

  test("damaged SQL gives rows or a Spark error", async () => {
    const client = await session();
    const words =
      `WITH t AS ( SELECT id , string ( id ) s , array ( id , 2 ) a FROM range ( 3 ) ) SELECT s , sum ( id / 2 ) x ,
      rank ( ) OVER ( ORDER BY s DESC ) , CASE WHEN s LIKE '1%' THEN 1.5 END FROM t LEFT JOIN ( VALUES ( 1 ) , ( NULL ) ) v ( n ) ON
      n = id WHERE exists ( a , e -> e > 0 ) AND id IN ( SELECT id FROM t ) GROUP BY s HAVING count ( * ) > 0 ORDER BY 1 LIMIT 5`.split(
        /\s+/,
      );
    expect(await client.rows(sql(words.join(" ")))).toHaveLength(3);
    const edit = fc.tuple(
      fc.noBias(fc.nat(words.length - 1)),
      fc.oneof(fc.constantFrom("", ...words), fc.constantFrom("id", "s", "a", "n", "x", "NULL", "*")),
    );
    const property = fc.asyncProperty(fc.array(edit, { minLength: 1, maxLength: 2 }), (edits) => {
      const text = edits.reduce((all, [at, word]) => all.with(at, word), words).join(" ");
      return answerOrRefusal(() => client.rows(sql(text)));
    });
    await fc.assert(property, fuzzing(300));
  });
});

test("markup in names and values is escaped in HTML", async () => {
  const input = select(sql("SELECT 1"), named(literal("string", "<script>&"), '<b a="1">'));
  const [[html]] = await connect(service).rows(relation("htmlString", { input, numRows: 1 }));
  expect(html).toContain("<th>&lt;b a=&quot;1&quot;&gt;</th></tr>\n<tr><td>&lt;script&gt;&amp;</td>");
});

test.each(["TABLE `../t` (n INT) USING parquet", "TABLE `a/b` (n INT) USING parquet", "DATABASE `..`"])(
  "CREATE %s cannot leave the warehouse",
  async (rest) => {
    const created = connect(service).run(command("sqlCommand", { sql: `CREATE ${rest}` }));
    await expect(created).rejects.toThrow("INVALID_SCHEMA_OR_RELATION_NAME");
  },
);
