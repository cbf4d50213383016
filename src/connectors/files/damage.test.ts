import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import { fuzzing } from "../../../test/support/arbitrary.js";
import { fieldsOf, fileContext, readRows, writeFiles } from "../../../test/support/file-context.js";
import { folderWith } from "../../../test/support/files.js";
import { QueryError } from "../../errors/query-error.js";
import { readSource } from "../reads.js";

const SCHEMA = "i int, d decimal(5,2), s string, t timestamp";
const NESTED = `${SCHEMA}, a array<struct<x: double>>, m map<string, binary>`;
const CSV = Buffer.from('i,d,s,t\r\n1,2.50,"é, ""x""\\"",2024-01-02 03:04:05\n#c\n-7,,"two\nlines",2024-02-29\n');
const JSON_LINES = Buffer.from(
  '{"i":1,"d":2.5,"s":"é\\u00e9\\n","t":"2024-01-02T03:04:05Z","a":[{"x":1e3},null],"m":{"k":"AQI="}}\n[{"i":-7},{}]\n',
);

/** The records of `JSON_LINES` as one file of another format. */
async function converted(format, options) {
  const paths = [folderWith({ a: JSON_LINES })];
  const schema = fieldsOf(format === "csv" ? SCHEMA : NESTED);
  const rows = await readSource({ kind: "read", format: "json", paths, options: {}, schema }, fileContext());
  const path = join(folderWith(), "out");
  await writeFiles(rows, { format, path, mode: "append", partitionBy: [], options }, fileContext());
  return readFileSync(join(path, readdirSync(path).sort().at(-1)));
}

const sparkSample = (name) => readFileSync(new URL(`../../../conformance/samples/${name}`, import.meta.url));

const insertions = fc.oneof(
  fc.uint8Array({ maxLength: 3 }),
  fc.constantFrom(...'"\\,\n\r\0{}[]:9-e<>&', "\ufeff", "1e999999999").map((text) => Buffer.from(text)),
);
const edits = fc.array(fc.tuple(fc.noBias(fc.nat(10_000)), fc.boolean(), insertions), { minLength: 1, maxLength: 3 });

function edited(bytes, changes) {
  return changes.reduce((whole, [place, overwrites, inserted]) => {
    const at = place % (whole.length + 1);
    return Buffer.concat([whole.subarray(0, at), inserted, whole.subarray(at + (overwrites ? inserted.length : 0))]);
  }, bytes);
}

const someOf = (choices) =>
  fc.record(Object.fromEntries(Object.entries(choices).map(([name, values]) => [name, fc.constantFrom(...values)])), {
    requiredKeys: [],
  });
const COMMON = { mode: ["FAILFAST", "DROPMALFORMED"], multiline: ["true"], encoding: ["UTF-8", "UTF-8", "UTF-16LE"] };
const OPTIONS = {
  csv: someOf({
    ...COMMON,
    header: ["true"],
    inferschema: ["true"],
    escape: ['"', ""],
    comment: ["#"],
    linesep: ["\r\n"],
  }),
  json: someOf({ ...COMMON, allowcomments: ["true"], infertimestamp: ["true"], prefersdecimal: ["true"] }),
  text: someOf({ wholetext: ["true"], linesep: [",", "é"] }),
  parquet: someOf({ ignorecorruptfiles: ["true"] }),
  avro: someOf({ ignorecorruptfiles: ["true"], positionalfieldmatching: ["true"] }),
  orc: someOf({ ignorecorruptfiles: ["true"] }),
  xml: someOf({ mode: COMMON.mode, multiline: ["false"] }).map((options) => ({ ...options, rowtag: "r" })),
};

test.each([
  ["csv", "a.csv", SCHEMA, () => CSV],
  ["csv", "a.csv.snappy", SCHEMA, () => converted("csv", { compression: "snappy" })],
  ["json", "a.json", NESTED, () => JSON_LINES],
  ["json", "a.json.gz", NESTED, () => gzipSync(JSON_LINES)],
  ["text", "a.txt", "value string", () => CSV],
  [
    "text",
    "a.bz2",
    "value string",
    () =>
      Buffer.from("425a6839314159265359a7142b77000002c180001002018480200021800c0238f51b8bb9229c2848538a15bb80", "hex"),
  ],
  ["text", "a.zst", "value string", () => Buffer.from("28b52ffd20084100006f6e650a74776f0a", "hex")],
  ["text", "a.lz4", "value string", () => Buffer.from("0000000400000005406f6e650a", "hex")],
  ["parquet", "a.parquet", NESTED, () => converted("parquet", { compression: "none" })],
  ["parquet", "lz4.parquet", "id long, s string, a array<long>", () => sparkSample("lz4.parquet")],
  ["parquet", "shredded.parquet", "id int, v variant, b variant", () => sparkSample("shredded.parquet")],
  ["avro", "a.avro", NESTED, () => converted("avro", { compression: "uncompressed" })],
  ["avro", "zstd.avro", NESTED, () => converted("avro", { compression: "zstandard" })],
  ["avro", "xz.avro", "id long", () => sparkSample("xz.avro")],
  ["orc", "a.orc", NESTED, () => converted("orc", { compression: "zstd" })],
  ["orc", "types.orc", "id int, small double, a array<string>", () => sparkSample("types.orc")],
  ["orc", "encodings.orc", "patched long, few string", () => sparkSample("encodings.orc")],
  ["xml", "a.xml", NESTED, () => converted("xml", { rowtag: "r" })],
])("damaged %s in %s gives rows or an error of Spark's kind", async (format, name, ddl, sample) => {
  const [bytes, path] = [await sample(), join(folderWith(), name)];
  writeFileSync(path, bytes);
  expect(await readRows(format, path, { options: { rowtag: "r" } })).not.toHaveLength(0);
  const schemas = fc.constantFrom(undefined, fieldsOf(ddl));
  await fc.assert(
    fc.asyncProperty(edits, OPTIONS[format], schemas, async (changes, options, schema) => {
      writeFileSync(path, edited(bytes, changes));
      await readRows(format, path, { options, schema }).catch((error) => {
        expect(error).toBeInstanceOf(QueryError);
        expect(error.message).not.toMatch(/INTERNAL_ERROR|duckdb|engine|Error:|Exception|undefined/i);
      });
    }),
    { ...fuzzing(100), endOnFailure: true },
  );
});

test("a Parquet page that claims a billion values is refused before room is made for them", async () => {
  // After the magic bytes: a data page of no bytes, with a count of 2^30.
  const bytes = Buffer.from(sparkSample("lz4.parquet"));
  Buffer.from("1500150015002c1580808080080000", "hex").copy(bytes, 4);
  await expect(readRows("parquet", folderWith({ a: bytes }))).rejects.toThrow("values in a Parquet page");
});
