import { DATE, STRING, TIMESTAMP, TIMESTAMP_NTZ } from "../../types/data-type.js";
import { toLocal, wallTimeAt, zoneOf } from "../../types/datetime/zones.js";
import { scalar } from "../definition.js";
import { literal } from "../literal.js";
import { sessionZone } from "./operands.js";

export const currentTimestamp = scalar({
  name: "current_timestamp",
  aliases: ["now"],
  doc: "The instant at which the query started.",
  example: ["current_timestamp() > TIMESTAMP '2024-01-01'", "true"],
  params: {},
  returns: TIMESTAMP,
  compile: (_, clock) => () => clock.now,
});

export const localTimestamp = scalar({
  name: "localtimestamp",
  doc: "What the session's clocks showed when the query started, as a timestamp without zone.",
  example: ["localtimestamp() > TIMESTAMP_NTZ '2024-01-01'", "true"],
  params: {},
  returns: TIMESTAMP_NTZ,
  compile: (call, clock) => () => toLocal(clock.now, call.settings.timeZone),
});

export const currentDate = scalar({
  name: "current_date",
  aliases: ["curdate"],
  display: "current_date",
  doc: "The date in the session's zone when the query started.",
  example: ["current_date() = date(current_timestamp())", "true"],
  params: {},
  returns: DATE,
  compile: (call, clock) => () => wallTimeAt(clock.now, sessionZone(call)).days,
});

export const currentTimezone = scalar({
  name: "current_timezone",
  doc: "The session's time zone.",
  example: ["current_timezone()", "UTC"],
  params: {},
  returns: STRING,
  folds: "late",
  rewrite: (_, { settings }) => literal(zoneOf(settings.timeZone).id, STRING),
});
