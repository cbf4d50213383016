// The metadata tables that sum files up, by partition and by manifest.
import { arrayType, BOOLEAN, field, INTEGER, LONG, STRING, structType, TIMESTAMP } from "../../../types/data-type.js";
import type { IcebergTable } from "../iceberg-table.js";
import { asById, asBytes, asList, asNumber } from "../manifests/avro-records.js";
import { MANIFEST, SUMMARY } from "../manifests/avro-schemas.js";
import { type ContentFile, total } from "../manifests/content-file.js";
import { type Entry, liveEntries, type Manifest } from "../manifests/reading.js";
import { snapshotById } from "../metadata/table-metadata.js";
import { fromBytes } from "../metadata/values.js";
import { commonFields, partitionAs, readable, valuesKey } from "../partitioning/partition-type.js";
import { groupedBy } from "../write/grouping.js";
import { type ColumnOf, type MetadataTable, optional, required, tableOf } from "./columns.js";
import { type Manifests, partitionColumn, plain } from "./files.js";

export function partitions(table: IcebergTable, manifests: Manifests): MetadataTable {
  type Group = readonly Entry[];
  const common = commonFields(table.specs);
  const of = (group: Group, content: ContentFile["content"]) =>
    group.map(({ file }) => file).filter((file) => file.content === content);
  const times = new Map<bigint | undefined, number>(
    table.metadata.snapshots.map((snapshot) => [snapshot["snapshot-id"], snapshot["timestamp-ms"]]),
  );
  const newest = (group: Group) =>
    group.reduce((a, b) => ((times.get(b.snapshotId) ?? 0) > (times.get(a.snapshotId) ?? 0) ? b : a));
  const keys = partitionColumn(table).flatMap((column): ColumnOf<Group>[] => [
    { ...column, of: ([{ file }]) => column.of(file) },
    required("spec_id", INTEGER, (group) => newest(group).file.spec.id),
  ]);
  return tableOf<Group>(
    [
      ...keys,
      required("record_count", LONG, (group) => total(of(group, "data"), "records")),
      required("file_count", INTEGER, (group) => of(group, "data").length),
      required("total_data_file_size_in_bytes", LONG, (group) => total(of(group, "data"), "size")),
      required("position_delete_record_count", LONG, (group) => total(of(group, "positionDeletes"), "records")),
      required("position_delete_file_count", INTEGER, (group) => of(group, "positionDeletes").length),
      required("equality_delete_record_count", LONG, (group) => total(of(group, "equalityDeletes"), "records")),
      required("equality_delete_file_count", INTEGER, (group) => of(group, "equalityDeletes").length),
      optional("last_updated_at", TIMESTAMP, (group) => times.get(newest(group).snapshotId)),
      optional(
        "last_updated_snapshot_id",
        LONG,
        (group) => snapshotById(table.metadata, newest(group).snapshotId)?.["snapshot-id"],
      ),
    ],
    async () =>
      groupedBy(await liveEntries(await manifests(), table), ({ file }) => valuesKey(partitionAs(common, file))),
  );
}

export function manifestTable(manifests: Manifests): MetadataTable {
  const counts = (kind: "data" | "delete") =>
    (["added", "existing", "deleted"] as const).map((status) =>
      required<Manifest>(`${status}_${kind}_files_count`, INTEGER, ({ details, holdsDeletes }) =>
        holdsDeletes === (kind === "delete") ? (asNumber(details.get(MANIFEST[`${status}_files_count`])) ?? 0) : 0,
      ),
    );
  const summary = structType([
    field("contains_null", BOOLEAN, false),
    field("contains_nan", BOOLEAN),
    field("lower_bound", STRING),
    field("upper_bound", STRING),
  ]);
  const summariesOf = ({ details, spec }: Manifest) =>
    (asList(details.get(MANIFEST.partitions)) ?? []).map(asById).map((own, i) => {
      const bounds = [SUMMARY.lower_bound, SUMMARY.upper_bound].map((id) => asBytes(own?.get(id)));
      const texts = bounds.map((bytes) =>
        readable(bytes ? fromBytes(bytes, spec.fields[i].type) : null, spec.fields[i]),
      );
      return [plain(own?.get(SUMMARY.contains_null)), plain(own?.get(SUMMARY.contains_nan)), ...texts];
    });
  return tableOf<Manifest>(
    [
      required("content", INTEGER, ({ holdsDeletes }) => Number(holdsDeletes)),
      required("path", STRING, ({ path }) => path),
      required("length", LONG, ({ size }) => size),
      required("partition_spec_id", INTEGER, ({ spec }) => spec.id),
      required("added_snapshot_id", LONG, ({ snapshotId }) => snapshotId ?? 0n),
      ...counts("data"),
      ...counts("delete"),
      required("partition_summaries", arrayType(summary, false), summariesOf),
    ],
    manifests,
  );
}
