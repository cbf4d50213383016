import * as pb from "../../gen/spark/connect/relations_pb.js";
import { chosen, seedOf } from "./choices.js";
import { Column } from "./column.js";
import { sqlExpression, toSortOrder } from "./expression.js";
import type { Parts, Plan, RelationBody } from "./plan.js";
import type { JoinType } from "./typing/rows.js";
import { checkedInt } from "./values/exact-value.js";
import { kindOf } from "./values/input.js";

/** The message of one step of a DataFrame, given that of the step before. */
export type Step = (input: pb.Relation, parts: Parts) => RelationBody;

type Columns = readonly unknown[];

const { INNER, CROSS, LEFT_OUTER, RIGHT_OUTER, FULL_OUTER, LEFT_SEMI, LEFT_ANTI } = pb.Join_JoinType;
const JOIN_TYPES: Record<JoinType, pb.Join_JoinType> = {
  inner: INNER,
  cross: CROSS,
  left: LEFT_OUTER,
  left_outer: LEFT_OUTER,
  right: RIGHT_OUTER,
  right_outer: RIGHT_OUTER,
  full: FULL_OUTER,
  outer: FULL_OUTER,
  full_outer: FULL_OUTER,
  semi: LEFT_SEMI,
  left_semi: LEFT_SEMI,
  anti: LEFT_ANTI,
  left_anti: LEFT_ANTI,
};

export function project(columns: Columns): Step {
  return (input, { column }) => ({ case: "project", value: { input, expressions: columns.map(column) } });
}

export function filter(condition: Column | string): Step {
  // `column === value` is a boolean, and would otherwise drop every row in silence.
  if (typeof condition !== "string" && !(condition instanceof Column)) {
    throw new TypeError(
      `A condition is SQL text or a Column, such as F.col("a").equalTo(1), not ${kindOf(condition)}.`,
    );
  }
  return (input, { operand, expression }) => ({
    case: "filter",
    value: {
      input,
      condition: typeof condition === "string" ? expression(sqlExpression(condition)) : operand(condition),
    },
  });
}

export function withColumns(columns: Readonly<Record<string, unknown>>, metadata?: string): Step {
  return (input, { operand }) => {
    const aliases = Object.entries(columns).map(([name, value]) => ({ name: [name], expr: operand(value), metadata }));
    return { case: "withColumns", value: { input, aliases } };
  };
}

export function rename(names: Readonly<Record<string, string | undefined>>): Step {
  const given = Object.entries(names).filter(([, newColName]) => newColName !== undefined);
  const renames = given.map(([colName, newColName]) => ({ colName, newColName }));
  return (input) => ({ case: "withColumnsRenamed", value: { input, renames } });
}

export function drop(columns: Columns): Step {
  const columnNames = columns.filter((column) => typeof column === "string");
  const expressions = columns.filter((column) => typeof column !== "string");
  return (input, { column }) => ({ case: "drop", value: { input, columnNames, columns: expressions.map(column) } });
}

export function sort(keys: Columns, isGlobal: boolean): Step {
  if (keys.length === 0) throw new TypeError("Sorting needs at least one column.");
  return (input, { column }) => ({
    case: "sort",
    value: { input, isGlobal, order: keys.map(column).map(toSortOrder) },
  });
}

export function join(other: Plan, on: string | readonly string[] | Column | undefined, how: JoinType = "inner"): Step {
  const joinType = chosen(how, JOIN_TYPES, "The type of a join");
  return (left, { input, operand }) => {
    const match = on instanceof Column ? { joinCondition: operand(on) } : { usingColumns: [on ?? []].flat() };
    return { case: "join", value: { left, right: input(other), joinType, ...match } };
  };
}

export function lateralJoin(other: Plan, on: Column | undefined, how: JoinType = "inner"): Step {
  const joinType = chosen(how, JOIN_TYPES, "The type of a join");
  return (left, { input, operand }) => ({
    case: "lateralJoin",
    value: { left, right: input(other), joinType, joinCondition: on && operand(on) },
  });
}

export function setOperation(
  operation: "UNION" | "INTERSECT" | "EXCEPT",
  other: Plan,
  flags: { isAll: boolean; byName?: boolean; allowMissingColumns?: boolean },
): Step {
  const setOpType = pb.SetOperation_SetOpType[operation];
  return (leftInput, { input }) => ({
    case: "setOp",
    value: { leftInput, rightInput: input(other), setOpType, ...flags },
  });
}

export function sample(fraction: number, options: { seed?: number | bigint; withReplacement?: boolean } = {}): Step {
  const value = { upperBound: fraction, withReplacement: options.withReplacement ?? false, seed: seedOf(options.seed) };
  return (input) => ({ case: "sample", value: { input, ...value } });
}

/** Samples with one seed and adjoining bounds, so that every row falls in exactly one. */
export function splits(weights: readonly number[], seed: number | bigint | undefined): Step[] {
  const totals = [0];
  for (const weight of weights) totals.push(totals[totals.length - 1] + weight);
  const total = totals[weights.length];
  if (!(total > 0) || weights.some((weight) => weight < 0)) {
    throw new RangeError("Weights must not be negative, and must not all be zero.");
  }
  const shared = { withReplacement: false, seed: seedOf(seed), deterministicOrder: true };
  return weights.map((_, i) => (input) => ({
    case: "sample",
    value: { input, ...shared, lowerBound: totals[i] / total, upperBound: totals[i + 1] / total },
  }));
}

/** The number of partitions may stand before the keys. */
export function repartition(args: Columns, byRange: boolean): Step {
  const numPartitions = typeof args[0] === "number" ? checkedInt(args[0], "The number of partitions") : undefined;
  const keys = numPartitions === undefined ? args : args.slice(1);
  if (keys.length === 0 && (byRange || args.length === 0)) throw new TypeError("Repartitioning needs a column.");
  return (input, { column }) => {
    if (keys.length === 0) return { case: "repartition", value: { input, numPartitions, shuffle: true } };
    const partitionExprs = keys
      .map(column)
      .map((key) => (byRange ? ({ exprType: { case: "sortOrder", value: toSortOrder(key) } } as const) : key));
    return { case: "repartitionByExpression", value: { input, numPartitions, partitionExprs } };
  };
}

export function unpivot(
  ids: Columns,
  values: Columns | null,
  variableColumnName: string,
  valueColumnName: string,
): Step {
  return (input, { column }) => {
    const columns = { ids: ids.map(column), values: values ? { values: values.map(column) } : undefined };
    return { case: "unpivot", value: { input, ...columns, variableColumnName, valueColumnName } };
  };
}
