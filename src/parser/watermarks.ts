import { analysisError } from "../errors/query-error.js";
import type { ExpressionNode } from "../plan/expression-node.js";
import type { RelationNode } from "../plan/relation-node.js";
import type { CalendarInterval } from "../types/value.js";
import type { Cursor } from "./cursor.js";
import { expression } from "./expressions.js";
import { atInterval, intervalLiteral } from "./intervals.js";
import { identifier } from "./names.js";

/** `WATERMARK time [AS name] DELAY OF INTERVAL …`, if it follows. A named time becomes the first column. */
export function watermarked(cursor: Cursor, source: RelationNode): RelationNode {
  if (!atWatermark(cursor)) return source;
  cursor.next();
  const first = cursor.peek();
  const time = expression(cursor);
  const sqlExpr = `"${cursor.textFrom(first)}"`;
  const name = cursor.accept("AS") || !cursor.at("DELAY", "OF") ? identifier(cursor) : undefined;
  cursor.expect("DELAY", "OF");
  if (!atInterval(cursor)) throw cursor.unexpected("an interval");
  const delay = delayText(intervalLiteral(cursor));
  if (name !== undefined) {
    const items = [{ kind: "alias", child: time, names: [name] }, { kind: "star" }] as const;
    const input = { kind: "project", input: source, items } as const;
    return { kind: "watermark", input, eventTime: { kind: "attribute", path: [name] }, delay };
  }
  if (time.kind === "attribute") return { kind: "watermark", input: source, eventTime: time, delay };
  const detail = `The event time ${sqlExpr} needs a name. Add AS and one.`;
  throw analysisError("REQUIRES_EXPLICIT_NAME_IN_WATERMARK_CLAUSE", detail, { sqlExpr });
}

/** The word may also be a table's alias, and then no DELAY OF follows before the next such clause. */
function atWatermark(cursor: Cursor): boolean {
  if (!cursor.at("WATERMARK")) return false;
  for (let ahead = 1; cursor.peek(ahead).kind !== "end"; ahead++) {
    const [{ key }, following] = [cursor.peek(ahead), cursor.peek(ahead + 1)];
    if (key === "DELAY" && following.key === "OF") return true;
    if (key === "WATERMARK" && following.key !== "DELAY") break;
  }
  return false;
}

function delayText(interval: ExpressionNode): string {
  const value = interval.kind === "literal" ? interval.value : null;
  if (typeof value === "number") return `${value} months`;
  if (typeof value === "bigint") return `${value} microseconds`;
  const { months, days, micros } = value as CalendarInterval;
  return `${months} months ${days} days ${micros} microseconds`;
}
