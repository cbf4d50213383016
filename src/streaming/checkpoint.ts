// The format is in docs/stored-formats.md. A change to it needs a new FORMAT_VERSION, and must still open the old one.
import { randomUUID } from "node:crypto";
import type { Offset } from "../connectors/stream.js";
import { sparkException, UNCLASSIFIED, unsupported } from "../errors/query-error.js";
import { errorCode } from "../storage/errors.js";
import { NumberedFiles } from "../storage/numbered-files.js";
import { joinPath } from "../storage/paths.js";
import type { Storage } from "../storage/storage.js";

const FORMAT = "emberline";
const FORMAT_VERSION = 1;
const RETAINED_BATCHES = 100;

/** What a batch will read. It is logged before the batch runs, so that a restart runs the very same one. */
export interface PlannedBatch {
  readonly batchId: number;
  readonly timestampMs: number;
  readonly sources: readonly SourceRange[];
}

export interface SourceRange {
  /** The source's name, or else its place in the query. */
  readonly key: string;
  readonly format: string;
  readonly start?: Offset;
  readonly end?: Offset;
}

/** A query's identity, and its logs of planned and of finished batches. */
export class Checkpoint {
  private readonly offsets: NumberedFiles;
  private readonly commits: NumberedFiles;

  private constructor(
    private readonly storage: Storage,
    readonly folder: string,
    readonly queryId: string,
    private readonly isNew: boolean,
  ) {
    this.offsets = new NumberedFiles(storage, joinPath(folder, "offsets"));
    this.commits = new NumberedFiles(storage, joinPath(folder, "commits"));
  }

  /** It only reads, so a query that does not start leaves nothing, and Spark's checkpoints stay as they are. */
  static async open(storage: Storage, path: string): Promise<Checkpoint> {
    const folder = storage.resolve(path);
    const file = joinPath(folder, "metadata");
    if (!(await storage.status(file))) {
      const checkpoint = new Checkpoint(storage, folder, randomUUID(), true);
      if (await checkpoint.hasBatches()) throw damaged(file, "is missing");
      return checkpoint;
    }
    const { id, format, formatVersion } = parsed(await storage.readAll(file), file);
    if (typeof id !== "string") throw damaged(file, "names no query");
    if (format !== FORMAT)
      throw unsupported(`Spark's own checkpoints, such as ${folder}. Give a new checkpointLocation`);
    if (formatVersion !== FORMAT_VERSION)
      throw unsupported(`checkpoints of format version ${formatVersion}, such as ${folder}. A later release wrote it`);
    return new Checkpoint(storage, folder, id, false);
  }

  async create(): Promise<void> {
    if (!this.isNew) return;
    const file = joinPath(this.folder, "metadata");
    const metadata = { id: this.queryId, format: FORMAT, formatVersion: FORMAT_VERSION };
    await this.storage.put(file, [encoded(metadata)], { ifAbsent: true }).catch((error) => {
      throw explainedByRival(error, 0);
    });
  }

  async hasBatches(): Promise<boolean> {
    return (await this.offsets.numbers()).length > 0;
  }

  /** The last batch that was planned. Removing its file from `commits` has it run again, as in Spark. */
  async lastBatch(): Promise<{ batch: PlannedBatch; isCommitted: boolean } | undefined> {
    const [planned, committed] = [await this.offsets.numbers(), await this.commits.numbers()];
    const [last = -1, lastCommitted = -1] = [planned.at(-1), committed.at(-1)];
    if (lastCommitted > last) throw damaged(this.offsets.path(lastCommitted), "is missing");
    if (lastCommitted < last - 1) throw damaged(this.commits.path(last - 1), "is missing");
    if (last < 0) return undefined;
    const file = this.offsets.path(last);
    const batch: PlannedBatch = parsed(await this.offsets.read(last), file);
    if (batch.batchId !== last || !Array.isArray(batch.sources)) throw damaged(file, "does not describe its batch");
    return { batch, isCommitted: lastCommitted === last };
  }

  async plan(batch: PlannedBatch): Promise<void> {
    const { batchId } = batch;
    if (batchId >= RETAINED_BATCHES)
      for (const log of [this.offsets, this.commits]) await log.delete([batchId - RETAINED_BATCHES]);
    await this.offsets.add(batchId, [encoded(batch)]);
  }

  commit(batchId: number): Promise<void> {
    return this.commits.add(batchId, []);
  }
}

/** No file of a query's logs is ever replaced, so finding one in the way means that another process has the checkpoint. */
export function explainedByRival(error: unknown, batchId: number): unknown {
  if (errorCode(error) !== "EEXIST") return error;
  const detail = `Another query has written batch ${batchId} of this checkpoint. Only one may use it at a time.`;
  return sparkException("CONCURRENT_STREAM_LOG_UPDATE", detail, { batchId: String(batchId) });
}

function encoded(value: object): Buffer {
  return Buffer.from(`${JSON.stringify(value)}\n`);
}

function parsed(bytes: Buffer, file: string) {
  try {
    return JSON.parse(bytes.toString()) ?? {};
  } catch {
    throw damaged(file, "is not JSON");
  }
}

function damaged(file: string, fault: string) {
  return sparkException(UNCLASSIFIED, `The checkpoint is damaged: ${file} ${fault}.`);
}
