import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { cancelled } from "../../../errors/execution-errors.js";
import { mapConcurrently } from "../../../storage/concurrency.js";
import { writeFailure } from "../../files/file-errors.js";
import { commitFailed, commitStateUnknown } from "../errors.js";
import type { IcebergTable } from "../iceberg-table.js";
import { requirementsOf } from "../metadata/requirements.js";
import type { TableUpdate } from "../metadata/updates.js";
import { CommitStateUnknown } from "../table-operations.js";

/** Works a change out against the table as it is now. It is asked again whenever another writer has come first. */
export type Change = (current: IcebergTable) => readonly TableUpdate[] | Promise<readonly TableUpdate[]>;

/** The files that one statement writes, and the one commit that makes them part of the table. */
export class IcebergTransaction {
  /** In the name of each file. */
  readonly id = randomUUID();
  private readonly written: string[] = [];
  private names = 0;

  constructor(public table: IcebergTable) {}

  /** Changes the table for the writes that follow, and for others once this commits. */
  stage(updates: readonly TableUpdate[]): void {
    this.table = this.table.with(updates);
  }

  /** For one more data file. */
  nextName(): string {
    return `${this.id}-${String(++this.names).padStart(5, "0")}`;
  }

  /** Told of each file before it appears. */
  track(location: string): void {
    this.written.push(location);
  }

  async put(location: string, bytes: Uint8Array): Promise<void> {
    const { storage } = this.table.context;
    this.track(location);
    await storage.put(storage.resolve(location), [bytes]);
  }

  /** False if the table is new, and another writer has made it first. Unless it succeeds, it drops what was written. */
  async commit(change: Change): Promise<boolean> {
    const isCommitted = await this.withRetries(change).catch(async (error) => {
      if (error instanceof CommitStateUnknown) {
        this.written.length = 0;
        throw commitStateUnknown(this.table.name, error.message);
      }
      await this.abort();
      throw writeFailure(error, this.table.metadata.location, { isUnchanged: true });
    });
    if (!isCommitted) await this.abort();
    return isCommitted;
  }

  async abort(): Promise<void> {
    await deleteQuietly(this.written.splice(0), this.table);
  }

  private async withRetries(change: Change): Promise<boolean> {
    const { table, written } = this;
    const { signal } = table.context.run;
    const retries = table.number("commit.retry.num-retries", 4);
    const [least, most] = [
      table.number("commit.retry.min-wait-ms", 100),
      table.number("commit.retry.max-wait-ms", 60_000),
    ];
    const deadline = Date.now() + table.number("commit.retry.total-timeout-ms", 1_800_000);
    const forEveryAttempt = written.length;
    for (let attempt = 0; ; attempt++) {
      const current = table.version ? await table.refreshed() : table;
      const next = current.with(await change(current));
      if (signal.aborted) throw cancelled();
      if (next.staged.length === 0 || (await swap(next))) {
        written.length = 0;
        return true;
      }
      if (!table.version) return false;
      if (attempt >= retries || Date.now() > deadline)
        throw commitFailed(
          table.name,
          `Other writers came first ${attempt + 1} times. Raise commit.retry.num-retries.`,
        );
      await deleteQuietly(written.splice(forEveryAttempt), table);
      await sleep(Math.min(least * 2 ** attempt, most) * (1 + Math.random() / 10), undefined, { signal });
    }
  }
}

/** For a change that writes no file of its own. */
export async function commitChange(table: IcebergTable, change: Change): Promise<void> {
  await new IcebergTransaction(table).commit(change);
}

/** Asks the catalog to make the staged updates current. */
async function swap(next: IcebergTable): Promise<boolean> {
  next.requireWritable();
  const { operations, version: base, staged: updates } = next;
  const previous = base
    ? [{ "timestamp-ms": base.metadata["last-updated-ms"], "metadata-file": base.metadataLocation }]
    : [];
  const log = [...next.metadata["metadata-log"], ...previous];
  const dropped = log.splice(0, log.length - Math.max(next.number("write.metadata.previous-versions-max", 100), 1));
  const metadata = { ...next.metadata, "metadata-log": log };
  if (!(await operations.commit({ base, metadata, requirements: requirementsOf(base?.metadata, updates), updates })))
    return false;
  if (next.isEnabled("write.metadata.delete-after-commit.enabled"))
    await deleteQuietly(
      dropped.map((entry) => entry["metadata-file"]),
      next,
    );
  return true;
}

/** Gives those that are gone. A file that is left does no harm, since nothing refers to it. */
export async function deleteQuietly(
  locations: readonly string[],
  { context: { storage } }: IcebergTable,
): Promise<string[]> {
  async function remove(location: string): Promise<string[]> {
    const path = storage.resolve(location);
    // Damaged metadata must not be able to take a whole folder with it.
    if ((await storage.status(path))?.isFolder) return [];
    await storage.delete(path);
    return [location];
  }
  return (await mapConcurrently(locations, (location) => remove(location).catch(() => []))).flat();
}
