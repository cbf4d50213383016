import { writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, onTestFinished, test, vi } from "vitest";
import { fuzzing } from "../../../../test/support/arbitrary.js";
import {
  executor,
  fieldsOf,
  fileContext,
  onEngine,
  readRows,
  usesEngineReader,
} from "../../../../test/support/file-context.js";
import { folderWith } from "../../../../test/support/files.js";
import { readSource } from "../../reads.js";

const CELLS = {
  byte: ["127", "-0", "07", "128"],
  int: ["2139999999", "-1", '"5"', "1.5", " 1"],
  long: ["8999999999999999999", "-000", "1_0"],
  float: ["16777217", "-0.0", "0.1", "1.00000017881393432617", "1e39"],
  double: ["1e-99", "-0", "0.1000000000000000055511151231", "9007199254740993", "1d"],
  "decimal(4,2)": ["-99.99", "1", "00.5", "1.005"],
  "decimal(30,30)": ["0.5", "-0.000000000000000000000000000001"],
  boolean: ["True", "FALSE", "t"],
  date: ["2000-02-29", "1000-01-01", "9999-12-31", "1900-02-29"],
  timestamp: [
    "2024-03-31 02:30:00",
    "1500-01-01T00:00:00.000001",
    "2024-10-27T02:30:00.5Z",
    "1582-10-10 00:00:00-00:30",
  ],
  string: ["é", " x ", '"a,b"', '""', '"a""b"', "a\\", "#", "'", '"a" ', '"\\"a\\\\"', '"\\a\\""'],
};

test("DuckDB's reader gives what ours does wherever it is used", async () => {
  const files = fc.array(fc.constantFrom(...Object.keys(CELLS)), { minLength: 1, maxLength: 3 }).chain((types) =>
    fc.record({
      types: fc.constant(types),
      rows: fc.array(fc.tuple(...types.map((type) => fc.constantFrom(...CELLS[type], "", "NA"))), {
        minLength: 1,
        maxLength: 2,
      }),
      blank: fc.constantFrom([], [], [""]),
      ending: fc.constantFrom("\n", "\r\n"),
      start: fc.constantFrom("", "\ufeff"),
      isEnded: fc.boolean(),
      options: fc.record(
        { nullvalue: fc.constant("NA"), escape: fc.constant('"'), timezone: fc.constant("Europe/Paris") },
        { requiredKeys: [] },
      ),
    }),
  );
  let compared = 0;
  for (const { types, rows, blank, ending, start, isEnded, options } of fc.sample(files, fuzzing(100))) {
    const text = start + rows.flatMap((row) => [row.join(","), ...blank]).join(ending) + (isEnded ? ending : "");
    const [path, schema] = [folderWith({ "a[1].csv": text }), fieldsOf(types.map((type, i) => `c${i} ${type}`).join())];
    if (!(await usesEngineReader("csv", path, schema, options))) continue;
    compared++;
    const ours = await readRows("csv", path, { schema, options });
    expect(await readRows("csv", path, { schema, options, context: onEngine() }), text).toEqual(ours);
  }
  expect(compared).toBeGreaterThan(20);
});

test.each([
  [String.raw`"a\"b","\\","\\\"\"",c`, true],
  [String.raw`"\"","\\\\","\\n",""`, true],
  [String.raw`"\"","\n",b,c`, false],
  [String.raw`"\"",a\,b,c`, false],
  [String.raw`"\"","a""b",b,c`, false],
])("quotes that are escaped as Spark writes them: %s", async (line, isPlain) => {
  const [path, schema] = [folderWith({ a: `${line}\n${line}\n` }), fieldsOf("a string, b string, c string, d string")];
  expect(await usesEngineReader("csv", path, schema, {})).toBe(isPlain);
  expect(await readRows("csv", path, { schema, context: onEngine() })).toEqual(await readRows("csv", path, { schema }));
});

test("one odd line deep in a large file keeps DuckDB's reader out", async () => {
  const [plain, schema] = ["1,text\n".repeat(100_000), fieldsOf("a int, b string")];
  expect(await usesEngineReader("csv", folderWith({ a: plain + plain }), schema, {})).toBe(true);
  expect(await usesEngineReader("csv", folderWith({ a: `${plain}1.5,text\n${plain}` }), schema, {})).toBe(false);
});

test.for(["\n", "\r\n"])(
  "DuckDB reads line feeds in quotes under multiLine, in records that end in %j",
  async (end) => {
    const value = (i) => `é${"\n".repeat(i % 3)}${i},"x"\n${i},`;
    const records = Array.from({ length: 20_000 }, (_, i) => `${i},"${value(i).replaceAll('"', '""')}"${end}`).join("");
    const [schema, options] = [fieldsOf("a int, b string"), { multiline: "true", header: "true", escape: '"' }];
    const [path, open] = ["", `1,"never closed${end}`].map((last) => folderWith({ a: `a,b${end}${records}${last}` }));
    expect(await usesEngineReader("csv", path, schema, options)).toBe(true);
    expect(await usesEngineReader("csv", path, schema, { ...options, multiline: "false" })).toBe(false);
    expect(await usesEngineReader("csv", open, schema, options)).toBe(false);
    const expected = Array.from({ length: 20_000 }, (_, i) => [i, value(i)]);
    for (const context of [onEngine(), fileContext()])
      expect(await readRows("csv", path, { schema, options, context })).toEqual(expected);
  },
);

test.each([300, 1000])("a file of %i timestamp columns is read, however large their pattern", async (width) => {
  const path = folderWith({ a: `${new Array(width).fill("1970-01-01 00:00:01Z")}\n`.repeat(2) });
  const schema = fieldsOf(Array.from({ length: width }, (_, i) => `c${i} timestamp`).join());
  const rows = await readRows("csv", path, { schema, options: { header: "true" }, context: onEngine() });
  expect(rows).toEqual([new Array(width).fill(1_000_000n)]);
});

test("a wide line that is plain up to its last cell is turned down at once", async () => {
  const schema = fieldsOf(Array.from({ length: 200 }, (_, i) => `c${i} short`).join());
  for (const options of [{}, { nullvalue: "12" }])
    expect(await usesEngineReader("csv", folderWith({ a: `${"12,".repeat(199)}x\n` }), schema, options)).toBe(false);
});

test.each([
  ["2,x,", "integer, string, string"],
  ["2.5,x,", "double, string, string"],
  ["2,x,true", "integer, string, boolean"],
])("inference over plain lines still sees a last line %s", async (last, expected) => {
  const path = folderWith({ a: `a,b,c\n${"1,text,\n".repeat(40_000)}${last}\n` });
  const options = { header: "true", inferschema: "true" };
  const { columns } = await readSource({ kind: "read", format: "csv", paths: [path], options }, onEngine());
  expect(columns.map(({ type }) => type.kind).join(", ")).toBe(expected);
});

test("a file that was found plain is checked again once it changes", async () => {
  const [path, schema] = [folderWith({ a: "1\n10\n" }), fieldsOf("a int")];
  vi.spyOn(Date, "now").mockReturnValue(Date.now() + 60_000);
  onTestFinished(() => vi.restoreAllMocks());
  expect(await usesEngineReader("csv", path, schema, {})).toBe(true);
  expect(await usesEngineReader("csv", path, fieldsOf("a date"), {})).toBe(false);
  writeFileSync(join(path, "a"), "1\n1x\n");
  expect(await usesEngineReader("csv", path, schema, {})).toBe(false);
});

test.each(["false", "true"])(
  "records are whole across the pieces of a large file, with multiLine=%s",
  async (multiline) => {
    const value = (i) => `é${"x".repeat(i % 7)}${multiline === "true" ? "\n" : ","}${i}`;
    const text = Array.from({ length: 60_000 }, (_, i) => `${i},"${value(i).replace("\n", "\r\n")}"\r\n`).join("");
    const relation = await readSource(
      { kind: "read", format: "csv", paths: [folderWith({ a: text })], options: { multiline } },
      fileContext(),
    );
    const rows = await executor.collect(relation, fileContext().run);
    expect(rows).toHaveLength(60_000);
    expect(rows.find(([id, cell], i) => id !== String(i) || cell !== value(i))).toBeUndefined();
  },
);
