// A snapshot has a manifest list, which names manifests, which name files.
import { isDataError, unsupported } from "../../../errors/query-error.js";
import { mapConcurrently } from "../../../storage/concurrency.js";
import { errorCode, messageOf } from "../../../storage/errors.js";
import { FileCache } from "../../files/file-cache.js";
import { damagedTable } from "../errors.js";
import type { IcebergTable } from "../iceberg-table.js";
import type { Snapshot } from "../metadata/table-metadata.js";
import type { BoundSpec } from "../partitioning/partition-type.js";
import {
  type AvroFile,
  asBigint,
  asById,
  asNumber,
  asText,
  type ById,
  type Datum,
  readRecords,
} from "./avro-records.js";
import { ENTRY, MANIFEST } from "./avro-schemas.js";
import { type ContentFile, contentFile } from "./content-file.js";

export interface Manifest {
  readonly path: string;
  readonly size: number;
  readonly spec: BoundSpec;
  readonly holdsDeletes: boolean;
  /** The snapshot that added it. */
  readonly snapshotId: bigint | undefined;
  readonly sequence: number;
  /** The least data sequence number of its live files. */
  readonly minSequence: number;
  readonly hasLiveFiles: boolean;
  /** All that the manifest list says. */
  readonly details: ById;
}

/** In the order of their numbers. */
export const STATUSES = ["existing", "added", "deleted"] as const;

export interface Entry {
  readonly status: (typeof STATUSES)[number];
  /** The snapshot that added the file, or that deleted it. */
  readonly snapshotId: bigint | undefined;
  /** The age of its rows, which decides the deletes that apply to them. */
  readonly sequence: number;
  readonly fileSequence: number | undefined;
  readonly file: ContentFile;
}

const avroFiles = new FileCache<AvroFile>(500);

async function readAvro(location: string, { context: { storage } }: IcebergTable): Promise<AvroFile> {
  const path = storage.resolve(location);
  try {
    return await avroFiles.get(path, storage, () => readRecords(storage.read(path)));
  } catch (error) {
    if (errorCode(error) === "ENOENT") throw damagedTable(location, "It is missing. Its snapshot may have expired.");
    throw isDataError(error) && error.condition === "EMBERLINE_INVALID_DOCUMENT"
      ? damagedTable(location, messageOf(error))
      : error;
  }
}

export function manifestFrom(details: ById, table: IcebergTable): Manifest {
  const number = (id: number) => asNumber(details.get(id));
  return {
    path: asText(details.get(MANIFEST.manifest_path)) ?? "",
    size: number(MANIFEST.manifest_length) ?? 0,
    spec: table.specById(number(MANIFEST.partition_spec_id) ?? 0),
    holdsDeletes: number(MANIFEST.content) === 1,
    snapshotId: asBigint(details.get(MANIFEST.added_snapshot_id)),
    sequence: number(MANIFEST.sequence_number) ?? 0,
    minSequence: number(MANIFEST.min_sequence_number) ?? 0,
    hasLiveFiles: number(MANIFEST.added_files_count) !== 0 || number(MANIFEST.existing_files_count) !== 0,
    details,
  };
}

export async function manifestsOf(snapshot: Snapshot | undefined, table: IcebergTable): Promise<Manifest[]> {
  if (snapshot && "key-id" in snapshot) throw unsupported("encrypted Iceberg tables");
  const list = snapshot?.["manifest-list"];
  if (list !== undefined) return (await readAvro(list, table)).records.map((record) => manifestFrom(record, table));
  return mapConcurrently(snapshot?.manifests ?? [], async (path) => {
    const specId = Number((await readAvro(path, table)).metadata.get("partition-spec-id") ?? 0);
    const details = new Map<number, Datum>().set(MANIFEST.manifest_path, path).set(MANIFEST.partition_spec_id, specId);
    return manifestFrom(details, table);
  });
}

/** Those of every snapshot, each once. */
export async function allManifests(table: IcebergTable): Promise<Manifest[]> {
  const listed = await mapConcurrently(table.metadata.snapshots, (snapshot) => manifestsOf(snapshot, table));
  return [...new Map(listed.flat().map((manifest) => [manifest.path, manifest])).values()];
}

/** An entry that was written before its commit had a number leaves that out, and inherits the manifest's. */
export async function entriesOf(manifest: Manifest, table: IcebergTable): Promise<Entry[]> {
  const { records } = await readAvro(manifest.path, table);
  const listed = STATUSES.map((status) => asNumber(manifest.details.get(MANIFEST[`${status}_files_count`])) ?? 0);
  if (records.length < listed.reduce((a, b) => a + b))
    throw damagedTable(manifest.path, "It has fewer entries than its list says.");
  return records.map((record) => {
    const status = STATUSES[asNumber(record.get(ENTRY.status)) ?? -1];
    const file = contentFile(asById(record.get(ENTRY.data_file)) ?? new Map(), manifest.spec);
    if (!status || !file.content || !file.path)
      throw damagedTable(manifest.path, "An entry lacks its status or its file.");
    const inherited = status === "added" || manifest.sequence === 0 ? manifest.sequence : undefined;
    return {
      status,
      snapshotId: asBigint(record.get(ENTRY.snapshot_id)) ?? manifest.snapshotId,
      sequence: asNumber(record.get(ENTRY.sequence_number)) ?? inherited ?? 0,
      fileSequence: asNumber(record.get(ENTRY.file_sequence_number)) ?? inherited,
      file,
    };
  });
}

export function isLive({ status }: Entry): boolean {
  return status !== "deleted";
}

export async function liveEntries(manifests: readonly Manifest[], table: IcebergTable): Promise<Entry[]> {
  const withFiles = manifests.filter(({ hasLiveFiles }) => hasLiveFiles);
  return (await mapConcurrently(withFiles, (manifest) => entriesOf(manifest, table))).flat().filter(isLive);
}

/** The files that a snapshot itself added or deleted. */
export async function changesIn(snapshot: Snapshot, table: IcebergTable): Promise<Entry[]> {
  const id = snapshot["snapshot-id"];
  const own = (await manifestsOf(snapshot, table)).filter(({ snapshotId = id }) => snapshotId === id);
  const entries = await mapConcurrently(own, (manifest) => entriesOf(manifest, table));
  return entries.flat().filter(({ status, snapshotId }) => status !== "existing" && snapshotId === id);
}
