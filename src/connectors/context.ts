import type { Executor, RunOptions } from "../execution/executor.js";
import type { Storage } from "../storage/storage.js";
import type { Settings } from "../types/settings.js";

/** What a connector may use, for one statement. */
export interface ConnectorContext {
  readonly settings: Settings;
  readonly executor: Executor;
  readonly run: RunOptions;
  readonly storage: Storage;
  /** Told when Spark's answer is plainly not what the user meant. It drops repeats of a message. */
  warn(message: string): void;
}
