// Windows will not rename or delete what another program has open, and a virus scanner opens each new file for a moment.
import fs from "node:fs";
import { errorCode, fileError, messageOf } from "../errors.js";
import { IS_WINDOWS } from "../windows-paths.js";

const PAUSES_MS = [5, 20, 50, 125, 300, 500, 1000];

/** Blocks between attempts, since the renames of a commit must not be interleaved with other work. */
function whenFree(change: () => void): void {
  for (let attempt = 0; ; attempt++) {
    try {
      change();
      return;
    } catch (error) {
      const code = errorCode(error) ?? "";
      if (!IS_WINDOWS || !["EPERM", "EACCES", "EBUSY"].includes(code)) throw error;
      if (attempt === PAUSES_MS.length)
        throw Object.assign(new Error(`${messageOf(error)}. Another program may have a file open there.`), { code });
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, PAUSES_MS[attempt]);
    }
  }
}

/** As on POSIX, a file replaces only a file, and a folder only an empty folder. */
export function renamePath(from: string, to: string): void {
  whenFree(() => {
    if (IS_WINDOWS && from.toLowerCase() !== to.toLowerCase()) makeWayForFolder(from, to);
    fs.renameSync(from, to);
  });
}

/** Windows would refuse to replace an empty folder, and yet replace a file. */
function makeWayForFolder(from: string, to: string): void {
  const [source, target] = [from, to].map((path) => fs.lstatSync(path, { throwIfNoEntry: false }));
  if (!target || !source?.isDirectory()) return;
  if (!target.isDirectory()) throw fileError("ENOTDIR", `${to} is not a folder`, from);
  fs.rmdirSync(to);
}

/** Deletes a file, or a folder with all that is in it. It may be missing. */
export function deletePath(path: string): void {
  whenFree(() => fs.rmSync(path, { recursive: true, force: true }));
}

/** For a temporary folder of our own, which is not worth a failure or a wait. */
export function discardPath(path: string): void {
  try {
    fs.rmSync(path, { recursive: true, force: true, maxRetries: 2, retryDelay: 20 });
  } catch {
    // The system clears its temporary folder in time.
  }
}
