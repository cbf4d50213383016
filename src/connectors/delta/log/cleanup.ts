import { joinPath } from "../../../storage/paths.js";
import { hasFeature } from "../table/features.js";
import { CLEANS_LOG, LOG_RETENTION } from "../table/properties.js";
import type { DeltaLog } from "./delta-log.js";
import type { Snapshot } from "./snapshot.js";

const DAY = 86_400_000;

/** Deletes the files before the newest checkpoint that is older than the log's retention, counted in whole days. */
export async function deleteExpiredLog(log: DeltaLog, snapshot: Snapshot): Promise<void> {
  if (!snapshot.property(CLEANS_LOG) || hasFeature(snapshot.protocol, "checkpointProtection")) return;
  const { storage } = log.context;
  const cutoff = Math.floor((Date.now() - snapshot.property(LOG_RETENTION)) / DAY) * DAY;
  let firstKept = 0;
  for (const { version } of (await log.list()).checkpoints) {
    const commit = await storage.status(log.commitFile(version));
    if (!commit || Number(commit.modified / 1000n) > cutoff) break;
    firstKept = version;
  }
  if (firstKept === 0) return;
  // Oldest first, so that a crash leaves no gap.
  for (const name of await storage.list(log.logFolder))
    if (/^\d{20}\./.test(name) && Number.parseInt(name, 10) < firstKept)
      await storage.delete(joinPath(log.logFolder, name));
}
