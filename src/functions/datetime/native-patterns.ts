import type { Call } from "../../plan/expression.js";
import { STRING } from "../../types/data-type.js";
import { PATTERN_PIECE } from "../../types/datetime/pattern/tokens.js";
import { parserPolicy } from "../../types/datetime/patterns.js";
import { UTC } from "../../types/datetime/zones.js";
import { literalArgument, type ScalarLowering } from "../definition.js";
import { type Sql, sql } from "../sql.js";
import { instantSql, isOrdinaryTimestamp, nativeIf, wallTimeSql } from "./native-calendar.js";
import { sessionZone } from "./operands.js";

/** The pieces of Java's patterns that DuckDB prints alike. */
const PIECES = new Map([
  ...Object.entries({ yyyy: "%Y", MM: "%m", dd: "%d", HH: "%H", mm: "%M", ss: "%S", SSS: "%g", "'T'": "T" }),
  ...Object.entries({ yy: "%y", M: "%-m", MMM: "%b", MMMM: "%B", d: "%-d", E: "%a", EEE: "%a", EEEE: "%A" }),
  ...Object.entries({ H: "%-H", h: "%-I", hh: "%I", a: "%p" }),
  ...[..." -/:._,"].map((separator) => [separator, separator] as const),
]);

/** DuckDB's format for the call's second argument, if that is a constant made of those pieces alone. */
function engineFormat(call: Call): string | undefined {
  const pattern = literalArgument(call, 1);
  if (typeof pattern !== "string" || parserPolicy(call.settings) === "LEGACY") return undefined;
  const pieces = pattern.match(PATTERN_PIECE)?.map((piece) => PIECES.get(piece));
  return pieces?.includes(undefined) ? undefined : pieces?.join("");
}

export function lowerFormatting(timestamp: Sql, isOrdinary: Sql, call: Call, native: ScalarLowering): Sql | undefined {
  const format = engineFormat(call);
  if (!format) return undefined;
  const text = sql`strftime(${wallTimeSql(timestamp, sessionZone(call), native)}, ${native.literal(format, STRING)})`;
  return nativeIf([isOrdinary], text, call, native);
}

/** DuckDB's reader is more lenient than Java's, so it is trusted only with text that it prints back unchanged. */
export function lowerParsing(
  text: Sql,
  call: Call,
  native: ScalarLowering,
  result: (local: Sql, instant: () => Sql) => Sql,
): Sql | undefined {
  const format = engineFormat(call);
  const zone = call.type.kind === "timestampNtz" ? UTC : sessionZone(call);
  // The two fill in a missing year differently, and Java wants the larger fields of any time.
  const isComplete = format && /^(?:%[Ymd][^%]?){3}(?:.?%H(?:.?%M(?:.?%S(?:\.%g)?)?)?)?$/.test(format);
  if (!isComplete || !["%Y", "%m", "%d"].every((piece) => format.includes(piece))) return undefined;
  // A day that a zone skips is read as the next.
  if (call.args[0].type.kind !== "string" || (call.type.kind === "date" && zone.fixedOffset === undefined))
    return undefined;
  const formatSql = native.literal(format, STRING);
  const local = sql`try_strptime(${text}, ${formatSql})`;
  const agrees = sql`coalesce(${isOrdinaryTimestamp(local)} AND strftime(${local}, ${formatSql}) = ${text}, ${text} IS NULL)`;
  return nativeIf(
    [agrees],
    result(local, () => instantSql(local, zone, native)),
    call,
    native,
  );
}
