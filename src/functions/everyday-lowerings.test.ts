import fc from "fast-check";
import { test } from "vitest";
import { expectSameOnBoth, sample } from "../../test/support/both-executors.js";

const CHANGES = [1_710_054_000, 1_730_613_600, 1_540_090_800, 1_325_239_200, -2_717_650_800];
const seconds = fc.oneof(
  fc.integer({ min: -7e10, max: 3e11 }),
  fc.tuple(fc.constantFrom(...CHANGES), fc.integer({ min: -40, max: 40 })).map(([change, n]) => change + n * 1800),
);
const instant = fc.option(fc.tuple(seconds, fc.constantFrom(0, -1, 5)));
const instants = sample(instant, 300).map(
  (time) => `timestamp_micros(${time && `${time[0]}L * 1000000 + ${time[1]}`})`,
);
const UTC_TEXT = "string(timestamp_ntz'1970-01-01' + (unix_seconds(col2) % 4e9::BIGINT) * INTERVAL 1 SECOND)";

test.for(["America/New_York", "America/Sao_Paulo", "Pacific/Apia"])("the engine keeps the clocks of %s", (zone) =>
  expectSameOnBoth(
    instants,
    [
      "array(hour(col2), minute(col2), second(col2))",
      "struct(date(col2), string(col2), CAST(col2 AS TIMESTAMP_NTZ))",
      "date_format(col2, 'yyyy-MM-dd HH:mm')",
      `struct(timestamp(${UTC_TEXT}), to_timestamp(${UTC_TEXT}, 'yyyy-MM-dd HH:mm:ss'), unix_timestamp(${UTC_TEXT}))`,
      `array(from_utc_timestamp(col2, '${zone}'), to_utc_timestamp(col2, '${zone}'))`,
    ],
    zone,
  ),
);

const list = fc.option(fc.array(fc.option(fc.nat(5)), { maxLength: 6 }));
const lists = sample(fc.tuple(list, list), 120).map((pair) =>
  pair.map((items) => `CAST(${items && `array(${items.map(String)})`} AS ARRAY<INT>)`),
);

test("the engine treats short arrays as sets, and casts and makes them, as the evaluator does", () =>
  expectSameOnBoth(
    [...lists, ["sequence(1, 90)", "sequence(70, 5, -5)"]],
    [
      ...["union", "intersect", "except"].map((name) => `array_${name}(col2, col3)`),
      "array_distinct(col2)",
      "array_except(array_distinct(CAST(col2 AS ARRAY<STRING>)), array('1', NULL))",
      "struct(array_join(col2, '-'), CAST(col3 AS ARRAY<DOUBLE>))",
      "struct(sequence(get(col2, 0), get(col3, 0)), sequence(bigint(get(col2, 1)), 400 * get(col3, 1)))",
    ],
  ));

test("the engine formats numbers and checksums as the evaluator does", () => {
  const halves = fc.integer({ min: -1e7, max: 1e7 }).map((n) => n / 1000);
  const doubles = sample(fc.option(fc.oneof(halves, halves, fc.double({ min: -1e8, max: 1e8 }), fc.double())), 500);
  return expectSameOnBoth(
    [...doubles, 0.125, 2.5, -0.001, "-0.0"].map((value) => `double(${value === null ? value : `'${value}'`})`),
    [
      ...[0, 2, 6].map((places) => `format_number(col2, ${places})`),
      "format_number(try_cast(col2 * 1e6 AS BIGINT), 2)",
      "format_number(try_cast(col2 AS INT), 0)",
      "crc32(string(col2))",
    ],
  );
});

const double = fc.oneof(
  fc.constantFrom("0", "-0.0", "NaN", "-Infinity", "0.125", "2.675", "-0.001", "1e15"),
  fc.integer().map((n) => n / 7000),
);
const doubleSql = fc.option(double).map((value) => `double(${value === null ? value : `'${value}'`})`);

test("the engine sorts arrays of structs and of doubles", () => {
  const entry = fc.tuple(fc.option(fc.nat(2), { freq: 20 }), fc.constantFrom("a", "B", "é", ""), doubleSql);
  const entrySql = entry.map(([n, s, x]) => `named_struct('n', int(${n}), 's', '${s}', 'x', ${x})`);
  const entries = fc.array(fc.option(entrySql, { freq: 20 }), { maxLength: 5 });
  return expectSameOnBoth(
    sample(entries, 200).map((items) => `array(${items.map(String)})::ARRAY<STRUCT<n INT, s STRING, x DOUBLE>>`),
    [
      "array(sort_array(col2), sort_array(col2, false), array_sort(col2))",
      "array(sort_array(col2.x), sort_array(col2.x, false), array_sort(col2.x))",
      "transform(array(1, 2), k -> sort_array(transform(col2, e -> struct(e.n % k, e.s))))",
      "sort_array(transform(col2, e -> struct(e.s COLLATE UTF8_LCASE, e.n)))",
    ],
  );
});

test("the engine fills in formats", () => {
  const row = fc.tuple(doubleSql, fc.option(fc.integer()), fc.option(fc.constantFrom("'%s'", "'é😀'", "''")));
  return expectSameOnBoth(
    sample(row, 300).map(([x, n, s]) => `${x}, int(${n}), string(${s})`),
    [
      "format_string('%.2f|%f|%09.1f|%7.3f', col2, col2, col2, col2)",
      "format_string('%d|%05d|%12d|%012d|%d', col3, tinyint(col3 % 100), col3, col3, col3 * 4000000000)",
      "format_string('100%% %2$s''s %1$s%n%3$s {}', col3, col4, col3 > 0)",
      "format_string('%6s|%.1s|%S|%,d|%.0f', col4, col4, col4, col3, col2)",
    ],
  );
});

test("the engine tells text that is no number from one that is oddly spelt", () => {
  const texts = [
    "2020-01-02",
    "1/2",
    "{}",
    "1,5",
    "1_0",
    "[1]",
    "1e-2",
    "0x1p-2",
    " +1. ",
    "1d",
    "-inf",
    "١٢",
    "1-",
    "7",
  ];
  return expectSameOnBoth(
    texts.map((text) => `'${text}'`),
    ["DOUBLE", "INT", "DECIMAL(9, 2)"].map((type) => `try_cast(col2 AS ${type})`),
  );
});

test("the engine takes URLs apart", () => {
  const url = fc.tuple(
    fc.constantFrom("https://", "https://", "ftp://", "HTTP://", "//", "a:"),
    fc.constantFrom("a.com", "a-1.b2.org", "localhost", "a.1b", "10.0.0.1", "a_b.com", "u@a.com", "a-.com", ""),
    fc.constantFrom("", "", ":80", ":"),
    fc.constantFrom("", "/", "/a/b.html;k=0", "/a%20b", "/a b", "/%2", "/é"),
    fc.constantFrom("", "?", "?k=1&k=2", "?kk=1&j=k=2&k=", "?j=?k=3", "?&k=a+b/c"),
    fc.constantFrom("", "", "#", "#top&k=4", "#a?k=5", "#a#b"),
  );
  const parts = ["PROTOCOL", "HOST", "PATH", "QUERY", "REF"].map((part) => `try_parse_url(col2, '${part}')`);
  return expectSameOnBoth(
    [...sample(url, 1500).map((pieces) => `'${pieces.join("")}'`), "NULL"],
    [`array(${parts})`, "try_parse_url(col2, 'QUERY', 'k')"],
  );
});

test("the engine reads Base64 and hexadecimal digits", async () => {
  const encoded = ["", "SGk=", "SGl=", "SA==", "SB==", "SGk", "S G k =", "/+8AAQ==", "AAAA", "SGk=="];
  await expectSameOnBoth([...encoded.map((text) => `'${text}'`), "NULL"], ["unbase64(col2)"]);
  const digits = ["0", "00fF", "ffffffffffffffff", "8000000000000000", "-1", " a", "1g", "1_0", "", "0x1"];
  await expectSameOnBoth([...digits.map((text) => `'${text}'`), "NULL"], ["conv(col2, 16, 10)"]);
});
