import type { Database, Job } from "../engine/database.js";
import { isInvalidUtf8 } from "../errors/execution-errors.js";
import { Fallback, INVALID_UTF8, INVALID_UTF8_WRITTEN } from "../errors/fallback.js";
import type { Relation, SqlText } from "../plan/plan.js";

/** How the engine writes a relation to files. An attempt that is given up leaves files that the next one replaces. */
export interface Copy {
  /** Makes the statement from a query in parentheses and its columns' names. `binaries` is what `withBinaries` gave. */
  statement(query: string, columns: string[], text: SqlText, binaries?: Relation): string;
  /** The same rows with binaries for strings, since the engine writes no string that is not valid UTF-8. */
  withBinaries(relation: Relation): Relation;
}

export async function copyRows(rows: Relation, copy: Copy, database: Database, job: Job): Promise<void> {
  const binaries = job.fallbacks.has(INVALID_UTF8_WRITTEN) ? copy.withBinaries(rows) : undefined;
  try {
    await database.execute(binaries ?? rows, (...parts) => copy.statement(...parts, binaries), job);
  } catch (error) {
    const isInResult = isInvalidUtf8(error) && job.fallbacks.has(INVALID_UTF8) && !binaries;
    throw isInResult ? new Fallback(INVALID_UTF8_WRITTEN) : error;
  }
}
