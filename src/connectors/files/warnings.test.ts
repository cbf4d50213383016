import { sep } from "node:path";
import { expect, test } from "vitest";
import { executor, fieldsOf, fileContext, readRows } from "../../../test/support/file-context.js";
import { folderWith } from "../../../test/support/files.js";
import { DEFAULT_SETTINGS } from "../../types/settings.js";
import { readSource } from "../reads.js";

async function read(format, content, options, overrides = {}) {
  const warnings = new Set();
  const context = fileContext({ warn: (text) => warnings.add(text), settings: { ...DEFAULT_SETTINGS, overrides } });
  const folder = folderWith({ data: content });
  const schema = format === "json" ? fieldsOf("a string") : undefined;
  const rows = await readRows(format, folder, { options: { header: "true", ...options }, schema, context });
  return { rows, warnings: [...warnings].map((message) => message.replace(folder + sep, "/")) };
}

const warningsFor = async (format, content, options) =>
  (await read(format, content, { inferschema: "true", ...options })).warnings;

/** The options and settings that a warning says to set, as a user would copy them. */
function adviceIn(warning) {
  const pairs = [...warning.matchAll(/([\w.]+)=("[^"]*"|'[^']*'|[\w-]+)/g)].map(([, name, value]) => [
    name.startsWith("spark.") ? name : name.toLowerCase(),
    value[0] === '"' ? JSON.parse(value) : value.replaceAll("'", ""),
  ]);
  return [false, true].map((isSetting) =>
    Object.fromEntries(pairs.filter(([name]) => name.startsWith("spark.") === isSetting)),
  );
}

const utf16 = (text, mark = "\ufeff") => Buffer.from(mark + text, "utf16le");
const bytes = (text) => Buffer.from(text, "latin1");
const LINES = '{"a":"x"}\n{"a":"y"}\n';

test.each([
  ["csv", "a;b\n1;2,5\n", {}, "1|2,5"],
  ["csv", "a\tb\n1\t2\n", {}, "1|2"],
  ["csv", utf16("a,b\n1,2\n"), {}, "1|2"],
  ["csv", utf16("a,b\n1,2\n"), { encoding: "UTF-16" }, "1|2"],
  ["csv", bytes("a,b\n1,Århus\n"), {}, "1|Århus"],
  ["csv", bytes("a,b\né,5 \x80\n"), {}, "é|5 €"],
  ["csv", bytes("a,b\né,5 \x80\n"), { encoding: "ISO-8859-1" }, "é|5 €"],
  ["csv", "# Sales\n# 2024\na,b\n1,2\n3,4\n", {}, "1|2 3|4"],
  ["csv", 'a,b\n1,"say ""hi"" now"\n', {}, '1|say "hi" now'],
  ["csv", 'a,b\n1,"two\nlines"\n', {}, "1|two\nlines"],
  ["csv", "a, b, c\n1, 2, 3\n", {}, "1|2|3"],
  ["json", '{\n"a": "x"}\n', {}, "x"],
  ["json", '[{"a": "x"},\n{"a": "y"}]', {}, "x y"],
  ["json", utf16('[\n{"a": "x"}]'), {}, "x"],
  ["json", utf16(LINES, ""), {}, "x y"],
  ["json", utf16(LINES.replaceAll("\n", "\r\n"), ""), {}, "x y"],
  ["json", bytes(LINES.replace("x", "é")), {}, "é y"],
  ["json", bytes(LINES.replace("x", "\x80")), {}, "€ y"],
  ["json", bytes('{\n"a": "é"}'), {}, "é"],
  ["json", bytes('{\n"a": "é"}'), { multiline: "true" }, "é"],
])("%s %j with %j is warned of once, and the advice gives %j", async (format, content, options, expected) => {
  const { warnings } = await read(format, content, options);
  expect(warnings).toEqual([expect.stringMatching(/^\/data: .*\. Set /)]);
  const [advised, settings] = adviceIn(warnings[0]);
  const after = await read(format, content, { ...options, ...advised }, settings);
  expect(after.warnings).toEqual([]);
  expect(after.rows.map((row) => row.join("|")).join(" ")).toBe(expected);
});

test.each([
  ["csv", "Sales report\na,b\nSam,2\nAl,4\n", {}, "Remove the lines above"],
  ["csv", "# Sales\na,b\n#1,2\n3,4\n", {}, "Remove the lines above"],
  ["csv", Buffer.concat([Buffer.from("a,b\né,"), bytes("é\n")]), {}, "Save it as UTF-8"],
  ["csv", bytes("a,b\n1,\xcc\xee\xf1\xea\xe2\xe0\n"), {}, "Save it as UTF-8"],
  ["json", utf16(LINES), {}, "Save it as UTF-8"],
  ["json", '{\n"a": 1}\n{\n"a": 2}', {}, "Put each value on one line"],
  ["json", '{\n"a": 1}\n{\n"a": 2}', { multiline: "true" }, "Put each value on one line"],
  ["json", LINES, { multiline: "true" }, "Leave out multiLine"],
  ["text", utf16("a\n"), {}, "Save it as UTF-8"],
  ["text", bytes("a, é\n"), {}, "decode(binary(value), 'ISO-8859-1')"],
])("no option would mend %s %j with %j, so the advice is %j", async (format, content, options, advice) => {
  const warnings = await warningsFor(format, content, options);
  expect(warnings).toEqual([expect.stringContaining(advice)]);
  expect(warnings[0]).not.toContain(". Set ");
});

test.each([
  [LINES, {}],
  [`{"a":"cut\n${LINES}`, {}],
  ['{"a": "} {"}\n', { multiline: "true" }],
])("JSON %j with %j is no cause for a warning", async (content, options) => {
  expect(await warningsFor("json", content, options)).toEqual([]);
});

test.each(["csv", "json", "text"])(
  "%s files with a Latin-1 letter far from the start are warned of once",
  async (format) => {
    const warnings = [];
    const content = Buffer.from(`${'{"a":"x"}\n'.repeat(30_000)}{"a":"é"}\n`, "latin1");
    const context = fileContext({ warn: (message) => warnings.push(message) });
    const paths = [folderWith({ a: content, b: content })];
    const relation = await readSource({ kind: "read", format, paths, options: {} }, context);
    await executor.collect({ ...relation, columns: [] }, context.run);
    expect(warnings).toEqual([expect.stringContaining("ISO-8859-1")]);
  },
);

test("a euro sign far from the start of a file that is read as ISO-8859-1 is warned of", async () => {
  const { warnings } = await read("csv", bytes(`${"a,é\n".repeat(30_000)}b,\x80\n`), { encoding: "ISO-8859-1" });
  expect(warnings).toEqual([expect.stringContaining("encoding=windows-1252")]);
});

test("decimal commas are warned of, and thousands are not", async () => {
  expect(await warningsFor("csv", "a;price\n1;2,50\n", { sep: ";" })).toEqual([
    expect.stringContaining("price has decimal commas"),
  ]);
  expect(await warningsFor("csv", "a;price\n1;2,50\n2;1.5\n", { sep: ";" })).toEqual([]);
  expect(await warningsFor("csv", 'a,price\n1,"2,500"\n')).toEqual([]);
});

test.each(["\ufeffa,b\r\n\r\n1,é\r\n", "name\nAnn\nBo; Jo\nCy\n", 'a,b\n"",5" nail\n2,"x\\"y"\n'])(
  "%j is no cause for a warning",
  async (content) => {
    expect(await warningsFor("csv", content)).toEqual([]);
  },
);
