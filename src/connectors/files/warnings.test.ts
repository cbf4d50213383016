import { expect, test } from "vitest";
import { executor, fileContext, readRows } from "../../../test/support/file-context.js";
import { folderWith } from "../../../test/support/files.js";
import { readFiles } from "./index.js";

async function warningsFor(format, content, options) {
  const warnings = new Set();
  const context = fileContext({ warn: (message) => warnings.add(message) });
  const folder = folderWith({ data: content });
  await readRows(format, folder, { options: { header: "true", inferschema: "true", ...options }, context });
  return [...warnings].map((message) => message.replace(folder, ""));
}

const utf16 = (text) => Buffer.from(`\ufeff${text}`, "utf16le");

test.each([
  ["csv", "a;b\n1;2,5\n", {}, 'sep=";"', { sep: ";", inferschema: "false" }],
  ["csv", "a\tb\n1\t2\n", {}, 'sep="\\t"', { sep: "\t" }],
  ["csv", utf16("a,b\n1,2\n"), {}, "encoding=UTF-16LE and multiLine=true", { encoding: "UTF-16LE", multiline: "true" }],
  ["csv", utf16("a,b\n1,2\n"), { encoding: "UTF-16" }, "multiLine=true", { multiline: "true" }],
  ["csv", Buffer.from("a,b\n1,Århus\n", "latin1"), {}, "encoding=ISO-8859-1", { encoding: "ISO-8859-1" }],
  ["csv", "Sales report\na,b\n1,2\n3,4\n", {}, 'comment="S"', { comment: "S" }],
  ["csv", 'a,b\n1,"say ""hi"" now"\n', {}, `escape='"'`, { escape: '"' }],
  ["csv", 'a,b\n1,"two\nlines"\n', {}, "multiLine=true", { multiline: "true" }],
  ["json", '{"a": 1}\n'.replace("{", "{\n").concat('{"a":2}'), {}, "multiLine=true", { multiline: "true" }],
])("%s %j with %j is warned of once, and the fix %s ends that", async (format, content, options, advice, fix) => {
  const warnings = await warningsFor(format, content, options);
  expect(warnings).toEqual([expect.stringContaining(advice)]);
  expect(warnings[0]).toMatch(/^\/data: /);
  expect(await warningsFor(format, content, { ...options, ...fix })).toEqual([]);
});

test.each(["csv", "json", "text"])(
  "%s files with a Latin-1 letter far from the start are warned of once",
  async (format) => {
    const warnings = [];
    const content = Buffer.from(`${'{"a":"x"}\n'.repeat(30_000)}{"a":"é"}\n`, "latin1");
    const context = fileContext({ warn: (message) => warnings.push(message) });
    const paths = [folderWith({ a: content, b: content })];
    const relation = await readFiles({ kind: "read", format, paths, options: {} }, context);
    await executor.collect({ ...relation, columns: [] }, context.run);
    expect(warnings).toEqual([expect.stringContaining("encoding=ISO-8859-1")]);
  },
);

test("decimal commas are warned of, and thousands are not", async () => {
  expect(await warningsFor("csv", "a;price\n1;2,50\n", { sep: ";" })).toEqual([
    expect.stringContaining("price has decimal commas"),
  ]);
  expect(await warningsFor("csv", 'a,price\n1,"2,500"\n')).toEqual([]);
});

test.each(["\ufeffa,b\r\n\r\n1,é\r\n", "name\nAnn\nBo; Jo\nCy\n", 'a,b\n"",5" nail\n2,"x\\"y"\n'])(
  "%j is no cause for a warning",
  async (content) => {
    expect(await warningsFor("csv", content)).toEqual([]);
  },
);
