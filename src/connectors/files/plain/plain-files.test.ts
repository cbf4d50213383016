import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { fieldsOf, fileContext, onEngine, readRows, usesEngineReader } from "../../../../test/support/file-context.js";
import { folderWith } from "../../../../test/support/files.js";
import { DEFAULT_SETTINGS } from "../../../types/settings.js";
import { formatPattern } from "./time-patterns.js";

const LINES = { csv: (value) => `${value}\n`, json: (value) => `{"a":"${value}"}\n` };

describe.each(["csv", "json"])("%s", (format) => {
  async function compare(files, type, options, isPlain) {
    const [path, schema] = [folderWith(files), fieldsOf(`a ${type}`)];
    expect(await usesEngineReader(format, path, schema, options)).toBe(isPlain);
    const ours = await readRows(format, path, { schema, options });
    expect(await readRows(format, path, { schema, options, context: onEngine() })).toEqual(ours);
    return ours.flat();
  }
  const textOf = (values) => values.map(LINES[format]).join("");

  test.each([
    ["timestamp", undefined, ["2024-03-31T02:30:00.000+01:00", "1500-01-01 00:00:00-08", "2024-03-31 02:30:00"]],
    ["timestamp", undefined, ["2024-03-31 02:30:00", "2024-10-27T02:30:00.123456"]],
    ["timestamp", "dd/MM/yyyy HH:mm:ss", ["31/03/2024 02:30:00", "27/10/2024 02:30:00", "10/10/1582 00:00:00"]],
    ["timestamp", "yyyy-MM-dd'T'HH:mm:ss.SSSXXX", ["2024-02-29T23:59:59.120Z", "2024-01-01T00:00:00.001-03:30"]],
    ["timestamp", "yyyyMMddHHmmss", ["20240229235959"]],
    ["timestamp_ntz", "M/d/yyyy H:mm", ["3/31/2024 2:30", "02/09/2024 13:05"]],
    ["date", "yyyyMMdd", ["20240229", "10000101"]],
    ["date", "d.M.yyyy", ["30.12.2011", "1.1.2000"]],
  ])("DuckDB reads a %s in the format %s as we do", async (type, pattern, values) => {
    for (const timezone of ["UTC", "Europe/Paris", "Pacific/Apia"]) {
      const options = { timezone, ...(pattern && { [`${type.replace("_", "")}format`]: pattern }) };
      expect(await compare({ a: textOf(values) }, type, options, true)).not.toContain(null);
    }
  });

  test.each([
    ["dd/MM/yyyy", "29/02/2023"],
    ["dd/MM/yyyy", "2023-01-01"],
    ["dd MMM yyyy", "01 Jan 2023"],
  ])("a date in the format %s that reads %s is left to our reader", (dateformat, value) =>
    compare({ a: textOf([value]) }, "date", { dateformat }, false),
  );

  test("the LEGACY parser keeps its reading of a time with an offset", async () => {
    const settings = { ...DEFAULT_SETTINGS, overrides: { "spark.sql.legacy.timeParserPolicy": "LEGACY" } };
    const [path, schema] = [folderWith({ a: textOf(["1970-01-01T01:00:00.5+01:00"]) }), fieldsOf("a timestamp")];
    const [onOurs, onDuckDb] = [fileContext(), onEngine()].map((context) =>
      readRows(format, path, { schema, context: { ...context, settings } }),
    );
    expect(await onDuckDb).toEqual(await onOurs);
  });

  test("compressed files are read beside others, unless they expand too much", async () => {
    const words = Array.from({ length: 500 }, (_, i) => `w${i * i}`);
    const files = { "a.gz": Buffer.concat([gzipSync(textOf(words)), gzipSync(textOf(["x"]))]), b: textOf(["y"]) };
    expect(await compare(files, "string", {}, true)).toEqual([...words, "x", "y"]);
    const repeated = { "a.gz": gzipSync(textOf(new Array(20_000).fill("z"))) };
    expect(await compare(repeated, "string", {}, false)).toHaveLength(20_000);
  });

  test("a compressed file that is cut short far from its start fails by name", async () => {
    const whole = gzipSync(textOf(Array.from({ length: 100_000 }, (_, i) => `w${i * i}`)));
    const path = folderWith({ "cut.gz": whole.subarray(0, -100) });
    await expect(readRows(format, path, { schema: fieldsOf("a string"), context: onEngine() })).rejects.toThrow(
      /cut\.gz/,
    );
  });
});

test("a format's pattern takes just the days that exist", () => {
  const pattern = new RegExp(`^${formatPattern("M/d/yyyy", "date")}$`);
  for (const year of [1900, 2000, 2023, 2024])
    for (let month = 0; month <= 13; month++)
      for (let day = 0; day <= 32; day++) {
        const date = new Date(Date.UTC(year, month - 1, day));
        expect(pattern.test(`${month}/${day}/${year}`)).toBe(date.getUTCMonth() + 1 === month);
      }
});
