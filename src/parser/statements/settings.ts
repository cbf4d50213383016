import { parseError } from "../../errors/query-error.js";
import type { Command } from "../../plan/command.js";
import { formatOffset, hostZone, MAX_OFFSET_SECONDS } from "../../types/datetime/zones.js";
import type { Cursor } from "../cursor.js";
import { atInterval, intervalLiteral } from "../intervals.js";
import { endsItem } from "../keywords.js";
import { atName } from "../names.js";
import { atString, stringLiteral } from "../strings.js";
import { pathElements, setCatalog } from "./databases.js";
import { setVariables } from "./variables.js";

const TIME_ZONE = "spark.sql.session.timeZone";
const KEY = /^(?:`((?:[^`]|``)+)`|([\w\\.:]+))\s*/;

export function set(cursor: Cursor): Command {
  if (cursor.accept("TIME", "ZONE")) return setTimeZone(cursor);
  const namesSetting = endsItem(cursor, 1) || ["=", "."].includes(cursor.peek(1).key);
  if (!namesSetting && cursor.accept("CATALOG")) return setCatalog(cursor);
  if (cursor.accept("PATH", "=")) return { kind: "setPath", elements: pathElements(cursor) };
  const startsAssignment = atName(cursor, 1) || (cursor.peek(1).key === "(" && atName(cursor, 2));
  if (startsAssignment && cursor.acceptAny("VARIABLE", "VAR")) return setVariables(cursor);
  const text = remainingText(cursor);
  if (text === "" || text === "-v") return { kind: "showConfig", key: text || undefined };
  const { key, rest } = leadingKey(text);
  if (key && rest === "") return { kind: "showConfig", key };
  const value = rest.slice(1).trim();
  const isQuoted = /^`(?:[^`]|``)*`$/.test(value);
  if (!key || !rest.startsWith("=") || (!isQuoted && value.includes(";"))) {
    throw parseError(
      "INVALID_SET_SYNTAX",
      "Write SET, SET key or SET key=value, with an unusual key or value in back quotes.",
    );
  }
  return { kind: "setConfig", key, value: isQuoted ? unquoted(value.slice(1, -1)) : value };
}

export function reset(cursor: Cursor): Command {
  const { key, rest } = leadingKey(remainingText(cursor));
  if (rest === "") return { kind: "resetConfig", key };
  throw parseError("INVALID_RESET_COMMAND_FORMAT", "Write RESET or RESET key, with an unusual key in back quotes.");
}

function leadingKey(text: string): { key?: string; rest: string } {
  const match = KEY.exec(text);
  return match ? { key: match[2] ?? unquoted(match[1]), rest: text.slice(match[0].length) } : { rest: text };
}

function unquoted(text: string): string {
  return text.replaceAll("``", "`");
}

/** Takes the rest of the statement as it is written, since keys and values follow no grammar. */
export function remainingText(cursor: Cursor): string {
  const first = cursor.peek();
  let end = cursor.tokens.length - 1;
  while (end > cursor.index && cursor.tokens[end - 1].key === ";") end--;
  if (end === cursor.index) return "";
  cursor.index = end;
  return cursor.text.slice(first.start, cursor.peek().start).trim();
}

function setTimeZone(cursor: Cursor): Command {
  if (cursor.accept("LOCAL")) return { kind: "setConfig", key: TIME_ZONE, value: hostZone() };
  if (atString(cursor)) return { kind: "setConfig", key: TIME_ZONE, value: stringLiteral(cursor) };
  if (!atInterval(cursor))
    throw parseError("_LEGACY_ERROR_TEMP_0045", "A time zone is a string, an interval or LOCAL.");
  const interval = intervalLiteral(cursor);
  const seconds =
    interval.kind === "literal" && typeof interval.value === "bigint" ? Number(interval.value) / 1e6 : Number.NaN;
  if (Number.isInteger(seconds) && Math.abs(seconds) <= MAX_OFFSET_SECONDS) {
    return { kind: "setConfig", key: TIME_ZONE, value: seconds === 0 ? "Z" : formatOffset(seconds) };
  }
  const detail = "A time zone's offset is a whole number of seconds, and at most 18 hours.";
  throw parseError("INVALID_INTERVAL_FORMAT.TIMEZONE_INTERVAL_OUT_OF_RANGE", detail, {
    input: String(Math.trunc(seconds / 3600)),
  });
}
