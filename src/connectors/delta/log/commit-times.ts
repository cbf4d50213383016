import { analysisError } from "../../../errors/query-error.js";
import { formatTimestamp } from "../../../types/datetime/text.js";
import { IN_COMMIT_TIMESTAMPS, IN_COMMIT_TIMESTAMPS_SINCE } from "../table/properties.js";
import type { DeltaLog } from "./delta-log.js";
import { earliestVersion } from "./listing.js";

export interface CommitTime {
  readonly version: number;
  /** Milliseconds since 1970. */
  readonly timestamp: number;
}

/**
 * When each commit in the log was made, oldest first. That is its file's time, moved on where needed so that times
 * rise, or the time that it states if the table has in-commit timestamps.
 */
export async function commitTimes(log: DeltaLog): Promise<CommitTime[]> {
  const snapshot = await log.requireLatest();
  const statedSince = snapshot.property(IN_COMMIT_TIMESTAMPS)
    ? snapshot.property(IN_COMMIT_TIMESTAMPS_SINCE)
    : Infinity;
  const files = await log.context.storage.listFiles(log.logFolder, (name) => !/^\d{20}\.json$/.test(name));
  const times: CommitTime[] = [];
  for (const { path, modified } of files) {
    const version = Number.parseInt(path.slice(-25), 10);
    const stated = version >= statedSince ? (await log.readCommit(version)).commitInfo?.inCommitTimestamp : undefined;
    const earliest = (times.at(-1)?.timestamp ?? -Infinity) + 1;
    times.push({ version, timestamp: stated ?? Math.max(Number(modified / 1000n), earliest) });
  }
  return times;
}

/** The last version that was committed at or before an instant, in microseconds. */
export async function versionAsOf(log: DeltaLog, instant: bigint): Promise<number> {
  const earliest = earliestVersion(await log.list());
  const times = (await commitTimes(log)).filter(({ version }) => version >= earliest);
  const micros = ({ timestamp }: CommitTime) => BigInt(timestamp) * 1000n;
  const text = (value: bigint) => formatTimestamp(value, log.context.settings.timeZone);
  const found = times.findLast((time) => micros(time) <= instant);
  if (!found) {
    const commitTs = times[0] ? text(micros(times[0])) : "";
    const detail = `${text(instant)} is before the table's earliest version, of ${commitTs}.`;
    const parameters = { userTimestamp: text(instant), commitTs, timestampString: commitTs.slice(0, 19) };
    throw analysisError("DELTA_TIMESTAMP_EARLIER_THAN_COMMIT_RETENTION", detail, parameters);
  }
  if (found !== times.at(-1) || instant < micros(found) + 1000n) return found.version;
  const last = text(micros(found));
  const parameters = {
    providedTimestamp: text(instant),
    lastCommitTimestamp: last,
    maximumTimestamp: last.slice(0, 19),
  };
  const detail = `${text(instant)} is after the table's latest version, of ${last}.`;
  throw analysisError("DELTA_TIMESTAMP_GREATER_THAN_COMMIT", detail, parameters);
}
