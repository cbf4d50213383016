import { analysisError, unclassifiedError } from "../../errors/query-error.js";
import type { Binder } from "../../functions/definition.js";
import { ascending, type Expression, type SortKey } from "../../plan/expression.js";
import type { ExpressionNode } from "../../plan/expression-node.js";
import type { JoinType, Plan } from "../../plan/plan.js";
import { usedColumns } from "../../plan/references.js";
import type { NodeOfKind } from "../../plan/relation-node.js";
import { children } from "../../plan/traversal.js";
import type { Environment } from "../environment.js";
import { resolveExpression } from "../expressions/expressions.js";
import { requireBoolean, requireScalar } from "../expressions/placement.js";
import { type Attribute, columnsOf, freshUse, type Scope } from "../names/scope.js";
import { siteOf } from "../names/site.js";
import { analyzeSides, pairOf } from "../operators/joins.js";
import { computed, defined } from "../plan-builder.js";
import { columnNamed } from "./columns.js";
import { lateral } from "./nearest-joins.js";

export function analyzeAsOfJoin(node: NodeOfKind<"asOfJoin">, env: Environment): Scope {
  if (node.type !== "inner" && node.type !== "left") {
    throw unclassifiedError("IllegalArgumentException", `An as-of join is inner or left, not ${node.type}.`);
  }
  const { binder } = env;
  const [left, right] = analyzeSides(node, env);
  const both = pairOf(left, right);
  const resolve = (expression: ExpressionNode) => requireScalar(resolveExpression(expression, siteOf(both, env)));
  const [own, other] = [resolve(node.leftKey), resolve(node.rightKey)];
  const tolerance = node.tolerance && checkTolerance(resolve(node.tolerance), binder);
  const keyOf = (name: string, side: Scope) => columnNamed(name, side, env).expression;
  const conditions = [
    ...(node.using ?? []).map((name) => binder.call("=", keyOf(name, left), keyOf(name, right))),
    ...(node.condition ? [requireBoolean(resolve(node.condition))] : []),
  ];
  const search = { ...node, own, other, tolerance, conditions, binder };
  const gap = distance(search);
  // Strings are compared as text and subtracted as numbers, so the nearest need not be the next in order.
  if ([own, other].some(({ type }) => type.kind === "string"))
    return lateral(node.type, left, right, lastCandidate(right.plan, search, { ...ascending(gap), ascending: false }));
  if (node.direction === "nearest") return nearerOfTwo(node.type, left, right, search);
  return lateral(node.type, left, right, neighbour(right.plan, search));
}

interface Search extends Pick<NodeOfKind<"asOfJoin">, "direction" | "allowExactMatches"> {
  readonly own: Expression;
  readonly other: Expression;
  readonly tolerance: Expression | undefined;
  readonly conditions: readonly Expression[];
  readonly binder: Binder;
}

/** Of rows that are equally near, the last is taken. */
function lastCandidate(rows: Plan, search: Search, farthestFirst: SortKey): Plan {
  const condition = [...search.conditions, ...candidateTests(search)].reduce((all, next) =>
    search.binder.call("and", all, next),
  );
  const input: Plan = { kind: "sort", input: { kind: "filter", input: rows, condition }, keys: [farthestFirst] };
  return { kind: "tail", input, count: 1 };
}

/** The next row in one direction. It sorts by the key as that is compared, which the engine knows as an as-of join. */
function neighbour(rows: Plan, search: Search): Plan {
  const [key] = children(candidateTests(search)[0]);
  return lastCandidate(rows, search, { ...ascending(key), ascending: search.direction === "backward" });
}

/** Joins the neighbours on both sides, and takes each column from the nearer. */
function nearerOfTwo(type: JoinType, left: Scope, right: Scope, search: Search): Scope {
  const { binder, own, other } = search;
  const [place, key] = [defined("place", binder.call("monotonically_increasing_id")), defined("key", other)];
  const hidden = right.hidden.filter(({ needsQualifier }) => needsQualifier);
  const named = columnsOf([...right.attributes, ...hidden]);
  const tested = usedColumns(binder.call("struct", other, ...search.conditions));
  const needed = [...named, ...columnsOf(right.hidden).filter(({ id }) => tested.has(id))];
  const columns = [place.column, key.column, ...new Map(needed.map((column) => [column.id, column])).values()];
  const relation = { plan: computed(right.plan, [place, key]), columns };
  const [before, after] = (["backward", "forward"] as const).map((direction) => {
    const rows: Plan = { kind: "view", relation, columns, shared: true };
    const padded = columns.map((column) => ({ ...column, nullable: true }));
    return freshUse({ plan: neighbour(rows, { ...search, direction }), columns: padded });
  });
  const pairs = [before, after].reduce<Plan>(
    (rows, side) => ({ kind: "join", type: "left", left: rows, right: side.plan, lateral: true }),
    left.plan,
  );
  const [[earlierPlace, earlier], [laterPlace, later]] = [before.columns, after.columns];
  const [behind, ahead] = [binder.call("-", own, earlier), binder.call("-", later, own)];
  const winsTie = binder.call("and", binder.call("=", ahead, behind), binder.call(">", laterPlace, earlierPlace));
  const isNearer = binder.call("or", binder.call("<", ahead, behind), winsTie);
  const takesLater = defined("later", binder.call("or", binder.call("isnull", earlierPlace), isNearer));
  const picks = columns.map(({ display }, i) =>
    defined(display, binder.call("if", takesLater.column, after.columns[i], before.columns[i])),
  );
  const input = computed(pairs, [takesLater, ...picks]);
  const plan: Plan =
    type === "left" ? input : { kind: "filter", input, condition: binder.call("isnotnull", picks[0].column) };
  const ids = new Map(columns.map(({ id }, i) => [id, picks[i].column.id]));
  const picked = (attribute: Attribute) => {
    const { column } = attribute;
    return { ...attribute, column: { ...column, id: ids.get(column.id) ?? column.id } };
  };
  const matches = { ...right, attributes: right.attributes.map(picked), hidden: hidden.map(picked) };
  return { ...lateral(type, left, matches), plan };
}

function checkTolerance(tolerance: Expression, binder: Binder): Expression {
  if (!binder.isConstant(tolerance)) {
    throw analysisError("AS_OF_JOIN.TOLERANCE_IS_UNFOLDABLE", "The tolerance must be a constant.");
  }
  if (binder.constant(binder.call(">=", tolerance, binder.call("-", tolerance, tolerance)))) return tolerance;
  throw analysisError("AS_OF_JOIN.TOLERANCE_IS_NON_NEGATIVE", "The tolerance cannot be negative.");
}

function candidateTests({ direction, allowExactMatches, own, other, tolerance, binder }: Search): Expression[] {
  const [before, after] = allowExactMatches ? ["<=", ">="] : ["<", ">"];
  const isDifferent = () => binder.call("not", binder.call("=", own, other));
  const anySide = allowExactMatches ? [own, other].map((key) => binder.call("isnotnull", key)) : [isDifferent()];
  const tests =
    direction === "nearest" ? anySide : [binder.call(direction === "backward" ? before : after, other, own)];
  if (tolerance && direction !== "forward") tests.push(binder.call(after, other, binder.call("-", own, tolerance)));
  if (tolerance && direction !== "backward") tests.push(binder.call(before, other, binder.call("+", own, tolerance)));
  return tests;
}

function distance({ direction, own, other, binder }: Search): Expression {
  const [behind, ahead] = [binder.call("-", own, other), binder.call("-", other, own)];
  if (direction === "nearest") return binder.call("if", binder.call(">", own, other), behind, ahead);
  return direction === "backward" ? behind : ahead;
}
