// The fields of manifests and manifest lists, as the specification numbers them, and their schemas in version 2.
import { unsupported } from "../../../errors/query-error.js";
import type { Json } from "../../../functions/documents/avro/schema.js";
import type { BoundField, BoundSpec } from "../partitioning/partition-type.js";

export const ENTRY = { status: 0, snapshot_id: 1, data_file: 2, sequence_number: 3, file_sequence_number: 4 } as const;

export const FILE = {
  file_path: 100,
  file_format: 101,
  partition: 102,
  record_count: 103,
  file_size_in_bytes: 104,
  column_sizes: 108,
  value_counts: 109,
  null_value_counts: 110,
  lower_bounds: 125,
  upper_bounds: 128,
  key_metadata: 131,
  split_offsets: 132,
  content: 134,
  equality_ids: 135,
  nan_value_counts: 137,
  sort_order_id: 140,
  first_row_id: 142,
  referenced_data_file: 143,
  content_offset: 144,
  content_size_in_bytes: 145,
} as const;

export const MANIFEST = {
  manifest_path: 500,
  manifest_length: 501,
  partition_spec_id: 502,
  added_snapshot_id: 503,
  added_files_count: 504,
  existing_files_count: 505,
  deleted_files_count: 506,
  partitions: 507,
  added_rows_count: 512,
  existing_rows_count: 513,
  deleted_rows_count: 514,
  sequence_number: 515,
  min_sequence_number: 516,
  content: 517,
  key_metadata: 519,
  first_row_id: 520,
} as const;

export const SUMMARY = { contains_null: 509, lower_bound: 510, upper_bound: 511, contains_nan: 518 } as const;

function record<Name extends string>(
  name: string,
  ids: Record<Name, number>,
  types: Partial<Record<NoInfer<Name>, Json>>,
): Json {
  const numbers = new Map<string, number>(Object.entries(ids));
  const fields = Object.entries<Json | undefined>(types).map(([field, type]) => ({
    name: field,
    type,
    ...(Array.isArray(type) && { default: null }),
    "field-id": numbers.get(field),
  }));
  return { type: "record", name, fields };
}

const optional = (type: Json): Json => ["null", type];
const listOf = (items: Json, id: number): Json => optional({ type: "array", items, "element-id": id });

function byColumn(key: number, value: Json): Json {
  const items = record(`k${key}_v${key + 1}`, { key, value: key + 1 }, { key: "int", value });
  return optional({ type: "array", items, logicalType: "map" });
}

export const MANIFEST_LIST_SCHEMA = record("manifest_file", MANIFEST, {
  manifest_path: "string",
  manifest_length: "long",
  partition_spec_id: "int",
  content: "int",
  sequence_number: "long",
  min_sequence_number: "long",
  added_snapshot_id: "long",
  added_files_count: "int",
  existing_files_count: "int",
  deleted_files_count: "int",
  added_rows_count: "long",
  existing_rows_count: "long",
  deleted_rows_count: "long",
  partitions: listOf(
    record("r508", SUMMARY, {
      contains_null: "boolean",
      contains_nan: optional("boolean"),
      lower_bound: optional("bytes"),
      upper_bound: optional("bytes"),
    }),
    508,
  ),
  key_metadata: optional("bytes"),
});

export function manifestSchema({ fields }: BoundSpec): Json {
  const partition = fields.map((field) => ({
    name: avroName(field.name),
    type: optional(avroType(field)),
    default: null,
    "field-id": field["field-id"],
  }));
  const file = record("r2", FILE, {
    content: "int",
    file_path: "string",
    file_format: "string",
    partition: { type: "record", name: "r102", fields: partition },
    record_count: "long",
    file_size_in_bytes: "long",
    column_sizes: byColumn(117, "long"),
    value_counts: byColumn(119, "long"),
    null_value_counts: byColumn(121, "long"),
    nan_value_counts: byColumn(138, "long"),
    lower_bounds: byColumn(126, "bytes"),
    upper_bounds: byColumn(129, "bytes"),
    key_metadata: optional("bytes"),
    split_offsets: listOf("long", 133),
    equality_ids: listOf("int", 136),
    sort_order_id: optional("int"),
    referenced_data_file: optional("string"),
  });
  return record("manifest_entry", ENTRY, {
    status: "int",
    snapshot_id: optional("long"),
    sequence_number: optional("long"),
    file_sequence_number: optional("long"),
    data_file: file,
  });
}

/** Avro takes only letters, digits and `_`, and no digit first. */
function avroName(name: string): string {
  return name
    .replace(/\W/g, (character) => `_x${character.charCodeAt(0).toString(16).toUpperCase()}`)
    .replace(/^\d/, "_$&");
}

function avroType({ type, source, transform, "field-id": id }: BoundField): Json {
  if (transform === "identity" && /^(uuid|fixed)/.test(String(source?.type)))
    throw unsupported(`changing an Iceberg table that is partitioned by a ${source?.type}`);
  switch (type.kind) {
    case "integer":
      return "int";
    case "binary":
      return "bytes";
    case "date":
      return { type: "int", logicalType: "date" };
    case "timestamp":
    case "timestampNtz":
      return { type: "long", logicalType: "timestamp-micros", "adjust-to-utc": type.kind === "timestamp" };
    case "decimal": {
      const { precision, scale } = type;
      const size = Math.ceil((precision * Math.log2(10) + 1) / 8);
      return { type: "fixed", name: `decimal_${id}`, size, logicalType: "decimal", precision, scale };
    }
    default:
      return type.kind;
  }
}
