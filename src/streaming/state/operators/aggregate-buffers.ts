// What a streaming aggregation keeps of a group for each function. Buffers are stored in checkpoints.
import { internalError } from "../../../errors/query-error.js";
import { createBinder } from "../../../evaluator/binder.js";
import { compileReducer } from "../../../evaluator/reduction.js";
import { vectorComparator } from "../../../execution/local/row-keys.js";
import { decimalMean } from "../../../functions/aggregates/averaging.js";
import { onOverflow } from "../../../functions/aggregates/totals.js";
import { literalArgument, type Summary } from "../../../functions/definition.js";
import { literal } from "../../../functions/literal.js";
import { definitionOf } from "../../../functions/registry.js";
import { type AggregateCall, columnFor, type Expression } from "../../../plan/expression.js";
import {
  asNullable,
  type DataType,
  DOUBLE,
  field,
  INTEGER,
  isAnsiInterval,
  STRING,
  structType,
} from "../../../types/data-type.js";
import { divideRounding } from "../../../types/decimal.js";
import { concatenated } from "../../../types/memory.js";
import { hashKey } from "../../../types/ordering.js";
import type { Row, Value } from "../../../types/value.js";

export interface AggregateBuffer {
  readonly type: DataType;
  /** What the executor computes for each group of a batch. */
  readonly partials: readonly AggregateCall[];
  /** The buffer of a group whose partials have these values. */
  of(partials: Row): Value;
  /** The earlier rows' buffers come first. */
  merge(buffers: Row): Value;
  result(buffer: Value): Value;
}

/** The functions whose result for a group is that of another function over their results for its parts. */
const MERGED_BY = new Map([
  ...["count", "count_if", "regr_count"].map((name) => [name, "sum"] as const),
  ["bitmap_construct_agg", "bitmap_or_agg"],
  ...[
    "min",
    "max",
    "bool_and",
    "bool_or",
    "bit_and",
    "bit_or",
    "bit_xor",
    "bitmap_or_agg",
    "bitmap_and_agg",
    "product",
  ].map((name) => [name, name] as const),
]);

export function bufferOf(written: AggregateCall): AggregateBuffer {
  // A batch is usually one partition to Spark.
  const call = { ...written, partitions: 1 };
  const merger = MERGED_BY.get(call.name);
  if (merger) {
    const merge = reducerOf(sibling(call, merger, columnFor(call)));
    return { type: asNullable(call.type), partials: [call], of: ([value]) => value, merge, result: (value) => value };
  }
  switch (call.name) {
    case "sum":
    case "try_sum":
      return totalBuffer(call, ([total]) => total);
    case "avg":
    case "try_avg":
      return averageBuffer(call);
    case "first":
    case "any_value":
    case "last":
      return positionalBuffer(call);
    case "max_by":
    case "min_by":
      return call.args.length === 2 ? keyedBuffer(call) : rowsBuffer(call);
    default: {
      const summary = definitionOf(call.name, "aggregate").summary?.(call);
      return summary ? summaryBuffer(call, summary) : rowsBuffer(call);
    }
  }
}

/** Another aggregate over the same rows. */
function sibling({ settings, filter }: AggregateCall, name: string, ...args: Expression[]): AggregateCall {
  const call = createBinder(settings).call(name, ...args);
  if (call.kind !== "aggregate") throw internalError(`${name} is no aggregate.`);
  return { ...call, filter, partitions: 1 };
}

/** Aggregates arrays of values, one for each argument. */
function reducerOf(call: AggregateCall): (...args: Row[]) => Value {
  const reduce = compileReducer(call);
  return (...args) => reduce(args, [...args[0].keys()]);
}

/** A buffer that is a struct of its partials. */
function structBuffer(
  partials: AggregateCall[],
  merge: (parts: Row[]) => Row,
  result: (buffer: Row) => Value,
): AggregateBuffer {
  return {
    type: asNullable(structType(partials.map(({ name, type }) => field(name, type)))),
    partials,
    of: (values) => values,
    merge: (buffers) => merge(buffers as Row[]),
    result: (buffer) => result(buffer as Row),
  };
}

/** A total and a count, which tells a total that has overflowed to NULL from one of no values. */
function totalBuffer(sum: AggregateCall, result: (buffer: Row) => Value): AggregateBuffer {
  const add = reducerOf({ ...sum, args: [columnFor(sum)] });
  const merge = (parts: Row[]) => {
    const totals = parts.filter(([, count]) => count !== 0n).map(([total]) => total);
    return [totals.includes(null) ? null : add(totals), parts.reduce((all, [, count]) => all + (count as bigint), 0n)];
  };
  return structBuffer([sum, sibling(sum, "count", sum.args[0])], merge, result);
}

function averageBuffer(call: AggregateCall): AggregateBuffer {
  const [value] = call.args;
  const isExact = value.type.kind === "decimal" || isAnsiInterval(value.type);
  const added = isExact ? value : createBinder(call.settings).cast(value, DOUBLE);
  const divide = divisionOf(call);
  return totalBuffer(sibling(call, call.name.replace("avg", "sum"), added), ([total, count]) =>
    total === null ? null : divide(total as number | bigint, count as bigint),
  );
}

function divisionOf(call: AggregateCall): (total: number | bigint, count: bigint) => Value {
  const [{ type }] = call.args;
  if (type.kind === "decimal" && call.type.kind === "decimal") {
    const mean = decimalMean(type.scale, call.type);
    return (total, count) => mean(BigInt(total), count, onOverflow(call) === "raise");
  }
  if (type.kind === "dayTimeInterval") return (total, count) => divideRounding(BigInt(total), count);
  if (type.kind === "yearMonthInterval") return (total, count) => Number(divideRounding(BigInt(total), count));
  return (total, count) => Number(total) / Number(count);
}

/** The value, and the number of rows that it was picked from. */
function positionalBuffer(call: AggregateCall): AggregateBuffer {
  const counted = literalArgument(call, 1) === true ? call.args[0] : literal(1, INTEGER);
  const pick = (parts: Row[]) =>
    parts.filter(([, count]) => count !== 0n).at(call.name === "last" ? -1 : 0) ?? parts[0];
  return structBuffer([call, sibling(call, "count", counted)], pick, ([value]) => value);
}

/** The value and its key. */
function keyedBuffer(call: AggregateCall): AggregateBuffer {
  const extreme = sibling(call, call.name.replace("_by", ""), call.args[1]);
  const [bestValue, bestKey] = [reducerOf(call), reducerOf(extreme)];
  const merge = (parts: Row[]) => {
    const [values, keys] = [0, 1].map((place) => parts.map((part) => part[place]));
    return [bestValue(values, keys), bestKey(keys)];
  };
  return structBuffer([call, extreme], merge, ([value]) => value);
}

/** Gathers a struct from each row, of the arguments and then the sort keys, leaving out those that are literals. */
function gathering(call: AggregateCall) {
  const operands = [...call.args, ...call.orderBy.map(({ expression }) => expression)];
  const varying = operands.filter(({ kind }) => kind !== "literal");
  const members = varying.length > 0 ? varying : [literal(1, INTEGER)];
  const struct = createBinder(call.settings).call(
    "named_struct",
    ...members.flatMap((member, i) => [literal(`_${i}`, STRING), member]),
  );
  const vectorsOf = (rows: readonly Row[]): Value[][] =>
    operands.map((operand) => {
      const place = members.indexOf(operand);
      return rows.map((row) => (operand.kind === "literal" ? operand.value : row[place]));
    });
  return { list: sibling(call, "collect_list", struct), rowType: struct.type, vectorsOf };
}

function summaryBuffer(call: AggregateCall, summary: Summary): AggregateBuffer {
  const { list, vectorsOf } = gathering(call);
  const [of, merge, result] = [summary.of, summary.merge, summary.result] as ((...values: Value[]) => Value)[];
  const complete = (rows: Row[]) => rows.filter((row) => !row.includes(null));
  const hasNullLiteral = call.args.some((_, i) => literalArgument(call, i) === null);
  return {
    type: summary.type,
    partials: [list],
    of: ([rows]) => of(...vectorsOf(hasNullLiteral ? [] : complete(rows as Row[]))),
    merge,
    result,
  };
}

/** For a function that needs every value, or every distinct one. */
function rowsBuffer(call: AggregateCall): AggregateBuffer {
  const { list, rowType, vectorsOf } = gathering(call);
  const [reduce, keyOf] = [compileReducer(call), hashKey(rowType)];
  const distinct = (rows: Row) => {
    const seen = new Set();
    return rows.filter((row) => seen.size < seen.add(keyOf(row)).size);
  };
  const kept = definitionOf(call.name, "aggregate").ignoresRepeats ? distinct : (rows: Row) => rows;
  return {
    type: asNullable(list.type),
    partials: [list],
    of: ([rows]) => rows,
    merge: (buffers) => kept(concatenated(buffers as Row[])),
    result(buffer) {
      const [rows, width] = [buffer as Row[], call.args.length];
      const vectors = vectorsOf(rows);
      const order = [...rows.keys()];
      if (call.orderBy.length > 0) order.sort(vectorComparator(call.orderBy, vectors.slice(width)));
      return reduce(vectors.slice(0, width), order);
    },
  };
}
