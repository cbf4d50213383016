import { readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { cache, must } from "./tools.js";

/** A command that is run in the checkout's root, and passes if it exits with 0. */
export interface Check {
  readonly command: string[];
  readonly env?: object;
  readonly cwd?: string;
}

export const CLASSIC_SUITES = {
  example: ["examples/pytest", "--emberline"],
  classic: ["python/classic_tests", "--emberline"],
};

/** With -I, Python cannot import the checkout's copy of the package in place of the installed one. */
export function pytest(interpreter: string[], suite: string[], env = {}): Check {
  const flags = ["-q", "--tb=short", "--disable-warnings", "-p", "no:cacheprovider", "-o", "faulthandler_timeout=200"];
  return { command: [...interpreter, "-I", "-m", "pytest", ...flags, ...suite], env };
}

/** Builds a package from the checkout as it stands. `kind` is as for `npm run wheels`. */
export function ownWheel(kind: string): string {
  const folder = join(cache, "packages", kind);
  rmSync(folder, { recursive: true, force: true });
  must(process.execPath, ["scripts/wheels.mjs", folder, kind]);
  return join(folder, readdirSync(folder)[0]);
}
