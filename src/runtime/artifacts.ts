import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { limitExceeded, runtimeError, unsupported } from "../errors/query-error.js";

const MAX_ARTIFACT_BYTES = 2 * 2 ** 30;

const KINDS = ["cache", "pyfiles", "files", "archives"];

/** What one session has uploaded: local data under `cache/`, and files for its Python functions. */
export class Artifacts {
  private readonly contents: Map<string, Uint8Array>;
  private readonly written = new Set<string>();
  private folder: string | undefined;

  constructor(original?: Artifacts) {
    this.contents = new Map(original?.contents);
  }

  get(name: string): Uint8Array | undefined {
    return this.contents.get(name);
  }

  /** Fails unless an artifact of this name and size could be added. */
  check(name: string, size: number): void {
    const [kind, ...path] = name.split("/");
    if (path.length === 0 || [kind, ...path].some((part) => /^\.{0,2}$|[\\:\0]/.test(part) || part.length > 255)) {
      throw runtimeError("INVALID_ARTIFACT_PATH", `'${name}' is not a plain relative path.`, { name });
    }
    if (!KINDS.includes(kind)) throw unsupported(`artifacts under ${kind}/`);
    let total = this.contents.has(name) ? 0 : size;
    for (const { length } of this.contents.values()) total += length;
    if (total > MAX_ARTIFACT_BYTES) throw limitExceeded("The size in bytes of a session's uploads", MAX_ARTIFACT_BYTES);
  }

  add(name: string, data: Uint8Array): void {
    this.check(name, data.length);
    const existing = this.contents.get(name);
    if (existing && Buffer.compare(existing, data) !== 0) {
      const detail = `The session already has a different ${name}.`;
      throw runtimeError("ARTIFACT_ALREADY_EXISTS", detail, { normalizedRemoteRelativePath: name });
    }
    this.contents.set(name, data);
  }

  /** Puts every artifact but local data on disk, under its name, and gives the folder if there are any. */
  onDisk(): string | undefined {
    for (const [name, data] of this.contents) {
      if (name.startsWith("cache/")) continue;
      this.folder ??= mkdtempSync(join(tmpdir(), "emberline-artifacts-"));
      const path = join(this.folder, name);
      if (this.written.has(name)) continue;
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, data);
      this.written.add(name);
    }
    return this.folder;
  }

  close(): void {
    this.contents.clear();
    if (this.folder) rmSync(this.folder, { recursive: true, force: true });
  }
}
