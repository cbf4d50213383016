import type { Offset } from "../connectors/stream.js";
import { type Field, structType } from "../types/data-type.js";
import { typeToJson } from "../types/type-json.js";

export interface QueryIdentity {
  readonly id: string;
  readonly runId: string;
  readonly name: string | null;
}

/** What one trigger did. */
export interface Progress {
  readonly startedMs: number;
  /** Since the trigger before, if there was one. */
  readonly sinceLastMs: number | undefined;
  readonly batchId: number;
  readonly durationMs: Readonly<Record<string, number>> & { readonly triggerExecution: number };
  readonly eventTime: Readonly<Record<string, string>>;
  readonly stateOperators: readonly object[];
  readonly sources: readonly SourceProgress[];
  readonly sink: { readonly description: string; readonly numOutputRows: number };
  readonly observed: readonly ObservedRow[];
}

export interface SourceProgress {
  readonly description: string;
  readonly start: Offset | undefined;
  readonly end: Offset | undefined;
  readonly latest: Offset | undefined;
  readonly rows: number;
  readonly metrics: Readonly<Record<string, string>>;
}

export interface ObservedRow {
  readonly name: string;
  readonly fields: readonly Field[];
  /** Each as JSON text. */
  readonly values: readonly string[];
}

/**
 * Spark has two forms. Listeners and classic sessions get the `report`. `lastProgress` on Spark Connect gets the `fields`
 * of the JVM's object: no totals, offsets as strings, and each observed row as its values and its schema.
 */
export function progressJson(query: QueryIdentity, progress: Progress, form: "report" | "fields"): string {
  const { startedMs, sinceLastMs, batchId, durationMs, eventTime, stateOperators, sources, sink, observed } = progress;
  const isReport = form === "report";
  const perSecond = (rows: number, ms: number) => new Verbatim(floatText((rows * 1000) / Math.max(ms, 1)));
  const counts = (rows: number) => ({
    numInputRows: rows,
    inputRowsPerSecond: perSecond(rows, sinceLastMs ?? Infinity),
    processedRowsPerSecond: perSecond(rows, durationMs.triggerExecution),
  });
  const offset = (text: Offset | undefined) => (text === undefined ? null : isReport ? new Verbatim(text) : text);
  const metricsOf = ({ fields, values }: ObservedRow) =>
    isReport
      ? Object.fromEntries(fields.map(({ name }, i) => [name, new Verbatim(values[i])]))
      : { values: values.map((value) => new Verbatim(value)), schema: new Verbatim(typeToJson(structType(fields))) };
  const unlessEmpty = (value: object) => (isReport && Object.keys(value).length === 0 ? undefined : value);
  return jsonOf({
    ...query,
    timestamp: new Date(startedMs).toISOString(),
    batchId,
    batchDuration: durationMs.triggerExecution,
    ...(isReport && counts(sources.reduce((sum, { rows }) => sum + rows, 0))),
    durationMs,
    eventTime: unlessEmpty(eventTime),
    stateOperators,
    sources: sources.map(({ description, start, end, latest, rows, metrics }) => ({
      description,
      startOffset: offset(start),
      endOffset: offset(end),
      latestOffset: offset(latest),
      ...counts(rows),
      metrics: unlessEmpty(metrics),
    })),
    sink: { ...sink, metrics: unlessEmpty({}) },
    observedMetrics: unlessEmpty(Object.fromEntries(observed.map((row) => [row.name, metricsOf(row)]))),
  });
}

/** JSON text that goes in as it is. */
class Verbatim {
  constructor(readonly text: string) {}
}

/** Python tells `1.0` from `1`. */
function floatText(value: number): string {
  return Number.isInteger(value) ? value.toFixed(1) : String(value);
}

function jsonOf(value: unknown): string {
  if (value instanceof Verbatim) return value.text;
  if (Array.isArray(value)) return `[${value.map(jsonOf).join()}]`;
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  const members = Object.entries(value).filter(([, member]) => member !== undefined);
  return `{${members.map(([name, member]) => `${JSON.stringify(name)}:${jsonOf(member)}`).join()}}`;
}
