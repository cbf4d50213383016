import { once } from "node:events";
import { formatResult, type OutputOptions } from "./output.js";
import type { SqlConnection } from "./sql-connection.js";

const PROGRESS_AFTER_MS = 1000;

/** Runs a statement and prints its result or its error. Tells whether it succeeded. */
export async function runStatement(
  connection: SqlConnection,
  statement: string,
  output: OutputOptions,
  signal: AbortSignal,
): Promise<boolean> {
  const stopProgress = showProgress(() => connection.progress(signal));
  try {
    for await (const text of formatResult(await connection.execute(statement, signal), output)) {
      stopProgress();
      if (!process.stdout.write(text)) await once(process.stdout, "drain", { signal });
    }
    return true;
  } catch (error) {
    stopProgress();
    if (signal.reason !== OUTPUT_CLOSED) console.error(signal.aborted ? "Cancelled." : connection.describe(error));
    return false;
  } finally {
    stopProgress();
  }
}

/** The reason for stopping when nobody reads our output any more, as under `head`. */
export const OUTPUT_CLOSED = new Error("The output was closed.");

/** On a terminal, keeps the time taken and the share done on one line until the returned function is called. */
function showProgress(shareDone: () => Promise<number | undefined>): () => void {
  if (!process.stderr.isTTY) return () => {};
  const clearLine = "\r\x1b[K";
  const started = Date.now();
  let [shown, isStopped] = [false, false];
  const timer = setInterval(async () => {
    const share = await shareDone();
    if (isStopped) return;
    const done = share === undefined ? "" : `, ${Math.min(Math.floor(share * 100), 99)}% done`;
    const seconds = Math.round((Date.now() - started) / 1000);
    shown = true;
    process.stderr.write(`${clearLine}Running for ${seconds} s${done}. Ctrl-C cancels.`);
  }, PROGRESS_AFTER_MS);
  return () => {
    clearInterval(timer);
    if (shown) process.stderr.write(clearLine);
    [shown, isStopped] = [false, true];
  };
}
