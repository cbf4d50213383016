import { randomUUID } from "node:crypto";
import { join } from "node:path";
import { cancelled } from "../errors/execution-errors.js";
import { errorCode, messageOf, storeFailure } from "./errors.js";
import type { ByteRange, FileStatus, FileSystem } from "./file-system.js";
import { TemporaryFolder } from "./local/temporary-folder.js";
import { RecodedCopy } from "./recoded-copy.js";
import { SparseCopy } from "./sparse-copy.js";

export interface CopyRequest {
  /** The copy may go once this aborts. Without it, the copy stays until the server stops. */
  readonly until?: AbortSignal;
  /** The only bytes that will be read, and the status of the file that they were worked out from. */
  readonly parts?: { readonly of: FileStatus; readonly ranges: readonly ByteRange[] };
}

type Copy = SparseCopy | RecodedCopy;

const MOST_IDLE_BYTES = 1 << 30;
/** What a copy counts as at least, so that small ones cannot pile up either. */
const LEAST_BYTES = 64 << 10;

/**
 * Copies of remote or compressed files, for DuckDB, which reads only the local disk. Those that no query uses are
 * kept for the next, up to a limit. Sessions share them, since each first gets the file's status with its own keys.
 */
export class LocalCopies {
  private readonly folder = new TemporaryFolder("emberline-copies-");
  private readonly used = new Map<string, { readonly copy: Copy; users: number }>();
  /** The longest unused first. */
  private readonly idle = new Map<string, { readonly copy: Copy; readonly bytes: number }>();
  private readonly releases = new WeakMap<AbortSignal, (() => void)[]>();
  private idleBytes = 0;

  constructor(private readonly mostIdleBytes = MOST_IDLE_BYTES) {}

  async get(file: FileStatus, fileSystem: FileSystem, { until, parts }: CopyRequest): Promise<string> {
    try {
      const make = (path: string) => new SparseCopy(path, file);
      const copy = await this.lend("sparse", file, make, (own) => own.fill(parts?.ranges, fileSystem, until), until);
      return copy.path;
    } catch (error) {
      // A full disk here must not pass for a corrupt file there.
      if (errorCode(error) === undefined || errorCode(error) === "ENOENT") throw error;
      throw storeFailure(file.path, `It could not be copied to the local disk. ${messageOf(error)}`);
    }
  }

  /** `source` must give the same bytes for one version of the file, whoever asks. */
  recoded(file: FileStatus, source: () => AsyncIterable<Uint8Array>, until: AbortSignal): Promise<RecodedCopy> {
    return this.lend(
      "recoded",
      file,
      (path) => new RecodedCopy(path),
      (own) => own.fill(source, until),
      until,
    );
  }

  clear(): void {
    this.used.clear();
    this.idle.clear();
    this.idleBytes = 0;
    this.folder.remove();
  }

  /** Each `kind` has one class of copy. */
  private async lend<C extends Copy>(
    kind: string,
    file: FileStatus,
    make: (path: string) => C,
    fill: (copy: C) => Promise<void>,
    until: AbortSignal | undefined,
  ): Promise<C> {
    if (until?.aborted) throw cancelled();
    const key = `${kind} ${file.version ?? randomUUID()} ${file.path}`;
    const entry = this.used.get(key) ?? {
      copy: this.takeIdle(key) ?? make(join(this.folder.path, randomUUID())),
      users: 0,
    };
    entry.users++;
    this.used.set(key, entry);
    const copy = entry.copy as C;
    try {
      await fill(copy);
    } catch (error) {
      this.release(key);
      throw error;
    }
    if (until) this.releaseWhen(until, key);
    return copy;
  }

  private takeIdle(key: string): Copy | undefined {
    const entry = this.idle.get(key);
    this.idle.delete(key);
    this.idleBytes -= entry?.bytes ?? 0;
    return entry?.copy;
  }

  /** One listener serves all the files of a query. */
  private releaseWhen(until: AbortSignal, key: string): void {
    if (until.aborted) {
      this.release(key);
      return;
    }
    const waiting = this.releases.get(until) ?? [];
    if (waiting.push(() => this.release(key)) > 1) return;
    this.releases.set(until, waiting);
    until.addEventListener("abort", () => {
      for (const release of waiting) release();
    });
  }

  private release(key: string): void {
    const entry = this.used.get(key);
    if (!entry || --entry.users > 0) return;
    this.used.delete(key);
    const bytes = Math.max(entry.copy.bytes, LEAST_BYTES);
    this.idle.set(key, { copy: entry.copy, bytes });
    this.idleBytes += bytes;
    for (const oldest of this.idle.keys()) {
      if (this.idleBytes <= this.mostIdleBytes) return;
      this.takeIdle(oldest)?.remove();
    }
  }
}
