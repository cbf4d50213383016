import fs from "node:fs";
import { basename, dirname, join, relative } from "node:path";
import { mapConcurrently } from "../concurrency.js";
import { errorCode, fileError, messageOf, sameFolder, UnfinishedCommit } from "../errors.js";
import { type CommitOptions, STAGING, type Staging } from "../file-system.js";
import { isWithin } from "../paths.js";
import { type PathCheck, withLinksResolved } from "./access.js";
import { renamePath } from "./busy-files.js";
import {
  areaBeside,
  areaInside,
  draftOf,
  type Journal,
  journalIn,
  leaveHome,
  makeHome,
  renamesOf,
  rollBack,
  writeJournal,
} from "./journal.js";
import { sync } from "./staged-files.js";

/** A hidden folder on the target's disk, where new files are made and from which they are renamed into place. */
export class LocalStaging implements Staging {
  readonly scratch: string;
  private readonly target: string;
  private readonly home: string;
  /** Laid out as the target will be. The two lists hold paths relative to it. */
  private readonly root: string;
  private readonly folders = new Set([""]);
  private readonly files: string[] = [];

  constructor(
    path: string,
    private readonly check: PathCheck,
  ) {
    this.target = withLinksResolved(path);
    this.home = makeHome(canSwap(this.target, check) ? areaBeside(this.target) : areaInside(this.target));
    this.root = join(this.home, "new");
    this.scratch = join(this.home, "scratch");
    for (const folder of [this.root, this.scratch]) fs.mkdirSync(folder);
  }

  newFile(path: string): string {
    this.makeFolder(folderOf(path));
    this.files.push(path);
    return join(this.root, path);
  }

  async commit(options: CommitOptions): Promise<void> {
    const paths = this.files.map((file) => join(this.root, file));
    await mapConcurrently(
      paths.filter((path) => fs.statSync(path).size > 0),
      sync,
    );
    try {
      this.publish(options);
    } catch (error) {
      this.undo(error);
      throw options.ifAbsent && errorCode(error) === "ENOTEMPTY" ? this.exists() : error;
    }
  }

  async close(): Promise<void> {
    leaveHome(this.home);
  }

  /** One level at a time, so that a disk which takes two names for one gives itself away. */
  private makeFolder(folder: string): void {
    if (this.folders.has(folder)) return;
    this.makeFolder(folderOf(folder));
    if (fs.existsSync(join(this.root, folder))) throw sameFolder(folder, this.folders);
    fs.mkdirSync(join(this.root, folder));
    this.folders.add(folder);
  }

  /** Synchronous, so that nothing else in this process runs meanwhile. */
  private publish({ replaced = [], ifAbsent, companion: makeCompanion }: CommitOptions): void {
    const { home, target } = this;
    if (ifAbsent && fs.existsSync(target)) throw this.exists();
    const companion = makeCompanion?.();
    const draftFolder = companion?.folder && relative(home, companion.folder);
    const change = replaced.length > 0 || ifAbsent ? this.replacing(replaced) : this.appending();
    const journal: Journal = { target: basename(target), ...change, draftFolder };
    // A partition's folder may be a link to somewhere else.
    for (const path of [...journal.removed, ...journal.added]) this.check(join(target, path));
    writeJournal(journal, home);
    const adopt = companion?.draft(draftOf(journal, home));
    for (const folder of journal.made ?? []) fs.mkdirSync(join(target, folder), { recursive: true });
    for (const [from, to] of renamesOf(journal, home, target)) renamePath(from, to);
    adopt?.();
    try {
      fs.unlinkSync(journalIn(home));
    } catch (error) {
      // With its draft in place the commit stands, journal or no journal.
      if (draftFolder === undefined) throw error;
    }
  }

  /** File by file, since other writers may be making the same folders, and an undo must leave their files there. */
  private appending(): Pick<Journal, "removed" | "made" | "added"> {
    const isNew = (path: string) => !fs.existsSync(join(this.target, path));
    return { removed: [], made: [...this.folders].filter(isNew), added: this.files.filter(isNew) };
  }

  /** With the fewest renames: a folder that the target lacks goes whole. */
  private replacing(replaced: readonly string[]): Pick<Journal, "removed" | "added"> {
    const exists = (path: string) => fs.existsSync(join(this.target, path));
    const removed = new Set(
      replaced
        .flatMap((path) => (path === "" && isWithin(this.home, this.target) ? fs.readdirSync(this.target) : [path]))
        .filter((path) => path !== STAGING && exists(path)),
    );
    const outermostNew = (path: string): string | undefined =>
      (path === "" ? undefined : outermostNew(folderOf(path))) ??
      (removed.has(path) || !exists(path) ? path : undefined);
    const added = new Set(["", ...this.files].flatMap((path) => outermostNew(path) ?? []));
    return { removed: [...removed], added: [...added] };
  }

  private undo(cause: unknown): void {
    try {
      rollBack(this.home, this.target);
    } catch (error) {
      const state = `It is partly changed, and its next use puts the old files back from ${this.home}.`;
      throw new UnfinishedCommit(`${state} ${messageOf(cause)}; then ${messageOf(error)}`);
    }
  }

  private exists(): Error {
    return fileError("EEXIST", `${this.target} exists already.`, this.target);
  }
}

function folderOf(path: string): string {
  return path.slice(0, Math.max(path.lastIndexOf("/"), 0));
}

/** A folder that is a mount point, or whose parent is closed to us, has to be changed from within. */
function canSwap(target: string, check: PathCheck): boolean {
  const status = fs.statSync(target, { throwIfNoEntry: false });
  if (!status?.isDirectory()) return true;
  try {
    fs.accessSync(check(dirname(target)), fs.constants.W_OK);
    return fs.statSync(dirname(target)).dev === status.dev && !isWithin(process.cwd(), target);
  } catch {
    return false;
  }
}
