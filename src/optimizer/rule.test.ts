import { expect, test } from "vitest";
import { isLiteral, literal } from "../functions/literal.js";
import type { Plan } from "../plan/plan.js";
import { rewriteOperators } from "../plan/rewriting.js";
import { inputsOf } from "../plan/traversal.js";
import { BOOLEAN } from "../types/data-type.js";
import { optimize } from "./optimizer.js";
import type { Rule } from "./rule.js";

// The example of docs/architecture.md.
const isAlwaysTrue = (plan: Plan) => plan.kind === "filter" && isLiteral(plan.condition, true);

const pruneFilters: Rule = {
  name: "PruneFilters",
  matches: isAlwaysTrue,
  apply: (relation) => rewriteOperators(relation, (plan) => (isAlwaysTrue(plan) ? inputsOf(plan)[0] : plan)),
};

const filter = (value, input) => ({ kind: "filter", condition: literal(value, BOOLEAN), input });
const rows = { kind: "rows", columns: [], rows: [] };
const optimized = (relation) => optimize(relation, { clock: { now: 0n } }, [pruneFilters]);

test("a rule rewrites each operator that it matches", () => {
  const plan = filter(true, filter(false, filter(true, rows)));
  expect(optimized({ plan, columns: [] }).plan).toEqual(filter(false, rows));
});

test("a plan that no rule matches is not copied", () => {
  const relation = { plan: filter(false, rows), columns: [] };
  expect(optimized(relation)).toBe(relation);
});
