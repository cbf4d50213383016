import { expect, test } from "vitest";
import { withServer } from "../../../test/support/session.js";
import { describeFailure } from "../failure.js";

const run = (text: string) => withServer({}, (sql) => sql(text));

test("SET -v says how each setting is supported", async () => {
  const rows = await run("SET -v");
  expect(rows).toContainEqual(["spark.sql.ansi.enabled", "true", "Works as in Spark.", ""]);
  expect(rows).toContainEqual([
    "spark.sql.view.maxNestedViewDepth",
    "100",
    "Away from its default, the queries that it could change are refused.",
    "",
  ]);
});

test("an IN list of 20,000 items runs", async () => {
  const items = Array.from({ length: 20_000 }, (_, i) => 2 * i).join(", ");
  expect(await run(`SELECT count(*) FROM range(30000) WHERE id IN (${items})`)).toEqual([[15_000n]]);
});

test("a syntax error gives its line and position, with a caret", async () => {
  expect(await run("SELECT a,\n  (b +) FROM t").catch(describeFailure)).toMatch(
    /^\[PARSE_SYNTAX_ERROR\].*\n== SQL \(line 2, position 7\) ==\n {2}\(b \+\) FROM t\n {6}\^$/,
  );
});

test.each(["EXECUTE IMMEDIATE *", "DECLARE v DEFAULT *"])("a star is no value in %s", async (text) => {
  await expect(run(text)).rejects.toThrow(/INVALID_USAGE_OF_STAR_OR_REGEX/);
});

test.each([
  "SHOW TABLES LIKE '(a*)+'",
  "SELECT TRANSFORM(id) USING 'cat' FROM range(1)",
  "SET spark.sql.defaultPath = spark_catalog.default",
])("%s is refused", async (text) => {
  await expect(run(text)).rejects.toThrow(/EMBERLINE_UNSUPPORTED/);
});
