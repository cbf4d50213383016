import { join } from "node:path";
import { mapConcurrently } from "./concurrency.js";
import { fileError, messageOf, UnfinishedCommit } from "./errors.js";
import { type CommitOptions, type FileSystem, STAGING, type Staging } from "./file-system.js";
import { LocalFileSystem } from "./local/file-system.js";
import { TemporaryFolder } from "./local/temporary-folder.js";
import { isWithin, joinPath, namesBelow } from "./paths.js";

/**
 * Staging for a file system with no atomic rename, such as an object store. The new files are put first and the old
 * deleted last, so a crash loses nothing, though it may leave both. Readers can see a commit half done.
 */
export class UploadStaging implements Staging {
  private readonly home = new TemporaryFolder(`${STAGING}-`);
  private readonly work = new TemporaryFolder(`${STAGING}-`);
  /** The local file for each path in the target. */
  private readonly files = new Map<string, string>();

  constructor(
    private readonly fileSystem: FileSystem,
    private readonly target: string,
  ) {}

  get scratch(): string {
    return this.work.path;
  }

  /** Numbered, since the local disk may take two names for one where the target does not. */
  newFile(path: string): string {
    const local = join(this.home.path, String(this.files.size));
    this.files.set(joinPath(this.target, path), local);
    return local;
  }

  async commit({ replaced = [], ifAbsent, companion }: CommitOptions): Promise<void> {
    const { fileSystem, target } = this;
    const isNew = !(await fileSystem.status(target));
    if (ifAbsent && !isNew) throw fileError("EEXIST", `${target} exists already.`, target);
    const added: string[] = [];
    async function upload([path, local]: readonly [string, string]): Promise<void> {
      if (!isNew && (await fileSystem.status(path))) return;
      added.push(path);
      await fileSystem.put(path, new LocalFileSystem().read(local));
    }
    try {
      // The last file, such as `_SUCCESS`, may tell readers that the others are there.
      const files = [...this.files];
      for (const group of [files.slice(0, -1), files.slice(-1)]) await mapConcurrently(group, upload);
      if (isNew && added.length === 0) await fileSystem.makeFolder(target);
      companion?.()?.draft(undefined)();
    } catch (error) {
      await attempt(`Some of the new files are still there. ${messageOf(error)};`, async () => {
        await mapConcurrently(added, (path) => fileSystem.delete(path));
      });
      throw error;
    }
    await attempt("All the new files are there, but so are some of the old.", async () => {
      for (const folder of replaced) await this.deleteOld(joinPath(target, folder), [...this.files.keys()]);
    });
  }

  async close(): Promise<void> {
    this.home.remove();
    this.work.remove();
  }

  private async deleteOld(path: string, newFiles: readonly string[]): Promise<void> {
    const kept = newFiles.filter((file) => isWithin(file, path));
    if (kept.length === 0 && path !== this.target) return this.fileSystem.delete(path);
    const keptNames = new Set(kept.map((file) => namesBelow(path, file)[0]));
    const gone = (await this.fileSystem.list(path)).filter((name) => !keptNames.has(name));
    await mapConcurrently(gone, (name) => this.fileSystem.delete(joinPath(path, name)));
    for (const below of [...keptNames].map((name) => joinPath(path, name)))
      if (!this.files.has(below)) await this.deleteOld(below, kept);
  }
}

async function attempt(stateOnFailure: string, step: () => Promise<void>): Promise<void> {
  try {
    await step();
  } catch (error) {
    throw new UnfinishedCommit(`${stateOnFailure} ${messageOf(error)}`);
  }
}
