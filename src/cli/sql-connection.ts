import type { Batch } from "../types/batch.js";
import type { Field } from "../types/data-type.js";
import type { Settings } from "../types/settings.js";

export interface SqlResult {
  readonly fields: readonly Field[];
  readonly batches: AsyncIterable<Batch>;
  /** How to print it: timestamps are shown in the session's zone. */
  readonly settings: Settings;
}

/** A session that `emberline sql` sends statements to, in this process or on a server. */
export interface SqlConnection {
  execute(statement: string, signal: AbortSignal): Promise<SqlResult>;
  /** How far the statement with this signal is, from 0 to 1, where that is known. */
  progress(signal: AbortSignal): Promise<number | undefined>;
  /** The names in a folder that start so, with a slash after each folder's. A server has no way to list its own. */
  namesIn?(folder: string, start: string): Promise<string[]>;
  /** What to print for an error that `execute` or its batches threw. */
  describe(error: unknown): string;
  close(): Promise<void>;
}
