import { unclassifiedError } from "../../errors/query-error.js";
import { DATE, INTEGER, isFloating, LONG, TIMESTAMP, TIMESTAMP_NTZ } from "../../types/data-type.js";
import { floorDivide, MICROS_PER_SECOND } from "../../types/datetime/micros.js";
import { exactLong } from "../../types/datetime/overflow.js";
import { powerOfTen } from "../../types/decimal.js";
import { doubleToLong } from "../../types/integers.js";
import { type ScalarFunction, scalar } from "../definition.js";
import { uncast } from "../parameters.js";
import { sql } from "../sql.js";
import { isOrdinaryDate, isSinceEpoch, isWithin, nativeIf } from "./native-calendar.js";

export const unixDate = scalar({
  name: "unix_date",
  doc: "The days from 1970-01-01 to a date.",
  example: ["unix_date(DATE '1970-02-01')", "31"],
  params: { date: uncast(DATE) },
  returns: INTEGER,
  evaluate: (date: number) => date,
  lower: ([date], call, native) => nativeIf([isOrdinaryDate(date)], sql`${date} - DATE '1970-01-01'`, call, native),
});

export const dateFromUnixDate = scalar({
  name: "date_from_unix_date",
  doc: "The date a number of days after 1970-01-01.",
  example: ["date_from_unix_date(31)", "1970-02-01"],
  params: { days: INTEGER },
  returns: DATE,
  evaluate: (days: number) => days,
  lower: ([days], call, native) =>
    nativeIf([isWithin(days, 100_000_000)], sql`DATE '1970-01-01' + ${days}`, call, native),
});

function sinceEpoch(name: string, units: string, size: bigint): ScalarFunction {
  return scalar({
    name,
    doc: `The ${units} from the start of 1970 in UTC to a timestamp, rounded down.`,
    example: [`${name}(TIMESTAMP '1970-01-01 00:01:00Z')`, String(60_000_000n / size)],
    params: { timestamp: uncast(TIMESTAMP) },
    returns: LONG,
    evaluate: (instant: bigint) => floorDivide(instant, size),
    lower: ([timestamp], call, native) =>
      nativeIf([isSinceEpoch(timestamp)], sql`epoch_us(${timestamp}) // ${size}`, call, native),
  });
}

export const unixSeconds = sinceEpoch("unix_seconds", "seconds", 1_000_000n);
export const unixMillis = sinceEpoch("unix_millis", "milliseconds", 1000n);
export const unixMicros = sinceEpoch("unix_micros", "microseconds", 1n);

export const timestampNtzToLong = scalar({
  name: "timestamp_ntz_to_long",
  visibility: "protocol",
  doc: "The seconds from the start of 1970 to a timestamp without zone, rounded down.",
  params: { timestamp: TIMESTAMP_NTZ },
  returns: LONG,
  evaluate: (local: bigint) => floorDivide(local, 1_000_000n),
});

function afterEpoch(name: string, units: string, size: bigint, accepted: "numeric" | "integral"): ScalarFunction {
  return scalar({
    name,
    doc: `The timestamp a number of ${units} after the start of 1970 in UTC.`,
    example: [`${name}(${60_000_000n / size})`, "1970-01-01 00:01:00"],
    params: { [units]: uncast(accepted) },
    returns: TIMESTAMP,
    nullable: ([count]) => count.nullable || isFloating(count.type),
    compile({ args: [{ type }] }) {
      if (isFloating(type)) {
        return (seconds: number) => (Number.isFinite(seconds) ? doubleToLong(seconds * MICROS_PER_SECOND) : null);
      }
      const unit = powerOfTen(type.kind === "decimal" ? type.scale : 0);
      return (count: number | bigint) => {
        const scaled = BigInt(count) * size;
        if (scaled % unit !== 0n) throw unclassifiedError("ArithmeticException", "Rounding necessary");
        return exactLong(scaled / unit);
      };
    },
    lower: ([count], call, native) =>
      call.args[0].type.kind === "long" || call.args[0].type.kind === "integer"
        ? nativeIf(
            [isWithin(count, 10n ** 18n / size)],
            sql`make_timestamp(CAST(${count} AS BIGINT) * ${size})`,
            call,
            native,
          )
        : undefined,
  });
}

export const timestampSeconds = afterEpoch("timestamp_seconds", "seconds", 1_000_000n, "numeric");
export const timestampMillis = afterEpoch("timestamp_millis", "milliseconds", 1000n, "integral");
export const timestampMicros = afterEpoch("timestamp_micros", "microseconds", 1n, "integral");
