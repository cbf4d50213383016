import fc from "fast-check";
import { expect, test } from "vitest";
import { compareStrings } from "../utf8.js";
import { collationFor } from "./collation.js";
import { allCollations, collationNamed } from "./names.js";

const text = fc.string({ unit: fc.constantFrom(..."aAäÄbchsßİiΣς 😀"), maxLength: 4 });

test.each(["UTF8_LCASE_RTRIM", "UNICODE", "de_CI_AI", "cs_AI_RTRIM"])(
  "the keys of %s compare as its strings do",
  (name) => {
    const { compare, keys } = collationFor(name);
    const keyOf = keys();
    const property = fc.property(
      text,
      text,
      (a, b) => Math.sign(compare(a, b)) === Math.sign(compareStrings(keyOf(a), keyOf(b))),
    );
    fc.assert(property, { seed: 27, numRuns: 3000 });
  },
);

test("keys stay short for runs that rise or fall between two earlier strings", () => {
  const keyOf = collationFor("UNICODE").keys();
  const numbers = Array.from({ length: 5000 }, (_, i) => String(i).padStart(4, "0"));
  const texts = [
    "a",
    "z",
    ...numbers.map((number) => `m${number}`),
    ...numbers.toReversed().map((number) => `c${number}`),
  ];
  const keys = texts.map(keyOf);
  expect(Math.max(...keys.map((key) => key.length))).toBeLessThanOrEqual(24);
  expect(texts.toSorted().map(keyOf)).toEqual(keys.toSorted());
});

test("every collation that is listed can be named in any letter case, and has rules", () => {
  for (const name of allCollations()) {
    expect(collationNamed(name.toLowerCase())).toBe(name);
    expect(collationFor(name).compare("1", "2")).toBeLessThan(0);
  }
});
