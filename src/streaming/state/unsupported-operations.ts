// What Spark forbids in a streaming query, and what it allows but we lack. Both fail when the query is started.

import { analysisError, type QueryError, unsupported } from "../../errors/query-error.js";
import type { Expression } from "../../plan/expression.js";
import type { Join, Plan, PlanOfKind } from "../../plan/plan.js";
import { allOperators } from "../../plan/references.js";
import { isWatermark } from "../../plan/stream-marks.js";
import type { OutputMode } from "../../plan/streams.js";
import { expressionsOf, inputsOf, someExpression } from "../../plan/traversal.js";
import { JOIN_NAMES } from "../../runtime/plan-text.js";
import { isEnabled, type Settings } from "../../types/settings.js";
import { quoteName } from "../../types/type-names.js";
import { eventTimeColumns, isEventTime } from "./event-time.js";
import { equiKeys, eventTimeKey, stateWatermarkOf } from "./operators/join-condition.js";
import { groupingKeys, isSessionWindow, isStreamStreamJoin, readsStream, statefulFunctionOf } from "./plan-facts.js";

const CHECK_CORRECTNESS = "spark.sql.streaming.statefulOperator.checkCorrectness.enabled";
const ON_STREAMS = "on streaming DataFrames/Datasets";

/** Programs tell these failures apart by their first words, so those are Spark's. */
function forbidden(msg: string): QueryError {
  return analysisError("_LEGACY_ERROR_TEMP_3102", `${msg}.`, { msg });
}

const below = (plan: Plan) => [...allOperators(plan)].filter(readsStream);
const isAggregation = (operator: Plan) => groupingKeys(operator) !== undefined;

export function checkStreamingQuery(root: Plan, mode: OutputMode, settings: Settings): void {
  const operators = below(root);
  if (operators.filter(statefulFunctionOf).length > 1)
    throw forbidden(`Multiple applyInPandasWithStates are not supported ${ON_STREAMS}`);
  checkOutputMode(operators.find(isAggregation), mode);
  for (const operator of operators.toReversed()) checkOperator(operator, root, mode);
  if (isEnabled(settings, CHECK_CORRECTNESS, true)) for (const operator of operators) checkChain(operator, mode);
}

function checkOutputMode(aggregation: Plan | undefined, outputMode: OutputMode): void {
  const operation = unsuitedOperation(aggregation, outputMode);
  if (!operation) return;
  const detail = `The output mode ${outputMode} is not supported for ${operation}.`;
  throw analysisError("STREAMING_OUTPUT_MODE.UNSUPPORTED_OPERATION", detail, { outputMode, operation });
}

function unsuitedOperation(aggregation: Plan | undefined, mode: OutputMode): string | false {
  if (!aggregation) return mode === "complete" && "no streaming aggregations";
  const keys = groupingKeys(aggregation) ?? [];
  if (mode === "update") return keys.some(isSessionWindow) && "session window streaming aggregations";
  return mode === "append" && !keys.some(isEventTime) && "streaming aggregations without watermark";
}

function checkOperator(operator: Plan, root: Plan, mode: OutputMode): void {
  switch (operator.kind) {
    case "aggregate":
      if (operator.aggregates.some(({ expression }) => expression.distinct))
        throw forbidden(`Distinct aggregations are not supported ${ON_STREAMS}. Use approx_count_distinct()`);
      if (operator.sets && groupingKeys(operator)?.some(isSessionWindow))
        throw unsupported("a stream's session windows in grouping sets");
      break;
    case "compute":
      checkMark(operator, mode);
      if (operator.roundRobin) return;
      break;
    case "deduplicate":
      if (operator.form === "withinWatermark" && eventTimeColumns(operator.input).length === 0)
        throw forbidden(`dropDuplicatesWithinWatermark is not supported ${ON_STREAMS} without watermark`);
      break;
    case "limit":
      if (operator.offset > 0) throw forbidden(`Offset is not supported ${ON_STREAMS}`);
      if (operator.count !== undefined && mode === "update")
        throw forbidden(`Limits are not supported ${ON_STREAMS} in Update output mode`);
      break;
    case "window":
      throw nonTimeWindow(operator);
    case "join":
      checkJoin(operator, mode);
      break;
    case "setOperation":
      checkSetOperation(operator);
      break;
    case "external":
      checkStatefulFunction(operator, root, mode);
      break;
    case "tail":
    case "recursion":
      throw unsupported(`${operator.kind === "tail" ? "tail" : "a recursive query"} over a stream`);
  }
  const numbersRows = (part: Expression) => part.kind === "call" && part.name === "monotonically_increasing_id";
  if (expressionsOf(operator).some((expression) => someExpression(expression, numbersRows)))
    throw forbidden("Expression(s): monotonically_increasing_id() is not supported with streaming DataFrames/Datasets");
}

function checkMark(operator: PlanOfKind<"compute">, mode: OutputMode): void {
  if (operator.mark === "sample") throw forbidden(`Sampling is not supported ${ON_STREAMS}`);
  if (operator.mark === "sort" && (mode !== "complete" || !below(operator).some(({ kind }) => kind === "aggregate")))
    throw forbidden(`Sorting is not supported ${ON_STREAMS}, but for an aggregation in Complete output mode`);
  if (isWatermark(operator) && operator.definitions[0].column.type.kind === "struct")
    throw unsupported("a watermark on a window; put it on the timestamp that the window is made from");
}

function nonTimeWindow({ definitions: [{ column, expression }] }: PlanOfKind<"window">): QueryError {
  const windowFunc = expression.function.display;
  const parameters = {
    windowFunc,
    columnName: quoteName(column.display),
    windowSpec: expression.display.replace(/^.*? OVER /, ""),
  };
  const detail = `The window function ${windowFunc} is not supported ${ON_STREAMS}. Group by window() or session_window().`;
  return analysisError("NON_TIME_WINDOW_NOT_SUPPORTED_IN_STREAMING", detail, parameters);
}

function checkJoin(join: Join, mode: OutputMode): void {
  const { type } = join;
  const [name, left, right] = [JOIN_NAMES[type], readsStream(join.left), readsStream(join.right)];
  if (join.lateral && right) throw unsupported("a lateral join with a stream on its right");
  if (type === "anti" && right)
    throw forbidden("LeftAnti joins with a streaming DataFrame/Dataset on the right are not supported");
  const isInner = type === "inner" || type === "cross";
  if (!left || !right) {
    if (isInner || (left ? type !== "right" && type !== "full" : type === "right")) return;
    const [stream, table] = left ? ["left", "right"] : ["right", "left"];
    throw forbidden(
      `${name} join with a streaming DataFrame/Dataset on the ${stream} and a static one on the ${table} is not supported`,
    );
  }
  if (mode === "complete" || (mode === "update" && !isInner && type !== "semi")) {
    const modeName = mode === "update" ? "Update" : "Complete";
    throw forbidden(
      `${name} join between two streaming DataFrames/Datasets is not supported in ${modeName} output mode`,
    );
  }
  const waiting = type === "full" ? (["left", "right"] as const) : ([type === "right" ? "right" : "left"] as const);
  if (
    isInner ||
    eventTimeKey(join, equiKeys(join)) !== undefined ||
    waiting.some((side) => stateWatermarkOf(join, side))
  )
    return;
  throw forbidden(
    `Stream-stream ${name} join between two streaming DataFrame/Datasets is not supported without a watermark in the join keys, or a bound on the event time of the nullable side`,
  );
}

function checkSetOperation({ operator, inputs }: PlanOfKind<"setOperation">): void {
  const streams = inputs.map(({ plan }) => readsStream(plan));
  if (operator === "intersect") throw forbidden("Intersect of streaming DataFrames/Datasets is not supported");
  if (operator === "except" && streams[1])
    throw forbidden("Except on a streaming DataFrame/Dataset on the right is not supported");
  if (operator === "except") throw unsupported("EXCEPT with a stream on its left; use a left anti join");
  if (streams.includes(false))
    throw forbidden("Union between streaming and batch DataFrames/Datasets is not supported");
}

function checkStatefulFunction(operator: PlanOfKind<"external">, root: Plan, mode: OutputMode): void {
  const fn = statefulFunctionOf(operator);
  if (!fn) return;
  const notSupported = (where: string) =>
    forbidden(`applyInPandasWithState in ${fn.outputMode} mode is not supported ${where}`);
  if (!below(root).some(isAggregation)) {
    if (fn.outputMode !== mode) throw notSupported(`with ${mode} output mode`);
  } else if (fn.outputMode === "update") throw notSupported("with aggregation");
  else if (below(operator).some(isAggregation)) throw notSupported("after aggregation");
  if (fn.timeout === "EventTimeTimeout" && !operator.inputs[0].columns.some(isEventTime))
    throw forbidden("Watermark must be specified in the query for an event-time timeout in applyInPandasWithState");
}

/** Some operators give rows that are behind the watermark, which a stateful operator above would drop as late. */
function checkChain(operator: Plan, mode: OutputMode): void {
  const givesOldRows = (other: Plan) =>
    (mode !== "append" && isAggregation(other)) || statefulFunctionOf(other)?.timeout === "EventTimeTimeout";
  // Spark computes a pivot as one aggregation above another.
  const dropsLateRows =
    isAggregation(operator) ||
    isStreamStreamJoin(operator) ||
    !!statefulFunctionOf(operator) ||
    (operator.kind === "compute" && operator.mark === "pivot") ||
    (operator.kind === "deduplicate" && (operator.form === "withinWatermark" || operator.keys.some(isEventTime)));
  if (!dropsLateRows || !inputsOf(operator).flatMap(below).some(givesOldRows)) return;
  throw forbidden(
    `Detected pattern of possible 'correctness' issue due to global watermark: one stateful operator gives rows that another may drop as late. To run the query anyway, set ${CHECK_CORRECTNESS} to false`,
  );
}
