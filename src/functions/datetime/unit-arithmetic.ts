import { arithmeticError, illegalArgumentError } from "../../errors/query-error.js";
import type { Call } from "../../plan/expression.js";
import { LONG, STRING, TIMESTAMP } from "../../types/data-type.js";
import { plusInterval, wholeMonthsBetween } from "../../types/datetime/arithmetic.js";
import { fitsInt, fitsLong, UNIT_MICROS } from "../../types/datetime/micros.js";
import { exactLong } from "../../types/datetime/overflow.js";
import { toLocal, wallTimeAt, type Zone } from "../../types/datetime/zones.js";
import type { CalendarInterval } from "../../types/value.js";
import { literalArgument, scalar } from "../definition.js";
import { valueSql } from "../literal.js";
import { constant } from "../parameters.js";
import { sql } from "../sql.js";
import { fixedOffsetOf, isOrdinaryTimestamp, isWithin, nativeIf } from "./native-calendar.js";
import { sessionZone, zoneOfArgument } from "./operands.js";

interface Unit {
  readonly field: keyof CalendarInterval;
  readonly size: bigint;
}

const UNITS = new Map<string, Unit>([
  ["MICROSECOND", { field: "micros", size: 1n }],
  ["MILLISECOND", { field: "micros", size: 1000n }],
  ["SECOND", { field: "micros", size: UNIT_MICROS.second }],
  ["MINUTE", { field: "micros", size: UNIT_MICROS.minute }],
  ["HOUR", { field: "micros", size: UNIT_MICROS.hour }],
  ["DAY", { field: "days", size: 1n }],
  ["DAYOFYEAR", { field: "days", size: 1n }],
  ["WEEK", { field: "days", size: 7n }],
  ["MONTH", { field: "months", size: 1n }],
  ["QUARTER", { field: "months", size: 3n }],
  ["YEAR", { field: "months", size: 12n }],
]);

function findUnit(call: Call): Unit | undefined {
  const name = String(literalArgument(call, 0)).toUpperCase();
  return name === "DAYOFYEAR" && call.name === "timestampdiff" ? undefined : UNITS.get(name);
}

/** Spark finds a unit wrong only once a row has values to apply it to. */
function rejectUnit(call: Call): never {
  const written = String(literalArgument(call, 0));
  throw illegalArgumentError("INVALID_PARAMETER_VALUE.DATETIME_UNIT", `${call.name} has no unit '${written}'.`, {
    functionName: `\`${call.name.toUpperCase()}\``,
    parameter: "`unit`",
    invalidValue: `'${written}'`,
  });
}

function spanOf({ field, size }: Unit, quantity: bigint): CalendarInterval | undefined {
  const length = quantity * size;
  if (field === "micros") return fitsLong(length) ? { months: 0, days: 0, micros: length } : undefined;
  return fitsInt(Number(length)) ? { months: 0, days: 0, micros: 0n, [field]: Number(length) } : undefined;
}

/** The microseconds in the call's unit, if all such units are equally long in the zone of an argument. */
function elapsedSize(call: Call, index: number): bigint | undefined {
  const unit = findUnit(call);
  if (!unit || unit.field === "months" || fixedOffsetOf(call, index) === undefined) return undefined;
  return lengthOf(unit);
}

function lengthOf({ field, size }: Unit): bigint {
  return field === "days" ? size * UNIT_MICROS.day : size;
}

export const timestampAdd = scalar({
  name: "timestampadd",
  visibility: "protocol",
  doc: "A timestamp moved by a number of units, from MICROSECOND to YEAR. Units below DAY are elapsed time.",
  example: ["timestampadd(HOUR, 8, TIMESTAMP '2024-02-29 20:00:00')", "2024-03-01 04:00:00"],
  params: { unit: constant(STRING), quantity: LONG, start: "anyTimestamp" },
  returns: (args) => args[2].type,
  compile(call) {
    const [unit, zone] = [findUnit(call), zoneOfArgument(call, 2)];
    if (!unit) return () => rejectUnit(call);
    return (name: string, quantity: bigint, start: bigint) => {
      const span = spanOf(unit, quantity);
      const moved = span && plusInterval(start, span, zone);
      if (moved !== undefined && fitsLong(moved)) return moved;
      const operation = `add ${quantity}L ${name} to ${valueSql(start, TIMESTAMP, call.settings.timeZone)}`;
      throw arithmeticError("DATETIME_OVERFLOW", `No timestamp can hold the result: ${operation}.`, { operation });
    };
  },
  lower([, quantity, start], call, native) {
    const micros = elapsedSize(call, 2);
    if (!micros) return undefined;
    const conditions = [isOrdinaryTimestamp(start), isWithin(quantity, 10n ** 18n / micros)];
    return nativeIf(conditions, sql`${start} + to_microseconds(${quantity} * ${micros})`, call, native);
  },
});

/** The last month counts only once the clock has reached the time of day of the start. */
function monthsUntil(start: bigint, end: bigint, zone: Zone): bigint {
  const [from, to] = [wallTimeAt(start, zone), wallTimeAt(end, zone)];
  const direction = Math.sign(to.days - from.days);
  const isShort = Math.sign(from.micros - to.micros) === direction;
  return BigInt(wholeMonthsBetween(from.days, isShort ? to.days - direction : to.days));
}

export const timestampDiff = scalar({
  name: "timestampdiff",
  visibility: "protocol",
  doc: "The whole units, from MICROSECOND to YEAR, between two timestamps as the session's clocks show them.",
  example: ["timestampdiff(HOUR, TIMESTAMP '2024-02-29 20:00:00', TIMESTAMP '2024-03-01 04:30:00')", "8"],
  params: { unit: constant(STRING), start: TIMESTAMP, end: TIMESTAMP },
  returns: LONG,
  compile(call) {
    const [unit, zone] = [findUnit(call), sessionZone(call)];
    if (!unit) return () => rejectUnit(call);
    if (unit.field === "months")
      return (_: string, start: bigint, end: bigint) => monthsUntil(start, end, zone) / unit.size;
    const micros = lengthOf(unit);
    return (_: string, start: bigint, end: bigint) =>
      exactLong((toLocal(end, zone.id) - toLocal(start, zone.id)) / micros);
  },
  lower([, start, end], call, native) {
    const micros = elapsedSize(call, 1);
    if (!micros) return undefined;
    return nativeIf(
      [start, end].map(isOrdinaryTimestamp),
      sql`(epoch_us(${end}) - epoch_us(${start})) // ${micros}`,
      call,
      native,
    );
  },
});
