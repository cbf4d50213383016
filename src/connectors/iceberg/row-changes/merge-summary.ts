import type { Properties } from "../../../plan/command-parts.js";
import type { ChangedRows, ResolvedRowChange } from "../../row-level.js";
import { type ContentFile, total } from "../manifests/content-file.js";

/** The counts that Spark adds to a MERGE's snapshot. To Spark, one that only inserts is an append, and has none. */
export function mergeSummary(
  { operation, actions }: ResolvedRowChange,
  { counts }: ChangedRows,
  written: readonly ContentFile[],
): Properties {
  if (operation !== "MERGE" || actions.every(({ action }) => action === "insert")) return {};
  const count = (action: string, rows?: string) =>
    counts.reduce(
      (sum, each, i) =>
        sum + (actions[i].action === action && (rows ?? actions[i].rows) === actions[i].rows ? each : 0),
      0,
    );
  const rowsThatWere = {
    copied: total(written, "records") - count("insert") - count("update"),
    inserted: count("insert"),
    updated: count("update"),
    deleted: count("delete"),
    "matched-updated": count("update", "matched"),
    "matched-deleted": count("delete", "matched"),
    "not-matched-by-source-updated": count("update", "notMatchedBySource"),
    "not-matched-by-source-deleted": count("delete", "notMatchedBySource"),
  };
  return Object.fromEntries(
    Object.entries(rowsThatWere).map(([what, rows]) => [`spark.merge-into.num-target-rows-${what}`, String(rows)]),
  );
}
