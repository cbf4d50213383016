import { analysisError, illegalArgumentError, unclassifiedError } from "../../../errors/query-error.js";
import type { Options } from "../../../plan/relation-node.js";
import { parseTimestamp } from "../../../types/datetime/text.js";
import type { ConnectorContext } from "../../context.js";
import { versionAsOf } from "../log/commit-times.js";
import { DeltaLog } from "../log/delta-log.js";
import type { Snapshot } from "../log/snapshot.js";

/** The snapshot that `versionAsOf` or `timestampAsOf` asks for, if either is given. */
export async function pastSnapshot(log: DeltaLog, options: Options): Promise<Snapshot | undefined> {
  const { versionasof: version, timestampasof: timestamp } = options;
  if (version !== undefined && timestamp !== undefined)
    throw illegalArgumentError("DELTA_ONEOF_IN_TIMETRAVEL", "Give either versionAsOf or timestampAsOf, not both.");
  if (version !== undefined) {
    if (/^[+-]?\d+$/.test(version)) return log.snapshotAt(Number(version));
    throw unclassifiedError("IllegalArgumentException", `A Delta version is a whole number, not '${version}'.`);
  }
  return timestamp === undefined ? undefined : log.snapshotAt(await versionAsOf(log, instantOf(timestamp, log)));
}

/** An option's timestamp, in microseconds. */
export function instantOf(timestamp: string, log: DeltaLog): bigint {
  const instant = parseTimestamp(timestamp, log.context.settings.timeZone);
  if (instant !== undefined) return instant;
  throw analysisError("DELTA_TIMESTAMP_INVALID", `'${timestamp}' is not a timestamp.`, { expr: `'${timestamp}'` });
}

/** A path may end in `@v3` or `@20240601130000000`, unless there is a table of that very name. */
export async function withoutVersionSuffix(path: string, options: Options, context: ConnectorContext) {
  const [, base, version, digits] = /^(.+)@(?:[vV](\d+)|(\d{17}))$/s.exec(path) ?? [];
  if (!base || (await new DeltaLog(path, context).list()).latest !== undefined) return { path, options };
  if (options.versionasof !== undefined || options.timestampasof !== undefined)
    throw analysisError("DELTA_UNSUPPORTED_TIME_TRAVEL_MULTIPLE_FORMATS", "The path names a version already.");
  const timestamp = digits?.replace(/(....)(..)(..)(..)(..)(..)/, "$1-$2-$3 $4:$5:$6.");
  return { path: base, options: { ...options, versionasof: version, timestampasof: timestamp } };
}
