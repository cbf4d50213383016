import fc from "fast-check";
import { expect, test } from "vitest";
import { expectSameOnBoth, sample } from "../../../test/support/both-executors.js";
import { withServer } from "../../../test/support/session.js";

const number = fc.option(fc.integer({ min: -5, max: 9 }));
const list = fc.option(fc.array(number, { maxLength: 5 })).map((items) => items && `array(${items.map(String)})`);
const row = fc.tuple(list, number).map(([items, k]) => [`CAST(${items} AS ARRAY<INT>)`, `int(${k})`]);

test("the engine's lambdas give what the evaluator's do", () =>
  expectSameOnBoth(sample(row, 150), [
    "transform(col2, (v, i) -> v * col3 + i)",
    "transform(col2, v -> named_struct('a', v, 'b', concat('x', string(v / 4)), 'c', array(v, col3)))",
    "transform(transform(col2, v -> string(v)), s -> int(s) + length(upper(s)))",
    "transform(col2, v -> CASE WHEN v <> 0 THEN 10 DIV v END)",
    "filter(col2, (v, i) -> v > col3 OR i = 0)",
    "filter(transform(col2, v -> hash(v)), h -> h > 0)",
    ...["exists", "forall"].flatMap((name) => [`${name}(col2, v -> v > col3)`, `${name}(col2, v -> v IS NULL)`]),
    "aggregate(col2, 0L, (a, v) -> a * 3 + v)",
    "aggregate(col2, 1D, (a, v) -> coalesce(a, 7) / 2 + v)",
    "aggregate(filter(col2, v -> v > 0), 0, (a, v) -> greatest(a, v + col3))",
    "aggregate(col2, '', (a, v) -> a || string(v), a -> upper(a))",
    "(SELECT max(size(filter(u.col2, v -> v > u.col3))) FROM t u WHERE u.col1 = t.col1)",
  ]));

test("simple lambdas need no kernel, and fail as they do in Spark", () =>
  withServer({}, async (sql) => {
    await sql("SET spark.emberline.engine = duckdb");
    const query = (lambda) => `SELECT ${lambda} FROM (SELECT array(id, id + 1) a FROM range(3))`;
    const [[plan]] = await sql(`EXPLAIN EXTENDED ${query("aggregate(transform(a, v -> v * 2), 0L, (s, v) -> s + v)")}`);
    expect(plan).toMatch(/list_reduce.*list_transform/s);
    await expect(sql(query("transform(a, v -> 1 DIV v)"))).rejects.toThrow("DIVIDE_BY_ZERO");
    await expect(sql(query("transform(a, v -> v + 9223372036854775807)"))).rejects.toThrow("ARITHMETIC_OVERFLOW");
    expect(await sql(query("exists(a, v -> 1 DIV (3 - v) >= 0)"))).toEqual([[true], [true], [true]]);
  }));

test("lambdas agree with kernels over many batches", () =>
  withServer({}, async (sql) => {
    const lists = "CASE WHEN id % 11 > 0 THEN slice(array(id % 7, nullif(id % 5, 0), id, 3, 4), 1, int(id % 6)) END";
    // A lambda with a finishing step, or around a kernel, is not the engine's.
    const same = [
      "aggregate(a, 1L, (s, v) -> s * 3 + coalesce(v, 2)) <=> aggregate(a, 1L, (s, v) -> s * 3 + coalesce(v, 2), s -> s)",
      "transform(a, (v, i) -> v + id + i) <=> transform(a, (v, i) -> v + id + i + 0 * hash(i))",
      "filter(a, v -> v > id % 4) <=> filter(a, v -> v + 0 * hash(v) > id % 4)",
    ];
    const counts = same.map((test) => `int(count_if(${test}))`);
    await sql("SET spark.emberline.engine = duckdb");
    expect(await sql(`SELECT ${counts} FROM (SELECT id, ${lists} a FROM range(9000))`)).toEqual([[9000, 9000, 9000]]);
  }));
