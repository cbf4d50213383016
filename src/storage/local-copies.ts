import { randomUUID } from "node:crypto";
import { join } from "node:path";
import { fileError } from "./errors.js";
import type { FileSystem } from "./file-system.js";
import { LocalFileSystem } from "./local/file-system.js";
import { TemporaryFolder } from "./local/temporary-folder.js";

/** Copies of files from other file systems, for DuckDB, which reads only the local disk. They last until `clear`. */
export class LocalCopies {
  private readonly folder = new TemporaryFolder("emberline-copies-");
  private readonly copies = new Map<string, string>();

  async get(path: string, fileSystem: FileSystem): Promise<string> {
    const status = await fileSystem.status(path);
    if (!status) throw fileError("ENOENT", `There is no file ${path}.`, path);
    const key = `${status.version ?? randomUUID()} ${path}`;
    const known = this.copies.get(key);
    if (known) return known;
    const copy = join(this.folder.path, randomUUID());
    await new LocalFileSystem().put(copy, fileSystem.read(path));
    this.copies.set(key, copy);
    return copy;
  }

  clear(): void {
    this.copies.clear();
    this.folder.remove();
  }
}
