import { parseDataType } from "../../src/parser/data-type-parser.js";
import type { DataType } from "../../src/types/data-type.js";
import { DEFAULT_SETTINGS } from "../../src/types/settings.js";

/** Ordinary and edge values of one type, as SQL. */
export interface Samples {
  readonly sql: string;
  readonly type: DataType;
  readonly values: readonly string[];
}

const words = (text: string) => text.trim().split(/\s+/);
const suffixed = (suffix: string, numbers: string) => words(numbers).map((number) => number + suffix);

export function quoted(text: string): string {
  return `'${text.replace(/[\\']/g, "\\$&").replaceAll("\n", "\\n").replaceAll("\t", "\\t")}'`;
}

function of(sql: string, values: readonly string[]): Samples {
  return { sql, type: parseDataType(sql, DEFAULT_SETTINGS), values };
}

function read(sql: string, texts: readonly string[]): Samples {
  return of(
    sql,
    texts.map((text) => `CAST(${quoted(text)} AS ${sql})`),
  );
}

function typed(keyword: string, texts: readonly string[]): Samples {
  return of(
    keyword,
    texts.map((text) => `${keyword} '${text}'`),
  );
}

const CLOCK_TIMES = [
  ...["1970-01-01 00:00:00", "1969-12-31 23:59:59.999999", "2024-02-29 12:34:56.789", "2023-01-31 23:00:00"],
  ...["2021-03-14 02:30:00", "2021-11-07 01:30:00", "2020-12-31 23:59:59.5", "1582-10-10 00:00:00"],
  ...["2021-03-13 12:00:00", "2021-03-13 02:30:00", "2021-11-06 01:30:00", "2021-11-08 01:30:00"],
  ...["0001-01-01 00:00:00", "9999-12-31 23:59:59.999999", "1900-03-01 06:07:08.000009"],
];

export const TEXTS = [
  ...["", " ", "a", "abc", "Hello World", "  padded  ", "a,b,,c", "aaa", "A_b%c", "it's", "a\\b", "x\ty\n"],
  ...["éÀß", "İıſǅ", "日本語", "a😀b", "ΑΣ σς", "k1:v1,k2:v2", "a.b.c", "null", "true", "N"],
  ...["0", "1", "-1", "2", " 12 ", "+7", "1.5", "-0.0", "1e2", ".5", "1d", "0x1F", "NaN", "-inf", "2147483648"],
  ...["2024-02-29", "2023-2-30", "2024-02-29 12:34:56.789", "2024-02-29T01:02:03+05:30", "2024", "1-2", "1 02:03:04"],
  ...[
    "2021-03-14 02:30:00",
    "1969-12-31T23:59:59.999999Z",
    " 2021-1-3 ",
    "9223372036854775808",
    "1.2345678901234567890",
  ],
];

export const INTEGERS = of(
  "INT",
  words("0 1 -1 2 3 -2 5 7 10 12 -15 24 -25 31 32 64 100 255 2024 65536 2147483647 -2147483648"),
);
export const UNTYPED = of("VOID", ["NULL"]);
export const STRINGS = of("STRING", TEXTS.map(quoted));

export const SAMPLES: readonly Samples[] = [
  UNTYPED,
  of("BOOLEAN", ["true", "false"]),
  of("TINYINT", suffixed("Y", "0 1 -1 3 25 127 -128")),
  of("SMALLINT", suffixed("S", "0 1 -1 4 250 32767 -32768")),
  INTEGERS,
  of(
    "BIGINT",
    suffixed(
      "L",
      "0 1 -1 2 6 24 -45 1440 1700000000 4294967296 9007199254740993 9223372036854775807 -9223372036854775808",
    ),
  ),
  read("FLOAT", words("0 -0.0 1 -1.5 0.1 2.5 16777216 3.4028235E38 1.4E-45 NaN Infinity -Infinity")),
  of("DOUBLE", [
    ...suffixed("D", "0 1 -1 0.5 -0.5 2.5 3.5 0.1 0.285 -123.456 1E-7 1E7 1E15 1E19 1.7976931348623157E308 4.9E-324"),
    ...read("DOUBLE", words("-0.0 NaN Infinity -Infinity")).values,
  ]),
  of("DECIMAL(2,1)", words("0.5 1.0 1.5 -1.5 2.5 9.9 -9.9")),
  read("DECIMAL(3,3)", words("0 0.001 0.5 -0.25 0.999")),
  read("DECIMAL(10,2)", words("0 1 -0.01 12.35 -1234.5 99999999.99")),
  read("DECIMAL(18,0)", words("0 3 -1 999999999999999999")),
  read("DECIMAL(20,10)", words("0 0.0000000001 -2.5 3.1415926536 9999999999.9999999999")),
  read("DECIMAL(38,0)", ["0", "7", "-1", "9".repeat(38), `-1${"0".repeat(19)}`]),
  read("DECIMAL(38,18)", [
    "0",
    "1",
    "-0.5",
    "1e-18",
    "123456.789012345678901234",
    `${"9".repeat(20)}.${"9".repeat(18)}`,
  ]),
  read(
    "DECIMAL(36,12)",
    words("123456789012345678901234.567890123456 -0.000000000005 -987654321098765432109876.543210987650"),
  ),
  read("DECIMAL(38,37)", ["0", "1e-37", "-1.5", `9.${"9".repeat(37)}`]),
  STRINGS,
  of("BINARY", words("X'' X'00' X'61' X'616263' X'C3A9' X'20612C62' X'0102030405060708090A0B0C0D0E0F10'")),
  typed(
    "DATE",
    words("1970-01-01 1969-12-31 2024-02-29 2023-01-31 2021-01-03 2020-12-31 1582-10-10 0001-01-01 9999-12-31"),
  ),
  typed("TIMESTAMP", CLOCK_TIMES),
  typed("TIMESTAMP_NTZ", CLOCK_TIMES),
  of(
    "INTERVAL YEAR TO MONTH",
    words("0-0 1-2 -0-1 100-11 178956970-7").map((text) => `INTERVAL '${text}' YEAR TO MONTH`),
  ),
  of(
    "INTERVAL MONTH",
    words("0 1 -13").map((text) => `INTERVAL '${text}' MONTH`),
  ),
  of(
    "INTERVAL DAY TO SECOND",
    ["0 00:00:00", "1 02:03:04.5", "-0 00:00:00.000001", "106751991 04:00:54.775807"].map(
      (text) => `INTERVAL '${text}' DAY TO SECOND`,
    ),
  ),
  of(
    "INTERVAL DAY",
    words("0 1 -30").map((text) => `INTERVAL '${text}' DAY`),
  ),
  of(
    "INTERVAL HOUR",
    words("1 -25").map((text) => `INTERVAL '${text}' HOUR`),
  ),
  of("INTERVAL", ["make_interval(0, 0, 0, 0)", "make_interval(1, 2, 0, 3, 4, 5, 6.5)", "make_interval(0, -1, 0, 1)"]),
  of("ARRAY<INT>", [
    "array(1, 2, 3)",
    "array(3, NULL, 1, 3, NULL)",
    "array(0)",
    "array(2147483647, -1)",
    "CAST(array() AS ARRAY<INT>)",
  ]),
  of("ARRAY<BIGINT>", ["array(2L, 1L)", "array(NULL, 9223372036854775807L)"]),
  of("ARRAY<FLOAT>", ["array(3F, 4F)", "array(0F, 0F)", "array(0.1F, NULL)", "array(-1F, 2F, 0.5F)"]),
  of("ARRAY<DOUBLE>", [
    "array(0.25D, 0.5D)",
    "array(double('NaN'), 1D, NULL, double('NaN'))",
    "array(0D, double('-0.0'))",
  ]),
  of("ARRAY<DECIMAL(2,1)>", ["array(1.5, 0.5)", "array(1.0, NULL)"]),
  of("ARRAY<STRING>", ["array('a', 'b', 'a')", "array('', NULL, 'é')", "array('2', '1')"]),
  of("ARRAY<VOID>", ["array()", "array(NULL)"]),
  of("ARRAY<ARRAY<INT>>", ["array(array(1, 2), array(3))", "array(array(1, NULL), NULL)", "array(array(1), array(1))"]),
  of("ARRAY<STRUCT<a: INT, b: STRING>>", [
    "array(named_struct('a', 2, 'b', 'x'), named_struct('a', 1, 'b', NULL))",
    "array(named_struct('a', 1, 'b', 'x'), NULL)",
  ]),
  of("MAP<STRING, INT>", ["map('a', 1, 'b', 2)", "map('', NULL, 'a', 0)", "CAST(map() AS MAP<STRING, INT>)"]),
  of("MAP<INT, STRING>", ["map(2, 'b', 1, 'a')", "map(0, NULL, 3, '1')"]),
  of("STRUCT<a: INT, b: STRING>", [
    "named_struct('a', 1, 'b', 'x')",
    "named_struct('a', int(NULL), 'b', '')",
    "named_struct('a', 1, 'b', string(NULL))",
  ]),
  of("STRUCT<a: DOUBLE, b: DATE>", ["named_struct('a', 1E10, 'b', DATE '2024-02-29')"]),
  of(
    "VARIANT",
    ["null", "1", "-1.50", "1e30", '"12"', "true", '[1, "a", null]', '{"a": 1, "b": {"c": [2.5]}}'].map(
      (json) => `parse_json('${json}')`,
    ),
  ),
];
