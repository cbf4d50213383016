// PostgreSQL's text for arrays, such as `{{1,NULL},{"a b",3}}`.
import { sqlException } from "../../../errors/query-error.js";
import type { DataType } from "../../../types/data-type.js";
import { quoteType } from "../../../types/type-names.js";
import type { Value } from "../../../types/value.js";
import { textOf } from "../cells.js";
import type { CellReader } from "../dialect.js";

/** PostgreSQL does not hold a column to its declared number of dimensions, so each value is checked. */
export function arrayReader(type: DataType, read: CellReader, place: number, separator: string): CellReader {
  const depthOf = (part: DataType): number => (part.kind === "array" ? 1 + depthOf(part.element) : 0);
  const depth = depthOf(type);
  const tokens = new RegExp(`[{}]|"((?:[^"\\\\]+|\\\\.)*)"|[^{}"${separator}]+`, "gs");
  return (cell) => {
    const open: Value[][] = [[]];
    // Bounds that do not start at 1 come first, as in `[0:1]={1,2}`.
    for (const [token, quoted] of textOf(cell)
      .replace(/^\[[^=]*=/, "")
      .matchAll(tokens)) {
      const items = open[open.length - 1];
      if (token === "}") open.pop();
      else if (token === "{" && open.length <= depth) {
        const inner: Value[] = [];
        items.push(inner);
        open.push(inner);
      } else if (token !== "{" && open.length > depth)
        items.push(token === "NULL" ? null : read(quoted?.replace(/\\(.)/gs, "$1") ?? token));
      else {
        const parameters = { pos: String(place), type: quoteType(type) };
        const detail = `A value in column ${place} has other dimensions than ${parameters.type}.`;
        throw sqlException("COLUMN_ARRAY_ELEMENT_TYPE_MISMATCH", detail, parameters);
      }
    }
    return open[0][0];
  };
}

export function arrayText(elements: readonly (string | null)[], isNested: boolean): string {
  const written = (text: string) => (isNested ? text : `"${text.replace(/["\\]/g, "\\$&")}"`);
  return `{${elements.map((text) => (text === null ? "NULL" : written(text))).join(",")}}`;
}
