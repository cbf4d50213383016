import type { SessionFunction, Variable } from "../analyzer/context.js";
import type { FunctionDefinition, SchemaMode } from "../plan/command.js";
import type { Buckets, ColumnDefinition, Properties } from "../plan/command-parts.js";
import type { ExpressionNode } from "../plan/expression-node.js";
import type { Relation } from "../plan/plan.js";
import type { RelationNode } from "../plan/relation-node.js";
import { isAbsolutePath } from "../storage/paths.js";
import type { Settings } from "../types/settings.js";

export const CATALOG_NAME = "spark_catalog";
export const DEFAULT_DATABASE = "default";
export const GLOBAL_DATABASE = "global_temp";

export type Name = readonly string[];

export interface Database {
  readonly name: string;
  readonly comment: string;
  /** Absent for the usual place in the warehouse. */
  readonly location?: string;
  readonly owner: string;
  readonly properties: Properties;
}

export interface Member {
  readonly database: string;
  readonly name: string;
}

interface Described {
  readonly columns: readonly ColumnDefinition[];
  readonly comment?: string;
  readonly properties: Properties;
  /** Milliseconds since 1970. */
  readonly created: number;
}

/** The partition columns are the last of its columns. */
export interface Table extends Member, Described {
  readonly kind: "table";
  readonly format: string;
  readonly options: Properties;
  /** Dropping an external table leaves its files. */
  readonly external: boolean;
  /** Absent for the usual place in the warehouse. */
  readonly location?: string;
  readonly partitionBy: readonly string[];
  /** The folders of its partitions, such as `year=2024/town=Bath`. Files in other folders are not read. */
  readonly partitions: readonly string[];
  readonly buckets?: Buckets;
  readonly clusterBy?: readonly string[];
  /** The collation of the strings in columns that are added with none. */
  readonly collation?: string;
  readonly statistics?: {
    readonly bytes: number;
    readonly rows?: number;
    readonly columns?: readonly ColumnStatistics[];
  };
}

export interface ColumnStatistics {
  readonly name: string;
  /** As text. A timestamp is its count of microseconds. */
  readonly min?: string;
  readonly max?: string;
  readonly nulls: string;
  readonly distinct: string;
  readonly averageLength: string;
  readonly maxLength: string;
}

/** What stored SQL text was written under, and keeps its meaning by. */
export interface Origin {
  readonly settings: Settings;
  readonly database: string;
  /** The current catalog and its namespace, if that was not `spark_catalog`. */
  readonly namespace?: Name;
  /** Where its unqualified names are looked for, if the session could choose that. */
  readonly path?: readonly Name[];
  /** The keys of the temporary objects that it names. It sees no others, once they are known. */
  readonly temporaries?: readonly string[];
}

export interface ViewQuery extends Described {
  readonly text: string;
  readonly origin: Origin;
  /** For each column, the column of the query that gives it. */
  readonly sourceNames: readonly string[];
  readonly schemaMode: SchemaMode;
}

export interface View extends Member, ViewQuery {
  readonly kind: "view";
}

/** The analysed plan of a DataFrame that was registered as a view. */
export interface Frame {
  readonly origin: Origin;
  /** The temporary views that it read, as they were then. */
  readonly views: ReadonlyMap<string, TemporaryView>;
  /** A plan lists its tables' files, so it is made again once the catalog's revision has moved on. */
  analysed: { readonly relation: Relation; readonly tables: readonly Name[]; readonly revision: number };
}

export type TemporaryView = Described & {
  readonly kind: "temporaryView";
  readonly name: string;
  readonly global: boolean;
  readonly query: RelationNode;
} & ({ readonly frame: Frame } | (ViewQuery & { readonly frame?: undefined }));

export type TableOrView = Table | View | TemporaryView;

export interface SqlRoutine {
  readonly kind: "routine";
  /** Absent for a temporary function. */
  readonly database?: string;
  readonly name: string;
  readonly definition: FunctionDefinition;
  readonly origin: Origin;
  readonly created: number;
}

export type TemporaryFunction = SqlRoutine | Exclude<SessionFunction, { kind: "sql" }>;

export interface SessionVariable extends Variable {
  /** What `SET VAR name = DEFAULT` assigns. */
  readonly default?: ExpressionNode;
}

/** The columns of a table, from any catalog, that rows are written to. */
export interface WriteTarget extends Pick<Table, "columns" | "partitionBy"> {
  readonly kind: "writeTarget";
  /** The whole name. */
  readonly name: Name;
}

export type TableShape = Table | WriteTarget;

/** The whole name: three parts for what is in a database, and fewer for what is temporary. */
export function fullName(entry: TableOrView | SqlRoutine | WriteTarget): Name {
  if (entry.kind === "writeTarget") return entry.name;
  if (entry.kind === "temporaryView") return entry.global ? [GLOBAL_DATABASE, entry.name] : [entry.name];
  return entry.database === undefined ? [entry.name] : [CATALOG_NAME, entry.database, entry.name];
}

export function defaultCollationOf(entry: TableOrView): string | undefined {
  if (entry.kind === "table") return entry.collation;
  return "text" in entry ? entry.origin.settings.defaultCollation : undefined;
}

/** Whether a name has the form ``delta.`/path` ``. */
export function isPathName({ database, name }: Member): boolean {
  return database.toLowerCase() === "delta" && isAbsolutePath(name);
}

/** What such a name stands for. The catalog does not list it, and its folder may hold no table. */
export function tableAtPath({ database, name }: Member): Table {
  const empty = { columns: [], partitionBy: [], partitions: [], options: {}, properties: {}, created: 0 };
  return { kind: "table", database, name, format: database, location: name, external: true, ...empty };
}
