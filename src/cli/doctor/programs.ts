// Each check runs in a process of its own, so that even a crash of native code can be reported.
import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";

export const COMMAND = fileURLToPath(new URL("emberline.cjs", import.meta.url));

const TIMEOUT_SECONDS = 180;
const SHOWN_LINES = 8;

/** What a program printed. It gets none of our variables, which could lead it to a user's warehouse or another server. */
export function outputOf(program: string, args: readonly string[]): string {
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith("EMBERLINE_")));
  const options = { env, timeout: TIMEOUT_SECONDS * 1000, windowsHide: true };
  const { error, status, signal, stdout, stderr } = spawnSync(program, args, { ...options, encoding: "utf8" });
  if (error?.message.includes("ETIMEDOUT")) throw new Error(`It did not finish in ${TIMEOUT_SECONDS} seconds.`);
  if (error) throw new Error(`${program} could not be started (${error.message}).`);
  if (status === 0) return stdout.trim();
  const lines = stderr.split(/\r?\n/).filter((line) => line.trim() && !/^\s+at /.test(line));
  throw new Error(lines.slice(-SHOWN_LINES).join("\n") || `It ended with ${signal ?? `status ${status}`}.`);
}

export function emberline(...args: string[]): string {
  return outputOf(process.execPath, [COMMAND, ...args]);
}
