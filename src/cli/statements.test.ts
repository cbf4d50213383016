import { expect, test } from "vitest";
import { onOneLine, splitStatements } from "./statements.js";

test.each([
  ["a; b ;; c", ["a", "b"], "c"],
  ["select ';', \";\", `;`;", ["select ';', \";\", `;`"], ""],
  ["select 'it\\'s;';", ["select 'it\\'s;'"], ""],
  ["select r'\\'; b;", ["select r'\\'", "b"], ""],
  ["a -- no; end\n; -- last", ["a -- no; end"], ""],
  ["a /* x /* ; */ ; */ b;", ["a /* x /* ; */ ; */ b"], ""],
  ["select 'open;\n", [], "select 'open;\n"],
  ["/* open;", [], "/* open;"],
  [
    "BEGIN IF a THEN l: BEGIN select begin; END l; END IF; END; b;",
    ["BEGIN IF a THEN l: BEGIN select begin; END l; END IF; END", "b"],
    "",
  ],
  [
    "begin declare exit handler for x begin end; select case when a then 1 end;",
    [],
    "begin declare exit handler for x begin end; select case when a then 1 end;",
  ],
])("%j splits at the semicolons outside quotes and comments", (text, statements, rest) => {
  expect(splitStatements(text)).toEqual({ statements, rest });
});

test.each([
  ["select a, -- why\n  '  --' /*+ x\n*/\nfrom t;\n", "select a, '  --' /*+ x */ from t;"],
  ["select 'a\nb';\n", undefined],
])("%j on one line is %j", (text, line) => {
  expect(onOneLine(text)).toBe(line);
});
