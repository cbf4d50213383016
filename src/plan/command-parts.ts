import type { DataType, Field } from "../types/data-type.js";
import type { SchemaMode } from "./command.js";
import type { ExpressionNode } from "./expression-node.js";

export type Properties = Readonly<Record<string, string>>;

/** `PARTITION (a = 1, b)`: a column with no value takes it from the data. */
export type PartitionSpec = readonly { readonly name: string; readonly value?: ExpressionNode }[];

export interface ColumnDefinition extends Field {
  readonly comment?: string;
  /** The expression as written. */
  readonly default?: string;
  /** The same for GENERATED ALWAYS AS. Only table formats such as Delta have this, or an `identity`. */
  readonly generated?: string;
  readonly identity?: { readonly start: bigint; readonly step: bigint; readonly allowsExplicit: boolean };
}

export type ColumnPosition = "first" | { readonly after: string };

export interface AddedColumn extends ColumnDefinition {
  /** The struct that it becomes a field of. */
  readonly parent?: readonly string[];
  readonly position?: ColumnPosition;
}

/** The rows that an overwrite replaces. */
export interface RowFilter {
  readonly node: ExpressionNode;
  /** If it was written as SQL. */
  readonly text?: string;
}

export interface Buckets {
  readonly count: number;
  readonly columns: readonly string[];
  readonly sortBy: readonly string[];
}

/** An item of PARTITIONED BY, such as `days(ts)` or `bucket(16, id)`. A bare column is the transform `identity`. */
export interface PartitionTransform {
  /** In lower case. */
  readonly name: string;
  readonly column: readonly string[];
  readonly argument?: number;
  /** Further columns, which only the buckets of plain files can have. */
  readonly more?: readonly (readonly string[])[];
}

export interface TableDefinition {
  readonly columns?: readonly ColumnDefinition[];
  /** Something that was asked for and that tables of plain files cannot have, such as constraints. */
  readonly feature?: string;
  readonly format?: string;
  /** Names are as the user wrote them. `path` among them counts as the location. */
  readonly options: Properties;
  readonly partitionBy: readonly string[];
  /** All of PARTITIONED BY, if it has more than plain columns. `partitionBy` then has only those. */
  readonly transforms?: readonly PartitionTransform[];
  readonly buckets?: Buckets;
  readonly clusterBy?: readonly string[];
  readonly location?: string;
  readonly external?: boolean;
  /** DEFAULT COLLATION. The strings of `columns` have it already. */
  readonly collation?: string;
  readonly comment?: string;
  readonly properties?: Properties;
}

export interface ColumnChange {
  readonly path: readonly string[];
  readonly type?: DataType;
  readonly nullable?: boolean;
  readonly comment?: string;
  /** Null drops the default. */
  readonly default?: string | null;
  readonly position?: ColumnPosition;
}

export type TableChange =
  | { readonly kind: "rename"; readonly to: readonly string[] }
  | { readonly kind: "setProperties"; readonly properties: Properties }
  | { readonly kind: "unsetProperties"; readonly keys: readonly string[] }
  | { readonly kind: "setComment"; readonly comment: string }
  | { readonly kind: "setCollation"; readonly collation: string }
  | { readonly kind: "setClustering"; readonly columns?: readonly string[] }
  | { readonly kind: "setLocation"; readonly location: string }
  | { readonly kind: "setSchemaMode"; readonly mode: SchemaMode }
  | { readonly kind: "addColumns"; readonly columns: readonly AddedColumn[] }
  | { readonly kind: "alterColumns"; readonly changes: readonly ColumnChange[] }
  | { readonly kind: "addPartitions"; readonly partitions: readonly PartitionSpec[]; readonly ifAbsent: boolean }
  | { readonly kind: "dropPartitions"; readonly partitions: readonly PartitionSpec[]; readonly ifExists: boolean }
  | { readonly kind: "renamePartition"; readonly from: PartitionSpec; readonly to: PartitionSpec }
  | { readonly kind: "recoverPartitions"; readonly add: boolean; readonly drop: boolean }
  // Tables of plain files allow none of the rest, in Spark either.
  | { readonly kind: "renameColumn"; readonly path: readonly string[]; readonly to: string }
  | { readonly kind: "dropColumns"; readonly paths: readonly (readonly string[])[]; readonly ifExists: boolean }
  | { readonly kind: "replaceColumns"; readonly columns: readonly ColumnDefinition[] }
  | { readonly kind: "syncIdentity"; readonly path: readonly string[] }
  /** `check` is the condition's tokens with a space between each two. Other kinds of constraint have none. */
  | { readonly kind: "addConstraint"; readonly name: string; readonly check?: string }
  | { readonly kind: "dropConstraint"; readonly name: string; readonly ifExists: boolean };

/** One item of SET PATH. */
export type PathElement = readonly string[] | "DEFAULT_PATH" | "SYSTEM_PATH" | "PATH" | "CURRENT_SCHEMA";
