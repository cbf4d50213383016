import { converter } from "../../../functions/cast/converter.js";
import { type DataType, isTimestamp, STRING } from "../../../types/data-type.js";
import { floorMod } from "../../../types/datetime/calendar.js";
import { formatDate, formatTimestamp, twoDigits } from "../../../types/datetime/text.js";
import { asBuffer } from "../../../types/utf8.js";
import type { Row, Value } from "../../../types/value.js";
import { type PlacedField, sparkType } from "../metadata/schemas.js";
import type { PartitionField, PartitionSpec } from "../metadata/table-metadata.js";
import { TABLE_SETTINGS } from "../metadata/values.js";
import { resultType } from "./transforms.js";

export interface BoundField extends PartitionField {
  /** Undefined if the column has been dropped, and no schema has it any more. */
  readonly source: PlacedField | undefined;
  /** That of the partition's values. */
  readonly type: DataType;
}

/** A partition spec with the types of its fields. */
export interface BoundSpec {
  readonly id: number;
  readonly fields: readonly BoundField[];
  readonly isPartitioned: boolean;
}

export function bindSpec(spec: PartitionSpec, fieldById: (id: number) => PlacedField | undefined): BoundSpec {
  const fields = spec.fields.map((field) => {
    const source = fieldById(field["source-id"]);
    return { ...field, source, type: resultType(field.transform, source ? sparkType(source.type) : STRING) };
  });
  return { id: spec["spec-id"], fields, isPartitioned: fields.some(({ transform }) => transform !== "void") };
}

interface InPartition {
  readonly spec: BoundSpec;
  readonly partition: Row;
}

/** Equal for files of one partition of one spec. */
export function partitionKey({ spec, partition }: InPartition): string {
  return `${spec.id} ${valuesKey(partition)}`;
}

export function valuesKey(values: Row): string {
  return JSON.stringify(
    values.map((value) => (value instanceof Uint8Array ? [...value] : value === null || String(value))),
  );
}

/** The fields of all a table's specs, each once and under its latest name. */
export function commonFields(specs: readonly BoundSpec[]): BoundField[] {
  const byId = new Map<number, BoundField>();
  for (const field of specs.toSorted((a, b) => a.id - b.id).flatMap(({ fields }) => fields))
    if (field.transform !== "void" || !byId.has(field["field-id"])) byId.set(field["field-id"], field);
  return [...byId.values()].filter(({ source }) => source).sort((a, b) => a["field-id"] - b["field-id"]);
}

/** A file's partition, with NULL for each of the fields that its spec lacks. */
export function partitionAs(common: readonly BoundField[], { spec, partition }: InPartition): Row {
  return common.map(
    (wanted) => partition[spec.fields.findIndex((own) => own["field-id"] === wanted["field-id"])] ?? null,
  );
}

/** Such as `ts_month=2024-03/town=St+Ives`. */
export function partitionFolder({ spec, partition }: InPartition): string {
  const encoded = (text: string) => new URLSearchParams({ _: text }).toString().slice(2);
  return spec.fields.map((field, i) => `${encoded(field.name)}=${encoded(readable(partition[i], field))}`).join("/");
}

export function readable(value: Value, { transform, type }: BoundField): string {
  if (value === null) return "null";
  if (value instanceof Uint8Array) return asBuffer(value).toString("base64");
  if (typeof value === "number") {
    if (transform === "year") return String(1970 + value).padStart(4, "0");
    if (transform === "month") return `${1970 + Math.floor(value / 12)}-${twoDigits(floorMod(value, 12) + 1)}`;
    if (transform === "hour") return `${formatDate(Math.floor(value / 24))}-${twoDigits(floorMod(value, 24))}`;
  }
  if (typeof value === "bigint" && isTimestamp(type))
    return formatTimestamp(value).replace(" ", "T") + (type.kind === "timestamp" ? "+00:00" : "");
  return String(converter(type, STRING, TABLE_SETTINGS)(value));
}
