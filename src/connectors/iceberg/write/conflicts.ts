// What other writers may have committed since a statement read the table, without making its result wrong.
import { invalidArgument, validationError } from "../errors.js";
import type { IcebergTable } from "../iceberg-table.js";
import type { ContentFile } from "../manifests/content-file.js";
import { changesIn, type Entry } from "../manifests/reading.js";
import type { Snapshot } from "../metadata/table-metadata.js";
import { deleteIndex, snapshotsAfter } from "../read/planning.js";

export type Concern = (file: ContentFile) => boolean;

export function isSerializable(level: string): boolean {
  if (/^(serializable|snapshot)$/i.test(level)) return level.toLowerCase() === "serializable";
  throw invalidArgument(`An isolation level is serializable or snapshot, and not ${level}.`);
}

/** The files that were added and removed after one snapshot. Each method fails for one kind of conflict. */
export class ConcurrentChanges {
  private constructor(
    private readonly entries: readonly Entry[],
    /** Those of them that changed rows, which a compaction does not. */
    private readonly rowChanges: readonly Entry[],
  ) {}

  static async since(start: bigint | undefined, head: Snapshot | undefined, table: IcebergTable) {
    const snapshots = snapshotsAfter(start, head, table);
    if (!snapshots)
      throw validationError(
        `${table.name} has been rolled back or replaced, or its history has expired, since it was read.`,
      );
    const changes: Entry[][] = [];
    for (const snapshot of snapshots) changes.push(await changesIn(snapshot, table));
    const rowChanges = changes.filter((_, i) => snapshots[i].summary?.operation !== "replace");
    return new ConcurrentChanges(changes.flat(), rowChanges.flat());
  }

  forbidAddedData(concerns: Concern): void {
    const found = this.rowChanges.filter(
      ({ status, file }) => status === "added" && file.content === "data" && concerns(file),
    );
    forbid(found, "Found conflicting files, which another writer has added and which can hold matching rows");
  }

  forbidAddedDeletes(concerns: Concern): void {
    const found = this.rowChanges.filter(
      ({ status, file }) => status === "added" && file.content !== "data" && concerns(file),
    );
    forbid(found, "Found conflicting delete files, which another writer has added and which can delete matching rows");
  }

  forbidRemovedData(concerns: Concern): void {
    const found = this.entries.filter(
      ({ status, file }) => status === "deleted" && file.content === "data" && concerns(file),
    );
    forbid(found, "Found conflicting deleted files, which another writer has removed and which can hold matching rows");
  }

  /** Copying these files would bring back the rows that new deletes took from them. */
  forbidDeletesFor(replaced: readonly Entry[], concerns: Concern = () => true): void {
    const deletesOf = deleteIndex(this.rowChanges.filter(({ status, file }) => status === "added" && concerns(file)));
    forbid(
      replaced.filter((entry) => deletesOf(entry).length > 0),
      "Found conflicting deletes, which another writer has added for replaced files",
    );
  }
}

function forbid(found: readonly Entry[], what: string): void {
  if (found.length > 0)
    throw validationError(
      `${what}: ${found
        .slice(0, 10)
        .map(({ file }) => file.path)
        .join(", ")}`,
    );
}
