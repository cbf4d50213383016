import fc from "fast-check";
import { expect, test } from "vitest";
import { decodeUtf8, encodeUtf8, isValidUtf8 } from "./utf8.js";

test("any bytes survive a round trip", () => {
  const roundTrip = (bytes: Uint8Array) => encodeUtf8(decodeUtf8(bytes)).equals(bytes);
  fc.assert(fc.property(fc.uint8Array(), roundTrip), { seed: 1, numRuns: 500 });
});

test("valid text around an invalid byte is read as text", () => {
  expect(decodeUtf8(Buffer.from("61c3a980f09f9280eda080", "hex"))).toBe("aé\udc80💀\udced\udca0\udc80");
});

test("a character whose second half looks like an invalid byte is valid", () => {
  expect(isValidUtf8("💀\ufffd")).toBe(true);
  expect(encodeUtf8("💀\udc80").toString("hex")).toBe("f09f928080");
});
