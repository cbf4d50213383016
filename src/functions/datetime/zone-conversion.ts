import { STRING, TIMESTAMP, TIMESTAMP_NTZ } from "../../types/data-type.js";
import { exactLong } from "../../types/datetime/overflow.js";
import { fromLocal, toLocal, zoneOf } from "../../types/datetime/zones.js";
import { literalCheck, scalar } from "../definition.js";

export const fromUtcTimestamp = scalar({
  name: "from_utc_timestamp",
  doc: "Shifts a timestamp by a zone's offset, so that in UTC it reads as the zone's clocks do.",
  example: ["from_utc_timestamp(TIMESTAMP '2024-07-01 12:00:00', 'Europe/Paris')", "2024-07-01 14:00:00"],
  params: { timestamp: TIMESTAMP, timezone: STRING },
  returns: TIMESTAMP,
  checkLiterals: literalCheck(1, zoneOf),
  evaluate: (instant: bigint, zone: string) => exactLong(toLocal(instant, zone)),
});

export const toUtcTimestamp = scalar({
  name: "to_utc_timestamp",
  doc: "The instant at which a zone's clocks show what the timestamp reads in UTC.",
  example: ["to_utc_timestamp(TIMESTAMP '2024-07-01 12:00:00', 'Europe/Paris')", "2024-07-01 10:00:00"],
  params: { timestamp: TIMESTAMP, timezone: STRING },
  returns: TIMESTAMP,
  checkLiterals: literalCheck(1, zoneOf),
  evaluate: (local: bigint, zone: string) => exactLong(fromLocal(local, zone)),
});

export const convertTimezone = scalar({
  name: "convert_timezone",
  doc: "What one zone's clocks show when another's show the timestamp. With two arguments the source is the session's.",
  example: ["convert_timezone('Europe/Paris', 'Asia/Tokyo', TIMESTAMP_NTZ '2024-07-01 12:00')", "2024-07-01 19:00:00"],
  redirect: (args, binder) =>
    args.length === 2
      ? binder.call("convert_timezone", { ...binder.call("current_timezone"), folds: "late" }, ...args)
      : undefined,
  params: { sourceTz: STRING, targetTz: STRING, sourceTs: TIMESTAMP_NTZ },
  returns: TIMESTAMP_NTZ,
  evaluate: (source: string, target: string, local: bigint) => exactLong(toLocal(fromLocal(local, source), target)),
});
