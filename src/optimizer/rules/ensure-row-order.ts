import { createBinder } from "../../evaluator/binder.js";
import { scalarOf } from "../../functions/registry.js";
import { ascending, type Call } from "../../plan/expression.js";
import type { Join, Plan, PlanOfKind } from "../../plan/plan.js";
import { conjuncts, isEquality, isSelfContained, subqueriesIn, suffices } from "../../plan/references.js";
import { rewriteOperators } from "../../plan/rewriting.js";
import { isHuge } from "../../plan/statistics.js";
import { expressionsOf, inputsOf, rowWiseInput } from "../../plan/traversal.js";
import { hasExpression, type Rule } from "../rule.js";

/**
 * Row ids, random values and limits depend on the order of rows, and the engine's threads leave the rows of a join or an
 * aggregate in a new order each time. This rule marks the operators below them. A marked one gives its rows in the
 * evaluator's order on both executors, so a DataFrame that is read twice gives the same rows twice.
 *
 *     Project [monotonically_increasing_id()]        Project [monotonically_increasing_id()]
 *     Deduplicate [code]                        =>   Deduplicate [code], keeping order
 */
export const ensureRowOrder: Rule = {
  name: "EnsureRowOrder",
  matches: (operator) => takesRowsByPosition(operator) || numbersRows(operator),
  apply(relation) {
    const marked = operatorsToMark(relation.plan);
    if (marked.size === 0) return relation;
    return rewriteOperators(relation, (operator, original) =>
      marked.has(original) ? keepingOrder(operator) : operator,
    );
  },
};

function takesRowsByPosition(operator: Plan): boolean {
  return (
    operator.kind === "tail" || (operator.kind === "limit" && (operator.count !== undefined || operator.offset > 0))
  );
}

/** Which partition a row gets in a round robin shows only through an operator further up. */
function numbersRows(operator: Plan): boolean {
  if (operator.kind === "compute" && operator.roundRobin) return false;
  return hasExpression(operator, (part) => part.kind === "call" && !part.deterministic && !scalarOf(part)?.fileOrigin);
}

function operatorsToMark(root: Plan): Set<Plan> {
  const exempt = previewLimits(root);
  const [all, ordered] = [new Set([root]), new Set<Plan>()];
  for (const operator of all) {
    for (const input of inputsOf(operator)) all.add(input);
    const subqueries = expressionsOf(operator).flatMap(subqueriesIn);
    for (const { test, query } of subqueries) if (test !== "exists") all.add(query.plan);
    const limits = takesRowsByPosition(operator) && !exempt.has(operator) && !isHuge(operator);
    if (limits || numbersRows(operator)) ordered.add(inputsOf(operator)[0]);
  }
  for (const operator of ordered) for (const input of inputsThatDecideOrder(operator)) ordered.add(input);
  // The engine runs a correlated subquery as a join, in which these marks would have no meaning.
  return new Set([...ordered].filter((operator) => rearrangesRows(operator) && isSelfContained(operator)));
}

/**
 * The limits of `show`, `take` and top-N queries at the root. Nothing is built on their rows, and keeping order would
 * stop a join from ending early. A limit on the groups of an aggregate has to wait for all of them in any case.
 */
function previewLimits(root: Plan): Set<Plan> {
  const chain = new Set<Plan>();
  let source = root.kind === "external" && root.inputs.length === 1 ? root.inputs[0].plan : root;
  for (let input = rowWiseInput(source); input; input = rowWiseInput(source)) {
    chain.add(source);
    source = input;
  }
  const takesGroups = source.kind === "aggregate" || source.kind === "deduplicate";
  return takesGroups && root.kind !== "external" ? new Set() : chain;
}

function inputsThatDecideOrder(operator: Plan): readonly Plan[] {
  if (operator.kind === "recursion" || givesOneRow(operator)) return [];
  const filtersLeft =
    (operator.kind === "join" && (operator.type === "semi" || operator.type === "anti")) ||
    (operator.kind === "setOperation" && operator.operator !== "union");
  return filtersLeft ? inputsOf(operator).slice(0, 1) : inputsOf(operator);
}

function givesOneRow(operator: Plan): boolean {
  return operator.kind === "aggregate" && operator.keys.length === 0;
}

function rearrangesRows(operator: Plan): boolean {
  if (operator.kind === "setOperation") return operator.operator !== "union" || !operator.all;
  return ["aggregate", "deduplicate", "join", "sort", "window"].includes(operator.kind) && !givesOneRow(operator);
}

function keepingOrder(operator: Plan): Plan {
  if (operator.kind === "window") return withExplicitSorts(operator);
  if (operator.kind === "setOperation" && operator.operator === "union") {
    const input = { ...operator, all: true };
    return { kind: "deduplicate", input, keys: operator.columns, picks: false, keepsOrder: true };
  }
  const marked = { ...operator, keepsOrder: true } as Plan;
  return marked.kind === "join" && marked.type === "full" ? inKeyOrder(marked) : marked;
}

/** The sorts stay even if the windows' columns are pruned, so the order does not depend on what a query selects. */
function withExplicitSorts({ input, definitions }: PlanOfKind<"window">): Plan {
  return definitions.reduce<Plan>((below, definition) => {
    const { partitionBy, orderBy } = definition.expression;
    const keys = [...partitionBy.map(ascending), ...orderBy];
    const sorted: Plan = { kind: "sort", input: below, keys, keepsOrder: true };
    return { kind: "window", input: sorted, definitions: [definition], keepsOrder: true };
  }, input);
}

/** Spark merges sorted sides for a full join. */
function inKeyOrder(join: Join): Plan {
  const pairsSides = ({ args: [a, b] }: Call) =>
    (suffices(join.left, a) && suffices(join.right, b)) || (suffices(join.left, b) && suffices(join.right, a));
  const equalities = (join.condition ? conjuncts(join.condition) : []).filter(isEquality).filter(pairsSides);
  const keys = equalities.map(({ args, settings }) => ascending(createBinder(settings).call("coalesce", ...args)));
  return { kind: "sort", input: join, keys };
}
