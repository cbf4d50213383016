import { analysisError } from "../errors/query-error.js";
import { literal } from "../functions/literal.js";
import { columnFor, type Expression, newColumn } from "../plan/expression.js";
import { isDeterministic } from "../plan/fingerprint.js";
import type { Aggregate, Definition, Join, Plan, PlanOfKind, Relation } from "../plan/plan.js";
import { GROUP_ARGUMENTS } from "../plan/python-function.js";
import { outerColumns, usedColumns, visibleColumns } from "../plan/references.js";
import { rewriteExpressions } from "../plan/rewriting.js";
import { expressionsOf, mapChildren, mapExpressions, mapInputs, someExpression } from "../plan/traversal.js";
import { canUpCast } from "../types/cast-rules.js";
import { BOOLEAN } from "../types/data-type.js";
import { type Conditions, conditionsBehind, conditionsBelow, conditionsOfSide } from "./conditions.js";

export function isExternal(expression: Expression): boolean {
  return someExpression(expression, ({ kind }) => kind === "external");
}

export function callsOutside(step: Plan): boolean {
  return expressionsOf(step).some(isExternal);
}

/** Whether a plan defines every column that an expression uses. */
export function suffices(plan: Plan, expression: Expression): boolean {
  const ids = new Set(visibleColumns(plan).map(({ id }) => id));
  return [...usedColumns(expression).keys()].every((id) => ids.has(id));
}

/** As in Spark, functions are not called for the rows that a later filter drops by their other columns. */
export function filtersBeforeCalls(plan: Plan, above: Conditions = []): Plan {
  if ("input" in plan) {
    const isBarrier = !expressionsOf(plan).every(isDeterministic) || expressionsOf(plan).some(readsAllRows);
    const conditions = isBarrier ? [] : conditionsBelow(plan, above);
    const input = filtersBeforeCalls(plan.input, conditions);
    return { ...plan, input: callsOutside(plan) ? filtered(input, conditions) : input };
  }
  const behind = (relation: Relation, conditions: Conditions) => ({
    ...relation,
    plan: filtersBeforeCalls(
      relation.plan,
      "columns" in plan ? conditionsBehind(plan.columns, relation, conditions) : [],
    ),
  });
  switch (plan.kind) {
    case "join": {
      const side = (name: "left" | "right") => filtersBeforeCalls(plan[name], conditionsOfSide(plan, name, above));
      return { ...plan, left: side("left"), right: side("right") };
    }
    case "view":
      return plan.shared ? plan : { ...plan, relation: behind(plan.relation, above) };
    case "setOperation":
      return { ...plan, inputs: plan.inputs.map((input) => behind(input, plan.operator === "union" ? above : [])) };
    default:
      return plan;
  }
}

const NEVER_FAIL = new Set("and or not isnull isnotnull in = == != <> <=> < <= > >=".split(" "));

function mayFail(part: Expression): boolean {
  if (part.kind !== "call") return part.kind !== "column" && part.kind !== "literal";
  const widens = part.name === "cast" && canUpCast(part.args[0].type, part.type);
  return !widens && !NEVER_FAIL.has(part.name) && usedColumns(part).size > 0;
}

/** A condition that may fail stays where it is unless all those before it, which may guard it, come along. */
function filtered(plan: Plan, conditions: Conditions): Plan {
  let [input, hasGuards] = [plan, true];
  for (const condition of conditions) {
    const moves: boolean = suffices(plan, condition) && (hasGuards || !someExpression(condition, mayFail));
    if (moves) input = { kind: "filter", input, condition };
    hasGuards &&= moves;
  }
  return input;
}

/** As in Spark, functions are not called for the rows that a limit would drop. Undefined if none would be. */
export function limitBeforeCalls(limit: PlanOfKind<"limit">): Plan | undefined {
  const steps: PlanOfKind<"compute">[] = [];
  let input = limit.input;
  for (; input.kind === "compute" && !expressionsOf(input).some(readsAllRows); input = input.input) steps.push(input);
  if (limit.offset > 0 || !steps.some(callsOutside)) return undefined;
  return steps.reduceRight<Plan>((below, step) => ({ ...step, input: below }), { ...limit, input });
}

function readsAllRows(expression: Expression): boolean {
  return someExpression(expression, (part) => part.kind === "external" && part.readsAllRows === true);
}

/** A lateral join with a Python table function is a call for each row on the left. Undefined for any other join. */
export function lateralCallOnLeft(join: Join): Plan | undefined {
  if (!join.lateral) return undefined;
  const moved = withoutGeneratorCall(join.right, join.left);
  return moved && { ...join, ...moved };
}

function withoutGeneratorCall(right: Plan, left: Plan): { left: Plan; right: Plan } | undefined {
  if (right.kind === "generate" && right.array.kind === "external" && suffices(left, right.array)) {
    const { array: expression } = right;
    const column = columnFor(expression);
    return {
      left: { kind: "compute", input: left, definitions: [{ column, expression }] },
      right: { ...right, array: column },
    };
  }
  if (!("input" in right)) return undefined;
  const moved = withoutGeneratorCall(right.input, left);
  return moved && { left: moved.left, right: { ...right, input: moved.right } };
}

/** A call in a subquery or a lateral join on nothing but outer columns is made outside. Undefined if there is none. */
export function outerCallsOutside(step: Plan): Plan | undefined {
  const outer = "input" in step ? step.input : step.kind === "join" && step.lateral && step.left;
  if (!outer) return undefined;
  const definitions: Definition[] = [];
  const lifted = (query: Relation): Relation => {
    const correlated = new Set(outerColumns(query.plan).map(({ id }) => id));
    const lift = (expression: Expression): Expression => {
      const used =
        expression.kind === "external" && expression.deterministic ? [...usedColumns(expression).keys()] : [];
      const isOuter = used.length > 0 && used.every((id) => correlated.has(id)) && suffices(outer, expression);
      if (!isOuter) return mapChildren(expression, lift);
      const column = columnFor(expression);
      definitions.push({ column, expression });
      return column;
    };
    return correlated.size > 0 ? rewriteExpressions(query, lift) : query;
  };
  const inSubqueries = (part: Expression): Expression =>
    mapChildren(part.kind === "subquery" ? { ...part, query: lifted(part.query) } : part, inSubqueries);
  const withCalls = { kind: "compute", input: outer, definitions } as const;
  const moved =
    step.kind === "join"
      ? { ...step, right: lifted({ plan: step.right, columns: [] }).plan, left: withCalls }
      : mapInputs(mapExpressions(step, inSubqueries), () => withCalls);
  return definitions.length > 0 ? moved : undefined;
}

/** Calls on one side's columns move to that side. A call on both can only filter an inner join afterwards. */
export function withCallsOutsideCondition(join: Join, condition: Expression): Plan {
  const sides = { left: join.left, right: join.right };
  const move = (expression: Expression): Expression => {
    if (expression.kind !== "external") return mapChildren(expression, move);
    const side = (["left", "right"] as const).find((name) => suffices(sides[name], expression));
    if (!side) return expression;
    const column = columnFor(expression);
    sides[side] = { kind: "compute", input: sides[side], definitions: [{ column, expression }] };
    return column;
  };
  const moved = move(condition);
  if (!isExternal(moved)) return { ...join, ...sides, condition: moved };
  if (join.type === "inner" || join.type === "cross") {
    return { kind: "filter", condition: moved, input: { ...join, ...sides, condition: undefined } };
  }
  const joinType = join.type.toUpperCase();
  const detail = `A Python function in the condition of a ${joinType} join may use the columns of one side only.`;
  throw analysisError("UNSUPPORTED_FEATURE.PYTHON_UDF_IN_ON_CLAUSE", detail, { joinType });
}

/** With no keys, built-in aggregates give one row for no input. Spark's Python aggregates give none. */
export function withoutEmptyGroup(step: Aggregate): Aggregate {
  if (step.keys.length > 0 || step.sets || step.aggregates[0]?.expression.name !== GROUP_ARGUMENTS) return step;
  return { ...step, keys: [{ column: newColumn("all", BOOLEAN, false), expression: literal(true, BOOLEAN) }] };
}
