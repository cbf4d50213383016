import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { withLinksResolved } from "./access.js";
import { renamePath } from "./busy-files.js";
import { TemporaryFolder } from "./temporary-folder.js";
import { WarehouseLock } from "./warehouse-lock.js";

const LOCK_FILE = "_catalog.lock";

/** A program may end without stopping its local session. */
const inUse = new Set<Warehouse>();
process.on("exit", () => {
  for (const warehouse of inUse) warehouse.close();
});

/** The folder that holds managed tables: the user's, locked while we run, or a temporary one made on first use. */
export class Warehouse {
  private readonly lock: WarehouseLock | undefined;
  private readonly path: string | undefined;
  private readonly temporary = new TemporaryFolder("emberline-warehouse-");

  constructor(folder?: string) {
    if (folder === undefined) return;
    mkdirSync(folder, { recursive: true });
    this.path = withLinksResolved(resolve(folder));
    this.lock = new WarehouseLock(join(this.path, LOCK_FILE));
    inUse.add(this);
  }

  get isLasting(): boolean {
    return this.lock !== undefined;
  }

  get folder(): string {
    return this.path ?? this.temporary.path;
  }

  /** Fails if another server has taken the folder over. */
  checkLock(): void {
    this.lock?.check();
  }

  read(name: string): string | undefined {
    const path = join(this.folder, name);
    return existsSync(path) ? readFileSync(path, "utf8") : undefined;
  }

  /** Writes a draft, and gives what puts it in the file's place in one step, so that a crash leaves either one whole. */
  draft(name: string, text: string, draft = join(this.folder, `${name}.new`)): () => void {
    // A table's options may hold a password. A draft that a crash left would keep its own mode, so it goes first.
    rmSync(draft, { force: true });
    writeFileSync(draft, text, { flush: true, mode: 0o600 });
    return () => renamePath(draft, join(this.folder, name));
  }

  close(): void {
    if (inUse.delete(this)) this.lock?.release();
    this.temporary.remove();
  }
}
