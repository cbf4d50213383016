import type { Expression } from "../../plan/expression.js";
import { isTimestamp, TIMESTAMP } from "../../types/data-type.js";
import { dayTimeSpan, plusInterval, wholeMonthsBetween } from "../../types/datetime/arithmetic.js";
import { floorDivide, UNIT_MICROS } from "../../types/datetime/micros.js";
import { exactInt, exactLong } from "../../types/datetime/overflow.js";
import { fromLocal, wallTimeAt, type Zone } from "../../types/datetime/zones.js";
import { quoteType } from "../../types/type-names.js";
import { type CallBinder, scalar } from "../definition.js";
import { literal, valueSql } from "../literal.js";
import { constant, optional } from "../parameters.js";
import { exactly, zoneOfArgument } from "./operands.js";

function bucketArguments([size, time, origin]: readonly Expression[], binder: CallBinder): Expression[] {
  const type = [time, origin].map((arg) => arg?.type).find((given) => given && isTimestamp(given)) ?? TIMESTAMP;
  const zone = type.kind === "timestamp" ? binder.settings.timeZone : "UTC";
  const typed = [time, origin ?? literal(fromLocal(0n, zone), type, zone)].map((arg) =>
    arg.type.kind === "null" ? literal(null, type) : arg,
  );
  const args = exactly(
    ["dayTimeInterval", "yearMonthInterval"],
    "anyTimestamp",
    "anyTimestamp",
  )([size, ...typed], binder);
  if (args[2].type.kind !== type.kind) throw binder.unexpectedType(2, quoteType(type));
  const length = binder.constant(size);
  if (length === null || Number(length) > 0) return args;
  throw binder.mismatch("VALUE_OUT_OF_RANGE", "The size of a bucket must be positive.", {
    exprName: "`bucketSize`",
    valueRange: "(0, inf)",
    currentValue: valueSql(length, size.type),
  });
}

/** The last boundary that is not after the instant. Clock changes and short months put the estimate off by one. */
function lastBoundary(instant: bigint, estimate: bigint, boundary: (index: bigint) => bigint): bigint {
  let index = estimate + 1n;
  while (boundary(index) > instant) index--;
  return boundary(index);
}

function bucketStart(size: number | bigint, instant: bigint, origin: bigint, zone: Zone): bigint {
  if (typeof size === "number") {
    const elapsed = wholeMonthsBetween(wallTimeAt(origin, zone).days, wallTimeAt(instant, zone).days);
    return lastBoundary(instant, BigInt(Math.floor(elapsed / size)), (index) =>
      plusInterval(origin, { months: exactInt(Number(index) * size), days: 0, micros: 0n }, zone),
    );
  }
  const estimate = floorDivide(exactLong(instant - origin), size);
  if (size < UNIT_MICROS.day) return origin + estimate * size;
  return lastBoundary(instant, estimate, (index) => exactLong(plusInterval(origin, dayTimeSpan(index * size), zone)));
}

export const timeBucket = scalar({
  name: "time_bucket",
  doc: "The start of the bucket that a timestamp falls in. Buckets line up with the origin, by default the start of 1970.",
  example: ["time_bucket(INTERVAL 15 MINUTES, TIMESTAMP '2024-02-29 08:40:00')", "2024-02-29 08:30:00"],
  params: { bucketSize: constant("any"), ts: "any", origin: optional(constant("any")) },
  coerce: bucketArguments,
  returns: (args) => args[1].type,
  compile(call) {
    const zone = zoneOfArgument(call, 1);
    return (size: number | bigint, instant: bigint, origin: bigint) =>
      exactLong(bucketStart(size, instant, origin, zone));
  },
});
