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
}

export interface Buckets {
  readonly count: number;
  readonly columns: readonly string[];
  readonly sortBy: readonly string[];
}

export interface TableDefinition {
  readonly columns?: readonly ColumnDefinition[];
  /** Something that was asked for and that tables of plain files cannot have, such as constraints. */
  readonly feature?: string;
  readonly format?: string;
  /** Names are as the user wrote them. `path` among them counts as the location. */
  readonly options: Properties;
  readonly partitionBy: readonly string[];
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
  readonly moves?: boolean;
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
  | { readonly kind: "addColumns"; readonly columns: readonly ColumnDefinition[] }
  | { readonly kind: "alterColumns"; readonly changes: readonly ColumnChange[] }
  | { readonly kind: "addPartitions"; readonly partitions: readonly PartitionSpec[]; readonly ifAbsent: boolean }
  | { readonly kind: "dropPartitions"; readonly partitions: readonly PartitionSpec[]; readonly ifExists: boolean }
  | { readonly kind: "renamePartition"; readonly from: PartitionSpec; readonly to: PartitionSpec }
  | { readonly kind: "recoverPartitions"; readonly add: boolean; readonly drop: boolean }
  /** A change that tables of plain files do not allow in Spark either, such as DROP COLUMN. */
  | { readonly kind: "notForFiles"; readonly operation: string; readonly columns: readonly (readonly string[])[] };

/** One item of SET PATH. */
export type PathElement = readonly string[] | "DEFAULT_PATH" | "SYSTEM_PATH" | "PATH" | "CURRENT_SCHEMA";
