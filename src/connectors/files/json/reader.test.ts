import fc from "fast-check";
import { expect, test } from "vitest";
import { fuzzing } from "../../../../test/support/arbitrary.js";
import { fieldsOf, onEngine, readRows, usesEngineReader } from "../../../../test/support/file-context.js";
import { folderWith } from "../../../../test/support/files.js";
import { typeName } from "../../../types/type-names.js";
import { readSource } from "../../reads.js";

const VALUES = {
  byte: ["127", "-5", "200", "-0"],
  long: ["8999999999999999999", "0", "01", '"1"'],
  double: ["1e-99", "-0.0", "9007199254740993", "123456789012345678901234567", "0.1000000000000000055511151231", "-0"],
  boolean: ["true", "false", "1"],
  date: ['"2000-02-29"', '"1000-01-01"', '""'],
  timestamp: ['"1500-01-01T00:00:00.000001"', '"2024-10-27 02:30:00.5Z"', "5"],
  string: ['"é\\u00e9\\n\\/\\u0000"', '""', '"\\ud83d\\ude00"', '"\\ud83d"', "1.0"],
  "array<int>": ["[]", "[1, null]", "[1,]", "1"],
  "array<struct<x: int, `y z`: string>>": ['[{}, null, {"x":1,"w":[{}]}]', '[{"X":1,"y z":"a"}]', '[{"x":1,"x":2}]'],
  "decimal(20,18)": ["0.123456789012345678"],
};
const NAMES = ["é'", "filename", "file_index"];

test("DuckDB's reader gives what ours does wherever it is used", async () => {
  const files = fc.array(fc.constantFrom(...Object.keys(VALUES)), { maxLength: 3 }).chain((types) => {
    const members = types.map((type, i) =>
      fc.constantFrom(
        ...[...VALUES[type], "null"].map((value) => `"${NAMES[i]}": ${value}`),
        "",
        `"${NAMES[i].toUpperCase()}":1`,
      ),
    );
    const line = fc.tuple(...members).map((parts) => `{${parts.filter(Boolean)}}`);
    return fc.tuple(fc.constant(types), fc.array(line, { minLength: 1, maxLength: 2 }), fc.constantFrom("\n", "\r\n"));
  });
  let compared = 0;
  for (const [types, lines, ending] of fc.sample(files, fuzzing(50))) {
    const text = lines.join(ending) + ending;
    const path = folderWith({ a: text });
    const schema = fieldsOf(types.map((type, i) => `\`${NAMES[i]}\` ${type}`).join() || "_ int").slice(0, types.length);
    if (!(await usesEngineReader("json", path, schema, {}))) continue;
    compared++;
    const ours = await readRows("json", path, { schema });
    expect(await readRows("json", path, { schema, context: onEngine() }), text).toEqual(ours);
  }
  expect(compared).toBeGreaterThan(10);
});

test.each([
  ['{"a":2}', "bigint"],
  ['{"a":2.5}', "double"],
  ['{"a":2,"b":true}', "bigint, boolean"],
  ['{"a":2,"e":"x"}', "bigint, string"],
])("inference over plain lines still sees a last line %s", async (last, expected) => {
  const first = last.includes('"e"') ? '{"a":1,"e":{}}\n' : "";
  const paths = [folderWith({ a: `${first}${'{"a":1}\n'.repeat(40_000)}${last}\n` })];
  const { columns } = await readSource({ kind: "read", format: "json", paths, options: {} }, onEngine());
  expect(columns.map(({ type }) => typeName(type)).join(", ")).toBe(expected);
});
