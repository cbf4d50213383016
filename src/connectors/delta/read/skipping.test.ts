import { readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { folderWith } from "../../../../test/support/files.js";
import { withServer } from "../../../../test/support/session.js";

const LONG_TEXT = "x".repeat(32);
const VALUES = {
  INT: ["-1", "0", "1", "2147483647"],
  BIGINT: ["9007199254740992", "9007199254740993", "-9223372036854775807"],
  FLOAT: ["0.7", "'NaN'", "'-Infinity'", "'-0.0'", "0"],
  DOUBLE: ["0.1", "'NaN'", "'Infinity'", "1e300"],
  "DECIMAL(38, 20)": ["1.00000000000000000001", "1.00000000000000000002", "-5"],
  STRING: [
    "''",
    "'a'",
    "'é'",
    `'${LONG_TEXT}a'`,
    `'${LONG_TEXT}é'`,
    `'${LONG_TEXT}\u{10ffff}z'`,
    "'\uffff'",
    "'😀'",
    "X'ff'",
  ],
  DATE: ["'0001-01-01'", "'2024-02-29'", "'+10000-01-01'"],
  TIMESTAMP: ["'1969-12-31 23:59:59.9995'", "'2024-01-01 00:00:00.0001'", "'2024-01-01 00:00:00.0009'"],
  TIMESTAMP_NTZ: ["'2024-01-01 00:00:00.0001'", "'2024-01-01 00:00:00.0009'", "'2024-01-01 00:00:01'"],
};

test.each(Object.entries(VALUES))("statistics of %s never skip a row that matches", (type, texts) =>
  withServer({}, async (sql) => {
    const table = `delta.\`${join(folderWith(), "t")}\``;
    const constants = [...texts, "NULL"].map((text) => `CAST(${text} AS ${type})`);
    const files = [...constants.map((value) => [value]), ...constants.map((value, i) => [value, constants.at(i - 1)])];
    const rows = (values, i) => values.map((value) => `(${i}, ${value}, named_struct('c', ${value}))`);
    await sql(`CREATE TABLE ${table} (id INT, c ${type}, s STRUCT<c: ${type}>) USING delta`);
    for (const [i, values] of files.entries()) await sql(`INSERT INTO ${table} VALUES ${rows(values, i)}`);
    await sql(`CREATE TEMPORARY VIEW plain (id, c, s) AS VALUES ${files.flatMap(rows)}`);
    const [column, constant] = [fc.constantFrom("c", "s.c"), fc.constantFrom(...constants)];
    const operator = fc.constantFrom("=", "<", "<=", ">", ">=", "<=>", "<>");
    const atom = fc.oneof(
      fc.tuple(column, operator, constant),
      fc.tuple(constant, operator, column),
      fc.tuple(column, fc.constantFrom("IS NULL", "IS NOT NULL", `IN (${constants[0]}, ${constants[2]})`)),
    );
    const condition = fc.oneof(atom, fc.tuple(atom, fc.constantFrom("AND", "OR", "AND NOT"), atom));
    for (const parts of fc.sample(condition, { seed: 1, numRuns: 25 })) {
      const ids = (source) => sql(`SELECT id FROM ${source} WHERE ${parts.flat().join(" ")} ORDER BY id`);
      expect(await ids(table), parts.flat().join(" ")).toEqual(await ids("plain"));
    }
  }),
);

test("files that statistics or partitions rule out are not opened", () =>
  withServer({}, async (sql) => {
    const path = join(folderWith(), "t");
    const table = `delta.\`${path}\``;
    await sql(
      `CREATE TABLE ${table} USING delta PARTITIONED BY (p) AS SELECT int(id), struct(string(id) text) s, id DIV 5 p FROM range(10)`,
    );
    rmSync(join(path, "p=0", readdirSync(join(path, "p=0"))[0]));
    for (const condition of [
      "p = 1",
      "id >= 5L",
      "s.text > '4'",
      "id IN (5, 6, 7, 8, 9) OR id IS NULL",
      "4 < id AND id < 99",
    ])
      expect(await sql(`SELECT sum(id) FROM ${table} WHERE ${condition}`), condition).toEqual([[35n]]);
    await expect(sql(`SELECT sum(id) FROM ${table} WHERE id >= 4`)).rejects.toThrow("FILE_NOT_EXIST");
  }));
