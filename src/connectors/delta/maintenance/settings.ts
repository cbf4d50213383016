import { unclassifiedError } from "../../../errors/query-error.js";
import type { DeltaLog } from "../log/delta-log.js";

const PREFIX = "spark.databricks.delta.";

/** One of the session's `spark.databricks.delta.*` settings. */
export function flagSetting({ context }: DeltaLog, name: string, byDefault: boolean): boolean {
  const text = context.settings.overrides[PREFIX + name]?.trim().toLowerCase();
  if (text === undefined) return byDefault;
  if (text === "true" || text === "false") return text === "true";
  throw unclassifiedError("IllegalArgumentException", `${PREFIX}${name} must be true or false, not '${text}'.`);
}

export function numberSetting({ context }: DeltaLog, name: string, byDefault: number): number {
  const text = context.settings.overrides[PREFIX + name];
  if (text === undefined) return byDefault;
  if (text.trim() !== "" && Number(text) >= 0) return Number(text);
  throw unclassifiedError("IllegalArgumentException", `${PREFIX}${name} must be a number from 0 up, not '${text}'.`);
}
