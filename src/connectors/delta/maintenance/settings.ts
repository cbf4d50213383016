import { unclassifiedError } from "../../../errors/query-error.js";
import { isEnabled } from "../../../types/settings.js";
import type { DeltaLog } from "../log/delta-log.js";

const PREFIX = "spark.databricks.delta.";

/** One of the session's `spark.databricks.delta.*` settings. */
export function flagSetting({ context }: DeltaLog, name: string, byDefault: boolean): boolean {
  return isEnabled(context.settings, PREFIX + name, byDefault);
}

export function numberSetting({ context }: DeltaLog, name: string, byDefault: number): number {
  const text = context.settings.overrides[PREFIX + name];
  if (text === undefined) return byDefault;
  if (text.trim() !== "" && Number(text) >= 0) return Number(text);
  throw unclassifiedError("IllegalArgumentException", `${PREFIX}${name} must be a number from 0 up, not '${text}'.`);
}
