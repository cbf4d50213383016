import type { Column } from "../../plan/expression.js";
import type { Plan, Relation } from "../../plan/plan.js";
import type { Options } from "../../plan/relation-node.js";
import type { DataType, Field } from "../../types/data-type.js";
import type { Row } from "../../types/value.js";
import type { Comparison } from "./comparisons.js";
import type { FileContext } from "./context.js";
import type { DataFile } from "./listing.js";

/** A file format. Listing, partitions, `_metadata`, save modes and staging are common to all and not its concern. */
export interface Format {
  /** As errors give it. */
  readonly name: string;
  /** Whether `_metadata` has `row_index`. */
  readonly numbersRows?: boolean;
  /** Whether two columns that are written may have one name. */
  readonly repeatsNames?: boolean;
  /** Whether it holds geometries and geographies, of a type that has one coordinate system. */
  readonly holdsShapes?: boolean;
  holds(type: DataType, use: "read" | "write"): boolean;
  /** Checks the options, and gives what reads with them. */
  reader(options: Options, context: FileContext): Promise<FileReader>;
  writer(fields: readonly Field[], options: Options, context: FileContext): Promise<FileWriter>;
}

export interface FileReader {
  /** Undefined when there is nothing to tell it from. */
  inferSchema(files: readonly DataFile[]): Promise<readonly Field[] | undefined>;
  /** Checks what `holds` cannot, such as the number of columns. */
  checkSchema?(fields: readonly Field[]): void;
  /** A plan that defines `columns`, `fileIndex` and `rowIndex`: a `scan` for DuckDB's reader or an `external` for ours. */
  read(request: ReadRequest): Promise<Plan>;
  /** For formats that can read a DataFrame of strings. */
  readonly strings?: StringReader;
}

export interface ReadRequest {
  readonly files: readonly DataFile[];
  /** Everything that the files hold. */
  readonly fields: readonly Field[];
  /** Where the fields that the query uses stand in `fields`, in rising order, and a column for each. */
  readonly used: readonly number[];
  readonly columns: readonly Column[];
  /** Rows that fail one may be left out. */
  readonly comparisons: readonly Comparison[];
  /** Whether only the first rows will be taken, so that a pass over all of the files would be wasted. */
  readonly isLimited: boolean;
  /** An INT: the place in `files` of the file that a row is from. */
  readonly fileIndex: Column;
  /** A BIGINT: the row's place in its file. Asked only of formats that number rows. */
  readonly rowIndex?: Column;
  /** That of the query that runs now, which for a view is not the one that named the files. */
  readonly signal: AbortSignal;
}

export type Lines = AsyncIterable<readonly string[]>;

export type NullableLines = AsyncIterable<readonly (string | null)[]>;

export interface StringReader {
  inferSchema(lines: NullableLines): Promise<readonly Field[]>;
  parse(lines: NullableLines, fields: readonly Field[]): AsyncIterable<readonly Row[]>;
}

export interface FileWriter {
  /** Such as `.snappy.parquet`. */
  readonly extension: string;
  /** With no keys and no limit it makes a file even for no rows. */
  write(request: WriteRequest): Promise<void>;
}

export interface WriteRequest {
  /** The columns of the files, then the keys, as strings, by which rows are split among files. */
  readonly relation: Relation;
  /** What the keys were before they became strings. */
  readonly keyTypes?: readonly DataType[];
  /** Whether the rows of each file must stay in order although there are keys. */
  readonly keepsOrder?: boolean;
  readonly maxRowsPerFile?: number;
  /** An empty folder for the writer's own use, on the same disk as the files. */
  readonly scratch: string;
  /** The path for one more file of rows with these keys. Its folder exists. */
  newFile(keys: readonly (string | null)[]): string;
}
