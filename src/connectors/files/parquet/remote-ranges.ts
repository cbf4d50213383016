// Which bytes of a Parquet file in a store DuckDB will read, so that the local copy can do without the others.
import { type ColumnChunk, parquetMetadata, type RowGroup, type SchemaTree } from "hyparquet";
import type { ByteRange } from "../../../storage/file-system.js";
import type { Storage } from "../../../storage/storage.js";
import type { Comparison } from "../comparisons.js";
import { type Footer, footerBytes } from "./footer.js";

/** The rows of a file from `start` up to `end`. */
export interface RowRange {
  readonly start: number;
  readonly end: number;
}

/** A comparison that DuckDB is given too, of the top-level column at `place` with an integer as the file holds it. */
export interface StoredComparison {
  readonly place: number;
  readonly operator: Comparison["operator"];
  readonly value: bigint;
}

export interface Wanted {
  /** Those of top-level columns. */
  readonly places: readonly number[];
  readonly comparisons: readonly StoredComparison[];
  readonly rows?: RowRange;
}

/** The footer, and the wanted columns of the row groups that DuckDB will not skip. */
export async function neededRanges(footer: Footer, wanted: Wanted, storage: Storage): Promise<ByteRange[]> {
  const { size } = footer.file;
  const { groups, footerStart } = await layoutOf(footer, storage);
  const leaves = leavesByPlace(footer.tree);
  // Old writers understate the size of a chunk, so each part is taken to reach up to the next.
  const offsets = groups.flatMap(({ group }) => group.columns.flatMap(partOffsets));
  const sorted = [...new Set([...offsets, footerStart, size])].sort((a, b) => a - b);
  const ends = new Map(sorted.map((offset, i) => [offset, sorted[i + 1] ?? size]));
  const partAt = (start: number): ByteRange => ({ start, end: ends.get(start) ?? size });

  const ranges = groups.flatMap(({ group, rows }) => {
    const chunks = wanted.places.flatMap((place) => leaves[place].flatMap((leaf) => group.columns[leaf] ?? []));
    const isRead =
      (!wanted.rows || (rows.start < wanted.rows.end && rows.end > wanted.rows.start)) &&
      wanted.comparisons.every((comparison) => mayMatch(group.columns[leaves[comparison.place][0]], comparison));
    // DuckDB may ask a Bloom filter before it comes to the statistics that rule the group out.
    return [...(isRead ? chunks.flatMap(chunkStart) : []), ...chunks.flatMap(bloomFilterStart)].map(partAt);
  });
  return [...ranges, { start: footerStart, end: size }];
}

export async function rowGroupsOf(footer: Footer, storage: Storage): Promise<RowRange[]> {
  return (await layoutOf(footer, storage)).groups.map(({ rows }) => rows).filter(({ start, end }) => start < end);
}

/** Read again for each query, since it is too large to keep for every file. */
async function layoutOf({ file }: Footer, storage: Storage) {
  const bytes = await footerBytes(file, storage);
  const asStored = (value: unknown) => value;
  const parsers = { dateFromDays: asStored, timestampFromMicroseconds: asStored };
  let end = 0;
  const groups = parquetMetadata(bytes, { geoparquet: false, parsers }).row_groups.map((group: RowGroup) => {
    const start = end;
    end += Number(group.num_rows);
    return { group, rows: { start, end } };
  });
  return { groups, footerStart: file.size - bytes.length };
}

/** For each top-level column, the places of its chunks in a row group. */
function leavesByPlace(tree: SchemaTree): number[][] {
  let next = 0;
  const leaves = ({ children }: SchemaTree): number[] => (children.length > 0 ? children.flatMap(leaves) : [next++]);
  return tree.children.map(leaves);
}

/** An offset below 4 would lie in the file's magic bytes, and means that there is no such page. */
function chunkStart({ meta_data: chunk }: ColumnChunk): number[] {
  const pages = [chunk?.dictionary_page_offset, chunk?.data_page_offset].map(Number).filter((offset) => offset >= 4);
  return pages.length > 0 ? [Math.min(...pages)] : [];
}

function bloomFilterStart({ meta_data: chunk }: ColumnChunk): number[] {
  return chunk?.bloom_filter_offset ? [Number(chunk.bloom_filter_offset)] : [];
}

function partOffsets(chunk: ColumnChunk): number[] {
  const indexes = [chunk.column_index_offset, chunk.offset_index_offset].filter(Boolean).map(Number);
  return [...chunkStart(chunk), ...bloomFilterStart(chunk), ...indexes];
}

function mayMatch(chunk: ColumnChunk | undefined, { operator, value }: StoredComparison): boolean {
  const { min_value: min, max_value: max } = chunk?.meta_data?.statistics ?? {};
  if (!isInteger(min) || !isInteger(max) || min > max) return true;
  switch (operator) {
    case "=":
      return min <= value && value <= max;
    case "<":
      return min < value;
    case "<=":
      return min <= value;
    case ">":
      return max > value;
    case ">=":
      return max >= value;
  }
}

function isInteger(value: unknown): value is number | bigint {
  return typeof value === "bigint" || Number.isInteger(value);
}
