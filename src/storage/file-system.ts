export interface FileStatus {
  readonly path: string;
  readonly isFolder: boolean;
  readonly size: number;
  /** Microseconds since 1970, in whole milliseconds. */
  readonly modified: bigint;
  /** Changes whenever the file does, like an ETag. Absent if it could change unnoticed, and then nothing is cached. */
  readonly version?: string;
}

/** `end` is exclusive, and may lie past the end of the file. */
export interface ByteRange {
  readonly start: number;
  readonly end: number;
}

/**
 * A place that holds files. Paths are as in `paths.ts`. Failures are errors with one of Node's codes: `ENOENT` for a
 * missing file, `EEXIST` for one in the way. `test/support/file-system-suite.ts` holds the tests that each must pass.
 */
export interface FileSystem {
  /** Undefined if nothing is there. */
  status(path: string): Promise<FileStatus | undefined>;
  /** The names directly in a folder, sorted. None if it is missing or is a file. It may leave out those up to `after`. */
  list(folder: string, after?: string): Promise<string[]>;
  /** The files at or below a path, sorted by name at each level. Names below it that `skips` picks are passed over. */
  listFiles(root: string, skips: (name: string) => boolean): Promise<FileStatus[]>;
  /** Given a `version` from the file's status, a store fails rather than give the bytes of another. */
  read(file: string, range?: ByteRange, version?: string): AsyncIterable<Buffer>;
  /**
   * Makes or replaces a file, which appears whole or not at all. With `ifAbsent`, one of two rivals gets `EEXIST`.
   * After any other error the file may be there all the same, since a store's answer can be lost.
   */
  put(file: string, data: AsyncIterable<Uint8Array> | Iterable<Uint8Array>, options?: PutOptions): Promise<void>;
  /** Deletes a file, or a folder with all that is in it. It may be missing. */
  delete(path: string): Promise<void>;
  /** Moves a file or a folder to a path where there is nothing, or an empty folder. It need not be atomic. */
  rename(from: string, to: string): Promise<void>;
  /** Makes a folder and those above it. It may exist. */
  makeFolder(path: string): Promise<void>;
  /** A better way to publish many files than a `put` for each, for file systems that can rename atomically. */
  stage?(target: string): Promise<Staging>;
  /** Undoes the commits to a folder that a crash cut short. It goes with `stage`. */
  recover?(target: string): Promise<void>;
}

/** A session's settings, among which are Hadoop's, such as `spark.hadoop.fs.s3a.endpoint`. */
export type StoreSettings = Readonly<Record<string, string | undefined>>;

export interface PutOptions {
  readonly ifAbsent?: boolean;
}

/** In the name of every folder where files wait to be published. */
export const STAGING = ".emberline-staging";

/** Files that are being made, on the local disk, for a target folder. Nobody sees them before `commit`. */
export interface Staging {
  /** An empty folder for the writer's own use, on the same disk as the files. */
  readonly scratch: string;
  /** Where to make the file that will have this path in the target, such as `year=2024/part-0.json`. */
  newFile(path: string): string;
  /** Publishes the files, in the order they were named. If it fails the target is unchanged, but for `UnfinishedCommit`. */
  commit(options: CommitOptions): Promise<void>;
  /** Deletes what is left here. It never fails. */
  close(): Promise<void>;
}

export interface CommitOptions {
  /** Folders, relative to the target, whose files are removed. The empty path is the target itself. */
  readonly replaced?: readonly string[];
  /** Fails with `EEXIST` if the target exists. */
  readonly ifAbsent?: boolean;
  /** Asked at the last moment, so that no other change comes between. */
  companion?(): Companion | undefined;
}

/**
 * A change to another file, such as the catalog's, that must happen together with a commit. Its draft is written before
 * the renames and renamed after them, so while the draft exists the commit can be undone, and once it is gone it stands.
 */
export interface Companion {
  /** Where the draft goes. With none, the change is only in memory. */
  readonly folder: string | undefined;
  /** Writes the draft, at `path` or else in a place of its own, and gives what puts it in place. */
  draft(path: string | undefined): () => void;
}
