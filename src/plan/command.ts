import type { DataType } from "../types/data-type.js";
import type {
  ColumnDefinition,
  PartitionSpec,
  PathElement,
  Properties,
  RowFilter,
  TableChange,
  TableDefinition,
} from "./command-parts.js";
import type { DeltaCommand } from "./delta-command.js";
import type { ExpressionNode } from "./expression-node.js";
import type { IcebergChange } from "./iceberg-change.js";
import type { Options, RelationNode } from "./relation-node.js";
import type { RowChange } from "./row-change.js";
import type { Parameters } from "./script.js";

export type Statement = { readonly kind: "query"; readonly query: RelationNode } | Command;

/** A statement that runs once, when it is sent. The SQL parser and the protocol decoder both give this tree. */
export type Command =
  SessionCommand | DatabaseCommand | TableCommand | WriteCommand | ViewCommand | RoutineCommand | InspectionCommand;

export type CommandOfKind<K extends Command["kind"]> = Extract<Command, { kind: K }>;

type Name = readonly string[];

interface Named<K extends string> {
  readonly kind: K;
  readonly name: Name;
}

/** What CREATE does when the name is taken. */
export type IfExists = "fail" | "ignore" | "replace";
export type SaveMode = "append" | "overwrite" | "errorIfExists" | "ignore";

type SessionCommand =
  | { readonly kind: "setConfig"; readonly key: string; readonly value: string }
  /** With no key, every setting that has been set; the key `-v` lists them all. */
  | { readonly kind: "showConfig"; readonly key?: string }
  | { readonly kind: "resetConfig"; readonly key?: string }
  | { readonly kind: "explain"; readonly mode: ExplainMode; readonly statement: Statement }
  | (Named<"cacheTable"> & {
      readonly lazy: boolean;
      readonly storageLevel?: string;
      readonly query?: RelationNode;
      readonly text?: string;
    })
  | (Named<"uncacheTable"> & { readonly ifExists: boolean })
  | { readonly kind: "clearCache" };

type DatabaseCommand =
  /** `USE x` may name a catalog. `USE NAMESPACE x` stays in the current one. */
  | (Named<"use"> & { readonly inCurrentCatalog?: boolean })
  | Named<"setCatalog">
  | { readonly kind: "setPath"; readonly elements: readonly PathElement[] }
  | (Named<"createDatabase"> & {
      readonly ifExists: IfExists;
      readonly comment?: string;
      readonly location?: string;
      readonly properties: Properties;
    })
  | (Named<"alterDatabase"> & {
      readonly comment?: string;
      readonly location?: string;
      readonly set?: Properties;
      readonly unset?: readonly string[];
    })
  | (Named<"dropDatabase"> & { readonly ifExists: boolean; readonly cascade: boolean });

type TableCommand =
  /** Also `writeTo().create()`, and with `replace` REPLACE TABLE, `replace()` and `createOrReplace()`. */
  | (Named<"createTable"> & {
      readonly ifExists: IfExists;
      /** REPLACE without CREATE OR. */
      readonly mustExist?: boolean;
      /** Whether the definition's options are those of a DataFrame's writer. */
      readonly fromWriter?: boolean;
      readonly definition: TableDefinition;
      readonly query?: RelationNode;
    })
  | (Named<"createTableLike"> & {
      readonly ifExists: IfExists;
      readonly source: Name;
      readonly definition: TableDefinition;
    })
  | (Named<"alterTable"> & { readonly object: "TABLE" | "VIEW"; readonly change: TableChange })
  | (Named<"alterIcebergTable"> & { readonly change: IcebergChange })
  | (Named<"dropTable"> & { readonly object: "TABLE" | "VIEW"; readonly ifExists: boolean; readonly purge?: boolean })
  | (Named<"truncateTable"> & { readonly partition?: PartitionSpec })
  | Named<"refreshTable">
  | { readonly kind: "refreshPath"; readonly path: string }
  | (Named<"analyzeTable"> & {
      readonly scan: boolean;
      readonly partition?: PartitionSpec;
      readonly columns?: readonly string[] | "all";
    })
  | { readonly kind: "analyzeTables"; readonly database?: Name; readonly scan: boolean }
  | RowChange
  | DeltaCommand;

type WriteCommand =
  /** INSERT and `insertInto`. Columns match by position unless they are listed or `byName` is set. */
  | (Named<"insert"> & {
      readonly query: RelationNode;
      readonly overwrite: boolean;
      readonly partition?: PartitionSpec;
      readonly ifPartitionAbsent?: boolean;
      readonly columns?: readonly string[];
      readonly byName?: boolean;
      readonly options?: Options;
      /** Those of `insertInto`, which tables of plain files do not take. */
      readonly writerOptions?: Options;
      readonly replaceWhere?: RowFilter;
      readonly evolvesSchema?: boolean;
    })
  /** `FROM source INSERT … INSERT …` */
  | { readonly kind: "sequence"; readonly commands: readonly Command[] }
  /** `saveAsTable` */
  | (Named<"saveTable"> & {
      readonly query: RelationNode;
      readonly mode: SaveMode;
      readonly definition: TableDefinition;
    })
  /** `writeTo().append()`, `overwrite()` and `overwritePartitions()`. */
  | (Named<"writeToTable"> & {
      readonly query: RelationNode;
      readonly options: Options;
      readonly overwrites?: RowFilter | "partitions";
    })
  /** `save` and INSERT OVERWRITE DIRECTORY. */
  | {
      readonly kind: "saveFiles";
      readonly query: RelationNode;
      readonly mode: SaveMode;
      readonly definition: TableDefinition;
    };

export type SchemaMode = "BINDING" | "COMPENSATION" | "TYPE EVOLUTION" | "EVOLUTION";

type ViewCommand =
  | (Named<"createView"> & {
      readonly scope: "session" | "global" | "catalog";
      readonly ifExists: IfExists;
      readonly query: RelationNode;
      /** The query as written. A view of a DataFrame has none, and keeps its analysed plan instead. */
      readonly text?: string;
      readonly columns?: readonly { readonly name: string; readonly comment?: string }[];
      readonly comment?: string;
      readonly properties?: Properties;
      readonly collation?: string;
      readonly schemaMode?: SchemaMode;
    })
  | (Named<"alterViewQuery"> & { readonly query: RelationNode; readonly text: string });

/** A function written in SQL. Its body is kept as text, and parsed at each use. */
export interface FunctionDefinition {
  readonly parameters: readonly ColumnDefinition[];
  /** Absent when the body gives it. */
  readonly returns?: DataType;
  readonly isTable: boolean;
  /** For a table function; absent when the body gives them. */
  readonly columns?: readonly ColumnDefinition[];
  readonly body: { readonly kind: "query" | "expression"; readonly text: string };
  readonly comment?: string;
  readonly collation?: string;
  readonly deterministic?: boolean;
  readonly dataAccess?: "CONTAINS SQL" | "READS SQL DATA";
}

type RoutineCommand =
  | (Named<"createFunction"> & {
      readonly temporary: boolean;
      readonly ifExists: IfExists;
      readonly definition: FunctionDefinition;
    })
  | (Named<"dropFunction"> & { readonly temporary: boolean; readonly ifExists: boolean })
  | Named<"refreshFunction">
  | (Named<"callProcedure"> & { readonly args: readonly ExpressionNode[] })
  | {
      readonly kind: "declareVariables";
      readonly names: readonly Name[];
      readonly replace: boolean;
      readonly type?: DataType;
      readonly default?: ExpressionNode;
    }
  /** The query gives one row, with a value for each name. */
  /** `BEGIN … END`, which is parsed when it runs. */
  | { readonly kind: "script"; readonly text: string; readonly parameters?: Parameters }
  | { readonly kind: "setVariables"; readonly names: readonly Name[]; readonly query: RelationNode }
  | (Named<"dropVariable"> & { readonly ifExists: boolean })
  | {
      readonly kind: "executeImmediate";
      readonly text: ExpressionNode;
      readonly into: readonly Name[];
      readonly args: readonly ExpressionNode[];
    };

interface Listing<K extends string> {
  readonly kind: K;
  readonly database?: Name;
  readonly pattern?: string;
}

type InspectionCommand =
  | Listing<"showCatalogs">
  | Listing<"showCollations">
  | Listing<"showDatabases">
  | Listing<"showTables">
  | Listing<"showViews">
  | (Listing<"showTablesExtended"> & { readonly partition?: PartitionSpec })
  | (Listing<"showFunctions"> & { readonly scope: "ALL" | "USER" | "SYSTEM" })
  | { readonly kind: "showCurrentDatabase" }
  | (Named<"showColumns"> & { readonly database?: Name })
  | (Named<"showPartitions"> & { readonly partition?: PartitionSpec })
  | (Named<"showProperties"> & { readonly key?: string })
  | (Named<"showCreateTable"> & { readonly asSerde: boolean })
  | (Named<"describeDatabase"> & { readonly extended: boolean })
  | (Named<"describeFunction"> & { readonly extended: boolean })
  | (Named<"describeTable"> & {
      readonly extended: boolean;
      readonly json?: boolean;
      readonly partition?: PartitionSpec;
      readonly column?: Name;
    })
  | { readonly kind: "describeQuery"; readonly query: RelationNode };

export type ExplainMode = "simple" | "extended" | "codegen" | "cost" | "formatted";
