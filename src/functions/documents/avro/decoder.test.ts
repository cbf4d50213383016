import fc from "fast-check";
import { expect, test } from "vitest";
import { answerOrRefusal, damaged, fuzzing } from "../../../../test/support/arbitrary.js";
import { DEFAULT_SETTINGS as settings } from "../../../types/settings.js";
import { ByteReader } from "../bytes/byte-reader.js";
import { decoder } from "./decoder.js";
import { avroOptions } from "./options.js";
import { parseAvroSchema } from "./schema.js";
import { sqlTypeOf } from "./sql-types.js";

function decode(text, bytes, wantedText = text) {
  const [written, wanted] = [text, wantedText].map(parseAvroSchema);
  const type = sqlTypeOf(wanted, avroOptions({ recursivefieldmaxdepth: "2" }), settings);
  return decoder({ written, wanted, type, path: [] }, { settings })(new ByteReader(Buffer.from(bytes), "value"));
}

const record = (name, fields) => ({
  type: "record",
  name,
  fields: Object.entries(fields).map(([key, type]) => ({ name: key, type })),
});
const SCHEMA = JSON.stringify(
  record("R", {
    u: ["null", "string", { type: "enum", name: "E", symbols: ["A"] }],
    m: { type: "map", values: { type: "bytes", logicalType: "decimal", precision: 3, scale: 1 } },
    kids: { type: "array", items: "R" },
  }),
);
/** The map's block has a negative count and a size. */
const VALUE = Buffer.from("0400" + "0108026b02ff00" + "02" + "0202780000" + "00", "hex");

test("damaged schemas and values give a value or an error of Spark's kind", async () => {
  const inner = [["x", null], { keys: [], values: [] }];
  expect(decode(SCHEMA, VALUE)).toEqual([[null, "A"], { keys: ["k"], values: [-1n] }, [inner]]);
  const schemas = damaged(Buffer.from(SCHEMA)).map((bytes) => String(Buffer.from(bytes)));
  await fc.assert(
    fc.asyncProperty(schemas, damaged(VALUE), async (schema, bytes) => {
      await answerOrRefusal(() => decode(SCHEMA, bytes));
      await answerOrRefusal(() => decode(schema, VALUE, SCHEMA));
    }),
    fuzzing(500),
  );
});

test("a few bytes cannot ask for endless work", () => {
  const manyNulls = Buffer.from("feffffffffffff7f00", "hex");
  expect(() => decode('{"type": "array", "items": "null"}', manyNulls)).toThrow("EMBERLINE_LIMIT_EXCEEDED");
  let doubling = "int";
  for (let i = 0; i < 40; i++) doubling = record(`R${i}`, { a: doubling, b: doubling.name ?? doubling });
  expect(() => decode(JSON.stringify(doubling), [])).toThrow("number of types in an Avro schema");
});
