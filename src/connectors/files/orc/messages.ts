// The numbers by which ORC's specification knows the fields of its messages and the members of its enumerations.

export const MAGIC = "ORC";

export const POSTSCRIPT = { footerLength: 1, compression: 2, blockSize: 3, version: 4, writerVersion: 6, magic: 8000 };
export const FOOTER = {
  headerLength: 1,
  contentLength: 2,
  stripes: 3,
  types: 4,
  metadata: 5,
  rows: 6,
  statistics: 7,
  rowIndexStride: 8,
  encryption: 10,
  calendar: 11,
};
export const STRIPE = { offset: 1, indexLength: 2, dataLength: 3, footerLength: 4, rows: 5 };
export const STRIPE_FOOTER = { streams: 1, encodings: 2, timeZone: 3 };
export const TYPE = { kind: 1, children: 2, names: 3, length: 4, precision: 5, scale: 6, attributes: 7 };
export const STREAM = { kind: 1, column: 2, length: 3 };
export const ENCODING = { kind: 1, dictionarySize: 2 };
export const STATISTICS = { values: 1, hasNull: 10 };
/** An attribute of a type, or an entry of the file's metadata. */
export const PAIR = { key: 1, value: 2 };

export const CALENDARS = { julian: 1, gregorian: 2 };
export const COMPRESSIONS = ["none", "zlib", "snappy", "lzo", "lz4", "zstd", "brotli"] as const;
export const ENCODINGS = ["direct", "dictionary", "directV2", "dictionaryV2"] as const;
export const STREAM_KINDS = { present: 0, data: 1, length: 2, dictionary: 3, secondary: 5 };
export const TYPE_KINDS = [
  "boolean",
  "byte",
  "short",
  "int",
  "long",
  "float",
  "double",
  "string",
  "binary",
  "timestamp",
  "list",
  "map",
  "struct",
  "union",
  "decimal",
  "date",
  "varchar",
  "char",
  "instant",
] as const;

export type Compression = (typeof COMPRESSIONS)[number];
export type StreamKind = keyof typeof STREAM_KINDS;
export type TypeKind = (typeof TYPE_KINDS)[number];

/** The attribute in which Spark notes a type that ORC lacks. */
export const SQL_TYPE_NOTE = "spark.sql.catalyst.type";
