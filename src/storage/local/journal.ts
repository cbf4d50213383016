// A commit notes its renames in a journal first, so that one which is cut short can be undone, by the same process or
// by the next to use the target. Each commit has a home of its own in one of the target's two staging areas.

import { randomUUID } from "node:crypto";
import fs from "node:fs";
import { hostname } from "node:os";
import { basename, dirname, join, resolve } from "node:path";
import { errorCode } from "../errors.js";
import { STAGING } from "../file-system.js";
import { isWithin } from "../paths.js";
import { withLinksResolved } from "./access.js";
import { renamePath } from "./busy-files.js";
import { isRunning } from "./processes.js";
import { isInLockedWarehouse, STALE_MS } from "./warehouse-lock.js";

/** What a commit does, by paths relative to the target. The empty path is the target itself. */
export interface Journal {
  /** The target's name. */
  readonly target: string;
  readonly removed: readonly string[];
  /** Folders that it makes, outermost first. */
  readonly made?: readonly string[];
  readonly added: readonly string[];
  /** The folder of the companion's draft, if there is one, relative to the journal's unless it is on another drive. */
  readonly draftFolder?: string;
}

export const areaBeside = (target: string) => join(dirname(target), `.${basename(target).slice(0, 50)}${STAGING}`);
export const areaInside = (target: string) => join(target, STAGING);
export const journalIn = (home: string) => join(home, "journal");

const activeHomes = new Set<string>();

export function makeHome(area: string): string {
  const home = join(area, `${process.pid}@${hostname()}@${randomUUID()}`);
  for (let attempt = 1; ; attempt++) {
    try {
      fs.mkdirSync(home, { recursive: true });
      activeHomes.add(home);
      return home;
    } catch (error) {
      // Another process may have removed the empty area just now.
      if (errorCode(error) !== "ENOENT" || attempt === 5) throw error;
    }
  }
}

/** Deletes a home, unless it holds the journal of a commit that still has to be undone. */
export function leaveHome(home: string): void {
  activeHomes.delete(home);
  try {
    if (fs.existsSync(journalIn(home))) return;
    fs.rmSync(home, { recursive: true, force: true });
    fs.rmdirSync(dirname(home));
  } catch {
    // The area is in use by others, or the next use of the target deletes what is left.
  }
}

export function writeJournal(journal: Journal, home: string): void {
  const path = journalIn(home);
  fs.writeFileSync(`${path}.new`, JSON.stringify(journal), { flush: true });
  renamePath(`${path}.new`, path);
}

export function renamesOf({ removed, added }: Journal, home: string, target: string): [from: string, to: string][] {
  return [
    ...removed.map((path, i): [string, string] => [join(target, path), join(home, `old-${i}`)]),
    ...added.map((path): [string, string] => [join(home, "new", path), join(target, path)]),
  ];
}

export function draftOf({ draftFolder }: Journal, home: string): string | undefined {
  return draftFolder && resolve(home, draftFolder, `.${basename(home)}.draft`);
}

/** Undoes the commit in a home, if there is one and its companion's draft has not been put in place. */
export function rollBack(home: string, target: string): void {
  if (!fs.existsSync(journalIn(home))) return;
  const journal: Journal = JSON.parse(fs.readFileSync(journalIn(home), "utf8"));
  // Long names that start alike share a staging area.
  if (journal.target !== basename(target)) return;
  const isOurs = (path: string) => [home, target].some((folder) => isWithin(withLinksResolved(path), folder));
  const draft = draftOf(journal, home);
  if (draft === undefined || fs.existsSync(draft)) {
    for (const [from, to] of renamesOf(journal, home, target).reverse())
      if (isOurs(from) && isOurs(to) && fs.existsSync(to) && !fs.existsSync(from)) renamePath(to, from);
    for (const folder of journal.made?.map((path) => join(target, path)).toReversed() ?? [])
      if (isOurs(folder)) removeIfEmpty(folder);
  }
  if (draft) fs.rmSync(draft, { force: true });
  fs.unlinkSync(journalIn(home));
}

function removeIfEmpty(folder: string): void {
  try {
    fs.rmdirSync(folder);
  } catch {
    // Another writer has put files there.
  }
}

/** Clears up after writers to this path whose processes have died. */
export function recoverCommits(path: string): void {
  const target = withLinksResolved(path);
  for (const area of [areaBeside(target), areaInside(target)].filter(fs.existsSync)) {
    try {
      for (const home of fs.readdirSync(area).map((name) => join(area, name))) {
        if (!isAbandoned(home)) continue;
        rollBack(home, target);
        leaveHome(home);
      }
    } catch (error) {
      // Another process has finished with the area meanwhile.
      if (errorCode(error) !== "ENOENT") throw error;
    }
  }
}

function isAbandoned(home: string): boolean {
  const [pid, host] = basename(home).split("@");
  if (!(Number(pid) > 0)) return false;
  if (host === hostname()) return Number(pid) === process.pid ? !activeHomes.has(home) : !isRunning(Number(pid));
  // Nobody can ask about a process in another container. But its journal should last only as long as its renames.
  const journal = fs.statSync(journalIn(home), { throwIfNoEntry: false });
  return isInLockedWarehouse(home) || (journal !== undefined && Date.now() - journal.mtimeMs > STALE_MS);
}
