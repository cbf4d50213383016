import { dateTimeError } from "../../errors/query-error.js";
import type { Call, Expression } from "../../plan/expression.js";
import { acceptedSql, implicitCastTarget } from "../../types/coercion.js";
import {
  DATE,
  type DataType,
  isNumeric,
  isTimestamp,
  LONG,
  STRING,
  TIMESTAMP,
  TIMESTAMP_NTZ,
} from "../../types/data-type.js";
import { UNIT_MICROS } from "../../types/datetime/micros.js";
import { exactLong } from "../../types/datetime/overflow.js";
import { startOfDay, wallTimeAt } from "../../types/datetime/zones.js";
import { type CallBinder, type Lazy, literalCheck, type ScalarFunction, scalar } from "../definition.js";
import { optional, uncast, withDefault } from "../parameters.js";
import { sql } from "../sql.js";
import { isOrdinaryTimestamp, nativeIf } from "./native-calendar.js";
import { lowerParsing } from "./native-patterns.js";
import { nullableUnlessAnsi, sessionZone } from "./operands.js";
import { DEFAULT_PATTERN, parsers } from "./parser-policy.js";

const SOURCES = [STRING, DATE, TIMESTAMP, TIMESTAMP_NTZ];

type Source = string | number | bigint;

function parsersFor({ type, settings }: Call) {
  return parsers(type.kind === "timestampNtz" ? "timestampNtz" : "timestamp", settings);
}

const checkLiterals = literalCheck(
  1,
  (pattern, call) => call.args[0].type.kind === "string" && parsersFor(call)(pattern),
);

/** Only text uses the pattern: a date or timestamp passes through, even beside a NULL one. */
function reader(
  call: Call,
  isStrict: boolean,
  tryForm: string,
): (source: Lazy<Source>, pattern: Lazy<string>) => bigint | null {
  const zone = sessionZone(call);
  const parserOf = parsersFor(call);
  const checkPattern = checksAsZoned(call) ? parsers("timestamp", call.settings) : undefined;
  return (computeSource, computePattern) => {
    const source = computeSource();
    if (typeof source === "number") return exactLong(startOfDay(source, zone));
    if (typeof source !== "string") return source;
    const pattern = computePattern();
    if (pattern !== null) checkPattern?.(pattern);
    const instant = pattern === null ? null : parserOf(pattern)(source);
    if (instant !== undefined || !isStrict) return instant ?? null;
    const message = `Text '${source}' could not be parsed with the pattern '${pattern}'`;
    const detail = `${message}. ${tryForm} gives NULL instead.`;
    throw dateTimeError("CANNOT_PARSE_TIMESTAMP", detail, { message, func: `\`${tryForm}\`` });
  };
}

/** Spark's generated code reports a bad pattern from a column as it does for a timestamp with a zone. */
function checksAsZoned({ type, args: [, pattern], interpreted }: Call): boolean {
  return type.kind === "timestampNtz" && !interpreted && pattern?.kind !== "literal";
}

/** With no type, `spark.sql.timestampType` decides. */
function conversion(name: string, what: string, type?: DataType): ScalarFunction {
  const isTry = name.startsWith("try_");
  const isDate = type?.kind === "date";
  const targetOf = ({ settings }: CallBinder) => type ?? settings.timestampType;
  return scalar({
    name,
    doc: `Reads ${what} with one of Java's datetime patterns, or with none as a cast does. Text that does not fit ${isTry ? "gives NULL" : "fails in ANSI mode and gives NULL otherwise"}.`,
    example: [`${name}('29/02/2024', 'dd/MM/yyyy')`, isDate ? "2024-02-29" : "2024-02-29 00:00:00"],
    params: { source: "any", format: optional(STRING) },
    coerce: ([source, ...format], binder) => [
      asSource(source, format.length === 0, targetOf(binder), binder),
      ...format,
    ],
    rewrite: ([source, format], binder) =>
      format ? undefined : binder.cast(source, targetOf(binder), isTry ? "legacy" : undefined),
    returns: (_, binder) => targetOf(binder),
    nullable: isTry || nullableUnlessAnsi,
    takes: "lazy",
    folds: "replaced",
    checkLiterals,
    compile(call) {
      const read = reader(call, !isTry && call.settings.ansi, isDate ? "try_to_date" : "try_to_timestamp");
      if (!isDate) return read;
      const zone = sessionZone(call);
      return (source: Lazy<Source>, pattern: Lazy<string>) => {
        const instant = read(source, pattern);
        return instant === null ? null : wallTimeAt(instant, zone).days;
      };
    },
    interpreted: (call) => (checksAsZoned(call) ? { ...call, interpreted: true } : undefined),
    lower: ([text], call, native) => lowerParsing(text, call, native, (local, instant) => (isDate ? local : instant())),
  });
}

/** For an instant a number counts seconds since 1970, and takes no pattern. For the other types it is read as text. */
function asSource(source: Expression, isCast: boolean, target: DataType, binder: CallBinder): Expression {
  const accepted = target.kind === "timestamp" ? [...SOURCES, "numeric" as const] : SOURCES;
  const type = implicitCastTarget(source.type, accepted, binder.settings.ansi);
  if (!type || (isNumeric(type) && !isCast)) throw binder.unexpectedType(0, acceptedSql(isCast ? accepted : SOURCES));
  return binder.cast(source, type);
}

export const toDate = conversion("to_date", "a date", DATE);
export const tryToDate = conversion("try_to_date", "a date", DATE);
export const toTimestamp = conversion("to_timestamp", "a timestamp");
export const tryToTimestamp = conversion("try_to_timestamp", "a timestamp");
export const toTimestampLtz = conversion("to_timestamp_ltz", "an instant", TIMESTAMP);
export const toTimestampNtz = conversion("to_timestamp_ntz", "a timestamp without zone", TIMESTAMP_NTZ);

function secondsReader(name: string, doc: string): ScalarFunction {
  return scalar({
    name,
    doc,
    example: [`${name}('1970-01-02', 'yyyy-MM-dd')`, "86400"],
    params: { source: uncast(SOURCES), format: withDefault(uncast(STRING), DEFAULT_PATTERN, STRING) },
    returns: LONG,
    nullable: nullableUnlessAnsi,
    takes: "lazy",
    checkLiterals,
    compile(call) {
      const read = reader(call, call.settings.ansi, "try_to_timestamp");
      return (source: Lazy<Source>, pattern: Lazy<string>) => {
        const instant = read(source, pattern);
        return instant === null ? null : instant / UNIT_MICROS.second;
      };
    },
    lower: ([source], call, native) =>
      isTimestamp(call.args[0].type) && call.args[1].kind === "literal"
        ? nativeIf([isOrdinaryTimestamp(source)], sql`epoch_us(${source}) // 1000000`, call, native)
        : lowerParsing(source, call, native, (_local, instant) => sql`epoch_us(${instant()}) // 1000000`),
  });
}

export const toUnixTimestamp = secondsReader(
  "to_unix_timestamp",
  "The seconds from the start of 1970 in UTC to a date, a timestamp, or text in one of Java's datetime patterns.",
);

export const unixTimestamp = scalar({
  ...secondsReader("unix_timestamp", "As to_unix_timestamp. With no argument it gives the start of the query."),
  redirect: (args, binder) =>
    args.length === 0 ? binder.call("unix_timestamp", binder.call("current_timestamp")) : undefined,
});
