import { create, fromBinary, ScalarType, toBinary } from "@bufbuild/protobuf";
import fc from "fast-check";
import { expect, test } from "vitest";
import { KeyValueSchema, SparkConnectService } from "../../../gen/spark/connect/base_pb.js";
import { decodeMessage } from "./decode.js";
import { encodeMessage } from "./encode.js";

const SCALARS = {
  [ScalarType.STRING]: fc.oneof(fc.string(), fc.string({ unit: "binary", maxLength: 300, size: "max" })),
  [ScalarType.BYTES]: fc.uint8Array({ maxLength: 2000, size: "max" }),
  [ScalarType.BOOL]: fc.boolean(),
  [ScalarType.INT32]: fc.integer(),
  [ScalarType.UINT32]: fc.nat(2 ** 32 - 1),
  [ScalarType.INT64]: fc.oneof(fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n), fc.bigInt(-9n, 2n ** 33n)),
  [ScalarType.UINT64]: fc.bigInt(0n, 2n ** 64n - 1n),
  [ScalarType.DOUBLE]: fc.double(),
  [ScalarType.FLOAT]: fc.float(),
};

/** `pick` draws from an arbitrary. */
function madeUp(schema, pick, depth = 0) {
  const single = (field) =>
    field.message ? madeUp(field.message, pick, depth + 1) : pick(() => SCALARS[field.scalar ?? ScalarType.INT32]);
  const init = {};
  for (const member of schema.members) {
    const field = member.kind === "oneof" ? member.fields[pick(fc.nat, member.fields.length - 1)] : member;
    if (pick(fc.nat, 4) === 0 || (field.message && depth > 5)) continue;
    const several = () => Array.from({ length: pick(fc.nat, 2) }, () => single(field));
    if (field.oneof) init[member.localName] = { case: field.localName, value: single(field) };
    else if (field.fieldKind === "list") init[field.localName] = several();
    else if (field.fieldKind === "map")
      init[field.localName] = Object.fromEntries(several().map((value, i) => [["__proto__", ""][i], value]));
    else init[field.localName] = single(field);
  }
  return create(schema, init);
}

test.each(SparkConnectService.methods.map((method) => [method.name, method]))(
  "the library reads what we write of %s, and we read what it writes",
  (_, { input, output }) => {
    const agrees = fc.property(fc.constantFrom(input, output), fc.infiniteStream(fc.nat()), (schema, seeds) => {
      const pick = (make, ...args) => fc.sample(make(...args), { seed: seeds.next().value, numRuns: 1 })[0];
      const message = madeUp(schema, pick);
      const bytes = toBinary(schema, message);
      expect(toBinary(schema, fromBinary(schema, encodeMessage(schema, message)))).toEqual(bytes);
      expect(decodeMessage(schema, bytes)).toEqual(fromBinary(schema, bytes));
    });
    fc.assert(agrees, { seed: 1, numRuns: 25, endOnFailure: true });
  },
);

test.each([
  ["text that is not UTF-8", [10, 1, 255]],
  ["a length past the end", [10, 2, 97]],
  ["a varint with no end", [24, 128]],
  ["a number where text belongs", [8, 1]],
])("%s is refused", (_, bytes) => {
  expect(() => decodeMessage(KeyValueSchema, Uint8Array.from(bytes))).toThrow("CANNOT_PARSE");
});

test("unknown fields of each kind are passed over", () => {
  const unknown = [24, 129, 1, 33, 0, 0, 0, 0, 0, 0, 0, 0, 42, 1, 7, 53, 0, 0, 0, 0];
  expect(decodeMessage(KeyValueSchema, Uint8Array.from([...unknown, 10, 1, 97])).key).toBe("a");
});
