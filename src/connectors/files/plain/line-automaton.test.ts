import fc from "fast-check";
import { expect, test } from "vitest";
import { fuzzing } from "../../../../test/support/arbitrary.js";
import { LineAutomaton } from "./line-automaton.js";

const { choice: patterns } = fc.letrec((tie) => ({
  choice: fc.array(tie("sequence"), { minLength: 1, maxLength: 3 }).map((parts) => parts.join("|")),
  sequence: fc.array(tie("item"), { maxLength: 3 }).map((parts) => parts.join("")),
  item: fc.oneof(
    { maxDepth: 3 },
    fc
      .tuple(fc.constantFrom("a", "\\d", "[^a\\n]", "[0-b]", "[]"), fc.constantFrom("", "?", "*", "+", "{2}", "{1,2}"))
      .map((parts) => parts.join("")),
    fc.tuple(fc.constantFrom(":", "=", "!"), tie("choice")).map(([kind, inner]) => `(?${kind}${inner})`),
    tie("choice").map((inner) => `(?:a(?:${inner}))*`),
  ),
}));
const lines = fc.array(
  fc.string({ unit: fc.constantFrom("a", "b", "1"), maxLength: 4 }).map((line) => `${line}\n`),
  { minLength: 20, maxLength: 40 },
);

test("the automaton accepts just the lines that a regular expression does", () => {
  const agrees = fc.property(patterns, lines, (body, texts) => {
    const pattern = `(?:${body})\\n`;
    const automaton = new LineAutomaton(pattern, 1000);
    const matches = (text) => new RegExp(`^${pattern}$`).test(text);
    const good = texts.filter(matches);
    for (const [index, text] of texts.entries()) {
      const among = good.toSpliced(index, 0, text).join("");
      expect(automaton.accepts(Buffer.from(among)), among).toBe(matches(text));
    }
  });
  fc.assert(agrees, fuzzing(300));
});
