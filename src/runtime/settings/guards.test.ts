import { expect, test } from "vitest";
import { withServer } from "../../../test/support/session.js";
import { analysisError } from "../../errors/query-error.js";
import { failureUnder, requireUnaffected } from "./guards.js";
import { SessionConfig } from "./session-config.js";

test.each([
  ["legacy.truncateForEmptyRegexSplit=true", ["CREATE TEMP VIEW v AS SELECT split('ab', '')"], "SELECT * FROM v"],
  ["legacy.truncateForEmptyRegexSplit=true", [], "SELECT (SELECT split('ab', ''))"],
  ["json.enablePartialResults=false", ["CREATE TABLE t USING json AS SELECT 1 a"], "SELECT * FROM t"],
  ["parquet.int96AsTimestamp=false", ["CREATE TABLE t AS SELECT now() a"], "SELECT * FROM t"],
  ["catalog.spark_catalog=org.example.Catalog", [], "CREATE TABLE t (a INT)"],
  ["charAsVarchar=true", [], "CREATE TABLE t (a ARRAY<CHAR(2)>)"],
  ["operatorPipeSyntaxEnabled=false", [], "FROM range(1) |> WHERE id = 0"],
  ["legacy.castComplexTypesToString.enabled=true", [], "SELECT string(array(1))"],
])("with %s, only a query that it could change is refused", (setting, before, query) =>
  withServer({}, async (sql) => {
    for (const statement of [...before, `SET spark.sql.${setting}`]) await sql(statement);
    expect(await sql("SELECT upper('a') a FROM range(1)")).toEqual([["A"]]);
    await expect(sql(query)).rejects.toThrow(`while spark.sql.${setting.split("=")[0]} is`);
    await sql("RESET");
    await sql(query);
  }),
);

test("an error that the setting would have allowed becomes a refusal", () => {
  const config = new SessionConfig();
  const [allowed, other] = [analysisError("INVALID_TEMP_OBJ_REFERENCE", ""), analysisError("PATH_NOT_FOUND", "")];
  expect(failureUnder(config.settings, allowed)).toBe(allowed);
  config.set("spark.sql.legacy.allowSessionVariableInPersistedView", "true");
  expect(failureUnder(config.settings, allowed).condition).toBe("EMBERLINE_UNSUPPORTED");
  expect(failureUnder(config.settings, other)).toBe(other);
});

test("a setting that Spark Connect ignores is guarded only in a classic session", () => {
  const config = new SessionConfig();
  const input = { kind: "table", name: ["t"] } as const;
  const query = {
    kind: "aggregate",
    input,
    aggregates: [],
    groupBy: { kind: "expressions", expressions: [] },
  } as const;
  config.set("spark.sql.retainGroupColumns", "false");
  expect(() => requireUnaffected(config.settings, query)).not.toThrow();
  config.set("spark.emberline.classicDataFrames", "true");
  expect(() => requireUnaffected(config.settings, query)).toThrow("while spark.sql.retainGroupColumns is 'false'");
});

test("Delta's catalog serves other tables as the built-in one does", () =>
  withServer({}, async (sql) => {
    await sql("SET spark.sql.catalog.spark_catalog=org.apache.spark.sql.delta.catalog.DeltaCatalog");
    await sql("CREATE TABLE t AS SELECT 1 a");
    expect(await sql("SELECT * FROM t")).toEqual([[1]]);
  }));
