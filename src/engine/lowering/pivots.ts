// A pivot has an aggregate for each value of a column, and testing every row against every value would cost their product.
// So the rows are grouped by that column too, and each group's results are then spread over its cells.
import { fold } from "../../evaluator/folding.js";
import type { Kernel } from "../../evaluator/kernel.js";
import { emptyResult } from "../../evaluator/reduction.js";
import { dependsOnCollation } from "../../functions/collation/calls.js";
import type { QueryClock } from "../../functions/definition.js";
import { definitionOf } from "../../functions/registry.js";
import { type Sql, sql } from "../../functions/sql.js";
import {
  type AggregateCall,
  type Column,
  columnFor,
  type Expression,
  type Literal,
  newColumn,
} from "../../plan/expression.js";
import { fingerprint, isDeterministic } from "../../plan/fingerprint.js";
import type { Aggregate, Definition } from "../../plan/plan.js";
import { isEquality } from "../../plan/references.js";
import { mapChildren } from "../../plan/traversal.js";
import { arrayType, BOOLEAN, INTEGER, isNested, sameType } from "../../types/data-type.js";
import { type HashKey, hashKey } from "../../types/ordering.js";
import type { Row, Value } from "../../types/value.js";
import { literalSql } from "../sql-text.js";
import { columnName, type OperatorContext } from "./expressions.js";
import { continued, disturbed, type Flow } from "./flow.js";

/** Fewer tests of a row cost less than a second grouping. */
const FEWEST_VALUES = 8;

/** An aggregate of only the rows in which `subject` has one value. */
interface Cell {
  readonly subject: Expression;
  readonly value: Literal;
  readonly call: AggregateCall;
}

export interface Pivot {
  readonly subject: Expression;
  readonly values: readonly Literal[];
  /** The different aggregates that the cells ask for. */
  readonly measures: readonly Definition<AggregateCall>[];
  /** `slot` is the place of the cell's value, from 1. */
  readonly cells: readonly {
    readonly column: Column;
    readonly measure: Definition<AggregateCall>;
    readonly slot: number;
  }[];
}

/** Finds `sum(x) FILTER (WHERE k <=> 1), sum(x) FILTER (WHERE k <=> 2), …`, also written as `sum(when(k = 1, x)), …`. */
export function asPivot({ aggregates, sets }: Aggregate, clock: QueryClock): Pivot | undefined {
  const first = !sets && aggregates.length >= FEWEST_VALUES && asCell(aggregates[0].expression, clock);
  if (!first || isNested(first.subject.type) || !isDeterministic(first.subject)) return undefined;
  const [subject, identify] = [fingerprint(first.subject), hashKey(first.subject.type)];
  const [slots, measures] = [new Map<HashKey, number>(), new Map<string, Definition<AggregateCall>>()];
  const values: Literal[] = [];
  const cells: Pivot["cells"][number][] = [];
  for (const { column, expression } of aggregates) {
    const cell = asCell(expression, clock);
    if (!cell || fingerprint(cell.subject) !== subject || !isDeterministic(cell.call)) return undefined;
    const [valueKey, callKey] = [identify(cell.value.value), fingerprint(cell.call)];
    const slot = slots.get(valueKey) ?? values.push(cell.value);
    const measure = measures.get(callKey) ?? { column: columnFor(cell.call), expression: cell.call };
    slots.set(valueKey, slot);
    measures.set(callKey, measure);
    cells.push({ column, measure, slot });
  }
  // Each measure is computed for every value, so one that is not asked for might raise an error.
  const asked = new Set(cells.map(({ measure, slot }) => `${measure.column.id} ${slot}`));
  if (values.length < FEWEST_VALUES || asked.size < values.length * measures.size) return undefined;
  return { subject: first.subject, values, measures: [...measures.values()], cells };
}

function asCell(written: AggregateCall, clock: QueryClock): Cell | undefined {
  if (written.onByteForms) return undefined;
  const call = mapChildren(written, (child) => fold(child, clock));
  if (call.filter) return restrictedBy(call.filter, { ...call, filter: undefined });
  const [only] = call.args;
  const { takes, inPartials, lower } = definitionOf(call.name, "aggregate");
  // Where a kernel splits the rows into partitions, those with a NULL take up room in them.
  const skipsNulls = takes !== "nullable" && !(inPartials && !lower && (call.partitions ?? 1) > 1);
  if (call.args.length !== 1 || only.kind !== "call" || only.name !== "when" || !skipsNulls) return undefined;
  return only.args.length === 2 ? restrictedBy(only.args[0], { ...call, args: [only.args[1]] }) : undefined;
}

function restrictedBy(condition: Expression, call: AggregateCall): Cell | undefined {
  if (condition.kind !== "call" || dependsOnCollation(condition)) return undefined;
  const [subject, value] = condition.args;
  if (value?.kind !== "literal" || subject.kind === "literal" || !sameType(subject.type, value.type)) return undefined;
  return condition.name === "<=>" || (isEquality(condition) && value.value !== null)
    ? { subject, value, call }
    : undefined;
}

export function lowerPivot(
  operator: Aggregate,
  { subject, values, measures, cells }: Pivot,
  input: Flow,
  { statement, expressions }: OperatorContext,
  group: (operator: Aggregate, input: Flow) => Flow,
): Flow {
  const [slot, isListed] = [newColumn("slot", INTEGER, true), newColumn("listed", BOOLEAN, true)];
  const [slots, own, wanted] = [sql`s`, sql`k`, sql`k`].map((prefix) => statement.newName(prefix));
  const listed = values.map(({ value }, i) => sql`(${literalSql(value, subject.type)}, ${i + 1}, true)`);
  // A group stays even if none of its rows has a listed value.
  const slotted = sql`FROM (SELECT *, ${expressions.typed(subject)} AS ${own} FROM (${input.sql}))
    LEFT JOIN (VALUES ${listed}) ${statement.newName(sql`g`)}(${wanted}, ${columnName(slot)}, ${columnName(isListed)})
    ON ${own} IS NOT DISTINCT FROM ${wanted}`;
  const byValue = group(
    {
      ...operator,
      keys: [...operator.keys, { column: slot, expression: slot }],
      aggregates: measures.map(({ column, expression }) => ({
        column,
        expression: { ...expression, filter: isListed },
      })),
    },
    disturbed(continued(input, slotted)),
  );
  const keys = operator.keys.map(({ column }) => columnName(column));
  const carried = [...keys, ...byValue.order.map(({ name }) => name)];
  const gathered = [
    ...keys,
    ...byValue.order.map(({ name }) => sql`min(${name}) AS ${name}`),
    sql`${statement.callKernel(placesKernel(values.length), [sql`list(${columnName(slot)})`], arrayType(INTEGER))} AS ${slots}`,
    ...measures.map(({ column }) => sql`list(${columnName(column)}) AS ${columnName(column)}`),
  ];
  const lists = sql`SELECT ${gathered} FROM (${byValue.sql}) ${keys.length > 0 ? sql`GROUP BY ${keys}` : sql``}`;
  const ofNoRows = new Map(measures.map((measure) => [measure, emptyResult(measure.expression)]));
  const items = cells.map(({ column, measure, slot }): Sql => {
    const [cell, empty] = [sql`${columnName(measure.column)}[${slots}[${slot}]]`, ofNoRows.get(measure) ?? null];
    return sql`${empty === null ? cell : sql`coalesce(${cell}, ${literalSql(empty, column.type)})`} AS ${columnName(column)}`;
  });
  return continued(byValue, sql`SELECT ${[...carried, ...items]} FROM (${lists})`);
}

/** Gives for each of so many slots its place in a list of them, from 1, or NULL if it is not there. */
function placesKernel(count: number): Kernel {
  return {
    inputs: [newColumn("slots", arrayType(INTEGER), true)],
    run([lists], length, output) {
      for (let row = 0; row < length; row++) {
        const places = new Array<Value>(count).fill(null);
        for (const [place, slot] of ((lists[row] ?? []) as Row).entries())
          if (slot !== null) places[Number(slot) - 1] = place + 1;
        output[row] = places;
      }
      return [];
    },
  };
}
