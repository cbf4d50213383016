import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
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
  private path: string | undefined;

  constructor(folder?: string) {
    if (folder === undefined) return;
    mkdirSync(folder, { recursive: true });
    this.path = realpathSync(folder);
    this.lock = new WarehouseLock(join(this.path, LOCK_FILE));
    inUse.add(this);
  }

  get isLasting(): boolean {
    return this.lock !== undefined;
  }

  get folder(): string {
    this.path ??= mkdtempSync(join(realpathSync(tmpdir()), "emberline-warehouse-"));
    inUse.add(this);
    return this.path;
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
    writeFileSync(draft, text, { flush: true });
    return () => renameSync(draft, join(this.folder, name));
  }

  close(): void {
    if (!inUse.delete(this)) return;
    if (this.lock) this.lock.release();
    else if (this.path !== undefined) rmSync(this.path, { recursive: true, force: true });
  }
}
