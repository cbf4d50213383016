import type { Row } from "../../../types/value.js";
import { fromDatum } from "../metadata/values.js";
import type { BoundSpec } from "../partitioning/partition-type.js";
import { asById, asList, asNumber, asText, type ById } from "./avro-records.js";
import { FILE } from "./avro-schemas.js";

/** In the order of their numbers. */
export const CONTENTS = ["data", "positionDeletes", "equalityDeletes"] as const;

/** The columns of a file of position deletes. */
export const DELETED_PATH = { id: 2147483546, name: "file_path", required: true, type: "string" } as const;
export const DELETED_POSITION = { id: 2147483545, name: "pos", required: true, type: "long" } as const;

/** A data file or a delete file, as a manifest describes it. */
export interface ContentFile {
  readonly content: (typeof CONTENTS)[number];
  /** As the manifest spells it, which is how delete files name it. */
  readonly path: string;
  /** PARQUET, ORC, AVRO, or PUFFIN for a deletion vector. */
  readonly format: string;
  readonly spec: BoundSpec;
  readonly partition: Row;
  readonly records: number;
  readonly size: number;
  /** All that the manifest says, such as the statistics. It is kept whole when a manifest is rewritten. */
  readonly details: ById;
}

export function contentFile(details: ById, spec: BoundSpec): ContentFile {
  const values = asById(details.get(FILE.partition));
  return {
    content: CONTENTS[asNumber(details.get(FILE.content)) ?? 0],
    path: asText(details.get(FILE.file_path)) ?? "",
    format: asText(details.get(FILE.file_format))?.toUpperCase() ?? "",
    spec,
    partition: spec.fields.map((field) => fromDatum(values?.get(field["field-id"]), field.type)),
    records: asNumber(details.get(FILE.record_count)) ?? 0,
    size: asNumber(details.get(FILE.file_size_in_bytes)) ?? 0,
    details,
  };
}

/** One column's entry in one of the maps of statistics. */
export function statistic({ details }: ContentFile, map: number, column: number) {
  return asById(details.get(map))?.get(column);
}

export function equalityIds({ details }: ContentFile): number[] {
  return (asList(details.get(FILE.equality_ids)) ?? []).map(Number);
}

/** The one data file that some position deletes are for, if they are for one. */
export function referencedFile(file: ContentFile): string | undefined {
  const [least, most] = [FILE.lower_bounds, FILE.upper_bounds].map((map) => statistic(file, map, DELETED_PATH.id));
  const isOne = least instanceof Uint8Array && most instanceof Uint8Array && Buffer.compare(least, most) === 0;
  return asText(file.details.get(FILE.referenced_data_file)) ?? (isOne ? Buffer.from(least).toString() : undefined);
}

export function total(files: readonly ContentFile[], what: "records" | "size"): number {
  return files.reduce((sum, file) => sum + file[what], 0);
}
