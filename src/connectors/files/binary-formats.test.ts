import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { anyType, anyValue, fuzzing } from "../../../test/support/arbitrary.js";
import { fileContext, numbers, readRows, writeFiles } from "../../../test/support/file-context.js";
import { folderWith } from "../../../test/support/files.js";
import { withServer } from "../../../test/support/session.js";
import { newColumn } from "../../plan/expression.js";
import { Storage } from "../../storage/storage.js";
import { containsType, STRING } from "../../types/data-type.js";
import { readSource } from "../reads.js";

async function written(rows, format, options = {}) {
  const path = join(folderWith(), "out");
  await writeFiles(rows, { format, path, mode: "append", partitionBy: [], options }, fileContext());
  return join(path, readdirSync(path).sort().at(-1));
}

/** Both formats reorder the entries of a map. */
function sorted(value) {
  if (Array.isArray(value)) return value.map(sorted);
  return value?.keys && value.values?.map
    ? Object.fromEntries(value.keys.map((key, i) => [`:${key}`, sorted(value.values[i])]))
    : value;
}

// ORC counts by the Julian calendar, whose first days lie outside the range of a date.
test.each([
  ["avro", /variant|calendarInterval/, ["uncompressed", "deflate", "snappy", "zstandard", "bzip2", "xz"]],
  [
    "orc",
    /variant|calendarInterval|null|^date$|^timestamp$/,
    ["none", "zlib", "snappy", "lz4", "lzo", "zstd", "brotli"],
  ],
])("any value goes through %s and back", async (format, lacks, codecs) => {
  const tables = anyType
    .filter((type) => !containsType(type, (part) => lacks.test(part.kind) || part.fields?.length === 0))
    .chain((type) => fc.tuple(fc.constant(type), fc.array(fc.tuple(anyValue(type), fc.nat(4)), { maxLength: 20 })));
  await fc.assert(
    fc.asyncProperty(tables, fc.constantFrom(...codecs), async ([type, runs], compression) => {
      const [columns, rows] = [[newColumn("c", type, true)], runs.flatMap(([value, n]) => Array(n).fill([value]))];
      const file = await written({ columns, plan: { kind: "rows", columns, rows } }, format, { compression });
      expect(sorted(await readRows(format, file))).toEqual(sorted(rows));
    }),
    fuzzing(60),
  );
});

test.each(["avro", "orc"])("many batches of %s keep their order", async (format) => {
  const rows = await readRows(format, await written(numbers(40_000), format));
  expect(rows.findIndex(([id, k], i) => id !== BigInt(i) || k !== String(i % 3))).toBe(-1);
  expect(rows).toHaveLength(40_000);
});

test("an ORC read fetches only the columns that it uses", async () => {
  const file = await written(numbers(200_000), "orc", { compression: "none" });
  let fetched = 0;
  class CountingStorage extends Storage {
    async readAll(path, range) {
      const bytes = await super.readAll(path, range);
      fetched += bytes.length;
      return bytes;
    }
  }
  const context = fileContext({ storage: new CountingStorage() });
  const { plan, columns } = await readSource({ kind: "read", format: "orc", paths: [file], options: {} }, context);
  expect(await context.executor.collect({ plan, columns: columns.slice(0, 1) }, context.run)).toHaveLength(200_000);
  expect(fetched).toBeGreaterThan(0);
  expect(fetched).toBeLessThan(readFileSync(file).length / 4);
});

test("an Avro file that is cut short names itself, or with ignoreCorruptFiles gives its whole blocks", async () => {
  const file = await written(numbers(40_000), "avro");
  writeFileSync(file, readFileSync(file).subarray(0, -100));
  await expect(readRows("avro", file)).rejects.toThrow(/FAILED_READ_FILE.*part-.*cut short/);
  const rows = await readRows("avro", file, { options: { ignorecorruptfiles: "true" } });
  expect(rows.length).toBeGreaterThan(20_000);
  expect(rows.at(-1)[0]).toBe(BigInt(rows.length - 1));
});

test.each(["avro", "orc"])("a large %s file keeps bytes that are not UTF-8", async (format) => {
  // Side by side in the file, these two spell one valid character.
  const rows = Array.from({ length: 30_000 }, (_, i) => [i % 2 ? "\udca9" : "\udcc3"]);
  const columns = [newColumn("s", STRING, true)];
  const file = await written({ columns, plan: { kind: "rows", columns, rows } }, format);
  const counts = await withServer({}, (sql) =>
    sql(`SELECT hex(s), count(*) FROM ${format}.\`${file}\` GROUP BY 1 ORDER BY 1`),
  );
  expect(counts).toEqual([
    ["A9", 15_000n],
    ["C3", 15_000n],
  ]);
});
