// DuckDB runs a correlated subquery as a join with the distinct outer values. These rewrites keep that join small.
import { createBinder } from "../../evaluator/binder.js";
import { literal } from "../../functions/literal.js";
import { type Call, type Expression, newColumn, type WindowCall } from "../../plan/expression.js";
import { isDeterministic } from "../../plan/fingerprint.js";
import type { Plan, PlanOfKind } from "../../plan/plan.js";
import { conjuncts, isEquality, outerColumns, usedColumns } from "../../plan/references.js";
import { expressionsOf } from "../../plan/traversal.js";
import { LONG } from "../../types/data-type.js";

/** A call that compares a value of a subquery's own row with one of the outer row. */
export interface Comparison {
  readonly call: Call;
  readonly inner: Expression;
  readonly outer: Expression;
}

/** A plan's rows without the comparisons that tie them to the outer row, if nothing else does. */
export function splitCorrelation(plan: Plan): { rows: Plan; comparisons: Comparison[] } | undefined {
  const outerIds = new Set(outerColumns(plan).map(({ id }) => id));
  const origins = (part: Expression) => new Set([...usedColumns(part).keys()].map((id) => outerIds.has(id)));
  const usesOnly = (part: Expression, isOuter: boolean) => origins(part).size === 1 && origins(part).has(isOuter);
  const comparisons: Comparison[] = [];
  const isTakenOut = (call: Expression) => {
    if (call.kind !== "call" || call.args.length !== 2) return false;
    const [inner, outer] = [false, true].map((isOuter) => call.args.find((arg) => usesOnly(arg, isOuter)));
    if (inner && outer) comparisons.push({ call, inner, outer });
    return inner && outer;
  };
  const strip = (operator: Plan): Plan => {
    const isRowWise = operator.kind === "filter" || operator.kind === "compute" || operator.kind === "sort";
    if (!isRowWise || !expressionsOf(operator).every(isDeterministic)) return operator;
    const input = strip(operator.input);
    if (operator.kind !== "filter") return { ...operator, input };
    const own = conjuncts(operator.condition).filter((part) => !isTakenOut(part));
    return filtered(input, own);
  };
  const rows = outerIds.size > 0 ? strip(plan) : plan;
  return comparisons.length > 0 && outerColumns(rows).length === 0 ? { rows, comparisons } : undefined;
}

/** An operator of a subquery, in the form that the engine runs best. */
export function decorrelated(operator: Plan): Plan {
  if (operator.kind === "limit") return rankedOnce(operator) ?? operator;
  return operator.kind === "filter" ? (withHashJoin(operator) ?? operator) : operator;
}

/** Takes the top rows for each key, where the engine would take them again for each outer row. */
function rankedOnce({ input, offset, count }: PlanOfKind<"limit">): Plan | undefined {
  const split = count === undefined ? undefined : splitCorrelation(input);
  if (count === undefined || !split?.comparisons.every(({ call }) => isEquality(call))) return undefined;
  const binder = createBinder(split.comparisons[0].call.settings);
  const rowNumber = binder.call("row_number");
  if (rowNumber.kind !== "call") return undefined;
  const { type, nullable, display } = rowNumber;
  const expression: WindowCall = {
    ...{ kind: "window", function: rowNumber, type, nullable, display },
    partitionBy: split.comparisons.map(({ inner }) => inner),
    // The order of the input breaks ties, and here all rows tie.
    orderBy: [],
    frame: { unit: "rows", start: { kind: "unbounded" }, end: { kind: "currentRow" } },
  };
  const rank = newColumn(display, type, nullable);
  const top = filtered({ kind: "window", input: split.rows, definitions: [{ column: rank, expression }] }, [
    binder.call(">", rank, literal(BigInt(offset), LONG)),
    binder.call("<=", rank, literal(BigInt(offset + count), LONG)),
  ]);
  const keys = [{ expression: rank, ascending: true, nullsFirst: true }];
  return { kind: "sort", input: matching(top, split.comparisons), keys };
}

/** Unless a fence stands below it, DuckDB tests an equality that may fail, such as `a = b + 1`, on every pair of rows. */
function withHashJoin(operator: PlanOfKind<"filter">): Plan | undefined {
  const isComputed = (part: Expression) => isEquality(part) && part.args.some(({ kind }) => kind === "call");
  if (operator.input.kind === "limit" || !conjuncts(operator.condition).some(isComputed)) return undefined;
  const split = splitCorrelation(operator);
  return split?.comparisons.some(({ call }) => isComputed(call)) ? matching(split.rows, split.comparisons) : undefined;
}

function matching(rows: Plan, comparisons: readonly Comparison[]): Plan {
  const binder = createBinder(comparisons[0].call.settings);
  const condition = comparisons
    .map(({ call }): Expression => call)
    .reduce((all, next) => binder.call("and", all, next));
  return { kind: "filter", input: { kind: "limit", input: rows, offset: 0 }, condition };
}

function filtered(rows: Plan, conditions: readonly Expression[]): Plan {
  return conditions.reduce<Plan>((input, condition) => ({ kind: "filter", input, condition }), rows);
}
