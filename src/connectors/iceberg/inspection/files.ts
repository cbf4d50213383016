// The metadata tables that list what manifests hold.
import * as types from "../../../types/data-type.js";
import type { Value } from "../../../types/value.js";
import { uuidText } from "../../files/parquet/leaf-values.js";
import type { IcebergTable } from "../iceberg-table.js";
import { asById, asBytes, asList, asNumber, type Datum } from "../manifests/avro-records.js";
import { FILE, MANIFEST, SUMMARY } from "../manifests/avro-schemas.js";
import { CONTENTS, type ContentFile, statistic, total } from "../manifests/content-file.js";
import { type Entry, liveEntries, type Manifest } from "../manifests/reading.js";
import { allFields, sparkType } from "../metadata/schemas.js";
import { type NestedField, snapshotById } from "../metadata/table-metadata.js";
import { fromBytes } from "../metadata/values.js";
import { commonFields, partitionAs, readable, valuesKey } from "../partitioning/partition-type.js";
import { groupedBy } from "../write/grouping.js";
import { type ColumnOf, type MetadataTable, optional, required, rowOf, structOf, tableOf } from "./columns.js";

const { BINARY, BOOLEAN, INTEGER, LONG, STRING, TIMESTAMP, arrayType, mapType } = types;

export type Manifests = () => Promise<readonly Manifest[]>;

function plain(datum: Datum | undefined): Value {
  const map = asById(datum);
  if (map) return { keys: [...map.keys()], values: [...map.values()].map(plain) };
  return asList(datum)?.map(plain) ?? (typeof datum === "object" ? asBytes(datum) : datum) ?? null;
}

/** A table that has never been partitioned has no such column. */
function partitionColumn(table: IcebergTable): ColumnOf<ContentFile>[] {
  const common = commonFields(table.specs);
  const type = types.structType(common.map(({ name, type }) => types.field(name, type)));
  return common.length > 0 ? [required("partition", type, (file) => partitionAs(common, file))] : [];
}

export function files(table: IcebergTable, manifests: Manifests): MetadataTable {
  const detail = (name: keyof typeof FILE, type: types.DataType) =>
    optional<ContentFile>(name, type, ({ details }) => plain(details.get(FILE[name])));
  const [counts, bounds] = [mapType(INTEGER, LONG, false), mapType(INTEGER, BINARY, false)];
  const leaves = allFields(table.schema.fields).filter(({ type }) => typeof type === "string");
  const metrics = leaves
    .map((leaf) => metricsColumn({ ...leaf, name: leaf.path.join(".") }))
    .sort((a, b) => (a.name < b.name ? -1 : 1));
  return tableOf<ContentFile>(
    [
      optional("content", INTEGER, ({ content }) => CONTENTS.indexOf(content)),
      required("file_path", STRING, ({ path }) => path),
      required("file_format", STRING, ({ format }) => format),
      optional("spec_id", INTEGER, ({ spec }) => spec.id),
      ...partitionColumn(table),
      required("record_count", LONG, ({ records }) => records),
      required("file_size_in_bytes", LONG, ({ size }) => size),
      detail("column_sizes", counts),
      detail("value_counts", counts),
      detail("null_value_counts", counts),
      detail("nan_value_counts", counts),
      detail("lower_bounds", bounds),
      detail("upper_bounds", bounds),
      detail("key_metadata", BINARY),
      detail("split_offsets", arrayType(LONG, false)),
      detail("equality_ids", arrayType(INTEGER, false)),
      detail("sort_order_id", INTEGER),
      detail("first_row_id", LONG),
      detail("referenced_data_file", STRING),
      detail("content_offset", LONG),
      detail("content_size_in_bytes", LONG),
      optional("readable_metrics", structOf(metrics), (file) => rowOf(metrics, file)),
    ],
    async () => (await liveEntries(await manifests(), table)).map(({ file }) => file),
  );
}

function metricsColumn({ id, name, type: stored }: NestedField): ColumnOf<ContentFile> {
  const type = sparkType(stored);
  const count = (label: string, map: number) =>
    optional<ContentFile>(label, LONG, (file) => asNumber(statistic(file, map, id)));
  const bound = (label: string, map: number) =>
    optional<ContentFile>(label, type, (file) => {
      const bytes = asBytes(statistic(file, map, id));
      return bytes && (stored === "uuid" ? uuidText(bytes) : fromBytes(bytes, type));
    });
  const members = [
    count("column_size", FILE.column_sizes),
    count("value_count", FILE.value_counts),
    count("null_value_count", FILE.null_value_counts),
    count("nan_value_count", FILE.nan_value_counts),
    bound("lower_bound", FILE.lower_bounds),
    bound("upper_bound", FILE.upper_bounds),
  ];
  return optional(name, structOf(members), (file) => rowOf(members, file));
}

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
  const { field } = types;
  const summary = types.structType([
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
