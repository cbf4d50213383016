import { afterAll, expect, test } from "vitest";
import { clockAtNow } from "../src/evaluator/implementation.js";
import { optimize, RULES } from "../src/optimizer/optimizer.js";
import { allOperators } from "../src/plan/references.js";
import { planText } from "../src/runtime/plan-text.js";
import { Runtime } from "../src/runtime/runtime.js";
import { Session } from "../src/runtime/session.js";
import { LONG } from "../src/types/data-type.js";
import { folderWith } from "./support/files.js";

const runtime = new Runtime({});
const session = new Session(runtime, "tester");
const { signal } = new AbortController();
afterAll(() => runtime.close());

const source = { description: "udf", async *produce() {} };
const udf = { kind: "caller", name: "udf", parameterTypes: [LONG], type: LONG, deterministic: true, source };
session.catalog.registerFunction("udf", { ...udf, temporary: true });

/** The relation after one rule. `csv` in the query stands for a folder of files. */
async function after(name, query) {
  const folder = folderWith({ "year=2024/a.csv": "1,2\n", "year=2025/a.csv": "3,4\n" });
  const analyzed = await session.sql(query.replace(/\bcsv\b/, `csv.\`${folder}\``), signal);
  const rules = RULES.filter((rule) => rule.name === name);
  expect(rules).toHaveLength(1);
  return { relation: optimize(analyzed, { clock: clockAtNow() }, rules), analyzed };
}

const linesOf = (relation) =>
  planText(relation)
    .replace(/, Location: .*?files\)/, "")
    .split("\n");
const planAfter = async (name, query) => linesOf((await after(name, query)).relation);

async function expectUnchanged(name, query) {
  const { relation, analyzed } = await after(name, query);
  expect(linesOf(relation)).toEqual(linesOf(analyzed));
}

/** A literal keeps the text of the call that it replaces, so these rules show in the tree and not in its text. */
async function topExpressions(name, query) {
  const { plan } = (await after(name, query)).relation;
  const expressions = plan.kind === "filter" ? [plan.condition] : plan.definitions.map(({ expression }) => expression);
  return expressions.map((part) => (part.kind === "literal" ? part.value : (part.name ?? part.display)));
}

test("NullPropagation replaces calls that nullability decides, but not over local rows", async () => {
  const items = "NULL + 1 / id, (id * id) IS NULL, 1 / id";
  expect(await topExpressions("NullPropagation", `SELECT ${items} FROM range(3)`)).toEqual([null, false, "/"]);
  const local = await topExpressions("NullPropagation", `SELECT ${items} FROM VALUES (1) t(id)`);
  expect(local).toEqual(["+", "isnull", "/"]);
});

test("BooleanSimplification replaces what one constant side decides", async () => {
  const query = "SELECT 1 / id > 0 AND 1 = 2, 1 / id > 0 OR 1 = 1, 1 / id > 0 AND 1 = 1 FROM range(3)";
  expect(await topExpressions("BooleanSimplification", query)).toEqual([false, true, "and"]);
});

test("SimplifyConditionals replaces a CASE whose result is certain", async () => {
  const query = "SELECT if(1 / id > 0, 5, 5), if(true, id, id * 2), if(1 / id > 0, 5, 6) FROM range(3)";
  expect(await topExpressions("SimplifyConditionals", query)).toEqual([5, "id", "when"]);
});

test("ConvertToLocalRelation marks calls over local rows as interpreted", async () => {
  const isInterpreted = async (from) => {
    const { relation } = await after("ConvertToLocalRelation", `SELECT encode(string(1 / id), 'UTF-8') FROM ${from}`);
    return relation.plan.definitions[0].expression.interpreted === true;
  };
  expect([await isInterpreted("VALUES (1) t(id)"), await isInterpreted("range(1)")]).toEqual([true, false]);
});

test("ConvertToLocalRelation makes a projection of local rows eager, unless a repartition is below it", async () => {
  const over = (from) => planAfter("ConvertToLocalRelation", `SELECT 1 / id FROM ${from}`);
  expect(await over("VALUES (1) t(id)")).toEqual(["Project [(1 / id)], eager", "LocalRelation [col1]"]);
  expect((await over("(SELECT /*+ COALESCE(1) */ * FROM VALUES (1) t(id))"))[0]).toBe("Project [(1 / id)]");
});

test("ConstantFolding raises the error of a constant in use, even with no rows", async () => {
  await expect(after("ConstantFolding", "SELECT id + 1 / 0 FROM range(0)")).rejects.toThrow(/DIVIDE_BY_ZERO/);
  await expectUnchanged("ConstantFolding", "SELECT id FROM (SELECT id, id + 1 / 0 FROM range(0))");
});

test("ResolveInputFile takes the name from the scan, through a broadcast join", async () => {
  const query = "SELECT input_file_name() FROM csv LEFT JOIN range(2) ON true";
  expect(await topExpressions("ResolveInputFile", query)).toEqual(["input_file_name"]);
  const { relation } = await after("ResolveInputFile", query);
  expect(relation.plan.definitions[0].expression.kind).toBe("column");
});

test("PullOutNondeterministic computes a random key below its sort", async () => {
  expect(await planAfter("PullOutNondeterministic", "SELECT id FROM range(3) ORDER BY rand(1)")).toEqual([
    "Sort [rand(1) ASC NULLS FIRST]",
    "Project [rand(1)]",
    "Range (0, 3, step=1)",
  ]);
});

test("EnsureRowOrder marks what stands below row ids or an inner limit", async () => {
  const marked = async (query) => {
    const { relation } = await after("EnsureRowOrder", query);
    return [...allOperators(relation.plan)].filter((operator) => operator.keepsOrder).map(({ kind }) => kind);
  };
  const join = "range(9) a JOIN range(9) b USING (id)";
  expect(await marked(`SELECT monotonically_increasing_id() FROM (SELECT DISTINCT id FROM ${join})`)).toEqual([
    "deduplicate",
    "join",
  ]);
  expect(await marked(`SELECT max(id) FROM (SELECT id FROM ${join} LIMIT 2)`)).toEqual(["join"]);
  expect(await marked(`SELECT id FROM ${join} LIMIT 2`)).toEqual([]);
  expect(await marked(`SELECT rand(1) FROM (SELECT max(id) FROM ${join})`)).toEqual([]);
  expect(await marked("SELECT count(*) FROM (SELECT * FROM range(100000), range(100000) LIMIT 2)")).toEqual([]);
});

test("PushDownPredicates copies predicates below a function and into the scan", async () => {
  expect(
    await planAfter("PushDownPredicates", "SELECT * FROM (SELECT year, udf(year) u FROM csv) WHERE year = 2024"),
  ).toEqual([
    "Filter (year = 2024)",
    "Project [udf(year) AS u]",
    "Filter (year = 2024)",
    expect.stringMatching(/^Scan CSV files .*, PushedFilters: \[\(year = 2024\)\]$/i),
  ]);
});

test.each([
  ["a random value", "SELECT * FROM (SELECT year, rand(1) FROM csv) WHERE year = 2024"],
  ["a limit", "SELECT * FROM (SELECT * FROM csv LIMIT 1) WHERE year = 2024"],
  ["the padded side of a join", "SELECT * FROM range(1) LEFT JOIN csv ON true WHERE year IS NULL"],
  ["a predicate that guards it", "SELECT * FROM (SELECT id, udf(id) u FROM range(3)) WHERE u > 0 AND 1 / id > 0"],
])("PushDownPredicates stops at %s", (_, query) => expectUnchanged("PushDownPredicates", query));

test("LimitPushDown moves a limit below a function, and leaves the offset", async () => {
  expect(await planAfter("LimitPushDown", "SELECT udf(year) FROM csv LIMIT 2 OFFSET 1")).toEqual([
    "Limit 2, Offset 1",
    "Project [udf(year)]",
    "Limit 3",
    expect.stringMatching(/^Scan .*, Limited$/),
  ]);
  await expectUnchanged("LimitPushDown", "SELECT id + 1 FROM range(9) LIMIT 2");
});

test("ColumnPruning drops unused columns, in the scan too", async () => {
  expect(await planAfter("ColumnPruning", "SELECT max(a) FROM (SELECT upper(_c0) a, lower(_c1) b FROM csv)")).toEqual([
    "Project [max(a)]",
    "Aggregate [], [max(a)]",
    "Project [upper(_c0) AS a]",
    expect.stringMatching(/^Scan CSV files \[_c0\],/i),
  ]);
});

test("BatchJsonPaths parses a column once for the projections that follow each other", async () => {
  const inner = "SELECT _c0, _c1, get_json_object(_c0, '$.a') a FROM csv";
  const query = `SELECT max(a), max(get_json_object(_c0, '$.b')), max(get_json_object(_c1, '$.a')) FROM (${inner})`;
  const plan = (await planAfter("BatchJsonPaths", query)).join("\n");
  expect(plan.match(/Project \[get_json_objects\([^)]*\)/g)).toEqual(["Project [get_json_objects(_c0, $.b, $.a)"]);
  await expectUnchanged("BatchJsonPaths", "SELECT get_json_object(_c0, '$.a'), get_json_object(_c0, '$[*]') FROM csv");
});

test("InsertCollationKeys gives operators keys, and leaves plain strings alone", async () => {
  const query = (collation) =>
    `SELECT s, count(*) FROM (SELECT string(id) COLLATE ${collation} AS s FROM range(3)) GROUP BY s ORDER BY s`;
  const lines = await planAfter("InsertCollationKeys", query("UNICODE_CI"));
  expect(lines).toContain("Aggregate [collation_key(s)], [count(1), first(s)]");
  expect(lines[0]).toMatch(/^Sort \[collation_key\(s\)/);
  await expectUnchanged("InsertCollationKeys", query("UTF8_BINARY"));
});

test("PushDownPredicates keeps from a scan what compares by a collation", async () => {
  const lines = await planAfter("PushDownPredicates", "SELECT * FROM csv WHERE _c0 = 'a' COLLATE de AND _c1 = 'b'");
  expect(lines.at(-1)).toContain("PushedFilters: [(_c1 = b)]");
});

test("SortBeforeRepartition sorts small input only", async () => {
  const sorts = async (rows) => {
    const lines = await planAfter("SortBeforeRepartition", `SELECT /*+ REPARTITION(3) */ id FROM range(${rows})`);
    return lines.map((line) => line.split(" ")[0]);
  };
  expect(await sorts(10)).toEqual(["Sort", "Project", "Sort", "Range"]);
  expect(await sorts(100_000)).toEqual(["Project", "Range"]);
});

test("ExtractPythonUDFs gives a call an operator of its own, after the other conditions", async () => {
  expect(await planAfter("ExtractPythonUDFs", "SELECT * FROM range(3) WHERE udf(id) = 1 AND id > 0")).toEqual([
    "Filter (udf(id) = 1)",
    "Evaluate udf [id, udf(id)]",
    "Project [id]",
    "Filter (id > 0)",
    "Range (0, 3, step=1)",
  ]);
});

test.for([
  ["SELECT size(s), array_contains(s, 1) FROM (SELECT collect_set(id) s FROM range(9))", true],
  ["SELECT sort_array(collect_list(id) OVER ()) FROM range(9)", true],
  ["SELECT sort_array(collect_list(double(id))) FROM range(9)", undefined],
  ["SELECT size(s), t[0] FROM (SELECT s, s t FROM (SELECT collect_set(id) s FROM range(9)))", undefined],
  ["SELECT size(s), s FROM (SELECT collect_list(id) s FROM range(9))", undefined],
  ["SELECT size(s) FROM (SELECT DISTINCT collect_list(id) s FROM range(9) GROUP BY id % 2)", undefined],
  ["SELECT (SELECT collect_list(id) FROM range(9))[0]", undefined],
])("EliminateCollectionOrder on %s", async ([query, anyOrder]) => {
  const { relation } = await after("EliminateCollectionOrder", query);
  const calls = [...allOperators(relation.plan, { subqueries: true })]
    .flatMap((operator) => operator.aggregates ?? (operator.kind === "window" ? operator.definitions : []))
    .map(({ expression }) => expression.function ?? expression);
  expect(calls.map((call) => call.anyOrder)).toEqual([anyOrder]);
});

test("CountKeptRows answers a count of all the rows that the engine keeps, and no other count", async () => {
  await session.sql("CACHE TABLE kept AS SELECT nullif(id, 0) n FROM range(300000)", signal);
  const scansAndRows = async (query) => {
    const [relation, scans] = [await session.sql(query, signal), []];
    for await (const _ of session.run(relation, signal, scans));
    return [scans.map(({ name }) => name), await session.collect(relation, signal)];
  };
  expect(await scansAndRows("SELECT count(*) FROM kept")).toEqual([["LocalTableScan"], [[300_000n]]]);
  for (const [count, expected] of [
    ["count(n) FROM kept", 299_999n],
    ["count(NULL) FROM kept", 0n],
    ["count(DISTINCT 1) FROM kept", 1n],
    ["count(*) FILTER (WHERE n = 1) FROM kept", 1n],
    ["count(*) FROM kept WHERE n = 1", 1n],
  ])
    expect(await scansAndRows(`SELECT ${count}`)).toEqual([["Scan kept rows"], [[expected]]]);
});
