import { type FileMetaData, parquetMetadata, parquetSchema, type SchemaTree } from "hyparquet";
import type { QueryError } from "../../../errors/query-error.js";
import { invalidDocument } from "../../../functions/documents/malformed.js";
import type { FileStatus } from "../../../storage/file-system.js";
import type { Storage } from "../../../storage/storage.js";
import { FileCache } from "../file-cache.js";

/** Where Spark notes the schema it wrote, and its own version. */
export const SCHEMA_KEY = "org.apache.spark.sql.parquet.row.metadata";
export const VERSION_KEY = "org.apache.spark.version";

export interface Footer {
  readonly file: FileStatus;
  readonly tree: SchemaTree;
  readonly notes: ReadonlyMap<string, string | undefined>;
  readonly rows: number;
  readonly codecs: ReadonlySet<string>;
}

const footers = new FileCache<Footer>(2000);

export function readFooter(path: string, storage: Storage): Promise<Footer> {
  return footers.get(path, storage, async (file) => ({ file, ...parse(await footerBytes(file, storage)) }));
}

/** The footer ends with its length and four magic bytes. */
export const TRAILER = 8;

export async function footerBytes(file: FileStatus, storage: Storage): Promise<Uint8Array> {
  const last = (length: number) => storage.readAhead(file, { start: Math.max(file.size - length, 0), end: file.size });
  const trailer = await last(TRAILER);
  const isParquet = trailer.length === TRAILER && trailer.toString("latin1", 4) === "PAR1";
  // A copy, since the library takes the whole of the memory behind the bytes.
  return new Uint8Array(isParquet ? await last(trailer.readUInt32LE() + TRAILER) : trailer);
}

function parse(bytes: Uint8Array): Omit<Footer, "file"> {
  try {
    const metadata = parquetMetadata(bytes, { geoparquet: false });
    // The library leaves out what a damaged footer lacks.
    if (metadata.schema.every(({ name }) => typeof name === "string")) return footerOf(metadata);
  } catch {}
  throw invalidDocument("Parquet file", "it is of another format, or is cut short or encrypted.");
}

function footerOf(metadata: FileMetaData): Omit<Footer, "file"> {
  const chunks = metadata.row_groups.flatMap(({ columns }) => columns.flatMap((chunk) => chunk.meta_data ?? []));
  return {
    tree: parquetSchema(metadata),
    notes: new Map(metadata.key_value_metadata?.map(({ key, value }) => [key, value])),
    rows: metadata.row_groups.reduce((total, { num_rows }) => total + Number(num_rows), 0),
    codecs: new Set(chunks.map(({ codec }) => codec)),
  };
}

export function damaged(): QueryError {
  return invalidDocument("Parquet file", "its contents are damaged, or are not as its footer describes them.");
}
