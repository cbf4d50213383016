import type { Executor, RunOptions } from "../../execution/executor.js";
import type { Storage } from "../../storage/storage.js";
import type { Settings } from "../../types/settings.js";

/** What reading and writing files may use. */
export interface FileContext {
  readonly settings: Settings;
  readonly executor: Executor;
  readonly run: RunOptions;
  readonly storage: Storage;
  /** Told when Spark's answer for a file is plainly not what the user meant. It drops repeats of a message. */
  warn(message: string): void;
}
