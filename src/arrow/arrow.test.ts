import * as arrow from "@uwdata/flechette";
import fc from "fast-check";
import { expect, test } from "vitest";
import { answerOrRefusal, anyType, anyValue, damaged, fuzzing } from "../../test/support/arbitrary.js";
import { rowsIn } from "../../test/support/messages.js";
import { batchOfRows } from "../types/batch.js";
import {
  arrayType,
  BOOLEAN,
  decimalType,
  field,
  INTEGER,
  LONG,
  mapType,
  STRING,
  structType,
  TIMESTAMP,
} from "../types/data-type.js";
import { readArrow } from "./read.js";
import { regroup } from "./regroup.js";
import { writeArrow } from "./write.js";

const column = anyType.chain((type) =>
  fc.tuple(fc.constant(type), fc.array(fc.array(anyValue(type), { maxLength: 20, size: "max" }), { maxLength: 3 })),
);

test("every type and value survives a round trip, from plain and from packed vectors", () => {
  const property = fc.property(column, ([type, parts]) => {
    const fields = [field("c", type)];
    const plain = parts.map((values) => ({ length: values.length, columns: [values] }));
    const packed = plain.flatMap((batch) => readArrow(writeArrow(fields, [batch])).batches);
    for (const batches of [plain, packed]) {
      const stream = writeArrow(fields, batches);
      expect(readArrow(stream).fields).toEqual(fields);
      expect(readArrow(stream).batches).toHaveLength(1);
      expect(rowsIn(stream)).toEqual(parts.flat().map((value) => [value]));
    }
  });
  fc.assert(property, fuzzing(150));
});

test("rows with no columns keep their count", () => {
  expect(readArrow(writeArrow([], [{ length: 7, columns: [] }])).batches).toEqual([{ length: 7, columns: [] }]);
});

test("repeated names are numbered inside a struct and left alone at the top", () => {
  const inner = structType([field("a", INTEGER), field("b", INTEGER), field("a", INTEGER)]);
  const { fields } = readArrow(writeArrow([field("x", inner), field("x", INTEGER)], []));
  expect(fields.map(({ name }) => name)).toEqual(["x", "x"]);
  expect(fields[0].type.fields.map(({ name }) => name)).toEqual(["a_0", "b", "a_1"]);
});

test("dictionaries, large strings and other time units are read", () => {
  const types = {
    d: arrow.dictionary(arrow.utf8()),
    l: arrow.largeUtf8(),
    t: arrow.timestamp(arrow.TimeUnit.MILLISECOND, "UTC"),
  };
  const table = arrow.tableFromArrays({ d: ["a", null, "a"], l: ["é", "", null], t: [-1, 2, null] }, { types });
  const stream = arrow.tableToIPC(table, {});
  expect(readArrow(stream).fields.map(({ type }) => type)).toEqual([STRING, STRING, TIMESTAMP]);
  expect(rowsIn(stream)).toEqual([
    ["a", "é", -1000n],
    [null, "", 2000n],
    ["a", null, null],
  ]);
});

test("a type that Spark lacks is refused by name", () => {
  const stream = arrow.tableToIPC(arrow.tableFromArrays({ u: [1] }, { types: { u: arrow.uint8() } }), {});
  expect(() => readArrow(stream)).toThrow(/UNSUPPORTED_ARROWTYPE.*Int\(8, false\)/);
});

test("a damaged stream gives rows or a Spark error", async () => {
  const types = [
    LONG,
    STRING,
    arrayType(BOOLEAN),
    mapType(STRING, decimalType(9, 2)),
    structType([field("a", INTEGER)]),
  ];
  const rows = [[1n, "text", [true, null], { keys: ["k"], values: [5n] }, [3]], types.map(() => null)];
  const stream = writeArrow(
    types.map((type, i) => field(`c${i}`, type)),
    [batchOfRows(rows, types.length)],
  );
  await fc.assert(
    fc.asyncProperty(damaged(stream), (bytes) => answerOrRefusal(() => rowsIn(bytes))),
    fuzzing(1500),
  );
});

test("small batches are gathered up to the target size", async () => {
  async function* batches() {
    for (let i = 0; i < 5; i++) yield { length: 100, columns: [{ data: new Uint8Array(800) }] };
  }
  const sizes = [];
  for await (const group of regroup(batches(), 2000)) sizes.push(group.length);
  expect(sizes).toEqual([2, 2, 1]);
});
