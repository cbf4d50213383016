import { ALWAYS } from "../../table-formats/predicates.js";
import { invalidArgument } from "../errors.js";
import type { IcebergTable } from "../iceberg-table.js";
import { referencedFile } from "../manifests/content-file.js";
import { changesIn, type Entry, liveEntries, manifestsOf } from "../manifests/reading.js";
import { ancestorsOf, type Snapshot } from "../metadata/table-metadata.js";
import { partitionKey } from "../partitioning/partition-type.js";
import { type Filter, fileMayMatch, manifestMayMatch } from "./pruning.js";

/** A data file, and the delete files that apply to it. */
export interface FileTask extends Entry {
  readonly deletes: readonly Entry[];
}

/** The live data and delete files of a snapshot that may concern rows which pass a filter. */
export async function matchingEntries(
  snapshot: Snapshot | undefined,
  filter: Filter,
  table: IcebergTable,
): Promise<Entry[]> {
  const manifests = (await manifestsOf(snapshot, table)).filter((manifest) => manifestMayMatch(filter, manifest));
  return (await liveEntries(manifests, table)).filter(({ file }) => fileMayMatch(filter, file));
}

export async function planFiles(
  snapshot: Snapshot | undefined,
  table: IcebergTable,
  filter: Filter = ALWAYS,
): Promise<FileTask[]> {
  const entries = await matchingEntries(snapshot, filter, table);
  const deletesOf = deleteIndex(entries);
  return entries.flatMap((entry) => (entry.file.content === "data" ? [{ ...entry, deletes: deletesOf(entry) }] : []));
}

const EVERYWHERE = "";

/** Finds those of some entries that delete rows of a data file. */
export function deleteIndex(entries: readonly Entry[]): (data: Entry) => Entry[] {
  const byScope = new Map<string, Entry[]>();
  for (const entry of entries) {
    const { file } = entry;
    if (file.content === "data") continue;
    const isGlobal = file.content === "equalityDeletes" && !file.spec.isPartitioned;
    const scope = isGlobal
      ? EVERYWHERE
      : ((file.content === "positionDeletes" ? referencedFile(file) : undefined) ?? partitionKey(file));
    byScope.set(scope, [...(byScope.get(scope) ?? []), entry]);
  }
  return (data) => {
    if (byScope.size === 0) return [];
    // Rows can be deleted by position in the commit that adds them, but by value only in a later one.
    const deletes = [data.file.path, partitionKey(data.file), EVERYWHERE]
      .flatMap((scope) => byScope.get(scope) ?? [])
      .filter(({ file, sequence }) => sequence >= data.sequence + (file.content === "equalityDeletes" ? 1 : 0));
    // A deletion vector holds all the earlier position deletes of its file.
    const vector = deletes.find(({ file }) => file.format === "PUFFIN");
    return vector ? [vector, ...deletes.filter(({ file }) => file.content === "equalityDeletes")] : deletes;
  };
}

/** The snapshots after `start`, up to `end`, newest first. Undefined if `end` does not descend from it. */
export function snapshotsAfter(start: bigint | undefined, end: Snapshot | undefined, { metadata }: IcebergTable) {
  if (end?.["snapshot-id"] === start) return [];
  const ancestors = ancestorsOf(metadata, end);
  const first = ancestors.findIndex((snapshot) => snapshot["parent-snapshot-id"] === start);
  return first < 0 ? undefined : ancestors.slice(0, first + 1);
}

/** For an incremental read: the files that appends have added after one snapshot. */
export async function appendedFiles(
  start: bigint,
  end: Snapshot | undefined,
  table: IcebergTable,
  filter: Filter,
): Promise<FileTask[]> {
  const snapshots = snapshotsAfter(start, end, table);
  if (!snapshots?.length)
    throw invalidArgument(`The snapshot ${start} does not come before ${end?.["snapshot-id"]} in ${table.name}.`);
  const tasks: FileTask[][] = [];
  for (const snapshot of snapshots.filter(({ summary }) => summary?.operation === "append")) {
    const added = (await changesIn(snapshot, table)).filter(
      ({ status, file }) => status === "added" && fileMayMatch(filter, file),
    );
    tasks.push(added.map((entry) => ({ ...entry, deletes: [] })));
  }
  return tasks.flat();
}
