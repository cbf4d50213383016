import { analysisError, unclassifiedError } from "../../errors/query-error.js";
import type { Binder } from "../../functions/definition.js";
import { literal } from "../../functions/literal.js";
import { XorShiftRandom } from "../../functions/math/xorshift-random.js";
import { definitionOf } from "../../functions/registry.js";
import { overLocalRelations } from "../../optimizer/local-relations.js";
import { ascending, type Expression, type SortKey } from "../../plan/expression.js";
import type { ExpressionNode } from "../../plan/expression-node.js";
import type { Plan } from "../../plan/plan.js";
import type { NodeOfKind } from "../../plan/relation-node.js";
import { isStreaming } from "../../plan/streams.js";
import { isCollated } from "../../types/collation/collated-types.js";
import { arrayType, containsType, INTEGER, LONG } from "../../types/data-type.js";
import { quoteType } from "../../types/type-names.js";
import type { Environment } from "../environment.js";
import { sortable } from "../expressions/expressions.js";
import { requireKey } from "../expressions/placement.js";
import { resolveAbove } from "../names/later-clauses.js";
import { columnsOf, type Scope, withRows } from "../names/scope.js";
import { defined, PlanBuilder, windowOver } from "../plan-builder.js";
import { runningFrame, WHOLE_PARTITION } from "../windows/window-frames.js";

// Rows are in one partition unless the query asks for a number of them. Then a hidden column says which each row is
// in. It decides their order, seeded random values and ids, as in Spark, and has no bearing on how the query runs.

type Repartition = Omit<NodeOfKind<"repartition">, "kind" | "input">;

const long = (value: number | bigint) => literal(BigInt(value), LONG);

/** Tells a call of `rand` or its kin which partition each row is in. */
export function inPartitions(call: Expression, { partitions }: Scope): Expression {
  if (!partitions || call.kind !== "call" || call.partitioned) return call;
  const definition = definitionOf(call.name);
  const isAffected = definition.kind === "scalar" && definition.perPartition;
  return isAffected ? { ...call, args: [...call.args, partitions.id], partitioned: true } : call;
}

/** By default Spark makes a partition for each core. We follow `local[2]`. */
const USUAL_PARTITIONS = 2;

/** The number of partitions that Spark would use for a small input. */
export function partitionCount({ plan, partitions, isGathered }: Scope): number {
  if (partitions) return partitions.count ?? USUAL_PARTITIONS;
  let source = plan;
  while (source.kind === "view" || ("input" in source && source.kind !== "aggregate")) {
    source = source.kind === "view" ? source.relation.plan : source.input;
  }
  const isOneFile = source.kind === "external" && source.source.files?.length === 1;
  return isGathered || isOneFile || source.kind === "aggregate" ? 1 : USUAL_PARTITIONS;
}

function assigned(input: Scope, count: number, number: Expression, binder: Binder): Scope {
  const builder = new PlanBuilder(input.plan);
  const definition = defined("partition", binder.cast(number, INTEGER));
  builder.define(definition);
  return { ...withRows(input, builder.finish()), partitions: { count, id: definition.column } };
}

/** Which of `count` runs of about equal length holds the item at `index` of `total`. */
function runOf(index: Expression, total: bigint | number, count: number, binder: Binder): Expression {
  const scaled = binder.call("*", binder.call("+", index, long(1)), long(count));
  return binder.call("div", binder.call("-", scaled, long(1)), long(total));
}

export function slicedRange(range: Scope, count: number | undefined, binder: Binder): Scope {
  if (count !== undefined) requirePositive(count);
  if (count === 1) return gathered(range);
  if (count === undefined || range.plan.kind !== "range") return range;
  const { column, start, end, step } = range.plan;
  const length = (end - start + step - (step > 0n ? 1n : -1n)) / step;
  const fits = BigInt.asIntN(64, (end - start) * BigInt(count)) === (end - start) * BigInt(count);
  if (length <= 0n || !fits) return range;
  const index = binder.call("div", binder.call("-", column, long(start)), long(step));
  return assigned(range, count, runOf(index, length, count, binder), binder);
}

function requirePositive(count: number): void {
  if (count < 1) throw unclassifiedError("IllegalArgumentException", `There cannot be ${count} partitions.`);
}

/** A sort that keeps each partition to itself. */
export function sortedWithin(input: Scope, keys: readonly SortKey[]): Scope {
  const all = input.partitions ? [ascending(input.partitions.id), ...keys] : keys;
  return withRows(input, all.length > 0 ? { kind: "sort", input: input.plan, keys: all } : input.plan);
}

/** The scope of an operator that brings all rows together. */
export function gathered(input: Scope, plan: Plan = input.plan): Scope {
  return { ...withRows(input, plan), partitions: undefined, isGathered: true };
}

export function analyzeRepartition(node: Repartition, input: Scope, env: Environment): Scope {
  const isCounted = !input.partitions || input.partitions.count !== undefined;
  const scope = repartitioned(node, isCounted ? input : gathered(input), env);
  // Spark no longer takes the rows for a local relation, even where they stay as they are. A sort by nothing says so.
  const isLocal = overLocalRelations([scope.plan]).has(scope.plan) && !("roundRobin" in scope.plan);
  return isLocal ? { ...scope, plan: { kind: "sort", input: scope.plan, keys: [] } } : scope;
}

function repartitioned(node: Repartition, input: Scope, env: Environment): Scope {
  const { binder } = env;
  const { partitions: count, by } = node;
  if (count !== undefined) requirePositive(count);
  const resolve = (key: ExpressionNode) => requireKey(resolveAbove(key, input, env));
  const orders = by.flatMap((key) => (key.kind === "sortOrder" ? [key.order] : []));
  if (orders.length > 0) {
    const ranges = orders.map((order) => sortable({ ...order, expression: resolve(order.expression) }));
    return inRanges(input, ranges, count, binder);
  }
  const keys = by.map(resolve).map((key) => (isCollated(key.type) ? binder.call("collation_key", key) : key));
  if (node.byId) requireId(keys[0]);
  const canHash = !keys.some(({ type }) => containsType(type, ({ kind }) => kind === "map" || kind === "variant"));
  if (count === undefined || count === 1 || !canHash) return gathered(input);
  if (!node.shuffle) return merged(input, count, binder);
  if (keys.length === 0) return inRoundRobin(input, count, binder);
  const number = node.byId ? binder.call("coalesce", keys[0], long(0)) : binder.call("hash", ...keys);
  return sortedWithin(assigned(input, count, binder.call("pmod", number, long(count)), binder), []);
}

function requireId({ type, display }: Expression): void {
  if (type.kind === "integer") return;
  const [inputSql, inputType] = [`"${display}"`, quoteType(type)];
  const parameters = { sqlExpr: inputSql, paramIndex: "first", requiredType: '"INT"', inputSql, inputType };
  const detail = `A partition's number must be "INT", but ${inputSql} is ${inputType}.`;
  throw analysisError("DATATYPE_MISMATCH.UNEXPECTED_INPUT_TYPE", detail, parameters);
}

function merged(input: Scope, count: number, binder: Binder): Scope {
  const { partitions } = input;
  if (!partitions?.count || partitions.count <= count) return withRows(input, input.plan);
  return assigned(input, count, runOf(partitions.id, partitions.count, count, binder), binder);
}

/** Each partition hands out its rows in turn, starting after a place that its own number seeds. */
function inRoundRobin(input: Scope, count: number, binder: Binder): Scope {
  const source = input.partitions?.id;
  const offsets = Array.from({ length: input.partitions?.count ?? 1 }, (_, partition) => {
    const draw = new XorShiftRandom(BigInt(partition)).nextInt() & (2 ** 31 - 1);
    const isPowerOfTwo = (count & (count - 1)) === 0;
    const first = 1 + (isPowerOfTwo ? Math.floor((draw * count) / 2 ** 31) : draw % count);
    return BigInt(first) - (BigInt(partition) << 33n);
  });
  const all: Expression = {
    kind: "literal",
    type: arrayType(LONG, false),
    value: offsets,
    nullable: false,
    display: "offsets",
  };
  const offset = source ? binder.call("get", all, source) : long(offsets[0]);
  const turn = binder.call("+", inPartitions(binder.call("monotonically_increasing_id"), input), offset);
  const definition = defined("partition", binder.cast(binder.call("%", turn, long(count)), INTEGER));
  const hash = binder.call("row_hash_code", ...columnsOf(input.attributes));
  const roundRobin = hash.kind === "call" ? { hash, source } : undefined;
  const plan: Plan = { kind: "compute", input: input.plan, definitions: [definition], roundRobin };
  return { ...withRows(input, plan), partitions: { count, id: { ...definition.column, nullable: false } } };
}

/**
 * Range repartition, into ranges with about as many rows each. With no count, Spark makes many ranges and merges the
 * small ones, so a small input ends up sorted in one partition.
 */
function inRanges(input: Scope, keys: readonly SortKey[], count: number | undefined, binder: Binder): Scope {
  if (count === undefined) return gathered(input, { kind: "sort", input: input.plan, keys });
  // Ranks need a window, which a stream may not have.
  if (count === 1 || isStreaming(input.plan)) return gathered(input);
  const rank = windowOver(binder.call("rank"), [], keys, runningFrame("rows").frame);
  const total = windowOver(binder.call("count", long(1)), [], [], WHOLE_PARTITION.frame);
  const before = binder.call("*", binder.call("-", rank, long(1)), binder.call("least", total, long(count)));
  return sortedWithin(assigned(input, count, binder.call("div", before, total), binder), []);
}
