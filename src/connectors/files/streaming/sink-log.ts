// `_spark_metadata`, in Spark's own format, since Spark reads these folders too. Each batch has a file with a line of
// JSON for each of its data files. Every tenth is `N.compact`, and repeats the lines of all the batches before it.
import { sparkException, UNCLASSIFIED, unsupported } from "../../../errors/query-error.js";
import { NumberedFiles } from "../../../storage/numbered-files.js";
import { isWithin, joinPath, uriOf } from "../../../storage/paths.js";
import type { Storage } from "../../../storage/storage.js";
import { type DataFile, SINK_LOG } from "../listing.js";

const VERSION = Buffer.from("v1");
const COMPACTION_INTERVAL = 10;
/** A reader that has listed the log may still want a file that a compaction has just made needless. */
const RETAINED_BATCHES = 100;
const BLOCK_SIZE = 32 << 20;

interface Entry {
  readonly path: string;
  readonly size: number;
  readonly modificationTime: number;
  readonly action: string;
}

export class SinkLog {
  private readonly plain: NumberedFiles;
  private readonly compact: NumberedFiles;

  constructor(
    private readonly storage: Storage,
    private readonly root: string,
  ) {
    this.plain = new NumberedFiles(storage, joinPath(root, SINK_LOG));
    this.compact = new NumberedFiles(storage, joinPath(root, SINK_LOG), ".compact");
  }

  /** The last batch in the log, or -1, and the number of batches between compactions, which a log must keep to. */
  async position(): Promise<{ latest: number; interval: number }> {
    const compacted = await this.compact.numbers();
    const latest = Math.max(compacted.at(-1) ?? -1, (await this.plain.numbers()).at(-1) ?? -1);
    if (compacted.length === 0) return { latest, interval: Math.max(COMPACTION_INTERVAL, latest + 2) };
    return { latest, interval: (compacted.at(-1) ?? -1) - (compacted.at(-2) ?? -1) };
  }

  /** The files of all committed batches. */
  async files(): Promise<DataFile[]> {
    const files: DataFile[] = [];
    for (const log of await this.current()) {
      for (const line of (await this.linesOf(log)).toString().split("\n")) {
        const entry: Entry | undefined = line.trim() ? parsed(line, log) : undefined;
        if (entry?.action === "add") files.push(this.dataFile(entry));
      }
    }
    return files;
  }

  async add(batchId: number, files: readonly DataFile[], interval: number): Promise<void> {
    const lines = Buffer.from(files.map((file) => `\n${JSON.stringify(entryOf(file))}`).join(""));
    if ((batchId + 1) % interval !== 0) return this.plain.add(batchId, [VERSION, lines]);
    const earlier: Buffer[] = [];
    for (const log of await this.current()) earlier.push(await this.linesOf(log));
    await this.compact.add(batchId, [VERSION, ...earlier, lines]);
    const isNeedless = (id: number) => id < batchId - Math.max(RETAINED_BATCHES, interval);
    for (const series of [this.plain, this.compact]) await series.delete((await series.numbers()).filter(isNeedless));
  }

  /** The last compaction and the batches after it. */
  private async current(): Promise<string[]> {
    const plain = await this.plain.numbers();
    const compacted = (await this.compact.numbers()).at(-1) ?? -1;
    const later = plain.filter((id) => id > compacted);
    const gap = later.findIndex((id, i) => id !== compacted + 1 + i);
    if (gap >= 0) throw damaged(this.plain.path(compacted + 1 + gap), "is missing");
    return [...(compacted < 0 ? [] : [this.compact.path(compacted)]), ...later.map((id) => this.plain.path(id))];
  }

  /** Each line with the line break before it. */
  private async linesOf(log: string): Promise<Buffer> {
    const bytes = await this.storage.readAll(log);
    if (!/^v1(\r?\n|$)/.test(bytes.toString("latin1", 0, 4))) throw damaged(log, "is not of version 1");
    return bytes.subarray(VERSION.length);
  }

  private dataFile({ path: uri, size, modificationTime }: Entry): DataFile {
    const path = this.storage.absolute(decodeURIComponent(uri));
    if (isWithin(path, this.root)) return { path, size, modified: BigInt(modificationTime) * 1000n };
    throw unsupported(
      `a stream's output that has been moved: ${SINK_LOG} in ${this.root} lists ${path}. To read all its files, add /* to the path`,
    );
  }
}

function entryOf({ path, size, modified }: DataFile): Entry {
  const block = { isDir: false, blockReplication: 1, blockSize: BLOCK_SIZE };
  return { path: uriOf(path, "file://"), size, modificationTime: Number(modified / 1000n), ...block, action: "add" };
}

function parsed(line: string, log: string): Entry {
  try {
    return JSON.parse(line);
  } catch {
    throw damaged(log, "holds a line that is not JSON");
  }
}

function damaged(log: string, fault: string) {
  return sparkException(UNCLASSIFIED, `The log of a stream's output is damaged: ${log} ${fault}.`);
}
