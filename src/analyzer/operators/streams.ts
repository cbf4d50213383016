import { analysisError, type QueryError, unclassifiedError } from "../../errors/query-error.js";
import { intervalOf } from "../../functions/datetime/time-windows.js";
import type { Expression } from "../../plan/expression.js";
import type { Plan } from "../../plan/plan.js";
import type { NodeOfKind } from "../../plan/relation-node.js";
import { type StreamMark, withWatermarkDelay } from "../../plan/stream-marks.js";
import { isStreaming } from "../../plan/streams.js";
import type { DataType } from "../../types/data-type.js";
import { UNIT_MICROS } from "../../types/datetime/micros.js";
import { quoteName, quoteType } from "../../types/type-names.js";
import type { Environment } from "../environment.js";
import { resolveExpression } from "../expressions/expressions.js";
import { requireScalar } from "../expressions/placement.js";
import { type Attribute, columnsOf, type Scope, withAttributes, withRows } from "../names/scope.js";
import { siteOf } from "../names/site.js";
import { defined } from "../plan-builder.js";

const DAYS_PER_MONTH = 31;

/** On batch data a watermark does nothing, and its column need not exist. */
export function analyzeWatermark(node: NodeOfKind<"watermark">, input: Scope, env: Environment): Scope {
  const delayMs = delayOf(node.delay);
  if (!isStreaming(input.plan)) return withRows(input, input.plan);
  const time = resolveExpression(node.eventTime, siteOf(input, env));
  const marked = input.attributes.find(({ column }) => time.kind === "column" && column.id === time.id);
  if (!marked) throw notTopLevel(node, requireScalar(time));
  const { display, type, metadata } = marked.column;
  if (!isEventTimeType(type)) {
    const parameters = { eventName: quoteName(display), eventType: quoteType(type) };
    const detail = `The event time ${parameters.eventName} must be a "TIMESTAMP", but is ${parameters.eventType}.`;
    throw analysisError("EVENT_TIME_IS_NOT_ON_TIMESTAMP_TYPE", detail, parameters);
  }
  const definition = defined(display, marked.column, withWatermarkDelay(metadata, delayMs));
  const attributes = input.attributes.map((each) =>
    each === marked ? { ...each, column: definition.column } : withoutWatermark(each),
  );
  const plan: Plan = { kind: "compute", input: input.plan, definitions: [definition], mark: "watermark" };
  return withAttributes(input, attributes, plan);
}

function delayOf(text: string): number {
  const { months, days, micros } = intervalOf(text);
  const total = BigInt(months * DAYS_PER_MONTH + days) * UNIT_MICROS.day + micros;
  if (total >= 0n) return Number(total / 1000n);
  throw unclassifiedError("IllegalArgumentException", `The delay threshold (${text}) should not be negative.`);
}

function isEventTimeType(type: DataType): boolean {
  const end = type.kind === "struct" ? type.fields.find(({ name }) => name === "end") : undefined;
  return (end?.type ?? type).kind === "timestamp";
}

function notTopLevel({ eventTime }: NodeOfKind<"watermark">, { display }: Expression): QueryError {
  const eventExpr = eventTime.kind === "attribute" ? eventTime.path.join(".") : display;
  const detail = `The event time must be a top-level column, unlike ${eventExpr}. Select it under a name first.`;
  return analysisError("EVENT_TIME_MUST_BE_TOP_LEVEL_COLUMN", detail, { eventExpr });
}

function withoutWatermark(attribute: Attribute): Attribute {
  const metadata = withWatermarkDelay(attribute.column.metadata, undefined);
  return metadata === attribute.column.metadata
    ? attribute
    : { ...attribute, column: { ...attribute.column, metadata } };
}

export function markedIfStreaming(scope: Scope, mark: StreamMark): Scope {
  if (!isStreaming(scope.plan)) return scope;
  return { ...scope, plan: { kind: "compute", input: scope.plan, definitions: [], mark } };
}

/** Spark gives such a query's schema, and fails only when it runs. */
export function withinWatermarkOnBatch(input: Scope): Scope {
  const msg = "dropDuplicatesWithinWatermark is not supported with batch DataFrames/DataSets";
  const produce = () => {
    throw analysisError("_LEGACY_ERROR_TEMP_3102", `${msg}.`, { msg });
  };
  const source = { description: "DeduplicateWithinWatermark", produce };
  const columns = columnsOf(input.attributes);
  return { plan: { kind: "external", columns, inputs: [], source }, attributes: input.attributes, hidden: [] };
}
