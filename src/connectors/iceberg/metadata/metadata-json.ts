import { gunzipSync } from "node:zlib";
import { parse, stringify } from "lossless-json";
import { unsupported } from "../../../errors/query-error.js";
import { messageOf } from "../../../storage/errors.js";
import { damagedTable } from "../errors.js";
import {
  MAIN,
  NO_PARTITION_ID,
  type PartitionField,
  refOf,
  type Schema,
  type TableMetadata,
} from "./table-metadata.js";

/** Parses JSON in which snapshot ids, and other whole numbers that a double cannot hold, become bigints. */
export function parseJson(text: string): unknown {
  const revive = (key: string, value: unknown) =>
    typeof value === "number" && key.endsWith("snapshot-id") ? BigInt(value) : value;
  const number = (digits: string) =>
    /^-?\d+$/.test(digits) && !Number.isSafeInteger(Number(digits)) ? BigInt(digits) : Number(digits);
  return parse(text, revive, number);
}

export function toJson(value: object): string {
  return stringify(value) ?? "";
}

/** The members that version 1 has in place of today's. */
interface Older {
  readonly schema: Schema;
  readonly "partition-spec": readonly PartitionField[];
  readonly "current-snapshot-id": bigint | null;
}

/** Takes what `parseJson` gave, and fills in what older writers leave out. `source` is for messages. */
export function metadataFrom(json: unknown, source: string): TableMetadata {
  const given: Partial<TableMetadata & Older> = Object(json);
  const { schema, "partition-spec": onlySpec = [], "current-snapshot-id": current, ...rest } = given;
  const { "format-version": version, location, "last-column-id": lastColumn } = rest;
  if (version !== undefined && version > 3) throw unsupported(`Iceberg tables of format version ${version}`);
  const schemas = rest.schemas ?? (schema && [{ ...schema, "schema-id": schema["schema-id"] ?? 0 }]);
  if (version === undefined || typeof location !== "string" || lastColumn === undefined || !schemas?.length)
    throw damagedTable(source, "It lacks a format version, a location or a schema.");
  const specs = (rest["partition-specs"] ?? [{ "spec-id": 0, fields: onlySpec }]).map((spec) => ({
    ...spec,
    fields: spec.fields.map((field, i) => ({ ...field, "field-id": field["field-id"] ?? NO_PARTITION_ID + 1 + i })),
  }));
  const partitionIds = specs.flatMap(({ fields }) => fields.map((field) => field["field-id"]));
  const main = typeof current === "bigint" && current !== -1n && { "snapshot-id": current, type: "branch" as const };
  return {
    ...rest,
    "format-version": version,
    location,
    "last-sequence-number": rest["last-sequence-number"] ?? 0,
    "last-updated-ms": rest["last-updated-ms"] ?? 0,
    "last-column-id": lastColumn,
    "current-schema-id": rest["current-schema-id"] ?? schemas[0]["schema-id"],
    schemas,
    "default-spec-id": rest["default-spec-id"] ?? 0,
    "partition-specs": specs,
    "last-partition-id": rest["last-partition-id"] ?? Math.max(NO_PARTITION_ID, ...partitionIds),
    "default-sort-order-id": rest["default-sort-order-id"] ?? 0,
    "sort-orders": rest["sort-orders"] ?? [{ "order-id": 0, fields: [] }],
    properties: rest.properties ?? {},
    refs: { ...(main && { [MAIN]: main }), ...rest.refs },
    snapshots: rest.snapshots ?? [],
    "snapshot-log": rest["snapshot-log"] ?? [],
    "metadata-log": rest["metadata-log"] ?? [],
  };
}

/** The bytes of a metadata file, which may be compressed. */
export function decodeMetadata(bytes: Buffer, path: string): TableMetadata {
  let json: unknown;
  try {
    json = parseJson((bytes[0] === 0x1f && bytes[1] === 0x8b ? gunzipSync(bytes) : bytes).toString());
  } catch (error) {
    throw damagedTable(path, messageOf(error));
  }
  return metadataFrom(json, path);
}

export function encodeMetadata(metadata: TableMetadata): Buffer {
  return Buffer.from(toJson({ ...metadata, "current-snapshot-id": refOf(metadata, MAIN)?.["snapshot-id"] ?? -1 }));
}
