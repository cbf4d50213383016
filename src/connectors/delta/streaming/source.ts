import { analysisError } from "../../../errors/query-error.js";
import { joinPath, qualified } from "../../../storage/paths.js";
import type { Scan } from "../../connector.js";
import type { Offset, StreamSource } from "../../stream.js";
import { versionSince } from "../change-feed/bounds.js";
import { scanChanges } from "../change-feed/change-scan.js";
import type { FileChange } from "../change-feed/file-changes.js";
import { deltaError } from "../errors.js";
import { commitTimes } from "../log/commit-times.js";
import type { DeltaLog } from "../log/delta-log.js";
import { earliestVersion } from "../log/listing.js";
import type { Snapshot } from "../log/snapshot.js";
import { scanFiles } from "../read/scan.js";
import { instantOf } from "../read/time-travel.js";
import { totalBytes } from "../write/totals.js";
import { before, offsetOf, type Position, positionOf, requireSameTable } from "./offsets.js";
import type { SourceOptions } from "./options.js";
import { VersionReader } from "./versions.js";

/** A Delta table as a stream: first the rows that it has, or nothing, and then what each commit adds. */
export class DeltaSource implements StreamSource {
  readonly description: string;
  private readonly versions: VersionReader;
  private readonly tableId: string;
  /** Where the first batch starts. */
  private origin: Position | undefined;
  private lastVersion = Infinity;
  private hasResumed = false;

  constructor(
    private readonly log: DeltaLog,
    private readonly reader: Snapshot,
    private readonly options: SourceOptions,
    private readonly folder: string | undefined,
  ) {
    this.description = `DeltaSource[${qualified(log.path)}]`;
    this.versions = new VersionReader(log, reader, options);
    this.tableId = reader.metadata.id;
  }

  async prepareForAvailableNow(): Promise<void> {
    this.lastVersion = (await this.log.requireLatest()).version;
  }

  async latestOffset(start: Offset | undefined, isUnlimited: boolean): Promise<Offset | undefined> {
    const first = await this.resume(start, () => this.findOrigin());
    const limit = new BatchLimit(isUnlimited ? { maxFiles: Infinity, maxBytes: Infinity } : this.options);
    let at = first;
    while (at.isSnapshot || (at.version <= this.lastVersion && (await this.isCommitted(at.version)))) {
      const left = (await this.versions.changesAt(at)).slice(at.index + 1);
      const taken = limit.take(left);
      if (taken < left.length) {
        at = taken > 0 ? { ...at, index: at.index + taken } : at;
        break;
      }
      at = before(at.version + 1);
    }
    if (at === first) return start;
    if (start === undefined) await this.storeOrigin(first);
    return offsetOf(at, this.tableId);
  }

  async getBatch(start: Offset | undefined, end: Offset): Promise<Pick<Scan, "plan">> {
    const { log, reader } = this;
    const last = positionOf(end, this.tableId);
    const first = await this.resume(start, () => this.storedOrigin());
    const changes: (FileChange & { version: number })[] = [];
    for (let at = first; at.version < last.version + Number(last.index >= 0); at = before(at.version + 1)) {
      const all = await this.versions.changesAt(at);
      for (const change of all.slice(at.index + 1, at.version === last.version ? last.index + 1 : undefined))
        changes.push({ ...change, version: at.version });
    }
    if (!this.options.readsChanges)
      return scanFiles(
        changes.map(({ file }) => file),
        reader,
        log,
      );
    const times = new Map((await commitTimes(log)).map(({ version, timestamp }) => [version, timestamp]));
    return scanChanges(
      changes.map((change) => ({ ...change, timestamp: times.get(change.version) ?? 0 })),
      reader,
      log,
    );
  }

  private async isCommitted(version: number): Promise<boolean> {
    return (await this.log.context.storage.status(this.log.commitFile(version))) !== undefined;
  }

  /** Where a batch starts. Once in a run, it checks that the log still reaches there, and had columns that the query can read. */
  private async resume(start: Offset | undefined, origin: () => Promise<Position>): Promise<Position> {
    const at = start === undefined ? await origin() : positionOf(start, this.tableId);
    if (this.hasResumed || at.isSnapshot) return at;
    const listing = await this.log.list();
    const latest = await this.log.requireLatest();
    requireSameTable(this.tableId, latest.metadata.id);
    const [oldest = 0] = listing.commits;
    if (at.version < oldest && !this.options.failsOnDataLoss) return before(oldest);
    if (at.version < oldest) {
      const parameters = {
        startVersion: String(at.version),
        earliestVersion: String(oldest),
        option: "failOnDataLoss",
      };
      const detail = `The stream goes on at version ${at.version}, but the log now starts at ${oldest}. Set failOnDataLoss to false to skip the commits between.`;
      throw deltaError("DELTA_MISSING_FILES_UNEXPECTED_VERSION", detail, parameters);
    }
    const lastRead = start !== undefined && at.index < 0 ? at.version - 1 : at.version;
    const version = Math.min(lastRead, latest.version);
    if (version >= earliestVersion(listing)) this.versions.check(await this.log.snapshotAt(version), version);
    this.hasResumed = true;
    return at;
  }

  private async findOrigin(): Promise<Position> {
    if (this.origin) return this.origin;
    const { log } = this;
    const { startingVersion, startingTimestamp } = this.options;
    const latest = Math.min((await log.requireLatest()).version, this.lastVersion);
    if (typeof startingVersion === "number" && !(await this.isCommitted(startingVersion))) {
      const [earliest = 0] = (await log.list()).commits;
      const parameters = { userVersion: String(startingVersion), earliest: String(earliest), latest: String(latest) };
      const detail = `The table has no version ${startingVersion}. It has those from ${earliest} to ${latest}.`;
      throw analysisError("DELTA_VERSION_NOT_FOUND", detail, parameters);
    }
    const version =
      startingTimestamp === undefined ? startingVersion : await versionSince(log, instantOf(startingTimestamp, log));
    this.origin = version === undefined ? before(latest, true) : before(version === "latest" ? latest + 1 : version);
    return this.origin;
  }

  /** A run that repeats the first batch after a crash must start it at the same place, though the table has moved on. */
  private async storeOrigin(origin: Position): Promise<void> {
    if (this.folder === undefined) return;
    await this.log.context.storage.put(joinPath(this.folder, "origin"), [Buffer.from(offsetOf(origin, this.tableId))]);
  }

  private async storedOrigin(): Promise<Position> {
    if (this.origin || this.folder === undefined) return this.findOrigin();
    const text = await this.log.context.storage.readAll(joinPath(this.folder, "origin"));
    return positionOf(text.toString(), this.tableId);
  }
}

/** `maxFilesPerTrigger` and `maxBytesPerTrigger`. A batch takes at least one file. */
class BatchLimit {
  private files = 0;
  private bytes = 0;

  constructor(private readonly most: Pick<SourceOptions, "maxFiles" | "maxBytes">) {}

  /** How many of a commit's changes fit. Those that give rows' old and new values go together or not at all. */
  take(changes: readonly FileChange[]): number {
    const { maxFiles, maxBytes } = this.most;
    const earlier = this.files;
    if (changes.some(({ kind }) => kind === "recorded" || kind === "masked")) {
      this.files += changes.length;
      this.bytes += totalBytes(changes.map(({ file }) => file));
      return earlier === 0 || (this.files <= maxFiles && this.bytes <= maxBytes) ? changes.length : 0;
    }
    for (const { file } of changes) {
      if (this.files >= maxFiles || this.bytes >= maxBytes) break;
      this.files++;
      this.bytes += file.size;
    }
    return this.files - earlier;
  }
}
