import { type QueryError, unclassifiedError, unsupported } from "../../../errors/query-error.js";
import type { Properties } from "../../../plan/command-parts.js";
import type { Namespaces } from "../../catalog-provider.js";
import type { ConnectorContext } from "../../context.js";
import { icebergException } from "../errors.js";
import type { IcebergTable } from "../iceberg-table.js";
import type { Schema } from "../metadata/table-metadata.js";
import type { TableOperations } from "../table-operations.js";

export type Name = readonly string[];

/** What one type of Iceberg catalog does in its own way, for one statement. `spark-catalog.ts` adds the rest. */
export interface IcebergCatalog extends Namespaces {
  loadTable(name: Name): Promise<IcebergTable | undefined>;
  /** Finds the place for a new table, which exists only once its first commit is made. */
  stageTable(name: Name, request: StageRequest): Promise<StagedTable>;
  /** The location that a table gets when a statement asks for one. */
  locationFor(table: IcebergTable, wanted: string): string;
  /** With `purge` its files go too. */
  dropTable(table: IcebergTable, name: Name, purge: boolean): Promise<void>;
  renameTable(table: IcebergTable, from: Name, to: Name): Promise<void>;
  listTables(namespace: Name): Promise<string[]>;
  listViews(namespace: Name): Promise<string[]>;
}

export interface StageRequest {
  readonly schema: Schema;
  readonly location: string | undefined;
  readonly properties: Properties;
}

export interface StagedTable {
  readonly operations: TableOperations;
  readonly location: string;
  /** With the keys for that location. */
  readonly context: ConnectorContext;
  /** Those that the catalog gives its new tables. */
  readonly properties?: Properties;
}

export function noSuchNamespace(name: Name): QueryError {
  return icebergException("NoSuchNamespaceException", `Namespace does not exist: ${name.join(".")}`);
}

export function notInCatalog(detail: string): QueryError {
  return unclassifiedError("UnsupportedOperationException", detail);
}

export function notAsStream(): never {
  throw unsupported("reading an Iceberg table as a stream");
}

/** The options whose keys start with a prefix, such as `header.`, less that prefix. */
export function withPrefix(options: Properties, prefix: string): Properties {
  const found = Object.entries(options).filter(([key]) => key.startsWith(prefix));
  return Object.fromEntries(found.map(([key, value]) => [key.slice(prefix.length), value]));
}
