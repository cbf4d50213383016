import type { ScanText, SqlText } from "../../../plan/plan.js";
import type { Settings } from "../../../types/settings.js";
import { pathList } from "../engine-paths.js";
import type { ReadRequest } from "../format.js";
import type { DataFile } from "../listing.js";
import type { Calendars } from "./calendars.js";
import { columnSql } from "./column-sql.js";
import { findMember } from "./conversions.js";
import type { StoredStruct } from "./stored-type.js";

/** Files that hold their columns alike, and so can share one call of DuckDB's reader. */
export interface Group {
  readonly stored: StoredStruct;
  readonly calendars: Calendars;
  readonly needsOwnReader: boolean;
  /** The path of the first, for errors. */
  readonly source: string;
  /** At the paths where DuckDB reads them. */
  readonly files: DataFile[];
  /** Each file's place in the request. */
  readonly indexes: number[];
  rows: number;
}

/** A query for the request's columns, which it names `p0`, `p1` and so on. */
export function groupQuery(
  group: Group,
  request: ReadRequest & { readonly wantsPosition?: boolean },
  settings: Settings,
  text: ScanText,
): string {
  const { stored, calendars, files, indexes } = group;
  const fields = request.used.map((i) => request.fields[i]);
  const places = fields.map(({ name }) => findMember(stored, name, settings));
  const reading = { file: group.source, settings, text, calendars };
  const values = fields.map(({ name, type }, i) =>
    columnSql(`s${places[i]}`, stored.fields[places[i]]?.stored, type, [name], reading),
  );
  const isInOrder = indexes.every((index, i) => index === i);
  values.push(`CAST(${isInOrder ? "file_index" : `[${indexes}][CAST(file_index AS BIGINT) + 1]`} AS INTEGER)`);
  if (request.rowIndex || request.wantsPosition) values.push("file_row_number");
  // The engine pushes the query's filters down by itself, but not through the conversion that zoned timestamps need.
  const filters = request.comparisons.flatMap(({ at, operator, value }) => {
    const column = stored.fields[places[at]]?.stored;
    const isZoned = column?.kind === "leaf" && column.form === "zoned" && calendars.datetime === "CORRECTED";
    return isZoned && typeof value === "bigint"
      ? [`s${places[at]} ${operator} make_timestamptz(CAST(${value} AS BIGINT))`]
      : [];
  });
  const where = filters.length > 0 ? ` WHERE ${filters.join(" AND ")}` : "";
  return `SELECT ${values.map((sql, i) => `${sql} AS p${i}`).join(", ")} FROM ${groupSource(stored, files, text)}${where}`;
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
