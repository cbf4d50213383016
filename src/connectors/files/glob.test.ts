import { expect, test } from "vitest";
import { nameMatcher } from "./glob.js";

test.each([
  ["*a*1*.csv", "xaya21b.csv", true],
  ["*a*1*.csv", "1a.csv", false],
  ["{x,*b?}*[0-9]", "abbc7", true],
  ["a\\*b*c", "axbc", false],
  ["*ab*ab", "abab", true],
  ["*ab*ab", "ab", false],
  [`${"*a".repeat(30)}*b`, "a".repeat(200), false],
])("whether %s matches %s is %s", (pattern, name, matches) => {
  expect(nameMatcher(pattern)(name)).toBe(matches);
});
