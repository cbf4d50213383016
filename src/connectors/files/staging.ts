import { randomUUID } from "node:crypto";
import fs from "node:fs";
import { hostname } from "node:os";
import { basename, dirname, join, relative } from "node:path";
import { errorCode } from "../../storage/errors.js";
import { isWithin, type PathAccess, withLinksResolved } from "./access.js";
import { STAGING } from "./file-errors.js";

/** What a commit does, by paths relative to the target. The empty path is the target itself. */
interface Change {
  readonly removed: readonly string[];
  readonly added: readonly string[];
}

interface Journal extends Change {
  readonly target: string;
  /** The folder of the draft, if there is one, relative to the journal's. */
  readonly draftFolder?: string;
}

/**
 * A change to another file, such as the catalog's, that must happen together with a commit. Its draft is written before
 * the renames and renamed after them, so while the draft exists the commit can be undone, and once it is gone it stands.
 */
export interface Companion {
  /** Where the draft goes. With none, the change is only in memory. */
  readonly folder: string | undefined;
  /** Writes the draft, and gives what puts it in place. */
  draft(path: string | undefined): () => void;
}

const besides = (target: string) => join(dirname(target), `.${basename(target).slice(0, 50)}${STAGING}`);
const active = new Set<string>();

/**
 * A hidden folder where new files are made, and from which they are renamed into place. The renames are noted in a
 * journal first, so that a commit that is cut short can be undone, by this process or by the next to use the target.
 */
export class Staging {
  private readonly target: string;
  private readonly home: string;
  /** Laid out as the target will be. */
  readonly files: string;
  readonly scratch: string;

  constructor(
    path: string,
    private readonly access: PathAccess,
  ) {
    this.target = withLinksResolved(path);
    const area = canSwap(this.target, access) ? besides(this.target) : join(this.target, STAGING);
    this.home = join(area, `${process.pid}@${hostname()}@${randomUUID()}`);
    this.files = join(this.home, "new");
    this.scratch = join(this.home, "scratch");
    active.add(this.home);
    for (const folder of [this.files, this.scratch]) fs.mkdirSync(folder, { recursive: true });
  }

  /** Replaces the given folders of the target, and adds the other staged files to it. Nothing else runs meanwhile. */
  commit(replaced: readonly string[], companion?: Companion): void {
    const removed = replaced
      .flatMap((path) => (path === "" && isWithin(this.home, this.target) ? fs.readdirSync(this.target) : [path]))
      .filter((path) => path !== STAGING && fs.existsSync(join(this.target, path)));
    const change = { removed, added: this.additions("", new Set(removed)) };
    // A partition's folder may be a link to somewhere else.
    for (const path of [...removed, ...change.added]) this.access.check(join(this.target, path));
    const journal = join(this.home, "journal");
    const draftFolder = companion?.folder && relative(this.home, companion.folder);
    const noted: Journal = { target: basename(this.target), ...change, draftFolder };
    fs.writeFileSync(`${journal}.new`, JSON.stringify(noted), { flush: true });
    fs.renameSync(`${journal}.new`, journal);
    const adopt = companion?.draft(draftOf(noted, this.home));
    for (const [from, to] of renames(change, this.home, this.target)) fs.renameSync(from, to);
    adopt?.();
    fs.unlinkSync(journal);
  }

  /** Undoes a commit that did not finish, and deletes what is left here: the old data after one that did. */
  close(): void {
    active.delete(this.home);
    clear(this.home, this.target);
  }

  /** The fewest renames: a folder that the target lacks goes whole. */
  private additions(path: string, removed: ReadonlySet<string>): string[] {
    if (removed.has(path) || !fs.existsSync(join(this.target, path))) return [path];
    if (!fs.statSync(join(this.files, path)).isDirectory()) return [];
    // The marker of success sorts last.
    const names = fs
      .readdirSync(join(this.files, path))
      .sort((a, b) => Number(a === "_SUCCESS") - Number(b === "_SUCCESS"));
    return names.flatMap((name) => this.additions(join(path, name), removed));
  }
}

/** Clears up after writers to this path whose processes have died. */
export function recoverWrites(path: string): void {
  const target = withLinksResolved(path);
  for (const area of [besides(target), join(target, STAGING)].filter(fs.existsSync)) {
    for (const name of fs.readdirSync(area)) if (isAbandoned(join(area, name))) clear(join(area, name), target);
  }
}

/** A folder that is a mount point, or whose parent is closed to us, has to be changed from within. */
function canSwap(target: string, access: PathAccess): boolean {
  const status = fs.statSync(target, { throwIfNoEntry: false });
  if (!status?.isDirectory()) return true;
  try {
    fs.accessSync(access.check(dirname(target)), fs.constants.W_OK);
    return fs.statSync(dirname(target)).dev === status.dev && !isWithin(process.cwd(), target);
  } catch {
    return false;
  }
}

function renames({ removed, added }: Change, home: string, target: string): [from: string, to: string][] {
  return [
    ...removed.map((path, i): [string, string] => [join(target, path), join(home, `old-${i}`)]),
    ...added.map((path): [string, string] => [join(home, "new", path), join(target, path)]),
  ];
}

function draftOf({ draftFolder }: Journal, home: string): string | undefined {
  return draftFolder && join(home, draftFolder, `.${basename(home)}.draft`);
}

function clear(home: string, target: string): void {
  const journal = join(home, "journal");
  if (fs.existsSync(journal)) {
    const change: Journal = JSON.parse(fs.readFileSync(journal, "utf8"));
    // Long names that start alike share a staging area.
    if (change.target !== basename(target)) return;
    const isOurs = (path: string) => [home, target].some((folder) => isWithin(withLinksResolved(path), folder));
    const draft = draftOf(change, home);
    const stands = draft !== undefined && !fs.existsSync(draft);
    for (const [from, to] of stands ? [] : renames(change, home, target).reverse()) {
      if (isOurs(from) && isOurs(to) && fs.existsSync(to) && !fs.existsSync(from)) fs.renameSync(to, from);
    }
    if (draft) fs.rmSync(draft, { force: true });
    fs.unlinkSync(journal);
  }
  fs.rmSync(home, { recursive: true, force: true });
  if (fs.existsSync(dirname(home)) && fs.readdirSync(dirname(home)).length === 0) fs.rmdirSync(dirname(home));
}

function isAbandoned(home: string): boolean {
  const [pid, host] = basename(home).split("@");
  if (host !== hostname() || !(Number(pid) > 0)) return false;
  if (Number(pid) === process.pid) return !active.has(home);
  try {
    // Signal 0 only asks whether the process exists.
    return !process.kill(Number(pid), 0);
  } catch (error) {
    return errorCode(error) === "ESRCH";
  }
}
