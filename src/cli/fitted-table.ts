import { showText } from "../functions/cast/to-text.js";
import { escapeControls, showRows, widthOf } from "../runtime/show.js";
import { type Field, field, STRING } from "../types/data-type.js";
import type { Settings } from "../types/settings.js";
import type { Row } from "../types/value.js";

/** A column is left out sooner than cut to fewer characters than this. */
const NARROWEST = 12;
const GAP = "…";
/** Of the column that stands for those left out, with its border. */
const GAP_WIDTH = 4;

/** The table that `show` prints, within a terminal's width: long cells are cut short, and then middle columns left out. */
export function fittedTable(
  fields: readonly Field[],
  rows: readonly Row[],
  rowCount: number,
  width: number,
  settings: Settings,
): string {
  const columns = fields.map(({ name, type }, i) => {
    const print = showText(type, settings);
    return [name, ...rows.map((row) => print(row[i]))].map(escapeControls);
  });
  const widths = columns.map((cells) =>
    cells.slice(0, rowCount + 1).reduce((most, cell) => Math.max(most, widthOf(cell)), 3),
  );
  const total = (places: readonly number[], limit: number) =>
    places.reduce((sum, i) => sum + Math.min(widths[i], limit) + 1, 1);
  const kept = [...fields.keys()];
  const room = () => width - (kept.length < fields.length ? GAP_WIDTH : 0);
  while (kept.length > 1 && total(kept, NARROWEST) > room()) kept.splice(Math.floor(kept.length / 2), 1);
  let limit = width;
  while (limit > 1 && total(kept, limit) > room()) limit--;

  const shown = kept.map((i) => columns[i].map((cell) => cutTo(cell, limit)));
  if (kept.length < fields.length)
    shown.splice(
      Math.ceil(kept.length / 2),
      0,
      columns[0].map(() => GAP),
    );
  const body = rows.map((_, row) => shown.map((cells) => cells[row + 1]));
  const text = showRows(
    shown.map(([name]) => field(name, STRING)),
    body,
    { style: "table", rowCount, truncate: 0 },
    settings,
  );
  const isWhole = kept.length === fields.length && widths.every((own) => own <= limit);
  return isWhole
    ? text
    : text.replace(
        /(?<=\+\n)[^\n]*$/,
        `${kept.length} of ${fields.length} columns, cut to fit; see .mode vertical\n$&`,
      );
}

function cutTo(cell: string, limit: number): string {
  if (widthOf(cell) <= limit) return cell;
  let kept = "";
  for (const character of cell) {
    if (widthOf(kept + character) >= limit) break;
    kept += character;
  }
  return kept + GAP;
}
