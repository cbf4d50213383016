import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { fileContext, numbers, readRows, writeFiles } from "../../../test/support/file-context.js";
import { folderWith } from "../../../test/support/files.js";
import { linkTest } from "../../../test/support/system.js";
import { Storage } from "../../storage/storage.js";

function fenced() {
  const folder = folderWith({ "open/a": "inside", "open-not/b": "outside" });
  return { folder, context: fileContext({ storage: new Storage([join(folder, "open")]) }) };
}

test("paths and patterns inside an allowed folder are read", async () => {
  const { folder, context } = fenced();
  for (const path of [`${folder}/open`, `file://${folder}/open/a`, `${folder}/open/*`]) {
    expect(await readRows("text", path, { context })).toEqual([["inside"]]);
  }
});

test.each(["open-not", "open/../open-not/b", "*/b", "{open,open-not}/b", "missing"])(
  "%s is outside it",
  async (path) => {
    const { folder, context } = fenced();
    await expect(readRows("text", `${folder}/${path}`, { context })).rejects.toThrow("EMBERLINE_PATH_NOT_ALLOWED");
  },
);

linkTest("a link does not lead out of it, for reading or writing", async () => {
  const { folder, context } = fenced();
  symlinkSync(join(folder, "open-not"), join(folder, "open/k=0"));
  const append = (path) =>
    writeFiles(numbers(1), { format: "json", path, mode: "append", partitionBy: ["k"], options: {} }, context);
  await expect(readRows("text", join(folder, "open"), { context })).rejects.toThrow("EMBERLINE_PATH_NOT_ALLOWED");
  await expect(append(join(folder, "open/k=0/new"))).rejects.toThrow("EMBERLINE_PATH_NOT_ALLOWED");
  await expect(append(join(folder, "open"))).rejects.toThrow("EMBERLINE_PATH_NOT_ALLOWED");
});

test("other file systems and formats are refused by name", async () => {
  expect(() => new Storage().resolve("gs://bucket/key")).toThrow("does not support the file system gs:");
  await expect(readRows("libsvm", folderWith())).rejects.toThrow("does not support the libsvm data source");
});
