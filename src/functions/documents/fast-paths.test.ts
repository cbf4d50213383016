import fc from "fast-check";
import { expect, test } from "vitest";
import { expectSameOnBoth, sample, text } from "../../../test/support/both-executors.js";
import { vectorValues } from "../../types/batch.js";
import { DOUBLE, FLOAT, STRING } from "../../types/data-type.js";
import { javaDigits } from "../../types/float-digits.js";
import { formatDouble, formatFloat } from "../../types/float-text.js";
import { packValues } from "../../types/packed-values.js";
import { DEFAULT_SETTINGS } from "../../types/settings.js";
import { packedJsonWriter } from "./json/packed-writer.js";

const SCALARS =
  String.raw`0 -0 7 -12 01 1.50 -0.0 1e3 1E+400 1. 99999999999 12345678901234567890 true false null nul NaN
  "" "x" "é😀" "a\"b" "\u00e9\n" "\ud83d" "\ud83d\ude00\u20ac\/" "\ude00" "\u12" "2024-02-29" "2024-02-30" 200 -128 0.1
  1234.5678901 0.30000000000000004 -9223372036854775808 9223372036854775807 9223372036854775808 - -x 2e 1e-2 "\q" 'x' "7"`.split(
    /\s+/,
  );
const { value: documents } = fc.letrec((tie) => {
  const space = fc.constantFrom("", "", "", "", "", "", " ", "\n");
  const joined = (item) =>
    fc.tuple(fc.array(item, { maxLength: 3 }), space).map(([items, gap]) => items.join(`,${gap}`));
  const member = fc
    .tuple(fc.constantFrom('"a"', '"a"', '"a"', '"b"', '"b"', '"\\u0061"'), tie("value"))
    .map((pair) => pair.join(":"));
  const object = joined(member).map((members) => `{${members}}`);
  const array = joined(tie("value")).map((items) => `[${items}]`);
  return { value: fc.oneof({ maxDepth: 3 }, fc.constantFrom(...SCALARS), object, object, array) };
});

test("get_json_object and from_json read bytes as the full parser reads text", () => {
  const whole = [...SCALARS.flatMap((value) => [`{"a":${value}}`, `{"a":[${value}]}`]), ...sample(documents, 600)];
  const damaged = whole
    .slice(-100)
    .flatMap((each, i) => [each.slice(0, -1), `${each} x`, each.replace(/[\]}]/, ",$&"), each.slice(i % 5)]);
  return expectSameOnBoth([...whole, ...damaged, null].map(text), [
    ...["$", "$.a", "$.a.b", "$.a[0]", "$[1].a"].map((path) => `get_json_object(col2, '${path}')`),
    "array(get_json_object(col2, '$.b'), get_json_object(col2, '$.a[1]'), get_json_object(col2, '$.b'))",
    "json_tuple(col2, 'a', 'b')",
    ...[
      "a BIGINT, b STRING",
      "a STRING, b BOOLEAN",
      "a ARRAY<DOUBLE>, b STRUCT<a: TINYINT>",
      "ARRAY<STRUCT<a: INT>>",
      "a DOUBLE",
      "a TINYINT",
      "a BOOLEAN",
      "a DATE, b DECIMAL(5, 2)",
      "a ARRAY<FLOAT>",
      "MAP<STRING, STRING>",
      "MAP<STRING, ARRAY<STRING>>",
    ].map((schema) => `from_json(col2, '${schema}')`),
  ]);
});

test("to_json and to_csv give the same text in the engine", () => {
  const characters = fc.constantFrom(..."ab #,;\"\\'/\n\r\t\0\x1f\x7fé\u2028😀");
  const nullable = (arbitrary, type) => fc.option(arbitrary).map((value) => `CAST(${value} AS ${type})`);
  const string = fc.option(fc.string({ unit: characters, maxLength: 4 })).map(text);
  const double = fc.oneof(fc.double(), fc.double({ min: 1e-3, max: 1e7, noNaN: true })).map((value) => `'${value}'`);
  const seconds = fc.integer({ min: -7e10, max: 3e11 });
  const row = fc.tuple(
    string,
    string,
    nullable(double, "DOUBLE"),
    nullable(
      fc.integer({ min: -99999, max: 99999 }).map((n) => `${n}BD / 1000`),
      "DECIMAL(6, 3)",
    ),
    nullable(
      seconds.map((n) => `timestamp_micros(${n}L * 1000000 + ${Math.abs(n % 999983)})`),
      "TIMESTAMP",
    ),
    nullable(fc.integer(), "INT"),
  );
  const flat = "struct(col2, col3, col4, col5, col6, date(col6), CAST(col6 AS TIMESTAMP_NTZ), col7, col7 > 0)";
  return expectSameOnBoth(sample(row, 400), [
    `to_csv(${flat})`,
    ...["'quoteAll', 'true', 'nullValue', '-'", `'escape', '"', 'timeZone', 'Asia/Kolkata'`, "'sep', '.'"].map(
      (options) => `to_csv(${flat}, map(${options}))`,
    ),
    `to_csv(${flat}, map('dateFormat', 'd, MMM', 'emptyValue', 'none', 'ignoreLeadingWhiteSpace', 'false'))`,
    "to_csv(struct(col2))",
    "to_csv(struct(col7, col2), map('sep', '\\t'))",
    `to_json(${flat})`,
    `to_json(${flat}, map('ignoreNullFields', 'false', 'timeZone', 'America/New_York'))`,
    "to_json(array(col5 / 1000000, col5 * 10000000000000000))",
    "to_json(struct(CAST(col5 / 10000 AS DECIMAL(12, 9)), CAST(col5 AS DECIMAL(38, 18)), col7 * 4294967291L, struct(), NULL))",
    "to_json(map(coalesce(col2, ''), array(col3), 'other', array()))",
    "to_json(array(named_struct('a\"', array(col7, NULL), 'b', filter(array(col2, col3), s -> s < 'b'), 'c', map('k', float(col4))), NULL))",
    "struct(string(col4), string(float(col4)))",
  ]);
});

test.for([
  [DOUBLE, formatDouble, Number],
  [FLOAT, formatFloat, Math.fround],
])("a column of %o is printed as each of its values is", ([type, format, rounded]) => {
  const wide = fc.double({ min: 1e-3, max: 2e15, noNaN: true });
  const cents = fc.integer({ min: -1e8, max: 1e8 }).map((n) => n / 100);
  const ties = fc.tuple(fc.integer({ min: 1, max: 2 ** 30 }), fc.nat(12)).map(([n, bits]) => n / 2 ** bits);
  const powers = Array.from({ length: 62 }, (_, i) => 2 ** (i - 10));
  const values = [0, -0, 1e7, ...powers, ...sample(fc.oneof(wide, wide.map(Math.fround), cents, ties), 30_000)].map(
    (value) => rounded(value),
  );
  const printed = packedJsonWriter(type, {}, DEFAULT_SETTINGS)(packValues(type, values), values.length);
  expect(vectorValues(printed, STRING, values.length)).toEqual(values.map((value) => format(value)));
});

test("a batch that outgrows the usual workspace is written whole", () => {
  const values = ["a\n".repeat(10 << 20), null, "b"];
  const printed = packedJsonWriter(STRING, {}, DEFAULT_SETTINGS)(packValues(STRING, values), 3);
  expect(vectorValues(printed, STRING, 3)).toEqual([JSON.stringify(values[0]), null, '"b"']);
});

test("from 1e-3 up to 1e15, Java's digits are the shortest", () => {
  const wide = fc.double({ min: 1e-3, max: 9.9e14, noNaN: true });
  const powers = Array.from({ length: 59 }, (_, i) => 2 ** (i - 9));
  for (const value of [...powers, ...sample(fc.oneof(wide, wide.map(Math.fround)), 20_000)])
    expect(
      formatDouble(value)
        .replace(/\.|E.*/g, "")
        .replace(/^0+|0+$/g, ""),
    ).toBe(javaDigits(value, "double").digits.replace(/0+$/, ""));
});
