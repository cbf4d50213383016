import type { SaveMode } from "../plan/command.js";
import type { ColumnDefinition, Properties, RowFilter, TableChange, TableDefinition } from "../plan/command-parts.js";
import type { Column, Expression } from "../plan/expression.js";
import type { Plan, Relation } from "../plan/plan.js";
import type { FileReadNode, Options } from "../plan/relation-node.js";
import type { Transaction } from "../plan/write.js";
import type { Companion } from "../storage/file-system.js";
import type { Field } from "../types/data-type.js";
import type { ConnectorContext } from "./context.js";
import type { RowLevelInfo, RowLevelOperation } from "./row-level.js";
import type { StreamProvider, StreamSink, StreamTarget, StreamWriteInfo } from "./stream.js";

/** A data source, as `format(name)` and `USING name` choose it. What it leaves out is refused. */
export interface Connector {
  /** For `spark.read` and ``name.`path` ``. */
  load?(source: Omit<FileReadNode, "kind" | "format">, context: ConnectorContext): Promise<TableProvider>;
  /** For `df.write.save()`. Undefined if there is nothing to do. */
  save?(target: SaveTarget, context: ConnectorContext): Promise<Transaction | undefined>;
  /**
   * For a table in the warehouse's catalog. CREATE TABLE calls it too, so it should check the columns and change
   * nothing. A provider with other columns than the catalog's must give `declared`.
   */
  table?(table: StoredTable, context: ConnectorContext): Promise<TableProvider>;
  /** For a table format, whose tables hold their own definition in their folder. The catalog then keeps only the place. */
  createTable?(creation: TableCreation, context: ConnectorContext): Promise<void>;
  /** For `spark.readStream.load()`. */
  readStream?(source: Omit<FileReadNode, "kind" | "format">, context: ConnectorContext): Promise<StreamProvider>;
  /** For `df.writeStream.start()`. The context lasts as long as the query. */
  writeStream?(target: StreamTarget, context: ConnectorContext): Promise<StreamSink>;
}

/** A table, opened for one statement. */
export interface TableProvider {
  /** What `explain` calls it, such as "Parquet files". */
  readonly description: string;
  readonly schema: readonly Field[];
  /** The same columns as they were declared, if they may have defaults or the lengths of CHAR and VARCHAR. */
  readonly declared?: readonly ColumnDefinition[];
  /** For INSERT they must be the last columns, unless the table `acceptsAnySchema`. */
  readonly partitionBy: readonly string[];
  /** Whether `write` takes rows as the statement gives them, and itself matches, casts and fills in their columns. */
  readonly acceptsAnySchema?: boolean;
  /** Fixes what a query will see, such as a list of files or a version. It is called during analysis. */
  scan(): Promise<Scan>;
  /** Undefined if there is nothing to do. */
  write?(info: WriteInfo): Promise<Transaction | undefined>;
  /** A table that holds its own definition has these three. `name` is for messages. */
  describe?(): TableDescription;
  alter?(change: TableChange, name: string): Promise<void>;
  truncate?(): Promise<void>;
  /** For UPDATE, DELETE and MERGE. It works on the version that `schema` describes. */
  rowLevel?(info: RowLevelInfo): Promise<RowLevelOperation>;
  /** For `spark.readStream.table()`, whose options the table was opened with. */
  readStream?(): Promise<StreamProvider>;
  /** For `df.writeStream.toTable()`. The table exists by then, and its context lasts as long as the query. */
  writeStream?(info: StreamWriteInfo): Promise<StreamSink>;
  /** The table as it is now, for one that a streaming query joins with and must see the changes of in each batch. */
  refresh?(context: ConnectorContext): Promise<TableProvider>;
}

export interface Scan {
  /** For `inputFiles()`. */
  readonly files?: readonly string[];
  /** For a scan that follows a table as it changes: gives a new value once cached rows are out of date. */
  readonly revision?: () => string | undefined;
  /** Whether it reads with its session's keys or token, though `files` names nothing on S3. */
  readonly holdsCredentials?: boolean;
  /** The size of the data as stored, if that is known. */
  readonly bytes?: number;
  /** Columns that `*` leaves out, such as `_metadata`. */
  readonly metadata?: readonly Field[];
  /** The values of `input_file_name` and its kin, under those names. */
  readonly origin?: readonly Field[];
  /** Whether it has partitions of its own. One more column, the last, then gives the number of each row's. */
  readonly hasPartitions?: boolean;
  /** How many, if that is known before it runs. */
  readonly partitionCount?: number;
  /** Whether its plan answers for the filters that it is given, so that the query does not apply them again. */
  readonly appliesFilters?: boolean;
  /** Whether only its plan tells which of them the source takes, so that `explain` makes the plan too. */
  readonly choosesFilters?: boolean;
  /**
   * A plan that defines the used columns, each time a query runs: `rows`, a `scan` that DuckDB reads, an `external`
   * that yields batches, or any operators over those.
   */
  plan(request: ScanRequest): Promise<Plan>;
}

export interface ScanRequest {
  /** One for each field of the schema, then of `metadata` and of `origin`. */
  readonly columns: readonly Column[];
  /** The places in `columns` of those that the query uses, in rising order. */
  readonly used: readonly number[];
  /** Those of them that only the filters use. A scan that `appliesFilters` need not define them. */
  readonly onlyTested?: readonly number[];
  /** Rows that fail one may be left out. The query applies them again. */
  readonly filters: readonly Expression[];
  /** Whether only the first rows will be taken, so that a pass over all the data would be wasted. */
  readonly isLimited: boolean;
  /** How many that is, of those that pass the filters. More may be given. */
  readonly limit?: number;
  /** That of the query that runs now, which for a view is not the one that opened the table. */
  readonly signal: AbortSignal;
}

export interface WriteInfo {
  readonly mode: "append" | "overwrite";
  /** The values, as text, that `PARTITION (…)` gives the first partition columns. An overwrite replaces only their rows. */
  readonly staticPartition?: readonly (string | null)[];
  /** `IF NOT EXISTS`: there is nothing to do if the static partition exists. */
  readonly ifPartitionAbsent?: boolean;
  /** Whether the rows are read from this table. */
  readonly readsTarget?: boolean;
  /** For a table that `acceptsAnySchema`: how an INSERT's columns find their places. A DataFrame's go by name. */
  readonly matching?: "position" | "name";
  /** For such a table: the rows that an overwrite replaces. It stands in for `staticPartition`. */
  readonly replaceWhere?: RowFilter;
  /** Whether an overwrite replaces just the partitions that its rows fall in. */
  readonly isDynamic?: boolean;
  /** Whether the rows are the first of a table that is being made, and replaces no other. */
  readonly isNewTable?: boolean;
}

/** What CREATE TABLE, `saveAsTable` and their kin ask of a table format. */
export interface TableCreation {
  readonly name: readonly string[];
  readonly path: string;
  readonly definition: TableDefinition;
  /** For AS SELECT. They give the columns too. */
  readonly rows?: Relation;
  /** `overwrite` is `saveAsTable`'s, which replaces the rows of a table that exists and keeps its definition. */
  readonly mode: "create" | "replace" | "createOrReplace" | "overwrite";
  readonly isManaged: boolean;
  /** Whether the name stands for a table already. If not, the folder may still hold one, for the name to adopt. */
  readonly isListed: boolean;
}

export interface TableDescription {
  readonly comment?: string;
  readonly properties: Properties;
}

export interface SaveTarget {
  readonly path: string | undefined;
  readonly mode: SaveMode;
  readonly fields: readonly Field[];
  readonly partitionBy: readonly string[];
  readonly options: Options;
}

/** What the warehouse's catalog knows of a table. Its folder may be empty or missing. */
export interface StoredTable {
  readonly path: string;
  /** All columns, the partition columns last. */
  readonly fields: readonly Field[];
  readonly partitionBy: readonly string[];
  /** The table's, and over them the statement's. */
  readonly options: Options;
  readonly statementOptions?: Options;
  /** The folders of the partitions that the catalog lists, such as `year=2024`. By default all are read. */
  readonly partitions?: ReadonlySet<string>;
  /**
   * Given the partition folders that a write fills, gives the change to the catalog that goes with it. A connector may
   * commit that together with its own. If it never asks, the change is made after its commit.
   */
  companion?(written: readonly string[]): Companion | undefined;
}
