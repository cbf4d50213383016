import { createContext, Script } from "node:vm";

/** The share of its time that work must really have had before it counts as too slow. */
const FAIR_SHARE = 0.75;

let sandbox: { script: Script; context: { work?: () => unknown } } | undefined;

/**
 * Throws `tooSlow` once work has used this much processor time. If the server was paused, or a busy machine withheld the
 * time, work that `isRepeatable` starts again with longer to go.
 */
export function withinProcessorTime<T>(
  milliseconds: number,
  work: () => T,
  isRepeatable: boolean,
  tooSlow: () => Error,
): T {
  // A script's timeout is the one way to stop running JavaScript, a regular expression included, from its own thread.
  sandbox ??= { script: new Script("work()"), context: createContext({}) };
  for (let timeout = milliseconds; ; timeout *= 2) {
    const start = process.cpuUsage();
    sandbox.context.work = work;
    try {
      return sandbox.script.runInContext(sandbox.context, { timeout, displayErrors: false });
    } catch (error) {
      if (!isTimeout(error)) throw error;
    } finally {
      sandbox.context.work = undefined;
    }
    const { user, system } = process.cpuUsage(start);
    if (!isRepeatable || (user + system) / 1000 >= milliseconds * FAIR_SHARE) throw tooSlow();
  }
}

function isTimeout(error: unknown): boolean {
  return (
    typeof error === "object" && error !== null && "code" in error && error.code === "ERR_SCRIPT_EXECUTION_TIMEOUT"
  );
}
