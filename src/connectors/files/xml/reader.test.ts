import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { fieldsOf, fileContext, readRows } from "../../../../test/support/file-context.js";
import { folderWith } from "../../../../test/support/files.js";

const options = { rowtag: "r" };

test.each(["<r><b><x k=1/></b></r>", "<r><a>no</a><b>p & q</b></r>", "<r><a>& </a><b>& </b></r>"])(
  "%s is refused, since what Spark reads after it is not known",
  async (row) => {
    const [path, schema] = [folderWith({ "a.xml": `<d>${row}<r/></d>` }), fieldsOf("a int, b string")];
    await expect(readRows("xml", path, { options, schema })).rejects.toThrow(/EMBERLINE_UNSUPPORTED.*a\.xml/);
    await expect(readRows("xml", path, { options: { ...options, mode: "FAILFAST" }, schema })).rejects.toThrow(
      "FAILED_READ_FILE",
    );
  },
);

test("a fault that ends a file early, and a rowTag that finds nothing, are warned of", async () => {
  const warnings = new Set();
  const context = fileContext({ warn: (message) => warnings.add(message) });
  await readRows("xml", folderWith({ "a.xml": "<r><a>1</a></r><r/>" }), { options, context });
  await readRows("xml", folderWith({ "b.xml": "<d/>" }), { options, context });
  expect([...warnings]).toEqual([
    expect.stringMatching(/a\.xml: it has more than one root element/),
    expect.stringMatching(/b\.xml: no element named r/),
  ]);
});

test("the schema follows the options, and a file that changes", async () => {
  const path = join(folderWith({ "a.xml": "<r><a>1</a></r>" }), "a.xml");
  expect(await readRows("xml", path, { options })).toEqual([[1n]]);
  expect(await readRows("xml", path, { options: { ...options, inferschema: "false" } })).toEqual([["1"]]);
  writeFileSync(path, "<r><a>1.5</a></r>");
  expect(await readRows("xml", path, { options })).toEqual([[1.5]]);
});

test("rows and characters may span the chunks of a large file", async () => {
  const texts = Array.from({ length: 3000 }, (_, i) => `${i}${"é😀".repeat(i === 9 ? 400_000 : i % 200)}`);
  const path = folderWith({ "a.xml": `<d>${texts.map((text) => `<r><a>${text}</a></r>\r\n`).join("")}</d>` });
  const rows = await readRows("xml", path, { options });
  expect(rows.length === texts.length && rows.every(([text], i) => text === texts[i])).toBe(true);
});
