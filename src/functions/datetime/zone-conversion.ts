import { STRING, TIMESTAMP, TIMESTAMP_NTZ } from "../../types/data-type.js";
import { exactLong } from "../../types/datetime/overflow.js";
import { fromLocal, isValidZone, toLocal, zoneOf } from "../../types/datetime/zones.js";
import { type Lazy, literalArgument, type ScalarFunction, scalar } from "../definition.js";
import { packedShift } from "./wall-time.js";

function shift(
  convert: (micros: bigint, zone: string) => bigint,
  description: Pick<ScalarFunction, "name" | "doc" | "example">,
): ScalarFunction {
  return scalar({
    ...description,
    params: { timestamp: TIMESTAMP, timezone: STRING },
    returns: TIMESTAMP,
    takes: "lazy",
    foldsNullAt: [0, 1],
    compile(call) {
      const fixed = literalArgument(call, 1);
      // Spark's generated code looks a constant zone up before it computes any timestamp.
      if (typeof fixed === "string" && !call.interpreted) zoneOf(fixed);
      return (timestamp: Lazy<bigint>, timezone: Lazy<string>) => {
        const micros = timestamp();
        const zone = micros === null ? null : timezone();
        return micros === null || zone === null ? null : exactLong(convert(micros, zone));
      };
    },
    packsFirstOnly: true,
    compilePacked(call) {
      const zone = literalArgument(call, 1);
      return typeof zone === "string" && isValidZone(zone) ? packedShift((micros) => convert(micros, zone)) : undefined;
    },
    interpreted: (call) => ({ ...call, interpreted: true }),
  });
}

export const fromUtcTimestamp = shift(toLocal, {
  name: "from_utc_timestamp",
  doc: "Shifts a timestamp by a zone's offset, so that in UTC it reads as the zone's clocks do.",
  example: ["from_utc_timestamp(TIMESTAMP '2024-07-01 12:00:00', 'Europe/Paris')", "2024-07-01 14:00:00"],
});

export const toUtcTimestamp = shift(fromLocal, {
  name: "to_utc_timestamp",
  doc: "The instant at which a zone's clocks show what the timestamp reads in UTC.",
  example: ["to_utc_timestamp(TIMESTAMP '2024-07-01 12:00:00', 'Europe/Paris')", "2024-07-01 10:00:00"],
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
