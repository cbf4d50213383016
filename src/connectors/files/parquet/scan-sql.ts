import type { ScanText, SqlText } from "../../../plan/plan.js";
import type { Settings } from "../../../types/settings.js";
import { pathList } from "../engine-paths.js";
import type { ReadRequest } from "../format.js";
import type { DataFile } from "../listing.js";
import type { Calendars } from "./calendars.js";
import { columnSql } from "./column-sql.js";
import { findMember } from "./conversions.js";
import type { RowRange, Wanted } from "./remote-ranges.js";
import type { StoredLeaf, StoredStruct } from "./stored-type.js";

/** How a file holds its columns. */
export interface Shape {
  readonly stored: StoredStruct;
  readonly calendars: Calendars;
  readonly needsOwnReader: boolean;
  /** Whether they are in a store. Their copies then lack what `wantedOf` leaves out, which DuckDB must not read. */
  readonly isRemote: boolean;
}

/** Files of one shape, which can share one call of DuckDB's reader. */
export interface Group extends Shape {
  /** The path of the first, for errors. */
  readonly source: string;
  /** At the paths where DuckDB reads them. */
  readonly files: DataFile[];
  /** Each file's place in the request. */
  readonly indexes: number[];
  rows: number;
}

/** `rows` narrows a request for one file. */
export type GroupRequest = ReadRequest & { readonly wantsPosition?: boolean; readonly rows?: RowRange };

/** A query for the request's columns, which it names `p0`, `p1` and so on. */
export function groupQuery(group: Group, request: GroupRequest, settings: Settings, text: ScanText): string {
  const { stored, calendars, files, indexes } = group;
  const fields = request.used.map((i) => request.fields[i]);
  const places = placesOf(stored, request, settings);
  const reading = { file: group.source, settings, text, calendars };
  const values = fields.map(({ name, type }, i) =>
    columnSql(`s${places[i]}`, stored.fields[places[i]]?.stored, type, [name], reading),
  );
  const isInOrder = indexes.every((index, i) => index === i);
  values.push(`CAST(${isInOrder ? "file_index" : `[${indexes}][CAST(file_index AS BIGINT) + 1]`} AS INTEGER)`);
  if (request.rowIndex || request.wantsPosition) values.push("file_row_number");
  // The engine pushes the query's filters down by itself, but not through the conversion that zoned timestamps need.
  const filters = storedComparisons(group, request, places)
    .filter(({ leaf }) => group.isRemote || leaf.form === "zoned")
    .map(({ place, operator, value, leaf }) => `s${place} ${operator} ${constantSql(value, leaf)}`);
  if (request.rows) filters.push(`file_row_number >= ${request.rows.start} AND file_row_number < ${request.rows.end}`);
  const where = filters.length > 0 ? ` WHERE ${filters.join(" AND ")}` : "";
  return `SELECT ${values.map((sql, i) => `${sql} AS p${i}`).join(", ")} FROM ${groupSource(stored, files, text)}${where}`;
}

/** What `groupQuery` reads of a file. */
export function wantedOf(shape: Shape, request: GroupRequest, settings: Settings): Wanted {
  const places = placesOf(shape.stored, request, settings);
  const comparisons = storedComparisons(shape, request, places).filter(({ leaf }) => !leaf.inMillis);
  return { places: places.filter((place) => place >= 0), comparisons, rows: request.rows };
}

/** Where the file has each used field, or -1. */
function placesOf(stored: StoredStruct, { used, fields }: ReadRequest, settings: Settings): number[] {
  return used.map((i) => findMember(stored, fields[i].name, settings));
}

/** The comparisons of integers, dates and instants that hold of the stored values just as they are. */
function storedComparisons({ stored, calendars }: Shape, request: ReadRequest, places: readonly number[]) {
  return request.comparisons.flatMap(({ at, operator, value }) => {
    const leaf = stored.fields[places[at]]?.stored;
    if (leaf?.kind !== "leaf" || (typeof value !== "bigint" && typeof value !== "number")) return [];
    const { kind } = leaf.type;
    const isSame = kind === request.columns[at].type.kind;
    const isInteger =
      (kind === "integer" && leaf.physical === "INT32") || (kind === "long" && leaf.physical === "INT64");
    const isTime = (leaf.form === "zoned" || (isSame && kind === "date")) && calendars.datetime === "CORRECTED";
    const holds = isTime || (isSame && isInteger && !leaf.form);
    return holds ? [{ place: places[at], operator, value: BigInt(value), leaf }] : [];
  });
}

function constantSql(value: bigint, { form, type }: StoredLeaf): string {
  if (form === "zoned") return `make_timestamptz(CAST(${value} AS BIGINT))`;
  return type.kind === "date" ? `make_date(CAST(${value} AS INTEGER))` : String(value);
}

/** A row's place among all that `groupQuery` gives: its file's number, then its own in that file. */
export function positionSql({ used }: ReadRequest): string {
  return `(CAST(p${used.length} AS BIGINT) << 40) + p${used.length + 1}`;
}

/**
 * Columns are taken by position, as `s0`, `s1` and so on, since DuckDB renames those that differ only in letter case.
 * A file's statistics leave out NaN, so they do not bound a column of floats.
 */
export function groupSource(stored: StoredStruct, files: readonly DataFile[], text: SqlText): string {
  return `read_parquet(${pathList(files, text)}, hive_partitioning = false, can_have_nan = true) AS stored(${stored.fields.map((_, i) => `s${i}`)})`;
}
