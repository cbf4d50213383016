import { chmodSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, onTestFinished, test } from "vitest";
import { anyType, fuzzing } from "../../test/support/arbitrary.js";
import { folderWith } from "../../test/support/files.js";
import { withServer } from "../../test/support/session.js";
import { Warehouse } from "../storage/local/warehouse.js";
import * as T from "../types/data-type.js";
import { draftCatalogFile, readCatalogFile } from "./catalog-file.js";

/** Among them the words that the file itself uses as keys. */
const word = fc.oneof(
  fc.constantFrom("type", "returns", "timestampType", "spark", "text", "metadata", '"metadata":{', "undefined"),
  fc.string({ unit: "binary", maxLength: 5 }),
);
const metadata = fc.constantFrom(
  '{"type":{"spark":"undefined"}}',
  '{"type":null}',
  '{"id":9007199254740993,"ratio":1.0}',
  '{"comment": "spaced"}',
);
const optional = (required, others) =>
  fc.record({ ...required, ...others }, { requiredKeys: Object.keys(required), noNullPrototype: true });
const few = (item) => fc.array(item, { maxLength: 3 });
const properties = fc.dictionary(word, word, { maxKeys: 3, noNullPrototype: true });

const { type } = fc.letrec((tie) => ({
  type: fc.oneof(
    { maxDepth: 3 },
    anyType,
    fc.constantFrom("char", "varchar").map((kind) => ({ kind: "string", bound: { kind, length: 3 } })),
    fc.tuple(tie("type"), fc.boolean()).map((parts) => T.arrayType(...parts)),
    fc.tuple(tie("type"), tie("type"), fc.boolean()).map((parts) => T.mapType(...parts)),
    few(optional({ name: word, type: tie("type"), nullable: fc.boolean() }, { metadata })).map(T.structType),
    anyType.map((stored) => ({ ...stored, userDefined: { jvmClass: "Vector", pythonClass: "ml.Vector" } })),
  ),
}));
const columns = few(optional({ name: word, type, nullable: fc.boolean() }, { metadata, comment: word, default: word }));
const settings = optional({
  ansi: fc.boolean(),
  caseSensitive: fc.boolean(),
  timeZone: word,
  timestampType: fc.constantFrom(T.TIMESTAMP, T.TIMESTAMP_NTZ),
  overrides: properties,
});
const origin = optional({ settings, database: word }, { path: few(few(word)), temporaries: few(word) });
const member = { database: word, name: word, created: fc.nat() };
const table = optional(
  { kind: fc.constant("table"), ...member, columns, properties, options: properties, partitions: few(word) },
  { location: word, comment: word, clusterBy: few(word) },
);
const view = optional({ kind: fc.constant("view"), ...member, columns, properties, origin, text: word });
const definition = optional({ parameters: columns, body: optional({ text: word }) }, { returns: type, columns });
const contents = optional({
  databases: few(optional({ name: word, properties }, { location: word })),
  relations: few(fc.oneof(table, view)),
  functions: few(optional({ kind: fc.constant("routine"), ...member, origin, definition })),
});

test("any catalog is read back as it was written", () => {
  const warehouse = new Warehouse(folderWith());
  onTestFinished(() => warehouse.close());
  fc.assert(
    fc.property(contents, (written) => {
      draftCatalogFile(warehouse, written)();
      expect(readCatalogFile(warehouse)).toEqual(written);
    }),
    fuzzing(150),
  );
});

test("tables, views and functions with nested types work after a restart", async () => {
  const warehouse = folderWith();
  const nested = "STRUCT<tags: ARRAY<STRING>>";
  await withServer({ warehouse }, async (sql) => {
    await sql(`CREATE TABLE t (n INT, body ${nested} DEFAULT named_struct('tags', array('a'))) USING json`);
    await sql(`CREATE FUNCTION same(body ${nested}) RETURNS ${nested} RETURN body`);
    await sql("CREATE VIEW v AS SELECT same(body) body FROM t");
  });
  await withServer({ warehouse }, async (sql) => {
    await sql("INSERT INTO t (n) VALUES (1)");
    expect(await sql("SELECT body.tags, typeof(body) FROM v")).toEqual([[["a"], "struct<tags:array<string>>"]]);
  });
});

test.skipIf(process.platform === "win32")("only its owner can read the catalog, which may hold passwords", async () => {
  const warehouse = folderWith();
  const file = join(warehouse, "_catalog.json");
  await withServer({ warehouse }, async (sql) => {
    await sql("CREATE TABLE t (n INT) USING json OPTIONS (password 'sesame')");
    expect(readFileSync(file, "utf8")).toContain("sesame");
    expect(statSync(file).mode & 0o777).toBe(0o600);
    // As an earlier release left it.
    chmodSync(file, 0o644);
    await sql("INSERT INTO t VALUES (1)");
    await sql("CREATE VIEW v AS SELECT 1");
    expect(statSync(file).mode & 0o777).toBe(0o600);
  });
});
