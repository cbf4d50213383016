// The metadata tables that need only the metadata file.
import { BOOLEAN, INTEGER, LONG, mapType, STRING, TIMESTAMP } from "../../../types/data-type.js";
import type { IcebergTable } from "../iceberg-table.js";
import {
  ancestorsOf,
  headOf,
  type Snapshot,
  type SnapshotRef,
  snapshotById,
  type TableMetadata,
} from "../metadata/table-metadata.js";
import { type MetadataTable, optional, required, tableOf } from "./columns.js";

export function snapshots({ metadata }: IcebergTable): MetadataTable {
  const summaryOf = ({ summary }: Snapshot) => {
    const { operation: _, ...rest } = summary ?? {};
    return summary && { keys: Object.keys(rest), values: Object.values(rest) };
  };
  return tableOf<Snapshot>(
    [
      required("committed_at", TIMESTAMP, (snapshot) => snapshot["timestamp-ms"]),
      required("snapshot_id", LONG, (snapshot) => snapshot["snapshot-id"]),
      optional("parent_id", LONG, (snapshot) => snapshot["parent-snapshot-id"]),
      optional("operation", STRING, ({ summary }) => summary?.operation),
      optional("manifest_list", STRING, (snapshot) => snapshot["manifest-list"]),
      optional("summary", mapType(STRING, STRING, false), summaryOf),
    ],
    () => metadata.snapshots,
  );
}

export function history({ metadata }: IcebergTable): MetadataTable {
  const ancestors = new Set(ancestorsOf(metadata, headOf(metadata)).map((snapshot) => snapshot["snapshot-id"]));
  return tableOf<TableMetadata["snapshot-log"][number]>(
    [
      required("made_current_at", TIMESTAMP, (entry) => entry["timestamp-ms"]),
      required("snapshot_id", LONG, (entry) => entry["snapshot-id"]),
      optional("parent_id", LONG, (entry) => snapshotById(metadata, entry["snapshot-id"])?.["parent-snapshot-id"]),
      required("is_current_ancestor", BOOLEAN, (entry) => ancestors.has(entry["snapshot-id"])),
    ],
    () => metadata["snapshot-log"],
  );
}

export function refs({ metadata }: IcebergTable): MetadataTable {
  return tableOf<SnapshotRef & { readonly name: string }>(
    [
      required("name", STRING, ({ name }) => name),
      required("type", STRING, ({ type }) => type.toUpperCase()),
      required("snapshot_id", LONG, (ref) => ref["snapshot-id"]),
      optional("max_reference_age_in_ms", LONG, (ref) => ref["max-ref-age-ms"]),
      optional("min_snapshots_to_keep", INTEGER, (ref) => ref["min-snapshots-to-keep"]),
      optional("max_snapshot_age_in_ms", LONG, (ref) => ref["max-snapshot-age-ms"]),
    ],
    () => Object.entries(metadata.refs).map(([name, ref]) => ({ ...ref, name })),
  );
}

export function metadataLog({ metadata, version }: IcebergTable): MetadataTable {
  type LogEntry = TableMetadata["metadata-log"][number];
  const latestAt = ({ "timestamp-ms": time }: LogEntry) =>
    snapshotById(
      metadata,
      metadata["snapshot-log"].findLast((entry) => entry["timestamp-ms"] <= time)?.["snapshot-id"],
    );
  const current = { "timestamp-ms": metadata["last-updated-ms"], "metadata-file": version?.metadataLocation ?? "" };
  return tableOf<LogEntry>(
    [
      required("timestamp", TIMESTAMP, (entry) => entry["timestamp-ms"]),
      required("file", STRING, (entry) => entry["metadata-file"]),
      optional("latest_snapshot_id", LONG, (entry) => latestAt(entry)?.["snapshot-id"]),
      optional("latest_schema_id", INTEGER, (entry) => latestAt(entry)?.["schema-id"]),
      optional(
        "latest_sequence_number",
        LONG,
        (entry) => latestAt(entry) && (latestAt(entry)?.["sequence-number"] ?? 0),
      ),
    ],
    () => [...metadata["metadata-log"], current],
  );
}
