import { comparator } from "../../../types/ordering.js";
import type { Present, Value } from "../../../types/value.js";
import type { IcebergTable } from "../iceberg-table.js";
import { toJson } from "../metadata/metadata-json.js";
import type { Snapshot } from "../metadata/table-metadata.js";
import { toBytes } from "../metadata/values.js";
import type { BoundField, BoundSpec } from "../partitioning/partition-type.js";
import { type ById, type Datum, encodeRecords } from "./avro-records.js";
import { ENTRY, FILE, MANIFEST, MANIFEST_LIST_SCHEMA, manifestSchema, SUMMARY } from "./avro-schemas.js";
import { CONTENTS, total } from "./content-file.js";
import { type Entry, isLive, type Manifest, manifestFrom, STATUSES } from "./reading.js";

/** The snapshot that is being made. */
export interface NewSnapshot {
  readonly id: bigint;
  readonly sequence: number;
}

export function byId(...pairs: readonly (readonly [id: number, datum: Datum | undefined])[]): ById {
  return new Map(pairs);
}

export function partitionRecord({ fields }: BoundSpec, partition: readonly Value[]): ById {
  const isFlat = (value: Value) => typeof value !== "object" || value instanceof Uint8Array;
  return new Map(partition.map((value, i) => [fields[i]["field-id"], isFlat(value) ? value : null]));
}

/** The bytes of a manifest, and what its list is to say of it. The entries are of one spec, and all data or all deletes. */
export async function encodeManifest(
  path: string,
  entries: readonly Entry[],
  snapshot: NewSnapshot,
  table: IcebergTable,
) {
  const { spec, content } = entries[0].file;
  const metadata = {
    schema: toJson(table.schema),
    "schema-id": String(table.schema["schema-id"]),
    "partition-spec": toJson(spec.fields.map(({ source: _source, type: _type, ...field }) => field)),
    "partition-spec-id": String(spec.id),
    "format-version": "2",
    content: content === "data" ? "data" : "deletes",
  };
  const bytes = await encodeRecords(manifestSchema(spec), metadata, entries.map(entryRecord));
  const [existing, added, deleted] = STATUSES.map((wanted) =>
    entries.flatMap(({ status, file }) => (status === wanted ? [file] : [])),
  );
  const details = byId(
    [MANIFEST.manifest_path, path],
    [MANIFEST.manifest_length, bytes.length],
    [MANIFEST.partition_spec_id, spec.id],
    [MANIFEST.content, content === "data" ? 0 : 1],
    [MANIFEST.sequence_number, snapshot.sequence],
    [
      MANIFEST.min_sequence_number,
      entries.filter(isLive).reduce((least, { sequence }) => Math.min(least, sequence), snapshot.sequence),
    ],
    [MANIFEST.added_snapshot_id, snapshot.id],
    [MANIFEST.added_files_count, added.length],
    [MANIFEST.existing_files_count, existing.length],
    [MANIFEST.deleted_files_count, deleted.length],
    [MANIFEST.added_rows_count, total(added, "records")],
    [MANIFEST.existing_rows_count, total(existing, "records")],
    [MANIFEST.deleted_rows_count, total(deleted, "records")],
    [
      MANIFEST.partitions,
      spec.fields.map((field, i) =>
        summaryOf(
          entries.map(({ file }) => file.partition[i]),
          field,
        ),
      ),
    ],
  );
  return { bytes, manifest: manifestFrom(details, table) };
}

function entryRecord({ status, snapshotId, sequence, fileSequence, file }: Entry): ById {
  // A file of version 1 has no content, and an older partition may have narrower types.
  const details = new Map(file.details)
    .set(FILE.content, CONTENTS.indexOf(file.content))
    .set(FILE.partition, partitionRecord(file.spec, file.partition));
  return byId(
    [ENTRY.status, STATUSES.indexOf(status)],
    [ENTRY.snapshot_id, snapshotId],
    [ENTRY.sequence_number, sequence],
    [ENTRY.file_sequence_number, fileSequence],
    [ENTRY.data_file, details],
  );
}

function summaryOf(values: readonly Value[], { type }: BoundField): ById {
  const sorted = values
    .filter((value): value is Present => value !== null && !Number.isNaN(value))
    .sort(comparator(type));
  const [least, most] = [sorted.at(0), sorted.at(-1)].map((value) =>
    value === undefined ? null : toBytes(value, type),
  );
  return byId(
    [SUMMARY.contains_null, values.includes(null)],
    [SUMMARY.contains_nan, values.includes(Number.NaN)],
    [SUMMARY.lower_bound, least],
    [SUMMARY.upper_bound, most],
  );
}

/** Version 1 may leave out what version 2 needs in a list. Such a manifest is rewritten. */
export function isListable({ details }: Manifest): boolean {
  return [MANIFEST.added_snapshot_id, MANIFEST.added_files_count, MANIFEST.added_rows_count].every(
    (id) => (details.get(id) ?? null) !== null,
  );
}

export function encodeManifestList(
  manifests: readonly Manifest[],
  snapshot: NewSnapshot,
  parent: Snapshot | undefined,
) {
  const metadata = {
    "snapshot-id": String(snapshot.id),
    "parent-snapshot-id": String(parent?.["snapshot-id"] ?? null),
    "sequence-number": String(snapshot.sequence),
    "format-version": "2",
  };
  const records = manifests.map(({ details, holdsDeletes, sequence, minSequence }) =>
    new Map(details)
      .set(MANIFEST.content, Number(holdsDeletes))
      .set(MANIFEST.sequence_number, sequence)
      .set(MANIFEST.min_sequence_number, minSequence),
  );
  return encodeRecords(MANIFEST_LIST_SCHEMA, metadata, records);
}
