import QuickLru from "quick-lru";
import { analysisError, isDataError } from "../../../errors/query-error.js";
import { joinPath } from "../../../storage/paths.js";
import { letOthersIn } from "../../../types/turns.js";
import type { ConnectorContext } from "../../context.js";
import { notADeltaTable } from "../errors.js";
import { hasFeature, requireReadable } from "../table/features.js";
import { requireGeospatialPreview } from "../table/geospatial.js";
import { type Actions, parseActions } from "./actions.js";
import { readCheckpoint } from "./checkpoints.js";
import {
  type Checkpoint,
  commitsBetween,
  earliestVersion,
  type LogListing,
  logFileName,
  notContiguous,
  parseListing,
} from "./listing.js";
import { decodePath } from "./paths.js";
import { replay, type Snapshot } from "./snapshot.js";
import { listTail } from "./tail.js";

/** The newest snapshot seen of each table, and what tells that its last commit is still the same file. */
const known = new QuickLru<string, { readonly snapshot: Snapshot; readonly fingerprint: string }>({ maxSize: 32 });

/** A commit starts with its time and its random id. */
const FINGERPRINT_BYTES = 2048;
/** With more commits than this to catch up on, a checkpoint is the quicker way. */
const MOST_TO_CATCH_UP = 50;

/** The log of the table in one folder, as one statement reaches it. The folder may hold no table yet. */
export class DeltaLog {
  readonly path: string;
  readonly logFolder: string;

  constructor(
    path: string,
    readonly context: ConnectorContext,
  ) {
    this.path = context.storage.resolve(path);
    this.logFolder = joinPath(this.path, "_delta_log");
  }

  /** The same log, for a later query that reuses a plan. */
  during(signal: AbortSignal): DeltaLog {
    return new DeltaLog(this.path, { ...this.context, run: { ...this.context.run, signal } });
  }

  /** The whole log, or what it holds from a version on. */
  async list(first?: number): Promise<LogListing> {
    const after = first === undefined ? undefined : logFileName(first, "");
    return parseListing(await this.context.storage.list(this.logFolder, after));
  }

  /** Undefined if there is no table. */
  async latest(): Promise<Snapshot | undefined> {
    const snapshot = (await this.unchanged()) ?? (await this.fromTail());
    if (snapshot) return snapshot;
    const listing = await this.list();
    return listing.latest === undefined ? undefined : this.load(listing, listing.latest);
  }

  async requireLatest(): Promise<Snapshot> {
    const snapshot = await this.latest();
    if (!snapshot) throw notADeltaTable(this.path);
    return snapshot;
  }

  async snapshotAt(version: number): Promise<Snapshot> {
    const listing = await this.list();
    if (listing.latest === undefined) throw notADeltaTable(this.path);
    const [earliest, latest] = [earliestVersion(listing), listing.latest];
    if (version >= earliest && version <= latest) return this.load(listing, version);
    const detail = `The table has no version ${version}. It has those from ${earliest} to ${latest}.`;
    throw analysisError("DELTA_VERSION_NOT_FOUND", detail, {
      userVersion: String(version),
      earliest: String(earliest),
      latest: String(latest),
    });
  }

  /** Fails if a version has no commit although the log goes on after it. A writer must not fill such a gap. */
  async requireNoGapAt(version: number, { commits, latest = -1 }: LogListing): Promise<void> {
    // A listing can miss a commit that is made while it runs.
    if (version > latest || (await this.context.storage.status(this.commitFile(version)))) return;
    const later = commits.filter((other) => other > version);
    throw notContiguous(version, later, version, latest);
  }

  commitFile(version: number): string {
    return joinPath(this.logFolder, logFileName(version));
  }

  async readCommit(version: number): Promise<Actions> {
    const file = this.commitFile(version);
    return parseActions((await this.context.storage.readAll(file)).toString(), file);
  }

  /** The file that a path in the log stands for. It fails for one that this server may not use. */
  resolve(path: string): string {
    return this.context.storage.resolve(decodePath(path, this.path));
  }

  /** Undefined if the log's tail is damaged, since the whole log may make up for that. */
  private async fromTail(): Promise<Snapshot | undefined> {
    const tail = await listTail(this.context.storage, this.logFolder);
    if (tail?.latest === undefined) return undefined;
    return this.load(tail, tail.latest).catch((error) => {
      if (!isDataError(error)) throw error;
      return undefined;
    });
  }

  private async load(listing: LogListing, version: number): Promise<Snapshot> {
    const checkpoints = listing.checkpoints.filter((checkpoint) => checkpoint.version <= version).reverse();
    const oldestUseful = Math.min(checkpoints[0]?.version ?? 0, version - MOST_TO_CATCH_UP);
    const cached = await this.cached(oldestUseful, version);
    const isLatest = version === listing.latest;
    // Taken first, so that a table which is replaced meanwhile does not pass for this one.
    const fingerprint = isLatest && cached?.version !== version ? await this.fingerprint(version) : undefined;
    const canCatchUp = cached && (cached.version === version || listing.commits.includes(cached.version + 1));
    const base = canCatchUp ? cached : await this.fromCheckpoint(checkpoints, listing);
    const commits: Actions[] = [];
    for (const next of commitsBetween(listing, base?.version ?? -1, version)) {
      commits.push(await this.readCommit(next));
      await letOthersIn();
    }
    const snapshot = base && commits.length === 0 ? base : replay(base, commits, version, this.path);
    if (fingerprint) known.set(this.path, { snapshot, fingerprint });
    return this.readable(snapshot);
  }

  private readable(snapshot: Snapshot): Snapshot {
    requireReadable(snapshot, this.path);
    if (hasFeature(snapshot.protocol, "geospatial")) requireGeospatialPreview(snapshot, this.context.settings);
    return snapshot;
  }

  /** The known snapshot, if nothing has come after it. */
  private async unchanged(): Promise<Snapshot | undefined> {
    const version = known.get(this.path)?.snapshot.version;
    if (version === undefined) return undefined;
    // The second shows a log that has lost the first.
    const later = await Promise.all([1, 2].map((step) => this.context.storage.status(this.commitFile(version + step))));
    const snapshot = later.some(Boolean) ? undefined : await this.cached(version, version);
    return snapshot && this.readable(snapshot);
  }

  private async cached(first: number, last: number): Promise<Snapshot | undefined> {
    const { snapshot, fingerprint } = known.get(this.path) ?? {};
    if (!snapshot || snapshot.version < first || snapshot.version > last) return undefined;
    return fingerprint === (await this.fingerprint(snapshot.version)) ? snapshot : undefined;
  }

  private async fingerprint(version: number): Promise<string | undefined> {
    const { storage } = this.context;
    const file = await storage.status(this.commitFile(version));
    if (!file?.size) return undefined;
    const start = await storage.readAll(file.path, { start: 0, end: FINGERPRINT_BYTES });
    return `${file.size} ${file.modified} ${start.toString("latin1")}`;
  }

  /** A damaged checkpoint is passed over if an older one, or the commits alone, can do without it. */
  private async fromCheckpoint(newestFirst: readonly Checkpoint[], listing: LogListing): Promise<Snapshot | undefined> {
    const [checkpoint, ...older] = newestFirst;
    if (!checkpoint) return undefined;
    try {
      const parts = await readCheckpoint(this.logFolder, checkpoint, this.context);
      return replay(undefined, parts, checkpoint.version, this.path);
    } catch (error) {
      if (!isDataError(error) || !listing.commits.includes((older[0]?.version ?? -1) + 1)) throw error;
      return this.fromCheckpoint(older, listing);
    }
  }
}
