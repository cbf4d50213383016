import { gzipSync } from "node:zlib";
import { errorCode, messageOf } from "../../../storage/errors.js";
import { joinPath } from "../../../storage/paths.js";
import type { Storage } from "../../../storage/storage.js";
import { FileCache } from "../../files/file-cache.js";
import { invalidArgument } from "../errors.js";
import { decodeMetadata, encodeMetadata } from "../metadata/metadata-json.js";
import type { TableMetadata } from "../metadata/table-metadata.js";
import { CommitStateUnknown, type TableCommit, type TableOperations, type TableVersion } from "../table-operations.js";

const HINT = "version-hint.text";
const ENDINGS = [".metadata.json", ".gz.metadata.json", ".metadata.json.gz"];
const VERSION_FILE = /(?:^|[/\\])v(\d+)(?:\.gz)?\.metadata\.json(?:\.gz)?$/;

/** A table whose versions are the files `metadata/vN.metadata.json` in a folder. Whoever makes the next one commits. */
export class HadoopOperations implements TableOperations {
  private readonly folder: string;

  constructor(
    readonly name: string,
    tableFolder: string,
    private readonly storage: Storage,
  ) {
    this.folder = joinPath(tableFolder, "metadata");
  }

  async refresh(): Promise<TableVersion | undefined> {
    for (;;) {
      const file = (await this.latestFromHint()) ?? (await this.latestListed());
      if (file === undefined) return undefined;
      // A later commit may have deleted it since.
      const metadata = await unlessMissing(readMetadata(file, this.storage));
      if (metadata) return { metadata, metadataLocation: file };
      if (file === (await this.latestListed())) return undefined;
    }
  }

  async commit({ base, metadata }: TableCommit): Promise<TableVersion | undefined> {
    if (base && base.metadata.location !== metadata.location)
      throw invalidArgument("A table of a hadoop catalog cannot be moved.");
    if (Object.hasOwn(metadata.properties, "write.metadata.path"))
      throw invalidArgument("A table of a hadoop catalog keeps its metadata in its own folder.");
    const version = base ? versionOf(base.metadataLocation) + 1 : 1;
    // Old versions may be deleted, so a free name alone does not show that nobody came first.
    const isLatest = base
      ? !(await this.fileOf(version)) && (await this.storage.status(base.metadataLocation))
      : !(await this.latestListed());
    if (!isLatest) return undefined;
    const isZipped = metadata.properties["write.metadata.compression-codec"]?.toLowerCase() === "gzip";
    const file = joinPath(this.folder, `v${version}${ENDINGS[isZipped ? 1 : 0]}`);
    if (!(await this.putFirst(file, isZipped ? gzipSync(encodeMetadata(metadata)) : encodeMetadata(metadata))))
      return undefined;
    await this.writeHint(version);
    return { metadata, metadataLocation: file };
  }

  /** A store's answer can be lost, so after any failure the file itself tells whose it is. */
  private async putFirst(file: string, bytes: Buffer): Promise<boolean> {
    try {
      await this.storage.put(file, [bytes], { ifAbsent: true });
      return true;
    } catch (error) {
      const found = await this.bytesOf(file).catch(() => {
        throw new CommitStateUnknown(messageOf(error));
      });
      if (found || errorCode(error) === "EEXIST") return found?.equals(bytes) ?? false;
      throw this.storage.onDisk(file) === undefined ? new CommitStateUnknown(messageOf(error)) : error;
    }
  }

  /** Readers look past the hint, so the commit stands without it. */
  private async writeHint(version: number): Promise<void> {
    try {
      // Hadoop would hold the new text against the checksum of its own.
      if (this.storage.onDisk(this.folder)) await this.storage.delete(joinPath(this.folder, `.${HINT}.crc`));
      await this.storage.put(joinPath(this.folder, HINT), [Buffer.from(String(version))]);
    } catch {}
  }

  private async latestFromHint(): Promise<string | undefined> {
    const hint = (await this.bytesOf(joinPath(this.folder, HINT)))?.toString().trim() ?? "";
    let latest: string | undefined;
    for (let version = Number(hint); /^\d{1,15}$/.test(hint); version++) {
      const file = await this.fileOf(version);
      if (file === undefined) break;
      latest = file;
    }
    return latest;
  }

  private async latestListed(): Promise<string | undefined> {
    const names = (await this.storage.list(this.folder)).filter((name) => VERSION_FILE.test(name));
    const latest = names.sort((a, b) => versionOf(a) - versionOf(b)).at(-1);
    return latest && joinPath(this.folder, latest);
  }

  private async fileOf(version: number): Promise<string | undefined> {
    const files = ENDINGS.map((ending) => joinPath(this.folder, `v${version}${ending}`));
    return (await Promise.all(files.map((file) => this.storage.status(file)))).find(Boolean)?.path;
  }

  private bytesOf(file: string): Promise<Buffer | undefined> {
    return unlessMissing(this.storage.readAll(file));
  }
}

const parsed = new FileCache<TableMetadata>(16);

export function readMetadata(file: string, storage: Storage): Promise<TableMetadata> {
  return parsed.get(file, storage, async () => decodeMetadata(await storage.readAll(file), file));
}

export async function unlessMissing<T>(reading: Promise<T>): Promise<T | undefined> {
  try {
    return await reading;
  } catch (error) {
    if (errorCode(error) === "ENOENT" || errorCode(error) === "ENOTDIR") return undefined;
    throw error;
  }
}

function versionOf(file: string): number {
  return Number(VERSION_FILE.exec(file)?.[1]);
}
