import type { IfExists } from "../plan/command.js";
import type { PartitionTransform, Properties, TableChange, TableDefinition } from "../plan/command-parts.js";
import type { IcebergChange } from "../plan/iceberg-change.js";
import type { Relation } from "../plan/plan.js";
import type { Options } from "../plan/relation-node.js";
import type { Field } from "../types/data-type.js";
import type { Row, Value } from "../types/value.js";
import type { TableProvider } from "./connector.js";
import type { ConnectorContext } from "./context.js";

type Name = readonly string[];

/** What every catalog does, the warehouse too. It is opened for one statement, and names come without its own. */
export interface TableCatalog {
  /** `options` are the statement's, as in `t WITH (…)`. */
  loadTable(name: Name, options: Options): Promise<TableProvider | undefined>;
  /** The table appears together with its rows, or not at all. */
  createTable(name: Name, table: NewTable): Promise<void>;
  /** False if there is no such table. */
  dropTable(name: Name, options?: { readonly purge?: boolean }): Promise<boolean>;
}

export interface NewTable {
  readonly definition: TableDefinition;
  /** For AS SELECT. They give the columns too. */
  readonly rows?: Relation;
  readonly ifExists: IfExists;
  /** REPLACE without CREATE OR. */
  readonly mustExist?: boolean;
  /** Those of a DataFrame's writer. The warehouse finds them in the definition. */
  readonly writeOptions?: Options;
}

/** A catalog that `spark.sql.catalog.NAME` sets up. Its namespaces nest, and its names keep their letter case. */
export interface CatalogProvider extends TableCatalog, Namespaces {
  loadTable(name: Name, options: Options): Promise<CatalogTable | undefined>;
  tableExists(name: Name): Promise<boolean>;
  listTables(namespace: Name): Promise<string[]>;
  listViews(namespace: Name): Promise<string[]>;
  /** False if there is no such table. */
  alterTable(name: Name, change: TableChange | IcebergChange): Promise<boolean>;
  /** Undefined if there is no such procedure. */
  loadProcedure(name: Name): Procedure | undefined;
}

/** `comment`, `location` and `owner` are among a namespace's properties. */
export interface Namespaces {
  /** The last part of each namespace that is directly in another. Undefined if that is missing. */
  listNamespaces(parent: Name): Promise<string[] | undefined>;
  loadNamespace(name: Name): Promise<Properties | undefined>;
  /** False if it exists already. */
  createNamespace(name: Name, properties: Properties): Promise<boolean>;
  alterNamespace(name: Name, set: Properties, unset: readonly string[]): Promise<void>;
  /** It fails for one that is not empty. */
  dropNamespace(name: Name): Promise<void>;
}

export interface CatalogTable extends TableProvider {
  readonly format: string;
  readonly partitioning: readonly PartitionTransform[];
  readonly location?: string;
  readonly owner?: string;
}

/** What CALL runs. */
export interface Procedure {
  /** Those that are nullable may be left out. */
  readonly parameters: readonly Field[];
  readonly columns: readonly Field[];
  /** `tableNamed` reads an argument as the name of a table in the procedure's catalog. */
  call(args: Readonly<Record<string, Value>>, tableNamed: (text: string) => Name): Promise<Row[]>;
}

/** A session's catalog. It lasts as long as the session, so it may keep a connection or a token. */
export type CatalogPlugin = (context: ConnectorContext) => CatalogProvider;

/** Sets up a catalog from the settings below `spark.sql.catalog.NAME.`, which come without that prefix. */
export type CatalogFactory = (name: string, options: Properties, context: ConnectorContext) => CatalogPlugin;
