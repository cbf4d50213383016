import fc from "fast-check";
import { afterAll, expect, test } from "vitest";
import { fuzzing } from "../../test/support/arbitrary.js";
import { Embedded } from "./embedded.js";

const embedded = new Embedded();
afterAll(() => embedded.close());

/** Values that engines tend to compare, order or group differently. */
const KEYS = {
  int: ["0", "1", "-1"],
  double: ["0D", "1.5D", "double('nan')", "double('inf')"],
  string: ["''", "'a'", "'a '", "'B'", "'\uffff'", "'😀'"],
  binary: ["X''", "X'00'", "X'80'", "X'7f00'"],
  "decimal(30, 2)": ["0", "1.01", "-1e25"],
  "array<int>": ["array()", "array(1)", "array(NULL)", "array(1, NULL)", "array(1, 0)"],
  "struct<a: int, b: string>": ["struct(1, 'a')", "struct(NULL, 'a')", "struct(1, NULL)", "struct(NULL, NULL)"],
};

const oneOf = (...choices) => fc.constantFrom(...choices);
/** A template whose holes are arbitraries. */
const sql = (texts, ...holes) => fc.tuple(...holes).map((parts) => String.raw({ raw: texts }, ...parts));

const comparison = oneOf("=", "<=>", "<", ">=", "<>");
const order = oneOf("", "DESC", "NULLS LAST", "DESC NULLS FIRST");
const total = oneOf("count(n)", "count(*)", "sum(n)", "max(n)", "count(k)", "size(collect_set(n))", "median(n)");
const grouped = fc.oneof(total, oneOf("count(DISTINCT k)", "sum(n) FILTER (WHERE n > 1)"));
const matching = fc.oneof(
  sql`a.k ${comparison} b.k`,
  sql`a.k ${comparison} b.k ${oneOf("AND", "OR")} a.n ${comparison} b.n`,
  sql`a.n ${comparison} b.n`,
);
const outerJoin = sql`${oneOf("LEFT", "RIGHT", "SEMI", "ANTI")} JOIN`;
const sameKey = sql`a.k ${oneOf("=", "<=>")} b.k`;
const best = fc.oneof(
  sql`${oneOf("a.n = b.n", "a.n + 1 = b.n")} ORDER BY k ${order} LIMIT 2 OFFSET ${oneOf(0, 1)}`,
  sql`${sameKey} AND b.n ${comparison} a.n ${oneOf("", "AND b.n >= a.n - 1", "AND b.n < a.n + 2")} ORDER BY n ${order} LIMIT 1`,
  sql`a.k ${comparison} b.k ORDER BY k ${order} LIMIT 1`,
);
const windowCall = fc.oneof(
  sql`${oneOf("rank()", "dense_rank()", "count(n)", "sum(n)")} OVER (ORDER BY k ${order})`,
  sql`${oneOf("count(k)", "max(n)")} OVER (PARTITION BY k ORDER BY n ${order} RANGE BETWEEN 1 PRECEDING AND ${oneOf("CURRENT ROW", "1 FOLLOWING")})`,
  sql`${oneOf("lag(n)", "lead(n, 2, 7)", "lag(n) IGNORE NULLS", "ntile(3)", "last(n, true)")} OVER (ORDER BY k ${order}, n)`,
);

/** Queries with one answer, whose columns are always `k`, of the given type, and the integer `n`. */
function queries(type) {
  const row = sql`(CAST(${oneOf(...KEYS[type], "NULL")} AS ${fc.constant(type)}), CAST(${oneOf("0", "1", "2", "NULL")} AS INT))`;
  const rows = sql`SELECT * FROM VALUES ${fc.array(row, { minLength: 1, maxLength: 5 }).map(String)} t(k, n)`;
  return fc.letrec((tie) => {
    const [a, b] = [sql`(${tie("query")}) a`, sql`(${tie("query")}) b`];
    const plain = sql`(${rows}) b`;
    const not = oneOf("", "NOT");
    const test = fc.oneof(
      sql`${not} EXISTS (SELECT 1 FROM ${b} WHERE ${matching})`,
      sql`${oneOf("k", "struct(k, n).k")} ${not} IN (SELECT k FROM ${b})`,
      sql`n ${not} IN (SELECT n FROM ${plain} WHERE a.k ${comparison} b.k)`,
      sql`(k, n) ${not} IN (SELECT k, n FROM ${b})`,
    );
    const steps = [
      sql`SELECT * FROM ${a} WHERE n ${comparison} 1`,
      sql`SELECT * FROM ${a} WHERE ${test}`,
      sql`SELECT k, int(${test}) n FROM ${a}`,
      sql`SELECT k, int((SELECT ${grouped} FROM ${plain} WHERE ${matching})) n FROM ${a}`,
      sql`SELECT DISTINCT * FROM ${a}`,
      sql`SELECT k, int(${grouped}) n FROM ${a} GROUP BY k ${oneOf("", "WITH ROLLUP")}`,
      sql`SELECT ${oneOf("min", "max")}(k) k, int(${grouped}) n FROM ${a} ${oneOf("", "GROUP BY a.n")}`,
      sql`SELECT k, int(${windowCall}) n FROM ${a}`,
      sql`SELECT * FROM ${a} ORDER BY k ${order}, n LIMIT ${oneOf(0, 1, 3)} OFFSET ${oneOf(0, 1)}`,
      sql`SELECT k, ${oneOf("explode", "explode_outer")}(array_remove(array(n, 1), 1)) n FROM ${a}`,
      sql`SELECT a.k, b.n FROM ${a} ${oneOf("", "LEFT", "RIGHT", "FULL")} JOIN ${b} ON ${matching}`,
      sql`SELECT a.* FROM ${a} ${oneOf("SEMI", "ANTI")} JOIN ${b} ON ${matching}`,
      sql`SELECT a.k, c.n FROM ${a} ${oneOf("", "LEFT")} JOIN LATERAL (SELECT n FROM ${plain} WHERE ${matching}) c`,
      sql`SELECT a.k, c.n FROM ${a} ${oneOf("", "LEFT")} JOIN LATERAL (SELECT n FROM ${plain} WHERE ${best}) c`,
      sql`SELECT * FROM ${a} WHERE EXISTS (SELECT 1 FROM (${rows}) c ${outerJoin} ${plain} ON b.k = c.k AND b.n < a.n WHERE c.n = a.n + 1 OR c.n IS NULL)`,
      sql`SELECT * FROM ${a} ${oneOf("UNION", "INTERSECT", "EXCEPT")} ${oneOf("", "ALL")} SELECT * FROM ${b}`,
    ];
    return { query: fc.oneof({ maxDepth: 3, withCrossShrink: true }, rows, ...steps) };
  }).query;
}

async function sortedRows(relation, engine) {
  const text = (_, value) => (ArrayBuffer.isView(value) ? [...value] : typeof value === "object" ? value : `${value}`);
  return structuredClone(await embedded.collect(relation, engine))
    .map((row) => JSON.stringify(row, text))
    .sort();
}

test.for(Object.keys(KEYS))("the engine and the evaluator agree on queries with %s keys", async (type) => {
  const agree = fc.asyncProperty(queries(type), async (query) => {
    const relation = await embedded.analyze(query, {});
    expect(await sortedRows(relation, "duckdb")).toEqual(await sortedRows(relation, "auto"));
  });
  await fc.assert(agree, fuzzing(100));
});

/** Each column is made from the one before, deep enough for the engine to pack those that are finished. */
function chain(first: string, length: number, next: (previous: string, step: number) => string): string {
  const items = Array.from({ length }, (_, step) => `${next(`c${step}`, step)} AS c${step + 1}`);
  // Straight over local rows, Spark would compute every column before any filter.
  return `SELECT c0, ${items} FROM (SELECT /*+ COALESCE(1) */ * FROM VALUES ${first} t(c0))`;
}

test.for([
  chain("(7L), (NULL)", 400, (previous, step) => `${previous} + ${step}`),
  chain("('7'), (NULL)", 90, (previous, step) =>
    step % 2 ? `conv(${previous}[0], 10, 10)` : `split(${previous}, ',')`,
  ),
  // The filter has to keep its row from the casts that come later in the chain.
  `SELECT * FROM (${chain("('1'), ('x')", 40, (previous, step) => (step > 1 ? `conv(int(${previous}) + 1, 10, 10)` : `conv(${previous}, 36, 36)`))}) WHERE c1 <> 'X'`,
])("the engine and the evaluator agree on long chain %#", async (query) => {
  const relation = await embedded.analyze(query, {});
  expect(await sortedRows(relation, "duckdb")).toEqual(await sortedRows(relation, "auto"));
});
