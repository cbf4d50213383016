// A table's metadata file, under the names that Iceberg's specification gives its members. Snapshot ids need 64 bits,
// so they are bigints. Members that are not listed here pass through a commit unchanged.
import type { Properties } from "../../../plan/command-parts.js";

export interface TableMetadata {
  readonly "format-version": number;
  readonly "table-uuid"?: string;
  readonly location: string;
  readonly "last-sequence-number": number;
  readonly "last-updated-ms": number;
  readonly "last-column-id": number;
  readonly "current-schema-id": number;
  readonly schemas: readonly Schema[];
  readonly "default-spec-id": number;
  readonly "partition-specs": readonly PartitionSpec[];
  readonly "last-partition-id": number;
  readonly "default-sort-order-id": number;
  readonly "sort-orders": readonly SortOrder[];
  readonly properties: Properties;
  /** The current snapshot is that of the branch `main`. */
  readonly refs: Readonly<Record<string, SnapshotRef>>;
  readonly snapshots: readonly Snapshot[];
  readonly "snapshot-log": readonly { readonly "timestamp-ms": number; readonly "snapshot-id": bigint }[];
  readonly "metadata-log": readonly { readonly "timestamp-ms": number; readonly "metadata-file": string }[];
  readonly statistics?: readonly StatisticsFile[];
  readonly "partition-statistics"?: readonly StatisticsFile[];
}

export interface StatisticsFile {
  readonly "snapshot-id": bigint;
  readonly "statistics-path": string;
}

/** A primitive type is its name, such as `long` or `decimal(9, 2)`. */
export type IcebergType = string | StructOf | ListOf | MapOf;

export interface StructOf {
  readonly type: "struct";
  readonly fields: readonly NestedField[];
}

export interface ListOf {
  readonly type: "list";
  readonly "element-id": number;
  readonly element: IcebergType;
  readonly "element-required": boolean;
}

export interface MapOf {
  readonly type: "map";
  readonly "key-id": number;
  readonly key: IcebergType;
  readonly "value-id": number;
  readonly value: IcebergType;
  readonly "value-required": boolean;
}

export interface NestedField {
  readonly id: number;
  readonly name: string;
  readonly required: boolean;
  readonly type: IcebergType;
  readonly doc?: string;
  /** The value in rows that were written before the field was added. Only version 3 has it. */
  readonly "initial-default"?: unknown;
  readonly "write-default"?: unknown;
}

export interface Schema extends StructOf {
  readonly "schema-id": number;
  readonly "identifier-field-ids"?: readonly number[];
}

export interface PartitionField {
  readonly name: string;
  /** Such as `identity`, `day` or `bucket[16]`. */
  readonly transform: string;
  readonly "source-id": number;
  readonly "field-id": number;
}

export interface PartitionSpec {
  readonly "spec-id": number;
  readonly fields: readonly PartitionField[];
}

export interface SortField {
  readonly transform: string;
  readonly "source-id": number;
  readonly direction: "asc" | "desc";
  readonly "null-order": "nulls-first" | "nulls-last";
}

export interface SortOrder {
  readonly "order-id": number;
  readonly fields: readonly SortField[];
}

export interface Snapshot {
  readonly "sequence-number"?: number;
  readonly "snapshot-id": bigint;
  readonly "parent-snapshot-id"?: bigint;
  readonly "timestamp-ms": number;
  /** `operation` is append, overwrite, delete or replace. */
  readonly summary?: Properties;
  readonly "manifest-list"?: string;
  /** Version 1 may list them here instead. */
  readonly manifests?: readonly string[];
  readonly "schema-id"?: number;
}

export interface SnapshotRef {
  readonly "snapshot-id": bigint;
  readonly type: "branch" | "tag";
  readonly "min-snapshots-to-keep"?: number;
  readonly "max-snapshot-age-ms"?: number;
  readonly "max-ref-age-ms"?: number;
}

export const MAIN = "main";

/** The ids of partition fields start after this. */
export const NO_PARTITION_ID = 999;

export function refOf({ refs }: TableMetadata, name: string): SnapshotRef | undefined {
  return Object.hasOwn(refs, name) ? refs[name] : undefined;
}

export function snapshotById({ snapshots }: TableMetadata, id: bigint | undefined): Snapshot | undefined {
  return snapshots.findLast((snapshot) => snapshot["snapshot-id"] === id);
}

/** The snapshot that a branch or tag points to. */
export function headOf(metadata: TableMetadata, ref = MAIN): Snapshot | undefined {
  return snapshotById(metadata, refOf(metadata, ref)?.["snapshot-id"]);
}

/** A snapshot, its parent and so on, as far back as they have not expired. */
export function ancestorsOf({ snapshots }: TableMetadata, snapshot: Snapshot | undefined): Snapshot[] {
  const unseen = new Map<bigint | undefined, Snapshot>(snapshots.map((each) => [each["snapshot-id"], each]));
  const ancestors: Snapshot[] = [];
  for (let at = snapshot; at; at = unseen.get(at["parent-snapshot-id"])) {
    unseen.delete(at["snapshot-id"]);
    ancestors.push(at);
  }
  return ancestors;
}
