import { aggregated, defined, PlanBuilder, windowOver } from "../../../analyzer/plan-builder.js";
import type { ResolvedRowChange } from "../../../connectors/row-level.js";
import { isCast } from "../../../functions/cast/cast-to.js";
import type { Binder } from "../../../functions/definition.js";
import { literal } from "../../../functions/literal.js";
import type { Column, Expression } from "../../../plan/expression.js";
import type { Relation } from "../../../plan/plan.js";
import { conjuncts, isEquality, usedColumns } from "../../../plan/references.js";
import { someExpression } from "../../../plan/traversal.js";
import { canUpCast, isDatetime, isExactNumeric } from "../../../types/cast-rules.js";
import { BOOLEAN, INTEGER } from "../../../types/data-type.js";
import type { Row } from "../../../types/value.js";

const UP_TO_ROW = { unit: "rows", start: { kind: "unbounded" }, end: { kind: "currentRow" } } as const;

type Source = NonNullable<ResolvedRowChange["source"]>;

/**
 * A MERGE's source, with only the columns that the statement uses, and first one that is never NULL.
 * That one numbers the rows if `isNumbered`.
 */
export function usedSource(
  { actions }: ResolvedRowChange,
  { relation, on }: Source,
  isNumbered: boolean,
  binder: Binder,
): Relation {
  const used = usedColumns(on);
  for (const { condition, values } of actions)
    for (const expression of condition ? [condition, ...values] : values) usedColumns(expression, used);
  const marker = isNumbered ? windowOver(binder.call("row_number"), [], [], UP_TO_ROW) : literal(true, BOOLEAN);
  const first = defined("present", { ...marker, nullable: true });
  const builder = new PlanBuilder(relation.plan);
  builder.define(first);
  // A column that the source lists twice has one id.
  const columns = relation.columns.filter(({ id }) => used.delete(id));
  return { plan: builder.finish(), columns: [first.column, ...columns] };
}

export interface SourceSummary {
  readonly rows: number;
  /** What a row of the target must pass to match: the parts of ON about it alone, and the range of the source's keys. */
  readonly filters: readonly Expression[];
}

export async function summarizeSource(
  source: Relation,
  on: Expression,
  target: readonly Column[],
  binder: Binder,
  collect: (relation: Relation) => Promise<Row[]>,
): Promise<SourceSummary> {
  const keys = conjuncts(on).flatMap((part) => {
    const key = keyPair(part, target, source.columns);
    return key && !key.matchesNull && hasRange(key.other) ? [key] : [];
  });
  const bounds = keys.flatMap(({ other }) => [binder.call("min", other), binder.call("max", other)]);
  const [[rows, ...values]] = await collect(
    aggregated(source.plan, [], [binder.call("count", literal(1, INTEGER)), ...bounds]),
  );
  const ranges = keys.flatMap(({ own }, i) =>
    [">=", "<="].map((operator, j) => binder.call(operator, own, literal(values[2 * i + j], own.type))),
  );
  const isEmpty = rows === 0n || values.includes(null);
  const filters = isEmpty ? [literal(false, BOOLEAN)] : [...partsOver(on, target), ...ranges];
  return { rows: Number(rows), filters };
}

/** The two sides of an equality between the target and the source. */
export function keyPair(part: Expression, target: readonly Column[], source: readonly Column[]) {
  if (!isEquality(part) || part.args.some((side) => isOver(side, []))) return undefined;
  const [own, other] = isOver(part.args[0], target) ? part.args : part.args.toReversed();
  return isOver(own, target) && isOver(other, source) ? { own, other, matchesNull: part.name === "<=>" } : undefined;
}

/** The conjuncts that use no other columns than these. */
export function partsOver(condition: Expression, columns: readonly Column[]): Expression[] {
  return conjuncts(condition).filter((part) => isOver(part, columns));
}

export function isOver(expression: Expression, columns: readonly Column[]): boolean {
  const used = usedColumns(expression);
  for (const { id } of columns) used.delete(id);
  return used.size === 0 && !someExpression(expression, ({ kind }) => kind === "external" || kind === "subquery");
}

/** Whether a key can be computed for every row without an error, and has an order that statistics follow. */
function hasRange(key: Expression): boolean {
  const isSafe = isCast(key) && key.args[0].kind === "column" && canUpCast(key.args[0].type, key.type);
  return (
    (isSafe || key.kind === "column") &&
    (isExactNumeric(key.type) || isDatetime(key.type) || key.type.kind === "string")
  );
}
