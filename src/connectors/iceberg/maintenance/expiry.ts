// Snapshots are dropped from the metadata first, and only then are the files deleted that no other snapshot has.
import { withUsualScheme } from "../../../storage/paths.js";
import { invalidArgument, validationError } from "../errors.js";
import type { IcebergTable } from "../iceberg-table.js";
import { allManifests, liveEntries } from "../manifests/reading.js";
import { ancestorsOf, headOf, MAIN, type Snapshot } from "../metadata/table-metadata.js";
import type { TableUpdate } from "../metadata/updates.js";
import { commitChange, deleteQuietly } from "../write/transaction.js";

export interface Expiry {
  readonly olderThanMs?: number;
  readonly retainLast?: number;
  /** These go whatever their age. */
  readonly snapshotIds?: readonly bigint[];
}

const FIVE_DAYS_MS = 5 * 86_400_000;

export async function expireSnapshots(table: IcebergTable, expiry: Expiry) {
  requireOwnFiles(table);
  if (expiry.retainLast !== undefined && expiry.retainLast < 1)
    throw invalidArgument("retain_last must be at least 1.");
  let before = table;
  await commitChange(table, (current) => {
    before = current;
    return expiring(current, expiry);
  });
  const [old, kept] = [await filesOf(before), await filesOf(await table.refreshed())];
  const gone = await deleteQuietly(
    [...old.keys()].filter((path) => !kept.has(path)),
    table,
  );
  const count = (kind: FileKind) => gone.filter((path) => old.get(path) === kind).length;
  return {
    dataFiles: count("data"),
    positionDeleteFiles: count("positionDeletes"),
    equalityDeleteFiles: count("equalityDeletes"),
    manifests: count("manifest"),
    manifestLists: count("manifestList"),
    statisticsFiles: count("statistics"),
  };
}

/** For DROP TABLE … PURGE, once the catalog has let go of the table. */
export async function purgeTable(table: IcebergTable): Promise<void> {
  requireOwnFiles(table);
  const versions = [
    ...table.metadata["metadata-log"].map((entry) => entry["metadata-file"]),
    table.version?.metadataLocation ?? [],
  ];
  await deleteQuietly([...(await filesOf(table)).keys(), ...versions.flat()], table);
}

function requireOwnFiles(table: IcebergTable): void {
  if (!table.isEnabled("gc.enabled", true))
    throw validationError(
      `gc.enabled is false for ${table.name}, so other tables may share its files, and none is deleted.`,
    );
}

function expiring(table: IcebergTable, { olderThanMs, retainLast, snapshotIds = [] }: Expiry): TableUpdate[] {
  const { metadata } = table;
  const now = Date.now();
  const cutoff = olderThanMs ?? now - table.number("history.expire.max-snapshot-age-ms", FIVE_DAYS_MS);
  const [updates, reachable, retained] = [[] as TableUpdate[], new Set<Snapshot>(), new Set<Snapshot>()];
  for (const [name, ref] of Object.entries(metadata.refs)) {
    const head = headOf(metadata, name);
    const longest = ref["max-ref-age-ms"] ?? table.number("history.expire.max-ref-age-ms", Number.POSITIVE_INFINITY);
    if (!head || (name !== MAIN && now - head["timestamp-ms"] > longest)) {
      updates.push({ action: "remove-snapshot-ref", "ref-name": name });
      continue;
    }
    if (snapshotIds.includes(ref["snapshot-id"]))
      throw invalidArgument(`The snapshot ${ref["snapshot-id"]} cannot expire while ${name} points to it.`);
    const least = ref["min-snapshots-to-keep"] ?? retainLast ?? table.number("history.expire.min-snapshots-to-keep", 1);
    const since = ref["max-snapshot-age-ms"] === undefined ? cutoff : now - ref["max-snapshot-age-ms"];
    let isKept = true;
    for (const [i, snapshot] of (ref.type === "tag" ? [head] : ancestorsOf(metadata, head)).entries()) {
      reachable.add(snapshot);
      isKept &&= i < Math.max(least, 1) || snapshot["timestamp-ms"] >= since;
      if (isKept) retained.add(snapshot);
    }
  }
  const isExpired = (snapshot: Snapshot) =>
    snapshotIds.includes(snapshot["snapshot-id"]) ||
    (reachable.has(snapshot) ? !retained.has(snapshot) : snapshot["timestamp-ms"] < cutoff);
  // Some REST catalogs take only one id in an update.
  for (const snapshot of metadata.snapshots.filter(isExpired))
    updates.push({ action: "remove-snapshots", "snapshot-ids": [snapshot["snapshot-id"]] });
  return updates;
}

type FileKind = "data" | "positionDeletes" | "equalityDeletes" | "manifest" | "manifestList" | "statistics";

/** Every file that a table's snapshots need, by where it is, since two writers may spell one place differently. */
async function filesOf(table: IcebergTable): Promise<Map<string, FileKind>> {
  const { snapshots, statistics = [], "partition-statistics": partitionStatistics = [] } = table.metadata;
  const manifests = await allManifests(table);
  const files = new Map<string, FileKind>();
  const note = (location: string, kind: FileKind) =>
    files.set(withUsualScheme(table.context.storage.absolute(location)), kind);
  for (const { file } of await liveEntries(manifests, table)) note(file.path, file.content);
  for (const { path } of manifests) note(path, "manifest");
  for (const { "manifest-list": list } of snapshots) if (list !== undefined) note(list, "manifestList");
  for (const each of [...statistics, ...partitionStatistics]) note(each["statistics-path"], "statistics");
  return files;
}
