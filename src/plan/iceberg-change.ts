import type { PartitionTransform } from "./command-parts.js";

type Path = readonly string[];

/** The forms of ALTER TABLE that Iceberg adds to Spark's. */
export type IcebergChange =
  /** ADD, DROP and REPLACE PARTITION FIELD. `drop` may name a field as if it were a column. */
  | {
      readonly kind: "changePartitioning";
      readonly drop?: PartitionTransform;
      readonly add?: PartitionTransform;
      readonly as?: string;
    }
  | {
      readonly kind: "setWriteOrder";
      readonly fields: readonly SortTerm[];
      readonly distribution?: "none" | "hash" | "range";
    }
  | { readonly kind: "setIdentifierFields"; readonly set?: readonly Path[]; readonly drop?: readonly Path[] }
  | (Ref & {
      readonly kind: "createRef";
      /** By default the current one. */
      readonly snapshotId?: bigint;
      readonly create: boolean;
      readonly replace: boolean;
      readonly ifNotExists: boolean;
      readonly maxRefAgeMs?: number;
      readonly minSnapshotsToKeep?: number;
      readonly maxSnapshotAgeMs?: number;
    })
  | (Ref & { readonly kind: "dropRef"; readonly ifExists: boolean });

interface Ref {
  readonly name: string;
  readonly type: "branch" | "tag";
}

export interface SortTerm {
  readonly term: PartitionTransform;
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}
