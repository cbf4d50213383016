import { quoted } from "./samples.js";

/** Arguments that mean something to a parameter, found by `function.parameter`. The first match is used. */
const VOCABULARY: readonly (readonly [parameters: RegExp, values: readonly string[]])[] = [
  [
    /\.(regexp?)$/,
    texts(
      "a",
      "a*",
      "(a)(b)?",
      "\\d+",
      "\\s",
      "[,.]",
      "^",
      "$",
      "",
      "(?i)HELLO",
      "\\w+?",
      "(?<=a).",
      "\\p{L}",
      ".",
      "(",
    ),
  ],
  [/\.rep$/, texts("", "-", "$0$0", "<$1>", "\\$", "$")],
  [/like\.pattern$/, texts("%", "a%", "%b_", "_", "", "A\\_b\\%c", "%😀%", "hello%", "a\\")],
  [/\.(escape|\w+Char)$/, texts("\\", "_", "x", "é", "")],
  [/\.(timezone|\w+Tz)$/, texts("UTC", "America/Los_Angeles", "Asia/Kolkata", "+05:45", "GMT-8", "PST", "Nowhere")],
  [
    /\.(unit|field)$/,
    texts(
      "year",
      "YYYY",
      "quarter",
      "mon",
      "week",
      "day",
      "dow",
      "doy",
      "hour",
      "minute",
      "second",
      "millisecond",
      "x",
    ),
  ],
  [/\.dayOfWeek$/, texts("Mon", "tu", "SUNDAY", "x")],
  [
    /(date|time|timestamp)\w*\.format$/,
    texts(
      "yyyy-MM-dd",
      "yyyy-MM-dd HH:mm:ss.SSS",
      "y-M-d",
      "yy/D",
      "EEE, d MMM yyyy",
      "hh:mm a",
      "yyyy",
      "QQQ G",
      "XXX z",
      "yyyy-MM-dd'T'HH:mm:ssXXX",
      "YYYY",
      "",
    ),
  ],
  [/to_binary\.fmt$/, texts("hex", "base64", "utf-8", "x")],
  [
    /to_(char|number)\.(format|fmt)$/,
    texts("9", "999", "000.00", "S9,999.9", "$99.99", "99MI", "99.9PR", "9D9", "yyyy-MM", "hex", "x"),
  ],
  [/format_number\.format$/, ["0", "2", "-1", ...texts("#,###.##", "0.00", "#%", "")]],
  [
    /\.strfmt$/,
    texts(
      "%s",
      "%d",
      "%5s|%-5s",
      "%05d",
      "%.2f",
      "%e",
      "%,d",
      "%x",
      "%b",
      "%2$s %1$s",
      "%%",
      "%",
      "%h",
      "%a",
      "%+012.2A",
      "%tc",
      "%tF %<tr %<tj",
      "%-12TB|%<tQ",
    ),
  ],
  [/\.charset$/, texts("UTF-8", "utf-16", "UTF-16LE", "UTF-32", "US-ASCII", "ISO-8859-1", "x")],
  [/\.bitLength$/, ["0", "224", "256", "384", "512"]],
  [/Base$/, ["2", "10", "16", "36", "-10", "-16"]],
  [/aes_\w+\.key$/, texts("0123456789abcdef", "0123456789abcdef01234567")],
  [/aes_\w+\.mode$/, texts("ECB", "gcm", "CBC")],
  [/aes_\w+\.padding$/, texts("DEFAULT", "PKCS", "NONE")],
  [
    /url\w*\.(url|str)$/,
    texts("https://u:p@example.com:80/a%20b?x=1&y=#f", "file:///a", "a+b%2F", "%zz", "http://a b", "//h"),
  ],
  [/\.partToExtract$/, texts("HOST", "PATH", "QUERY", "REF", "PROTOCOL", "FILE", "AUTHORITY", "USERINFO", "host")],
  [
    /\.json$|json_tuple/,
    texts(
      '{"a": 1, "b": "x"}',
      '{"a": null, "b": {"c": [1, 2.50]}}',
      '[{"a": 1}, {"a": "2"}]',
      "[]",
      "{}",
      "1e2",
      '"a"',
      "{'a': 1}",
      '{"a": 1',
      "null",
      "a",
      "b",
    ),
  ],
  [/\.csv$/, texts("1,x", "1", ",", '"1","a,b"', "x,1,2", " 1 , 2.5 ", "2024-02-29,true", "")],
  [
    /\.xml$/,
    texts("<r><a>1</a><b>x</b></r>", '<r k="v"><a>1.5</a><a>2</a></r>', "<r/>", "<r><a/><b> &amp; </b></r>", "<r>"),
  ],
  [/xpath\w*\.path$/, texts("r/a", "r/a/text()", "sum(r/a)", "//@k", "r/b", "count(//a) > 1", "r[")],
  [/\.path$/, texts("$", "$.a", "$.b.c[0]", "$[0]", "$[*].a", "$['b']", "$.x", "a")],
  [
    /\.schema$/,
    texts(
      "a INT, b STRING",
      "a DOUBLE",
      "a DATE, b BOOLEAN",
      "ARRAY<STRUCT<a: INT>>",
      "MAP<STRING, STRING>",
      "a ARRAY<DECIMAL(5,1)>",
    ),
  ],
  [
    /\.options$/,
    ["map('mode', 'FAILFAST')", "map('mode', 'PERMISSIVE')", "map('dateFormat', 'd/M/y')", "map('nullValue', '1')"],
  ],
  [/variant_get\.type$/, texts("int", "string", "double", "boolean", "decimal(5,1)", "array<string>", "date")],
  [/\.(percentage|relativeSD)$/, ["0", "0.05", "0.25", "0.5", "1", "1.5", "array(0.1, 0.9)"]],
  [/\.(month|day|hour|minute|second)$/, ["0", "1", "2", "12", "23", "29", "31", "60"]],
  [/\.year$/, ["1", "1582", "1970", "2023", "2024", "9999"]],
];

export const LAMBDAS = [
  ...["x", "x + 1", "x IS NULL", "x > 1", "array(x)", "string(x)", "NULL"].map((body) => `x -> ${body}`),
  ...["x", "y", "x + y", "x < y", "concat(x, y)", "coalesce(x, y)", "if(x < y, 1, if(x > y, -1, 0))"].map(
    (body) => `(x, y) -> ${body}`,
  ),
  ...["coalesce(y, z)", "struct(x, z)"].map((body) => `(x, y, z) -> ${body}`),
];

/** Parameters that set how much is computed. A large value would exhaust a server and show nothing. */
const SIZES =
  /^(repeat\.n|randstr\.length|space\.|[lr]pad\.len|array_repeat\.count|array_insert\.position|sequence\.|stack\.n|format_number\.format|histogram_numeric\.nb|approx_count_distinct\.rel|\w+\.(scale|accuracy|k)$)/;
const SMALL_SIZES = ["0", "1", "2", "3", "5", "-1", "-2", "20", "2L", "2Y", "'2'", "1.5", "NULL", "CAST(NULL AS INT)"];

/** A NULL seed is left out, since some functions take it for none. */
const SEEDS = ["0", "1", "-1", "42", "2147483647", "7L", "-9223372036854775808L", "3Y", "'1'", "1.5"];

function texts(...values: string[]): string[] {
  return values.map(quoted);
}

/** What suits a parameter, and whether it may take any other value. */
export function vocabularyOf(parameter: string): { readonly values: readonly string[]; readonly isClosed: boolean } {
  if (parameter.endsWith(".seed")) return { values: SEEDS, isClosed: true };
  const values = VOCABULARY.find(([parameters]) => parameters.test(parameter))?.[1];
  const isClosed = SIZES.test(parameter);
  return { values: values ?? (isClosed ? SMALL_SIZES : []), isClosed };
}
