import { expect, test } from "vitest";
import { DEFAULT_SETTINGS } from "../../types/settings.js";
import { parseStatement } from "../index.js";

const parse = (text) => parseStatement(text, { settings: DEFAULT_SETTINGS });
const MERGE = "MERGE INTO t USING u ON true";

test("MERGE keeps its source and every clause", () => {
  const clauses =
    "WHEN MATCHED AND x THEN DELETE WHEN MATCHED THEN UPDATE SET * WHEN NOT MATCHED THEN INSERT (t.a) VALUES (1)";
  expect(parse(`${MERGE} ${clauses} WHEN NOT MATCHED BY SOURCE THEN UPDATE SET s.f = 2;`)).toMatchObject({
    name: ["t"],
    source: { relation: { name: ["u"] }, on: { value: true } },
    actions: [
      { rows: "matched", action: "delete", condition: { path: ["x"] } },
      { rows: "matched", action: "update", assignments: "*" },
      { rows: "notMatched", action: "insert", assignments: [{ column: ["t", "a"], value: { value: 1 } }] },
      { rows: "notMatchedBySource", action: "update", assignments: [{ column: ["s", "f"], value: { value: 2 } }] },
    ],
  });
});

test.each([
  ["UPDATE t x(b) SET b = 1", "COLUMN_ALIASES_NOT_ALLOWED"],
  [`${MERGE} WHEN MATCHED THEN DELETE WHEN MATCHED THEN UPDATE SET *`, "NON_LAST_MATCHED_CLAUSE_OMIT_CONDITION"],
  [`${MERGE} WHEN NOT MATCHED THEN INSERT (a) VALUES (1, 2)`, "MERGE_INSERT_VALUE_COUNT_MISMATCH"],
])("%s is a parse error", (text, reason) => {
  expect(() => parse(text)).toThrow(expect.objectContaining({ exceptionClass: "ParseException" }));
  expect(() => parse(text)).toThrow(reason);
});
