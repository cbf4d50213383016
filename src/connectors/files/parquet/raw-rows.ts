import { brotliDecompressSync, gunzipSync } from "node:zlib";
import { decompress as unzstd } from "fzstd";
import {
  type Compressors,
  type FileMetaData,
  parquetMetadataAsync,
  parquetReadObjects,
  parquetSchema,
  type RowGroup,
  type SchemaElement,
  type SchemaTree,
} from "hyparquet";
import { decompressBlock } from "lz4js";
import { QueryError } from "../../../errors/query-error.js";
import { errorCode } from "../../../storage/errors.js";
import type { Storage } from "../../../storage/storage.js";
import { asBuffer } from "../../../types/utf8.js";
import type { DataFile } from "../listing.js";
import { damaged } from "./footer.js";
import { checkPages } from "./page-limits.js";
import type { RowRange } from "./remote-ranges.js";

/** A value with no meaning given to it yet: a physical value, the items of a repeated node, or a group's members. */
export type Raw = null | undefined | boolean | number | bigint | Uint8Array | readonly Raw[] | RawGroup;

/** Members go by their places, since users' names could be anything. */
export interface RawGroup {
  readonly [place: `f${number}`]: Raw;
}

const ROWS_AT_ONCE = 1 << 16;
/** LZ4 cannot pack tighter, so a page that claims more is damaged. */
const MOST_LZ4_RATIO = 255;

const COMPRESSORS: Compressors = {
  GZIP: (page, length) => gunzipSync(page, { maxOutputLength: length || 1 }),
  BROTLI: (page, length) => brotliDecompressSync(page, { maxOutputLength: length || 1 }),
  ZSTD: (page, length) => unzstd(page, new Uint8Array(length)),
  LZ4_RAW: (page, length) => fromLz4(page, length, (expand) => expand(0, page.length)),
  // Hadoop's framing: each block is its plain length, then compressed pieces that each start with their own length.
  LZ4: (page, length) =>
    fromLz4(page, length, (expand) => {
      const bytes = asBuffer(page);
      for (let at = 0, missing = 0; at < bytes.length; ) {
        const size = bytes.readUInt32BE(at);
        at += 4;
        if (missing === 0) missing = size;
        else [missing, at] = [missing - expand(at, size), at + size];
      }
    }),
};

function fromLz4(page: Uint8Array, length: number, walk: (expand: (at: number, size: number) => number) => void) {
  if (length > page.length * MOST_LZ4_RATIO) throw damaged();
  const plain = new Uint8Array(length);
  let filled = 0;
  walk((at, size) => {
    if (at + size > page.length) throw damaged();
    const before = filled;
    filled = decompressBlock(page, plain, at, size, filled);
    return filled - before;
  });
  if (filled !== length) throw damaged();
  return plain;
}

/** The rows of a file, many at a time, with the columns at the given places. */
export async function* rawRows(
  { path, size }: DataFile,
  places: readonly number[],
  storage: Storage,
  rows?: RowRange,
): AsyncIterable<RawGroup[]> {
  const slice = async (start: number, end = size) => {
    const bytes = new Uint8Array(Math.min(end, size) - start);
    bytes.set(await storage.readAll(path, { start, end: start + bytes.length }));
    return bytes.buffer;
  };
  const file = { byteLength: size, slice };
  try {
    const metadata = unannotated(await parquetMetadataAsync(file, { geoparquet: false }));
    const columns = places.map((place) => `f${place}`);
    let before = 0;
    const isWanted = ({ num_rows }: RowGroup) => {
      before += Number(num_rows);
      return !rows || (before > rows.start && before <= rows.end);
    };
    for (const { meta_data: chunk } of metadata.row_groups.filter(isWanted).flatMap((group) => group.columns))
      if (chunk && columns.includes(chunk.path_in_schema[0])) await checkPages(file, chunk);
    const parsers = { timestampFromNanoseconds: (nanos: bigint) => nanos };
    const reading = { file, metadata, columns, parsers, compressors: COMPRESSORS, utf8: false, useOffsetIndex: true };
    const total = rows?.end ?? Number(metadata.num_rows);
    for (let rowStart = rows?.start ?? 0; rowStart < total; rowStart += ROWS_AT_ONCE)
      yield await parquetReadObjects({ ...reading, rowStart, rowEnd: Math.min(total, rowStart + ROWS_AT_ONCE) });
  } catch (error) {
    throw error instanceof QueryError || /^E[A-Z]+$/.test(errorCode(error) ?? "") ? error : damaged();
  }
}

/** With no annotations the library converts nothing, where it would round decimals and times and merge map keys. */
function unannotated(metadata: FileMetaData): FileMetaData {
  const schema: SchemaElement[] = [];
  const leaves: string[][] = [];
  const visit = ({ element, children }: SchemaTree, path: string[]) => {
    schema.push({ ...element, name: path.at(-1) ?? "", converted_type: undefined, logical_type: undefined });
    if (children.length === 0) leaves.push(path);
    for (const [i, child] of children.entries()) visit(child, [...path, `f${i}`]);
  };
  visit(parquetSchema(metadata), []);
  const row_groups = metadata.row_groups.map((group) => ({
    ...group,
    columns: group.columns.map((chunk, i) => ({
      ...chunk,
      meta_data: chunk.meta_data && { ...chunk.meta_data, path_in_schema: leaves[i] },
    })),
  }));
  return { ...metadata, schema, row_groups };
}

function isList(raw: Raw): raw is readonly Raw[] {
  return Array.isArray(raw);
}

export function memberOf(raw: Raw, place: number): Raw {
  if (typeof raw !== "object" || raw === null || raw instanceof Uint8Array || isList(raw)) throw damaged();
  return raw[`f${place}`];
}

/** The elements of a list that has this many levels. */
export function elementsOf(raw: Raw, levels: number): readonly Raw[] {
  const items = levels === 1 ? raw : memberOf(raw, 0);
  if (!isList(items)) throw damaged();
  return levels === 3 ? items.map((item) => memberOf(item, 0)) : items;
}

export function bytesOf(raw: Raw): Uint8Array {
  if (raw instanceof Uint8Array) return raw;
  throw damaged();
}
