import fc from "fast-check";
import { test } from "vitest";
import { expectSameOnBoth, sample, text } from "../../../test/support/both-executors.js";

const row = fc.tuple(
  fc.option(fc.string({ unit: "binary", maxLength: 40 })).map(text),
  fc
    .option(fc.oneof(fc.double(), fc.constantFrom(Number.NaN, "-0.0")))
    .map((n) => `double(${n === null ? n : `'${n}'`})`),
  fc.option(fc.integer({ min: -99, max: 99 })).map((n) => `int(${n})`),
);
const COLUMNS = [
  "col2, binary(col2)",
  "col3, float(col3)",
  "col4, tinyint(col4), smallint(col4), bigint(col4), col4 > 0, date_from_unix_date(col4)",
  "CAST(col4 AS DECIMAL(4, 1)), CAST(col4 AS DECIMAL(9, 2)), CAST(col4 AS DECIMAL(18, 3))",
];

test("whole columns hash as their values do", () =>
  expectSameOnBoth(
    sample(row, 200),
    COLUMNS.flatMap((columns) => [`hash(${columns})`, `xxhash64(${columns})`]),
  ));
