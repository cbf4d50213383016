import { runtimeError, UNCLASSIFIED, unclassifiedError } from "../../errors/query-error.js";
import type { Expression, Invocation } from "../../plan/expression.js";
import {
  arrayType,
  BINARY,
  type DataType,
  field,
  INTEGER,
  isNumeric,
  LONG,
  STRING,
  structType,
} from "../../types/data-type.js";
import { quoteType, typeName, typeSql } from "../../types/type-names.js";
import type { Row, Value } from "../../types/value.js";
import { stepwise } from "../aggregates/stepwise.js";
import { type CallBinder, literalArgument, type Partials, scalar } from "../definition.js";
import { withDefault } from "../parameters.js";
import { checkFailure, countedForm, filledRuns, folded, sketchAggregate, sketchReader } from "./arguments.js";
import { FrequentItems, LEAST_LG_SIZE } from "./datasketches/frequent-items.js";
import { readFrequentItems, writeFrequentItems } from "./datasketches/frequent-items-format.js";

const MAX_TRACKED = 1_000_000;
/** For `approx_top_k_combine`: as many as the sketches track. */
const AS_GIVEN = -1;
const [k, maxItemsTracked] = [withDefault(INTEGER, 5, INTEGER), withDefault(INTEGER, 10_000, INTEGER)];
const ITEM_KINDS = ["boolean", "string", "date", "timestamp", "timestampNtz"];

type State = readonly [sketch: Uint8Array, maxItemsTracked: number, item: null, itemDdl: string];

const resultType = (item: DataType) => arrayType(structType([field("item", item), field("count", LONG, false)]), false);

const stateType = (item: DataType) =>
  structType([
    field("sketch", BINARY, false),
    field("maxItemsTracked", INTEGER, false),
    field("itemDataType", item),
    field("itemDataTypeDDL", STRING, false),
  ]);

const itemTypeIn = ([{ type }]: readonly Expression[]) => (type.kind === "struct" ? type.fields[2].type : type);
const ddlOf = (type: DataType) => (type.kind === "string" ? "item string not null" : `item ${typeSql(type)} NOT NULL`);

function checkArguments(takesState: boolean) {
  return ([first, ...sizes]: readonly Expression[], binder: CallBinder) => {
    const { type } = first;
    const isState =
      type.kind === "struct" &&
      type.fields.length === 4 &&
      [BINARY, INTEGER, type.fields[2].type, STRING].every((wanted, i) => wanted.kind === type.fields[i].type.kind);
    if (takesState && !isState) throw checkFailure("The state must be one that approx_top_k_accumulate gives.", binder);
    const item = takesState ? itemTypeIn([first]) : type;
    if (!isNumeric(item) && !ITEM_KINDS.includes(item.kind))
      throw checkFailure(`Items of the type ${typeName(item)} cannot be counted.`, binder);
    const complaint = () => checkFailure("The numbers of items must be constants.", binder);
    return [
      takesState ? first : { ...countedForm(first, binder), type },
      ...sizes.map((size) => folded(size, binder, complaint)),
    ];
  };
}

function positive(value: Value | undefined, name: string): number {
  const argName = `\`${name}\``;
  if (value === null) throw runtimeError("APPROX_TOP_K_NULL_ARG", `${argName} cannot be NULL.`, { argName });
  if (Number(value) > 0) return Number(value);
  throw runtimeError("APPROX_TOP_K_NON_POSITIVE_ARG", `${argName} must be positive.`, {
    argName,
    argValue: String(value),
  });
}

function checkedTracked(value: Value | undefined, wanted = 1): number {
  const tracked = positive(value, "maxItemsTracked");
  const maxItemsTracked = String(tracked);
  if (tracked > MAX_TRACKED) {
    const parameters = { maxItemsTracked, limit: String(MAX_TRACKED) };
    throw runtimeError(
      "APPROX_TOP_K_MAX_ITEMS_TRACKED_EXCEEDS_LIMIT",
      `At most ${MAX_TRACKED} items can be tracked.`,
      parameters,
    );
  }
  if (tracked >= wanted) return tracked;
  const detail = `A sketch that tracks ${tracked} items cannot give the top ${wanted}.`;
  throw runtimeError("APPROX_TOP_K_MAX_ITEMS_TRACKED_LESS_THAN_K", detail, { maxItemsTracked, k: String(wanted) });
}

function newSketch(type: DataType, tracked: number): FrequentItems {
  return new FrequentItems(type, Math.max(LEAST_LG_SIZE, Math.ceil(Math.log2(Math.ceil(tracked / 0.75)))));
}

/** Spark sends each partition's sketch as bytes, and reading those changes the order of the items. */
function merged(type: DataType, tracked: number, partials: readonly FrequentItems[]): FrequentItems {
  const sent = partials.map((sketch) => readFrequentItems(writeFrequentItems(sketch), type));
  return sent.reduce((all, sketch) => all.merge(sketch), newSketch(type, tracked));
}

/** `sizeOf` gives the number of items to track, and `finish` the result of the whole sketch. */
function counting(sizeOf: (call: Invocation) => number, finish: (sketch: FrequentItems, call: Invocation) => Value) {
  return stepwise<FrequentItems>((call) => {
    const [{ type }] = call.args;
    return {
      start: () => newSketch(type, sizeOf(call)),
      add: (sketch, item: Value) => sketch.add(item),
      finish: (sketches) => finish(sketches.length === 1 ? sketches[0] : merged(type, sizeOf(call), sketches), call),
    };
  });
}

const wantedBy = (call: Invocation) => positive(literalArgument(call, 1), "k");
const trackedBy = (call: Invocation) => checkedTracked(literalArgument(call, 1));

const topOf = (sketch: FrequentItems, count: number): Row[] =>
  sketch
    .top()
    .slice(0, count)
    .map(({ item, count }) => [item, BigInt(count)]);

const stateOf = (sketch: FrequentItems, tracked: number): State => [
  writeFrequentItems(sketch),
  tracked,
  null,
  ddlOf(sketch.type),
];

/** A UNION widens the type of the items that a state declares, but not the items, so its text must agree. */
function sketchIn([bytes, , , ddl]: State, call: Invocation): FrequentItems {
  const type = itemTypeIn(call.args);
  if (ddl === ddlOf(type)) return sketchReader((own) => readFrequentItems(own, type), UNCLASSIFIED, call)(bytes);
  const [type1, type2] = [`"${ddl.split(" ")[1]?.toUpperCase()}"`, quoteType(type)];
  throw runtimeError("APPROX_TOP_K_SKETCH_TYPE_NOT_MATCH", `There are sketches of ${type1} and of ${type2}.`, {
    type1,
    type2,
  });
}

const ITEMS = "VALUES ('a'), ('b'), ('b') t(x)";

export const approxTopK = sketchAggregate({
  name: "approx_top_k",
  doc: "The `k` most frequent values with their counts, which are exact up to `maxItemsTracked` distinct values.",
  example: [`SELECT approx_top_k(x, 1) FROM ${ITEMS}`, "[{b, 2}]"],
  params: { value: "any", k, maxItemsTracked },
  coerce: checkArguments(false),
  returns: ([{ type }]) => resultType(type),
  takes: "nullable",
  ...counting(
    (call) => {
      const wanted = wantedBy(call);
      return checkedTracked(literalArgument(call, 2), wanted);
    },
    (sketch, call) => topOf(sketch, wantedBy(call)),
  ),
});

export const approxTopKAccumulate = sketchAggregate({
  name: "approx_top_k_accumulate",
  doc: "A sketch of the most frequent values.",
  example: [`SELECT approx_top_k_accumulate(x).maxItemsTracked FROM ${ITEMS}`, "10000"],
  params: { value: "any", maxItemsTracked },
  coerce: checkArguments(false),
  returns: ([{ type }]) => stateType(type),
  takes: "nullable",
  ...counting(trackedBy, (sketch, call) => stateOf(sketch, trackedBy(call))),
});

export const approxTopKCombine = sketchAggregate({
  name: "approx_top_k_combine",
  doc: "The merger of sketches of the most frequent values.",
  example: [
    `SELECT approx_top_k_estimate(approx_top_k_combine(s), 1) FROM (SELECT approx_top_k_accumulate(x) s FROM ${ITEMS} GROUP BY x)`,
    "[{b, 2}]",
  ],
  params: { state: "struct", maxItemsTracked: withDefault(INTEGER, AS_GIVEN, INTEGER) },
  coerce: checkArguments(true),
  returns: (args) => stateType(itemTypeIn(args)),
  takes: "nullable",
  reduce: (call) => (partials: Partials<State | null>) => {
    const [type, given] = [itemTypeIn(call.args), literalArgument(call, 1)];
    const runs = filledRuns(partials.map((run) => run.filter((state) => state !== null)));
    if (runs.length === 0 || partials.some((run) => run.includes(null)))
      throw unclassifiedError("SparkException", "approx_top_k_combine needs at least one sketch, and no NULL.");
    const [size1, size2] = [...new Set(runs.flat().map((state) => String(state[1])))];
    if (given === AS_GIVEN && size2)
      throw runtimeError("APPROX_TOP_K_SKETCH_SIZE_NOT_MATCH", `The sketches track ${size1} and ${size2} items.`, {
        size1,
        size2,
      });
    const room = given === AS_GIVEN ? MAX_TRACKED : checkedTracked(given);
    const sketches = runs.map((run) =>
      run.reduce((all, state) => all.merge(sketchIn(state, call)), newSketch(type, room)),
    );
    return stateOf(merged(type, room, sketches), given === AS_GIVEN ? Number(size1) : room);
  },
});

export const approxTopKEstimate = scalar({
  name: "approx_top_k_estimate",
  doc: "The `k` most frequent values of a sketch, with their counts.",
  example: [`SELECT approx_top_k_estimate(approx_top_k_accumulate(x), 1) FROM ${ITEMS}`, "[{b, 2}]"],
  params: { state: "struct", k },
  coerce: checkArguments(true),
  returns: (args) => resultType(itemTypeIn(args)),
  nullable: false,
  takes: "nullable",
  compile: (call) => (state: State | null, count: number | null) => {
    const wanted = positive(count, "k");
    if (!state?.[0] || !state[3])
      throw unclassifiedError("SparkException", "approx_top_k_estimate cannot take a NULL sketch.");
    checkedTracked(state[1], wanted);
    return topOf(sketchIn(state, call), wanted);
  },
});
