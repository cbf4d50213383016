import { expect, test } from "vitest";
import { DEFAULT_SETTINGS } from "../../../types/settings.js";
import { finished } from "../../../types/turns.js";
import { JsonInference } from "./inference.js";

test("thousands of records that each bring a key give every key once, in order, with the widest type", () => {
  const inference = new JsonInference({}, DEFAULT_SETTINGS);
  const keys = Array.from({ length: 3000 }, (_, i) => `k${(i * 7) % 3000}`);
  for (const key of keys) finished(inference.addRecord(`{"byId": {"${key}": 1}}`));
  finished(inference.addRecord(JSON.stringify({ byId: Object.fromEntries(keys.slice(1).map((key) => [key, 0.5])) })));
  const found = inference.fields[0].type.fields.map(({ name, type }) => [name, type.kind]);
  expect(found).toEqual(keys.toSorted().map((key) => [key, key === "k0" ? "long" : "double"]));
});
