// Our SQLite is WebAssembly, and cannot take the locks by which other programs share a database. These stand in for them.
import { constants, copyFileSync, existsSync, statSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { TemporaryFolder } from "./temporary-folder.js";

/** They are there while a program writes to the database, or has it open in WAL mode. */
const SIDE_FILES = ["-journal", "-wal"];

export interface SqliteView {
  /** A private name for the database, at which reading leaves no lock beside the user's file. */
  readonly path: string;
  /** Whether it is a copy, which may be changed. */
  readonly isCopy: boolean;
  /** Fails if what was read may be a mixture of two states. */
  requireUnchanged(): void;
  close(): void;
}

export function viewOfDatabase(file: string): SqliteView {
  const folder = new TemporaryFolder("emberline-sqlite-");
  const before = stateOf(file);
  const requireUnchanged = () => {
    if (stateOf(file) !== before) throw new Error(`${file} changed while it was being read`);
  };
  try {
    const path = join(folder.path, "database");
    const sides = SIDE_FILES.filter((ending) => statSync(file + ending, { throwIfNoEntry: false })?.size);
    // Windows makes links only for some users.
    const isCopy = sides.length > 0 || process.platform === "win32";
    if (!isCopy) symlinkSync(file, path);
    else for (const ending of ["", ...sides]) copyFileSync(file + ending, path + ending, constants.COPYFILE_FICLONE);
    requireUnchanged();
    return { path, isCopy, requireUnchanged: isCopy ? () => {} : requireUnchanged, close: () => folder.remove() };
  } catch (error) {
    folder.remove();
    throw error;
  }
}

/** Fails if another program is seen to be using the database in a way that a write of ours could damage. */
export function requireUnused(file: string): void {
  const lock = `${file}.lock`;
  if (existsSync(lock)) throw new Error(`another server is writing to ${file}. If none is, remove the folder ${lock}`);
  if (existsSync(`${file}-wal`) || statSync(`${file}-journal`, { throwIfNoEntry: false })?.size)
    throw new Error(`another program is using ${file}. Close its connection, or open and close the file with SQLite`);
}

function stateOf(file: string): string {
  const { ino, size, mtimeNs } = statSync(file, { bigint: true });
  return `${ino} ${size} ${mtimeNs}`;
}
