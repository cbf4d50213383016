import { readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { withIceberg } from "../../../../test/support/iceberg.js";

const LONG_TEXT = "x".repeat(16);
const INSTANTS = ["'1969-12-31 23:59:59.999999'", "'1970-01-01'", "'2024-02-29 23:30'", "'2024-03-01'"];
const CASES = [
  ["INT", "truncate(10, c), bucket(3, s.c)", ["-11", "-10", "0", "9", "2147483647"]],
  ["DOUBLE", "s.c", ["0.1", "'NaN'", "'-Infinity'", "'-0.0'", "0"]],
  ["DECIMAL(20, 2)", "bucket(3, c), truncate(50, s.c)", ["-0.51", "0.49", "0.5", "100000000000000000"]],
  ["STRING", "truncate(2, c), bucket(3, s.c)", ["''", "'a'", "'ab😀'", `'${LONG_TEXT}a'`, `'${LONG_TEXT}\u{10ffff}'`]],
  ["DATE", "months(c), years(s.c)", INSTANTS],
  ["TIMESTAMP", "hours(c), days(s.c)", INSTANTS],
];

test.each(CASES)("partitions and statistics of %s neither hide nor delete a wrong row", (type, partitioning, texts) =>
  withIceberg(async (sql) => {
    const constants = [...texts, "NULL"].map((text) => `CAST(${text} AS ${type})`);
    const rows = constants.map((value, i) => `(${i}, ${value}, named_struct('c', ${constants.at(i - 1)}))`);
    await sql(`CREATE TEMPORARY VIEW plain (id, c, s) AS VALUES ${rows}`);
    await sql("CREATE TABLE ice.db.t USING iceberg AS SELECT * FROM plain WHERE id < 2");
    await sql("INSERT INTO ice.db.t SELECT * FROM plain WHERE id >= 2");
    for (const field of partitioning.split(/, (?=\w+\()/))
      await sql(`ALTER TABLE ice.db.t ADD PARTITION FIELD ${field}`);
    await sql("INSERT INTO ice.db.t SELECT * FROM plain");
    const [column, constant] = [fc.constantFrom("c", "s.c"), fc.constantFrom(...constants)];
    const operator = fc.constantFrom("=", "<", "<=", ">", ">=", "<=>", "<>");
    const others = ["IS NULL", "IS NOT NULL", `IN (${constants[0]}, ${constants[2]})`, "LIKE 'ab%'"];
    const atom = fc.oneof(
      fc.tuple(column, operator, constant),
      fc.tuple(constant, operator, column),
      fc.tuple(column, fc.constantFrom(...others.slice(0, type === "STRING" ? 4 : 3))),
    );
    const condition = fc.oneof(atom, fc.tuple(atom, fc.constantFrom("AND", "OR", "AND NOT", "OR NOT"), atom));
    for (const [i, parts] of fc.sample(condition, { seed: 1, numRuns: 12 }).entries()) {
      const test = parts.flat().join(" ");
      const twice = async (where) =>
        (await sql(`SELECT id FROM plain WHERE ${where} ORDER BY id`)).flatMap((row) => [row, row]);
      expect(await sql(`SELECT id FROM ice.db.t WHERE ${test} ORDER BY id`), test).toEqual(await twice(test));
      if (i % 6 > 0) continue;
      await sql("ALTER TABLE ice.db.t CREATE OR REPLACE BRANCH trial");
      await sql(`DELETE FROM ice.db.t.branch_trial WHERE ${test}`);
      expect(await sql("SELECT id FROM ice.db.t.branch_trial ORDER BY id"), test).toEqual(
        await twice(`(${test}) IS NOT TRUE`),
      );
    }
  }),
);

test("manifests and files that cannot match are not opened", () =>
  withIceberg(async (sql, warehouse) => {
    const rows = (from) =>
      `SELECT int(id), DATE '2024-01-27' + int(id) day, string(id) text FROM range(${from}, ${from + 5})`;
    await sql(`CREATE TABLE ice.db.t USING iceberg PARTITIONED BY (months(day)) AS ${rows(0)}`);
    const [[manifest]] = await sql("SELECT path FROM ice.db.t.manifests");
    await sql(`INSERT INTO ice.db.t ${rows(5)}`);
    const january = join(warehouse, "db/t/data/day_month=2024-01");
    rmSync(join(january, readdirSync(january)[0]));
    const sum = (condition) => sql(`SELECT sum(id) FROM ice.db.t WHERE ${condition}`);
    for (const condition of ["id >= 5L", "text > '4'", "NOT (id < 5 OR id IS NULL)"])
      expect(await sum(condition), condition).toEqual([[35n]]);
    await expect(sum("id >= 4")).rejects.toThrow("FILE_NOT_EXIST");
    rmSync(manifest);
    expect(await sum("day >= TIMESTAMP '2024-02-01'")).toEqual([[35n]]);
    await expect(sum("id >= 5")).rejects.toThrow(`${manifest} cannot be read`);
  }));
