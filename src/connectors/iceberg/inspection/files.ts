// The metadata tables that list what manifests hold.
import { mapConcurrently } from "../../../storage/concurrency.js";
import * as types from "../../../types/data-type.js";
import type { Value } from "../../../types/value.js";
import { uuidText } from "../../files/parquet/leaf-values.js";
import type { IcebergTable } from "../iceberg-table.js";
import { asById, asBytes, asList, asNumber, type Datum } from "../manifests/avro-records.js";
import { FILE } from "../manifests/avro-schemas.js";
import { CONTENTS, type ContentFile, statistic } from "../manifests/content-file.js";
import { type Entry, entriesOf, liveEntries, type Manifest, STATUSES } from "../manifests/reading.js";
import { allFields, sparkType } from "../metadata/schemas.js";
import type { NestedField } from "../metadata/table-metadata.js";
import { fromBytes } from "../metadata/values.js";
import { commonFields, partitionAs } from "../partitioning/partition-type.js";
import { type ColumnOf, type MetadataTable, optional, required, rowOf, structOf, tableOf } from "./columns.js";

const { BINARY, INTEGER, LONG, STRING, arrayType, mapType } = types;

export type Manifests = () => Promise<readonly Manifest[]>;

export function plain(datum: Datum | undefined): Value {
  const map = asById(datum);
  if (map) return { keys: [...map.keys()], values: [...map.values()].map(plain) };
  return asList(datum)?.map(plain) ?? (typeof datum === "object" ? asBytes(datum) : datum) ?? null;
}

/** A table that has never been partitioned has no such column. */
export function partitionColumn(table: IcebergTable): ColumnOf<ContentFile>[] {
  const common = commonFields(table.specs);
  const type = types.structType(common.map(({ name, type }) => types.field(name, type)));
  return common.length > 0 ? [required("partition", type, (file) => partitionAs(common, file))] : [];
}

function fileColumns(table: IcebergTable): ColumnOf<ContentFile>[] {
  const detail = (name: keyof typeof FILE, type: types.DataType) =>
    optional<ContentFile>(name, type, ({ details }) => plain(details.get(FILE[name])));
  const [counts, bounds] = [mapType(INTEGER, LONG, false), mapType(INTEGER, BINARY, false)];
  return [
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
  ];
}

function readableMetrics(table: IcebergTable): ColumnOf<ContentFile> {
  const leaves = allFields(table.schema.fields).filter(({ type }) => typeof type === "string" && type !== "variant");
  const metrics = leaves
    .map((leaf) => metricsColumn({ ...leaf, name: leaf.path.join(".") }))
    .sort((a, b) => (a.name < b.name ? -1 : 1));
  return optional("readable_metrics", structOf(metrics), (file) => rowOf(metrics, file));
}

export function files(table: IcebergTable, manifests: Manifests): MetadataTable {
  const live = async () => (await liveEntries(await manifests(), table)).map(({ file }) => file);
  return tableOf([...fileColumns(table), readableMetrics(table)], live);
}

export function entries(table: IcebergTable, manifests: Manifests): MetadataTable {
  const [columns, metrics] = [fileColumns(table), readableMetrics(table)];
  return tableOf<Entry>(
    [
      required("status", INTEGER, ({ status }) => STATUSES.indexOf(status)),
      optional("snapshot_id", LONG, ({ snapshotId }) => snapshotId),
      optional("sequence_number", LONG, ({ sequence }) => sequence),
      optional("file_sequence_number", LONG, ({ fileSequence }) => fileSequence),
      required("data_file", structOf(columns), ({ file }) => rowOf(columns, file)),
      { ...metrics, of: ({ file }) => metrics.of(file) },
    ],
    async () => (await mapConcurrently(await manifests(), (manifest) => entriesOf(manifest, table))).flat(),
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
