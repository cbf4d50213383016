import { holdsExactly, isExactNumeric } from "../../types/cast-rules.js";
import {
  DATE,
  type DecimalType,
  isFloating,
  isIntegral,
  isNumeric,
  isTimestamp,
  STRING,
  TIMESTAMP,
  TIMESTAMP_NTZ,
} from "../../types/data-type.js";
import { joinMicros } from "../../types/datetime/micros.js";
import { findZone } from "../../types/datetime/zones.js";
import { decimalTypeFor, powerOfTen, wholeDigits } from "../../types/decimal.js";
import { bitWidth, integerRange } from "../../types/integers.js";
import {
  atSeconds,
  instantSql,
  isOrdinarySeconds,
  isOrdinaryTimestamp,
  isSinceEpoch,
  wallTimeSql,
} from "../datetime/native-calendar.js";
import type { ScalarLowering } from "../definition.js";
import { clearRoundingSql, exactFactor } from "../math/clear-rounding.js";
import { nativeWhen } from "../native-when.js";
import { type Sql, sql } from "../sql.js";
import type { Casting } from "./casting.js";
import { sameValues } from "./converter.js";
import { truncatesThroughDouble } from "./to-number.js";

/** The days from the year 1 to the year 9999, where DuckDB's calendar and text are Spark's. */
const [FIRST_DAY, LAST_DAY] = [-719_162, 2_932_896];

/** DuckDB's own cast, for the types and values where it gives Spark's result. */
export function lowerCast(value: Sql, casting: Casting, native: ScalarLowering): Sql | undefined {
  const { from, to } = casting;
  const cast = (operand: Sql) => sql`CAST(${operand} AS ${native.type(to)})`;
  if (sameValues(from, to)) return value;
  if (from.kind === "null") return cast(sql`NULL`);
  if (isNumeric(from) && to.kind === "boolean") return sql`(${value} <> 0)`;
  if (from.kind === "string" && to.kind === "binary") return sql`encode(${value})`;
  if (alwaysAgrees(casting)) return cast(value);
  if (from.kind === "timestamp" && to.kind === "long") {
    return nativeWhen(isSinceEpoch(value), sql`epoch_us(${value}) // 1000000`, native);
  }
  if (isIntegral(from) && to.kind === "timestamp")
    return nativeWhen(isOrdinarySeconds(value), atSeconds(value), native);
  if (from.kind === "array" && to.kind === "array" && alwaysAgrees({ ...casting, from: from.element, to: to.element }))
    return cast(value);
  if (from.kind === "string" && to.kind === "timestamp") return lowerTimestampText(value, casting, native);
  const zoned = lowerZonedCast(value, casting, native);
  if (zoned) return zoned;
  const condition = agreesWhen(value, casting, native);
  const truncates = isIntegral(to) && isNumeric(from) && !isIntegral(from);
  if (!condition || from.kind !== "string" || !isNumeric(to) || casting.mode === "ansi")
    return condition && nativeWhen(condition, cast(truncates ? sql`trunc(${value})` : value), native);
  const isNoNumber = sql`regexp_matches(${value}, ${native.literal(IN_NO_NUMBER, STRING)})`;
  const others = sql`CASE WHEN ${isNoNumber} THEN NULL ELSE ${native.fallback()} END`;
  return sql`(CASE WHEN ${startsAsWord(value)} THEN NULL WHEN NOT (${condition}) THEN ${others} ELSE ${cast(value)} END)`;
}

/** Outside UTC, a timestamp is cast by way of what the session's clocks show. */
function lowerZonedCast(value: Sql, casting: Casting, native: ScalarLowering): Sql | undefined {
  const { from, to, settings } = casting;
  const zone = settings.timeZone === "UTC" ? undefined : findZone(settings.timeZone);
  if (!zone) return undefined;
  if (from.kind !== "timestamp" || !["date", "string", "timestampNtz"].includes(to.kind)) return undefined;
  const cast = sql`CAST(${wallTimeSql(value, zone, native)} AS ${native.type(to)})`;
  return nativeWhen(isOrdinaryTimestamp(value), cast, native);
}

const TIME_OF_DAY = "[ T]([01][0-9]|2[0-3]):[0-5][0-9]:[0-5][0-9]([.][0-9]{1,6})?";
const DAY = "[1-9][0-9]{3}-[0-9]{2}-[0-9]{2}";
const OFFSET = "Z|[+-](0[0-9]|1[0-7])(:[0-5][0-9])?";

/** Text with no offset is a time on the session's clocks. */
function lowerTimestampText(text: Sql, casting: Casting, native: ScalarLowering): Sql | undefined {
  const zone = findZone(casting.settings.timeZone);
  const isLocal = plainTextCondition(text, { ...casting, to: TIMESTAMP_NTZ }, native);
  if (!zone || !isLocal) return undefined;
  const instant = sql`make_timestamp(epoch_us(TRY_CAST(${text} AS TIMESTAMPTZ)))`;
  const hasOffset = sql`regexp_full_match(${text}, ${native.literal(`${DAY}${TIME_OF_DAY}(${OFFSET})`, STRING)})`;
  const others = sql`coalesce(CASE WHEN ${hasOffset} THEN ${instant} END, ${native.fallback()})`;
  const local = instantSql(sql`CAST(${text} AS TIMESTAMP)`, zone, native);
  return sql`(CASE WHEN NOT (${isLocal}) THEN ${others} ELSE ${local} END)`;
}

/** Punctuation other than signs and the point, or a dash after a digit, as in times, addresses, documents and ids. */
const IN_NO_NUMBER = "[!-*,/:-@\\[-`{-~]|[0-9]-";

/** Whether text starts with a letter that starts no number, as those of `inf` and `nan` do. */
function startsAsWord(text: Sql): Sql {
  const lower = sql`(ascii(${text}) | 32)`;
  return sql`${lower} BETWEEN 97 AND 122 AND ${lower} <> 105 AND ${lower} <> 110`;
}

function alwaysAgrees({ from, to, mode }: Casting): boolean {
  if (from.kind === "boolean") return isIntegral(to) || isFloating(to) || to.kind === "string";
  if (to.kind === "decimal")
    return holdsExactly(to, from) || (from.kind === "decimal" && wholeDigits(to) > wholeDigits(from));
  if (isIntegral(from)) return isIntegral(to) ? bitWidth(from) < bitWidth(to) : isFloating(to) || to.kind === "string";
  if (from.kind !== "decimal") return from.kind === "float" && to.kind === "double";
  if (to.kind === "string") return wholeDigits(from) > 0 && (mode !== "legacy" || from.scale <= 6);
  return to.kind === "double" && from.precision <= 15;
}

function agreesWhen(value: Sql, casting: Casting, native: ScalarLowering): Sql | undefined {
  const { from, to, settings } = casting;
  const between = (low: Sql | bigint, high: Sql | bigint) => sql`${value} BETWEEN ${low} AND ${high}`;
  const within = (unscaled: bigint, type: DecimalType) => {
    const bound = unscaled < powerOfTen(type.precision) ? unscaled : powerOfTen(type.precision) - 1n;
    return between(native.literal(-bound, type), native.literal(bound, type));
  };
  if (from.kind === "string") return plainTextCondition(value, casting, native);
  if (isNumeric(from) && isIntegral(to)) {
    const { min, max } = integerRange(to);
    if (from.kind === "decimal") {
      const fits = within(max * powerOfTen(from.scale), from);
      return truncatesThroughDouble(casting)
        ? sql`${fits} AND (${value} = trunc(${value}) OR abs(CAST(${value} AS DOUBLE) % 1) BETWEEN 1e-3 AND 0.999)`
        : fits;
    }
    return isIntegral(from) ? between(min, max) : sql`abs(${value}) < CAST(${max} AS DOUBLE)`;
  }
  if (isNumeric(from) && isExactNumeric(from) && to.kind === "decimal") {
    const source = decimalTypeFor(from);
    return within((powerOfTen(wholeDigits(to)) - 1n) * powerOfTen(source.scale), source);
  }
  if (from.kind === "double" && to.kind === "decimal") {
    const factor = exactFactor(to.scale);
    if (!factor) return undefined;
    const { scaled, isClear } = clearRoundingSql(value, factor, native);
    return sql`${isClear} AND abs(${scaled}) < 1e${to.precision} - 1`;
  }
  // One division of two exact doubles rounds correctly.
  if (from.kind === "decimal" && to.kind === "double" && from.scale <= 22) return within(2n ** 53n - 1n, from);
  // Java prints the shortest digits, as DuckDB does, where there is no exponent.
  if (from.kind === "double" && to.kind === "string")
    return sql`(abs(${value}) BETWEEN 1e-3 AND 9999999e0 OR ${value} = 0)`;
  if (from.kind === "double" && to.kind === "float") return sql`abs(${value}) < 3e38`;
  const ignoresZone = settings.timeZone === "UTC" || (from.kind !== "timestamp" && to.kind !== "timestamp");
  if (!ignoresZone) return undefined;
  if (from.kind === "date" && (to.kind === "string" || isTimestamp(to))) {
    return between(native.literal(FIRST_DAY, DATE), native.literal(LAST_DAY, DATE));
  }
  if (!isTimestamp(from) || !(to.kind === "date" || to.kind === "string" || isTimestamp(to))) return undefined;
  return between(
    native.literal(joinMicros(FIRST_DAY, 0), TIMESTAMP),
    native.literal(joinMicros(LAST_DAY, 0), TIMESTAMP),
  );
}

/** Text in the usual notation, which both read alike. */
function plainTextCondition(value: Sql, { to }: Casting, native: ScalarLowering): Sql | undefined {
  const matches = (pattern: string) => sql`regexp_full_match(${value}, ${native.literal(pattern, STRING)})`;
  if (isIntegral(to)) return matches(`-?[0-9]{1,${String(integerRange(to).max).length - 1}}`);
  if (to.kind === "double") return matches("-?[0-9]{1,30}([.][0-9]{1,30})?");
  if (to.kind === "decimal" && wholeDigits(to) > 0) {
    return matches(`-?[0-9]{1,${wholeDigits(to)}}([.][0-9]{0,${to.scale}})?`);
  }
  const isLocal = to.kind === "timestampNtz";
  if (to.kind !== "date" && !isLocal) return undefined;
  const time = isLocal ? `(${TIME_OF_DAY})?` : "";
  const exists = sql`(${value} IS NULL OR TRY_CAST(${value} AS ${native.type(to)}) IS NOT NULL)`;
  return sql`${matches(DAY + time)} AND ${exists}`;
}
