import { cpSync, mkdirSync, mkdtempSync, readFileSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { limitExceeded, runtimeError, unsupported } from "../errors/query-error.js";
import { discardPath } from "../storage/local/busy-files.js";

const MAX_ARTIFACT_BYTES = 2 ** 31 - 1;

const KINDS = ["cache", "pyfiles", "files", "archives"];

/**
 * What one session has uploaded: local data under `cache/`, and files for its Python functions. Clients never say that
 * they are done with an upload, so all are kept on disk, in a private folder.
 */
export class Artifacts {
  private readonly names = new Set<string>();
  private folder: string | undefined;
  private hasPythonFiles = false;

  constructor(original?: Artifacts) {
    if (!original) return;
    for (const name of original.names) this.store(name, (path) => cpSync(original.pathOf(name), path));
  }

  has(name: string): boolean {
    return this.names.has(name);
  }

  get(name: string): Uint8Array | undefined {
    return this.has(name) ? readFileSync(this.pathOf(name)) : undefined;
  }

  /** Fails unless an artifact of this name and size could be added. */
  check(name: string, size: number): void {
    const [kind, ...path] = name.split("/");
    if (path.length === 0 || [kind, ...path].some((part) => /^\.{0,2}$|[\\:\0]/.test(part) || part.length > 255)) {
      throw runtimeError("INVALID_ARTIFACT_PATH", `'${name}' is not a plain relative path.`, { name });
    }
    if (!KINDS.includes(kind)) throw unsupported(`artifacts under ${kind}/`);
    if (size > MAX_ARTIFACT_BYTES) throw limitExceeded("The size in bytes of an upload", MAX_ARTIFACT_BYTES);
  }

  add(name: string, data: Uint8Array): void {
    this.check(name, data.length);
    const existing = this.get(name);
    if (existing && Buffer.compare(existing, data) !== 0) {
      const detail = `The session already has a different ${name}.`;
      throw runtimeError("ARTIFACT_ALREADY_EXISTS", detail, { normalizedRemoteRelativePath: name });
    }
    if (!existing) this.store(name, (path) => writeFileSync(path, data));
  }

  /** The folder that holds each artifact under its name, if there are any for Python functions. */
  onDisk(): string | undefined {
    return this.hasPythonFiles ? this.folder : undefined;
  }

  close(): void {
    this.names.clear();
    if (this.folder) discardPath(this.folder);
  }

  private store(name: string, write: (path: string) => void): void {
    const path = this.pathOf(name);
    mkdirSync(dirname(path), { recursive: true });
    write(path);
    this.names.add(name);
    this.hasPythonFiles ||= !name.startsWith("cache/");
  }

  private pathOf(name: string): string {
    this.folder ??= mkdtempSync(join(tmpdir(), "emberline-artifacts-"));
    return join(this.folder, name);
  }
}
