import { analysisError, illegalArgumentError } from "../../../errors/query-error.js";
import type { Options } from "../../../plan/relation-node.js";
import { isEnabled } from "../../../types/settings.js";
import { commitTimes, versionAsOf } from "../log/commit-times.js";
import type { DeltaLog } from "../log/delta-log.js";
import { instantOf } from "../read/time-travel.js";

const ALLOWS_OUT_OF_RANGE = "spark.databricks.delta.changeDataFeed.timestampOutOfRange.enabled";

/** The first version that was committed at or after an instant. */
export async function versionSince(log: DeltaLog, instant: bigint): Promise<number> {
  const times = await commitTimes(log);
  const first = times.find(({ timestamp }) => BigInt(timestamp) >= instant / 1000n);
  if (first) return first.version;
  // For an instant after the last commit this fails, with Delta's error.
  return 1 + (allowsOutOfRange(log) ? times[times.length - 1].version : await versionAsOf(log, instant));
}

function allowsOutOfRange(log: DeltaLog): boolean {
  return isEnabled(log.context.settings, ALLOWS_OUT_OF_RANGE);
}

/** The versions whose changes a batch query asks for, both included. With `end` before `start` there are none. */
export async function changeRange(
  log: DeltaLog,
  latest: number,
  options: Options,
): Promise<{ start: number; end?: number }> {
  const [from, to] = [bound(log, options, "starting"), bound(log, options, "ending")];
  if (from === undefined)
    throw analysisError("DELTA_NO_START_FOR_CDC_READ", "The change feed needs startingVersion or startingTimestamp.");
  const start = typeof from === "number" ? from : await versionSince(log, from);
  const end = typeof to === "bigint" ? await versionUntil(log, to, latest) : to;
  if (start > latest) {
    if (allowsOutOfRange(log)) return { start, end: latest };
    const detail = `The changes cannot start at version ${start}, since the table's last is ${latest}.`;
    throw illegalArgumentError("DELTA_CDC_START_VERSION_AFTER_LATEST", detail, {
      start: String(start),
      latest: String(latest),
    });
  }
  const isBetweenCommits = typeof from === "bigint" && typeof to === "bigint" && from <= to;
  if (end === undefined || end >= start || isBetweenCommits) return { start, end };
  const detail = `The changes cannot end at version ${end}, which is before their start at ${start}.`;
  throw illegalArgumentError("DELTA_INVALID_CDC_RANGE", detail, { start: String(start), end: String(end) });
}

async function versionUntil(log: DeltaLog, instant: bigint, latest: number): Promise<number> {
  const isLate = allowsOutOfRange(log) && (await versionSince(log, instant)) > latest;
  return isLate ? latest : versionAsOf(log, instant);
}

/** A version, or an instant in microseconds. */
function bound(log: DeltaLog, options: Options, startingOrEnding: string): number | bigint | undefined {
  const [version, timestamp] = [options[`${startingOrEnding}version`], options[`${startingOrEnding}timestamp`]];
  if (version === undefined) return timestamp === undefined ? undefined : instantOf(timestamp, log);
  if (timestamp !== undefined) {
    const detail = `Give either ${startingOrEnding}Version or ${startingOrEnding}Timestamp, not both.`;
    throw analysisError("DELTA_MULTIPLE_CDC_BOUNDARY", detail, { startingOrEnding });
  }
  if (/^[+-]?\d+$/.test(version)) return Number(version);
  throw analysisError("DELTA_VERSION_INVALID", `A version is a whole number, not '${version}'.`, { version });
}
