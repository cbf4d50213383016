import type { Call } from "../../plan/expression.js";
import { LONG, STRING, TIMESTAMP } from "../../types/data-type.js";
import { UNIT_MICROS } from "../../types/datetime/micros.js";
import { literalCheck, scalar } from "../definition.js";
import { withDefault } from "../parameters.js";
import { toJavaString } from "../text/characters.js";
import { atSeconds, isOrdinarySeconds, isOrdinaryTimestamp } from "./native-calendar.js";
import { lowerFormatting } from "./native-patterns.js";
import { DEFAULT_PATTERN, formatters } from "./parser-policy.js";

function formatter({ settings }: Call): (instant: bigint, pattern: string) => string {
  const formatterOf = formatters(settings);
  return (instant, pattern) => formatterOf(toJavaString(pattern))(instant);
}

const checkLiterals = literalCheck(1, (pattern, { settings }) => formatters(settings)(pattern));

export const dateFormat = scalar({
  name: "date_format",
  doc: "Prints a timestamp in the session's zone with one of Java's datetime patterns.",
  example: ["date_format(DATE '2024-02-29', 'EEE d MMM yyyy')", "Thu 29 Feb 2024"],
  params: { timestamp: TIMESTAMP, format: STRING },
  returns: STRING,
  checkLiterals,
  compile: formatter,
  lower: ([timestamp], call, native) => lowerFormatting(timestamp, isOrdinaryTimestamp(timestamp), call, native),
});

export const fromUnixtime = scalar({
  name: "from_unixtime",
  doc: "Prints the instant a number of seconds after the start of 1970 in UTC, as date_format does.",
  example: ["from_unixtime(86400)", "1970-01-02 00:00:00"],
  params: { seconds: LONG, format: withDefault(STRING, DEFAULT_PATTERN, STRING) },
  returns: STRING,
  nullable: true,
  checkLiterals,
  compile(call) {
    const format = formatter(call);
    return (seconds: bigint, pattern: string) => format(BigInt.asIntN(64, seconds * UNIT_MICROS.second), pattern);
  },
  lower: ([seconds], call, native) => lowerFormatting(atSeconds(seconds), isOrdinarySeconds(seconds), call, native),
});
