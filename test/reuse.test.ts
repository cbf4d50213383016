// A DataFrame's analysis is used again by the next request. Each test asks twice, with a change in between.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { create } from "@bufbuild/protobuf";
import { afterAll, expect, onTestFinished, test, vi } from "vitest";
import { RelationSchema } from "../gen/spark/connect/relations_pb.js";
import { byName } from "../src/functions/lookup.js";
import { ConnectService } from "../src/server/service.js";
import { command, connect, expression, query, range, sql } from "./support/messages.js";

const folder = mkdtempSync(join(tmpdir(), "emberline-test-"));
const service = new ConnectService();
afterAll(async () => {
  await service.close();
  rmSync(folder, { recursive: true });
});

let lastId = 0n;
/** The same message object each time, as the transport gives for the same bytes. */
const frame = ({ relType }) => create(RelationSchema, { relType, common: { planId: ++lastId } });
const of = (kind, value) => frame({ relType: { case: kind, value } });
const text = (written) => expression("expressionString", { expression: written });
const select = (input, ...items) => of("project", { input, expressions: items.map(text) });
const where = (input, condition) => of("filter", { input, condition: text(condition) });
const table = (name) => of("read", { readType: { case: "namedTable", value: { unparsedIdentifier: name } } });
const columnOf = ({ common }, name) =>
  expression("unresolvedAttribute", { unparsedIdentifier: name, planId: common.planId });

function session() {
  const client = connect(service);
  return {
    ...client,
    do: (statement) => client.run(command("sqlCommand", { input: sql(statement) })),
    set: (key, value) => client.conf("set", { pairs: [{ key, value }] }),
    cache: (relation) => client.analyze("persist", { relation }),
    uncache: (relation) => client.analyze("unpersist", { relation }),
    async columns(root) {
      const { schema } = await client.analyze("schema", { plan: query(root) });
      return schema.kind.value.fields.map(({ name, dataType }) => `${name} ${dataType.kind.case}`);
    },
  };
}

/** Counts the calls of a function that analysis binds. */
function bindingsOf(name) {
  const definition = byName.get(name);
  const precheck = vi.fn();
  byName.set(name, { ...definition, precheck });
  onTestFinished(() => void byName.set(name, definition));
  return () => precheck.mock.calls.length;
}

test.each(["rows", "files"])("reading the columns after each step analyses it once, over %s", async (source) => {
  const [spark, bindings] = [session(), bindingsOf("hypot")];
  writeFileSync(join(folder, "steps.json"), '{"id": 1}');
  let df = frame(source === "rows" ? range(1) : sql(`SELECT * FROM json.\`${folder}/steps.json\``));
  for (let step = 1; step <= 20; step++) {
    df = select(df, "*", `hypot(id, ${step}) c${step}`);
    expect(await spark.columns(df)).toHaveLength(step + 1);
  }
  expect(bindings()).toBe(20);
});

test("rounds of cache analyse and compute each step once, though earlier rounds are dropped", async () => {
  const [spark, bindings] = [session(), bindingsOf("hypot")];
  let df = select(frame(range(1)), "id", "0d x");
  for (let round = 1; round <= 10; round++) {
    const [before, next] = [df, select(df, "id", "hypot(x + 1, 0) x")];
    await spark.cache(next);
    expect(await spark.rows(next)).toEqual([[0n, round]]);
    await spark.uncache(before);
    df = next;
  }
  expect(bindings()).toBe(10);
});

test("a cached DataFrame keeps its rows when the one below it is dropped from the cache", async () => {
  const spark = session();
  const below = select(frame(range(1)), "id");
  const above = select(below, "unix_micros(now())");
  for (const df of [below, above]) await spark.cache(df);
  const first = await spark.rows(above);
  await spark.uncache(below);
  await spark.set("spark.sql.shuffle.partitions", "3");
  expect(await spark.rows(above)).toEqual(first);
});

test("caching reaches a DataFrame that was analysed before, and so does dropping the cache", async () => {
  const spark = session();
  const clock = select(frame(range(1)), "unix_micros(now()) t");
  const above = select(clock, "t + 1");
  await spark.rows(above);
  await spark.cache(clock);
  const cached = await spark.rows(above);
  expect(await spark.rows(above)).toEqual(cached);
  await spark.uncache(clock);
  expect(await spark.rows(above)).not.toEqual(cached);
});

test("two columns of one join are different queries to the cache", async () => {
  const spark = session();
  const [left, right] = [select(frame(range(1)), "1 x"), select(frame(range(1)), "2 x")];
  const joined = of("join", { left, right, joinType: 7 });
  const [first, second] = [left, right].map((side) =>
    of("project", { input: joined, expressions: [columnOf(side, "x")] }),
  );
  await spark.cache(first);
  expect([await spark.rows(first), await spark.rows(second)]).toEqual([[[1]], [[2]]]);
});

test.each([
  ["a view", ["CREATE TEMP VIEW v AS SELECT 1 a"], "v", "a", ["CREATE OR REPLACE TEMP VIEW v AS SELECT 'b' a"]],
  ["a table", ["CREATE TABLE t AS SELECT 1 a"], "t", "a", ["DROP TABLE t", "CREATE TABLE t AS SELECT 'b' a"]],
  ["a variable", ["DECLARE a = 1"], undefined, "a + 0", ["DECLARE OR REPLACE a = 2L"]],
  [
    "a function",
    ["CREATE TEMP FUNCTION f() RETURN 1"],
    undefined,
    "f()",
    ["CREATE OR REPLACE TEMP FUNCTION f() RETURN 'b'"],
  ],
  ["a setting", [], undefined, "1 + '1'", ["SET spark.sql.ansi.enabled = false"]],
  ["a substituted setting", ["SET my.value = 1"], undefined, "$" + "{my.value}", ["SET my.value = 'b'"]],
])("a change to %s is seen", async (_, before, name, item, change) => {
  const spark = session();
  const build = () => select(select(name ? table(name) : frame(range(1)), `${item} x`), "x");
  const answerOf = async (df) => [await spark.columns(df), await spark.rows(df)];
  for (const statement of before) await spark.do(statement);
  const df = build();
  const first = await answerOf(df);
  for (const statement of change) await spark.do(statement);
  const second = await answerOf(df);
  expect(second).toEqual(await answerOf(build()));
  expect(second[0]).not.toEqual(first[0]);
});

test("a new current database, and a function that now hides a built-in one, are seen", async () => {
  const spark = session();
  await spark.do("SET spark.sql.path.enabled = true");
  await spark.do("SET PATH = system.session, system.builtin");
  const df = select(frame(range(1)), "current_database()", "upper('a')");
  expect(await spark.rows(df)).toEqual([["default", "A"]]);
  await spark.do("CREATE TEMP FUNCTION upper(s STRING) RETURN 'mine'");
  expect(await spark.rows(df)).toEqual([["default", "mine"]]);
  const plain = select(frame(range(1)), "current_database()");
  await spark.rows(plain);
  for (const statement of ["CREATE DATABASE other", "USE other"]) await spark.do(statement);
  expect(await spark.rows(plain)).toEqual([["other"]]);
});

test("files are read again, also for the values of a pivot", async () => {
  const [spark, path] = [session(), join(folder, "changing.json")];
  const df = select(frame(sql(`SELECT * FROM json.\`${path}\``)), "*");
  const pivot = () =>
    of("aggregate", { input: df, groupType: 4, aggregateExpressions: [text("count(1)")], pivot: { col: text("k") } });
  writeFileSync(path, '{"k": "a"}');
  expect([await spark.columns(df), await spark.rows(df)]).toEqual([["k string"], [["a"]]]);
  writeFileSync(path, '{"k": "other"}');
  expect([await spark.columns(pivot()), await spark.rows(df)]).toEqual([["other long"], [["other"]]]);
  writeFileSync(path, '{"k": 1, "n": true}');
  expect(await spark.columns(df)).toEqual(["k long", "n boolean"]);
});

test.each(["SELECT uuid()", "SELECT rand()", "SELECT TIMESTAMP'now'", "VALUES (now())"])(
  "%s gives another value at each action",
  async (statement) => {
    const [spark, df] = [session(), select(frame(sql(statement)), "*")];
    const first = await spark.rows(df);
    await sleep(2);
    expect(await spark.rows(df)).not.toEqual(first);
  },
);

test.each(["auto", "duckdb"])(
  "30 rounds of a self-join are analysed and computed once each, with %s",
  async (engine) => {
    const [spark, bindings] = [session(), bindingsOf("hypot")];
    await spark.set("spark.emberline.engine", engine);
    let df = select(frame(range(4)), "id % 2 k", "id x", "1 / (id - id) unused");
    for (let round = 0; round < 30; round++) {
      const least = of("aggregate", {
        input: df,
        groupType: 1,
        groupingExpressions: [text("k")],
        aggregateExpressions: [text("min(x) m")],
      });
      const joined = of("join", { left: df, right: least, joinType: 1, usingColumns: ["k"] });
      df = select(where(joined, "hypot(x, m) >= 0"), "k", "x + m x", "unused");
    }
    const rows = await spark.rows(select(df, "x"));
    expect(rows.flat().sort()).toEqual([0n, 2n ** 30n, 2n ** 30n + 2n, 2n]);
    expect(bindings()).toBeLessThan(100);
  },
);
