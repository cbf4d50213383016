import fc from "fast-check";
import { expect, test } from "vitest";
import { capitaliseAscii } from "./capitalise-ascii.js";

const unit = fc.oneof(fc.constantFrom(..." @AZ[`az{\0\x7f"), fc.nat(127).map(String.fromCharCode));

test("each string of a column is capitalised as it would be alone", () => {
  const property = fc.property(fc.array(fc.string({ unit })), (texts) => {
    const bytes = Buffer.from(texts.join(""));
    capitaliseAscii(
      bytes,
      texts.map((_, row) => texts.slice(0, row).join("").length),
    );
    const expected = texts.map((text) => text.toLowerCase().replace(/(?<![^ ])[a-z]/g, (first) => first.toUpperCase()));
    expect(bytes.toString()).toBe(expected.join(""));
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});
