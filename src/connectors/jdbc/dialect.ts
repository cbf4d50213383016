import type { DataType, Field } from "../../types/data-type.js";
import type { Row, Value } from "../../types/value.js";
import type { ConnectorContext } from "../context.js";
import type { JdbcOptions } from "./options.js";
import type { TextBlock } from "./text-block.js";

/** A value as a driver gives it: mostly the database's own text for it, which may still be bytes. */
export type Cell = string | number | bigint | Uint8Array;
export type Cells = readonly (readonly (Cell | null)[])[];
export type CellReader = (cell: Cell) => Value;

/** A column of a query's result. */
export interface SourceColumn {
  readonly name: string;
  /** The database's name for its type. */
  readonly typeName: string;
  /** What Spark reads it as, with the lengths of CHAR and VARCHAR. Undefined if Spark has no type for it. */
  readonly type: DataType | undefined;
  readonly scale: number;
  readonly isSigned: boolean;
  /** More for the field's metadata. */
  readonly notes?: Readonly<Record<string, number | boolean>>;
  /** How to make a value of `type`, where the database does not give it in the usual form. */
  readonly read?: CellReader;
}

/** One connection, which runs one statement at a time. */
export interface Connection {
  /** The columns of a query that gives no rows. */
  describe(query: string): Promise<SourceColumn[]>;
  rows(query: string): AsyncIterable<Cells | TextBlock>;
  execute(statement: string): Promise<void>;
  /** `head` is the statement up to VALUES. */
  insert(head: string, types: readonly DataType[], rows: readonly Row[]): Promise<void>;
  /** Stops whatever runs, and undoes any open transaction. It does not fail. */
  close(): Promise<void>;
}

/** What a write does to its table. */
export interface TableChange {
  readonly kind: "create" | "replace" | "truncate" | "append";
  /** Those that are written, with the table's names for them. */
  readonly fields: readonly Field[];
  /** These two take the name of the table, which may be another than the target. */
  create(table: string): Promise<void>;
  fill(table: string): Promise<void>;
}

/** All that differs from one database to another, for one URL and its options. */
export interface Dialect {
  /** The zone of the timestamps that the database holds without one. */
  readonly timeZone: string;
  readonly hasHints?: boolean;
  /** Whether Spark honours `truncate` here. */
  readonly truncates: boolean;
  connect(purpose: "read" | "write"): Promise<Connection>;
  quote(name: string): string;
  /** A constant to compare a column with. Undefined if the comparison is better made here. */
  constant(value: Value, type: DataType): string | undefined;
  /** What to select for a column that is read as this type, if not the column itself. */
  selected?(column: string, type: DataType): string;
  /** How to make values of a type, for every column that has no `read` of its own. */
  reader?(type: DataType): CellReader | undefined;
  /** The column type in which Spark stores a type. Undefined if there is none. */
  columnType(type: DataType): string | undefined;
  comment?(table: string, text: string): string;
  /** Makes the change whole or not at all, as far as the database can. */
  apply(change: TableChange, connection: Connection): Promise<void>;
  /** What an error of the driver means. */
  classify(error: unknown): { readonly isSyntax: boolean; readonly isMissingTable: boolean };
}

export type DialectFactory = (options: JdbcOptions, context: ConnectorContext) => Dialect;
