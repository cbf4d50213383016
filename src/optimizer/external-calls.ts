import { analysisError } from "../errors/query-error.js";
import { literal } from "../functions/literal.js";
import { definitionOf } from "../functions/registry.js";
import { columnFor, type Expression, newColumn } from "../plan/expression.js";
import type { Aggregate, Definition, Join, Plan, Relation } from "../plan/plan.js";
import { outerColumns, suffices, usedColumns } from "../plan/references.js";
import { rewriteExpressions } from "../plan/rewriting.js";
import { expressionsOf, mapChildren, mapExpressions, mapInputs, someExpression } from "../plan/traversal.js";
import { BOOLEAN } from "../types/data-type.js";

export function isExternal(expression: Expression): boolean {
  return someExpression(expression, ({ kind }) => kind === "external");
}

export function callsOutside(operator: Plan): boolean {
  return expressionsOf(operator).some(isExternal);
}

export function readsAllRows(expression: Expression): boolean {
  return expression.kind === "external" && expression.readsAllRows === true;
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
export function outerCallsOutside(operator: Plan): Plan | undefined {
  const outer = "input" in operator ? operator.input : operator.kind === "join" && operator.lateral && operator.left;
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
    operator.kind === "join"
      ? { ...operator, right: lifted({ plan: operator.right, columns: [] }).plan, left: withCalls }
      : mapInputs(mapExpressions(operator, inSubqueries), () => withCalls);
  return definitions.length > 0 ? moved : undefined;
}

const JOIN_SQL = { left: "LEFT OUTER", right: "RIGHT OUTER", full: "FULL OUTER", semi: "LEFT SEMI", anti: "LEFT ANTI" };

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
  const joinType = JOIN_SQL[join.type];
  const detail = `A Python function in the condition of a ${joinType} join may use the columns of one side only.`;
  throw analysisError("UNSUPPORTED_FEATURE.PYTHON_UDF_IN_ON_CLAUSE", detail, { joinType });
}

/** With no keys, built-in aggregates give one row for no input. Spark's Python aggregates give none. */
export function withoutEmptyGroup(operator: Aggregate): Aggregate {
  const first = operator.aggregates.at(0)?.expression;
  if (operator.keys.length > 0 || operator.sets || !first || !definitionOf(first.name, "aggregate").skipsEmptyInput)
    return operator;
  return { ...operator, keys: [{ column: newColumn("all", BOOLEAN, false), expression: literal(true, BOOLEAN) }] };
}
