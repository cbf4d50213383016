import { lstatSync, mkdtempSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "vitest";

export const isWindows = process.platform === "win32";

/** For a test of what Windows lacks: signals, pseudo-terminals, `sh`, or time zones in `TZ`. */
export const posixTest = test.skipIf(isWindows);

/** Windows lets only some users make symbolic links, and Wine says that it has made one when it has not. */
function makesLinks() {
  const folder = mkdtempSync(join(tmpdir(), "emberline-test-"));
  try {
    symlinkSync(folder, join(folder, "link"));
    return lstatSync(join(folder, "link")).isSymbolicLink();
  } catch {
    return false;
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export const linkTest = test.skipIf(isWindows && !makesLinks());

/** On Windows a process that kills itself ends with status 1 and no signal. */
export const signalOf = (code, signal) => (isWindows && code === 1 ? "SIGKILL" : signal);
