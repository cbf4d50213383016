import { analysisError, type QueryError } from "../../errors/query-error.js";
import type { Expression, Frame, FrameBound, SortKey } from "../../plan/expression.js";
import type { FrameBoundNode, WindowSpecNode } from "../../plan/expression-node.js";
import { canAnsiCast, canLegacyCast } from "../../types/cast-rules.js";
import { type DataType, isAnsiInterval, isNumeric, isTimestamp, sameType } from "../../types/data-type.js";
import { comparator } from "../../types/ordering.js";
import { quoteType, typeName } from "../../types/type-names.js";
import { resolveExpression } from "../expressions/expressions.js";
import type { Site } from "../names/site.js";

type FrameNode = NonNullable<WindowSpecNode["frame"]>;

/** A frame, and how column names show it. */
export interface ShownFrame {
  readonly frame: Frame;
  readonly text: string;
}

export const WHOLE_PARTITION: ShownFrame = {
  frame: { unit: "rows", start: { kind: "unbounded" }, end: { kind: "unbounded" } },
  text: "ROWS BETWEEN UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING",
};

export function runningFrame(unit: Frame["unit"]): ShownFrame {
  const frame = { unit, start: { kind: "unbounded" }, end: { kind: "currentRow" } } as const;
  return { frame, text: `${unit.toUpperCase()} BETWEEN UNBOUNDED PRECEDING AND CURRENT ROW` };
}

const PLAIN_BOUNDS = {
  unboundedPreceding: "UNBOUNDED PRECEDING",
  unboundedFollowing: "UNBOUNDED FOLLOWING",
  currentRow: "CURRENT ROW",
};

/** `offset` is negative before the current row. */
interface Bound {
  readonly text: string;
  readonly offset?: Expression;
}

export function resolveFrame(node: FrameNode, orderBy: readonly SortKey[], site: Site): ShownFrame {
  const { unit } = node;
  const keyType = unit === "range" && orderBy.length === 1 ? orderBy[0].expression.type : undefined;
  const [start, end] = [node.start, node.end].map((bound) => resolveBound(bound, keyType, site));
  const text = `${unit.toUpperCase()} BETWEEN ${start.text} AND ${end.text}`;
  const mismatch: Mismatch = (reason, detail, parameters) =>
    analysisError(`DATATYPE_MISMATCH.${reason}`, `The frame "${text}" ${detail}.`, {
      sqlExpr: `"${text}"`,
      ...parameters,
    });

  checkOffset(start.offset, "lower", unit, mismatch, site);
  checkOffset(end.offset, "upper", unit, mismatch, site);
  if (node.start.kind === "unboundedFollowing" || node.end.kind === "unboundedPreceding") {
    throw mismatch("SPECIFIED_WINDOW_FRAME_INVALID_BOUND", "ends before it starts", {
      lower: start.text,
      upper: end.text,
    });
  }
  if (start.offset && end.offset) checkOrder(start.offset, end.offset, mismatch, site);
  if (unit === "range") checkRange(orderBy, start.offset ?? end.offset, mismatch);

  const bound = ({ kind }: FrameBoundNode, { offset }: Bound): FrameBound => {
    if (!offset) return { kind: kind === "currentRow" ? kind : "unbounded" };
    const { binder } = site.env;
    if (unit === "rows") return { kind: "rows", offset: Number(binder.constant(offset)) };
    const [{ expression: key, ascending }] = orderBy;
    return { kind: "value", offset, edge: binder.cast(binder.call(ascending ? "+" : "-", key, offset), key.type) };
  };
  return { text, frame: { unit, start: bound(node.start, start), end: bound(node.end, end) } };
}

type Mismatch = (reason: string, detail: string, parameters?: Record<string, string>) => QueryError;

function resolveBound(node: FrameBoundNode, keyType: DataType | undefined, site: Site): Bound {
  if (!("offset" in node)) return { text: PLAIN_BOUNDS[node.kind] };
  const { binder } = site.env;
  const written = resolveExpression(node.offset, site);
  const signed = node.kind === "preceding" ? binder.call("negative", written) : written;
  const canCast = site.env.settings.ansi ? canAnsiCast : canLegacyCast;
  const keepsType =
    !keyType || keyType.kind === "date" || keyType.kind === "timestamp" || !canCast(signed.type, keyType);
  const offset = keepsType ? signed : binder.cast(signed, keyType);
  if (node.kind === "following") return { offset, text: `${written.display} FOLLOWING` };
  return { offset, text: offset === signed ? `${written.display} PRECEDING` : `(- ${written.display}) FOLLOWING` };
}

function checkOffset(
  offset: Expression | undefined,
  location: string,
  unit: Frame["unit"],
  mismatch: Mismatch,
  site: Site,
) {
  if (!offset) return;
  if (!site.env.binder.isConstant(offset)) {
    const parameters = { location, expression: `"${offset.display}"` };
    throw mismatch("SPECIFIED_WINDOW_FRAME_WITHOUT_FOLDABLE", "has a bound that is not a constant", parameters);
  }
  const { type } = offset;
  const isDistance = isNumeric(type) || isAnsiInterval(type) || type.kind === "calendarInterval";
  if (unit === "rows" ? type.kind === "integer" : isDistance) return;
  const [exprType, expectedType] = [quoteType(type), unit === "rows" ? '"INT"' : "a number or an interval"];
  const detail = `has a bound that is ${exprType}, not ${expectedType}`;
  throw mismatch("SPECIFIED_WINDOW_FRAME_UNACCEPTED_TYPE", detail, { location, exprType, expectedType });
}

function checkOrder(start: Expression, end: Expression, mismatch: Mismatch, { env: { binder } }: Site): void {
  if (!sameType(start.type, end.type)) {
    const types = { lowerType: quoteType(start.type), upperType: quoteType(end.type) };
    throw mismatch("SPECIFIED_WINDOW_FRAME_DIFF_TYPES", "has bounds of two types", {
      lower: start.display,
      upper: end.display,
      ...types,
    });
  }
  if (start.type.kind === "calendarInterval") return;
  const [lower, upper] = [binder.constant(start), binder.constant(end)];
  if (lower !== null && upper !== null && comparator(start.type)(lower, upper) > 0) {
    throw mismatch("SPECIFIED_WINDOW_FRAME_WRONG_COMPARISON", "ends before it starts", {
      comparison: "less than or equal",
    });
  }
}

function checkRange(orderBy: readonly SortKey[], offset: Expression | undefined, mismatch: Mismatch): void {
  if (orderBy.length === 0) throw mismatch("RANGE_FRAME_WITHOUT_ORDER", "needs an ORDER BY");
  if (!offset) return;
  if (orderBy.length > 1) {
    const orderSpec = orderBy.map(({ expression }) => expression.display).join(",");
    throw mismatch("RANGE_FRAME_MULTI_ORDER", "needs a single sort key", { orderSpec });
  }
  const [key, distance] = [orderBy[0].expression.type, offset.type];
  const fits =
    sameType(key, distance) ||
    (key.kind === "date" && isWholeDays(distance)) ||
    (isTimestamp(key) && !isNumeric(distance));
  if (fits) return;
  const parameters = { orderSpecType: quoteType(key), valueBoundaryType: quoteType(distance) };
  throw mismatch("RANGE_FRAME_INVALID_TYPE", `cannot measure ${quoteType(key)} in ${quoteType(distance)}`, parameters);
}

function isWholeDays(distance: DataType): boolean {
  return distance.kind === "integer" || distance.kind === "yearMonthInterval" || typeName(distance) === "interval day";
}
