import type { TableRequirement } from "./metadata/requirements.js";
import type { TableMetadata } from "./metadata/table-metadata.js";
import type { TableUpdate } from "./metadata/updates.js";

/** How a catalog keeps one table's current metadata. All else about the table is the same in every catalog. */
export interface TableOperations {
  /** With its catalog, such as `local.db.events`. */
  readonly name: string;
  /** The metadata as it is now, or undefined if there is no such table. */
  refresh(): Promise<TableVersion | undefined>;
  /**
   * Makes a change atomically, and gives the new version. It gives undefined if another writer came first and nothing
   * was changed; the caller then starts again from `refresh`. If the change may or may not have been made, it throws
   * `CommitStateUnknown`. After any other error the caller deletes the files that it wrote.
   */
  commit(commit: TableCommit): Promise<TableVersion | undefined>;
}

export interface TableVersion {
  readonly metadata: TableMetadata;
  /** The file that holds it. */
  readonly metadataLocation: string;
}

/** One change in two forms: `metadata` for a catalog that writes the file itself, and the rest for a REST catalog. */
export interface TableCommit {
  /** What `refresh` gave. Undefined for a new table. */
  readonly base: TableVersion | undefined;
  /** `base` with the updates applied, and with its file added to `metadata-log`. */
  readonly metadata: TableMetadata;
  readonly requirements: readonly TableRequirement[];
  readonly updates: readonly TableUpdate[];
}

export class CommitStateUnknown extends Error {}
