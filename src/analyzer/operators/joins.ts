import { analysisError } from "../../errors/query-error.js";
import type { Expression } from "../../plan/expression.js";
import type { Definition, Join, JoinType } from "../../plan/plan.js";
import type { NodeOfKind } from "../../plan/relation-node.js";
import { mapChildren } from "../../plan/traversal.js";
import { quoteName, quoteType } from "../../types/type-names.js";
import type { Environment } from "../environment.js";
import { resolveExpression } from "../expressions/expressions.js";
import { requireDeterministic, requireScalar } from "../expressions/placement.js";
import { withSidesApart } from "../names/dataframe-columns.js";
import { named } from "../names/names.js";
import { type Attribute, asNullableAttribute, attributeOf, ONE_ROW, type Scope } from "../names/scope.js";
import { siteOf } from "../names/site.js";
import { computed, defined } from "../plan-builder.js";
import { analyzeRelation } from "../relations.js";
import { checkCorrelation, checkJoinSubqueries, checkLateralDeterminism, usesSide } from "../subqueries/correlation.js";
import { asJoinCondition } from "../subqueries/membership.js";
import { analyzeCorrelated } from "../subqueries/subqueries.js";
import { buildSideOf } from "./broadcasts.js";

export function analyzeJoin(node: NodeOfKind<"join">, env: Environment): Scope {
  const [left, right] = node.lateral ? lateralSides(node, env) : analyzeSides(node, env);
  const join: Join = {
    kind: "join",
    type: node.type,
    left: left.plan,
    right: right.plan,
    lateral: node.lateral ?? false,
    buildSide: node.lateral ? undefined : buildSideOf(node.type, left, right, env.settings),
  };
  if (node.using)
    return joinUsing(join, node.using === "natural" ? commonNames(left, right, env) : node.using, left, right, env);
  const condition = node.condition && withSidesApart(node.condition, env.settings);
  const written = condition && resolveExpression(condition, siteOf(pairOf(left, right), env));
  if (written) checkJoinCondition(written, join);
  if (written && !join.lateral) checkJoinSubqueries(written, left, right);
  if (join.lateral) checkLateralDeterminism(left.plan, right.plan, written);
  return joined(written ? withCondition(join, asJoinCondition(written), right) : join, left, right);
}

/** The scope in which a join's condition is resolved. */
export function pairOf(left: Scope, right: Scope): Scope {
  const plan: Join = { kind: "join", type: "inner", left: left.plan, right: right.plan, lateral: false };
  return { ...joined(plan, left, right), isPair: true };
}

/** DuckDB allows no subquery in an outer join's condition, so each becomes a column of the side that it refers to. */
function withCondition(join: Join, written: Expression, right: Scope): Join {
  if (join.type === "inner" || join.type === "cross" || join.lateral) return { ...join, condition: written };
  const [own, other]: Definition[][] = [[], []];
  const hoisted = (part: Expression): Expression => {
    if (part.kind !== "subquery") return mapChildren(part, hoisted);
    const definition = defined(part.display, part);
    (usesSide(part, right) ? other : own).push(definition);
    return definition.column;
  };
  const condition = hoisted(written);
  return { ...join, condition, left: computed(join.left, own), right: computed(join.right, other) };
}

export function analyzeSides(node: Pick<NodeOfKind<"join">, "left" | "right">, env: Environment): [Scope, Scope] {
  return env.attempt.loader.both(
    () => analyzeRelation(node.left, env),
    () => analyzeRelation(node.right, env),
  );
}

function lateralSides(node: NodeOfKind<"join">, env: Environment): [Scope, Scope] {
  const left = analyzeRelation(node.left, env);
  const { scope, used } = analyzeCorrelated(node.right, siteOf(left, env));
  checkCorrelation(scope.plan, used);
  return [left, scope];
}

function checkJoinCondition(condition: Expression, { lateral }: Join): Expression {
  if (condition.type.kind === "boolean") return requireScalar(lateral ? condition : requireDeterministic(condition));
  const [joinCondition, conditionType] = [`"${condition.display}"`, quoteType(condition.type)];
  const detail = `A join's condition must be a boolean, but ${joinCondition} is ${conditionType}.`;
  throw analysisError("JOIN_CONDITION_IS_NOT_BOOLEAN_TYPE", detail, { joinCondition, conditionType });
}

export function joined(plan: Join, left: Scope, right: Scope): Scope {
  const pick = (part: "attributes" | "hidden") => {
    const [own, other] = padded(plan.type, left[part], right[part]);
    return [...own, ...other];
  };
  const { partitions } = plan.buildSide === "left" ? right : plan.buildSide === "right" ? left : ONE_ROW;
  return { plan, attributes: pick("attributes"), hidden: pick("hidden"), partitions, inputs: [left, right] };
}

/** The output columns of each side, made nullable where an outer join pads them. */
function padded(type: JoinType, left: readonly Attribute[], right: readonly Attribute[]) {
  if (type === "semi" || type === "anti") return [left, []];
  return [
    type === "right" || type === "full" ? left.map(asNullableAttribute) : left,
    type === "left" || type === "full" ? right.map(asNullableAttribute) : right,
  ];
}

function commonNames(left: Scope, right: Scope, { settings }: Environment): string[] {
  const names = left.attributes.map(({ column }) => column.display);
  const seen = new Map<string, number>();
  return names.filter((name) => {
    const before = seen.get(name) ?? 0;
    seen.set(name, before + 1);
    return named(name, right.attributes, settings).length > before;
  });
}

/** A USING join outputs each key once, before the other columns. Each side's own key stays available as `t.key`. */
function joinUsing(join: Join, names: readonly string[], left: Scope, right: Scope, env: Environment): Scope {
  const { binder } = env;
  const [leftKeys, rightKeys] = [usingKeys(names, left, "left", env), usingKeys(names, right, "right", env)];
  const equalities = leftKeys.map(({ column }, i) => binder.call("=", column, rightKeys[i].column));
  const conditions = join.condition ? [...equalities, join.condition] : equalities;
  const condition = conditions.length > 0 ? conditions.reduce((all, next) => binder.call("and", all, next)) : undefined;
  const scope = joined({ ...join, condition }, left, right);

  const [ownKeys, otherKeys] = padded(join.type, leftKeys, rightKeys);
  const merged =
    join.type === "full"
      ? ownKeys.map(({ column }, i) => defined(column.display, binder.call("coalesce", column, otherKeys[i].column)))
      : [];
  const keys =
    join.type === "full"
      ? merged.map(({ column }) => attributeOf(column))
      : join.type === "right"
        ? otherKeys
        : ownKeys;
  const sideKeys = [...ownKeys, ...otherKeys];
  const rest = scope.attributes.filter(({ identity }) => !sideKeys.some((key) => key.identity === identity));
  const mergedAway = sideKeys.filter((key) => !keys.includes(key)).map((key) => ({ ...key, needsQualifier: true }));
  return {
    ...scope,
    plan: computed(scope.plan, merged),
    attributes: [...keys, ...rest],
    hidden: [...mergedAway, ...scope.hidden],
  };
}

function usingKeys(
  names: readonly string[],
  { attributes }: Scope,
  side: string,
  { settings }: Environment,
): Attribute[] {
  return names.map((name) => {
    const [attribute] = named(name, attributes, settings);
    if (attribute) return attribute;
    const suggestion = attributes
      .map(({ column }) => quoteName(column.display))
      .sort()
      .join(", ");
    const colName = quoteName(name);
    const detail = `The ${side} side of the join has no column ${colName}. It has: ${suggestion}.`;
    throw analysisError("UNRESOLVED_USING_COLUMN_FOR_JOIN", detail, { colName, side, suggestion });
  });
}
