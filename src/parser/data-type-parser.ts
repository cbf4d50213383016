import { QueryError } from "../errors/query-error.js";
import { type DataType, structType } from "../types/data-type.js";
import type { Settings } from "../types/settings.js";
import { Cursor } from "./cursor.js";
import { columnType, dataType, structField } from "./data-types.js";

export function parseDataType(text: string, settings: Settings): DataType {
  try {
    return new Cursor(text, { settings }).whole(dataType);
  } catch (error) {
    if (progress(error) === Number.POSITIVE_INFINITY) throw error;
    // Spark reports a fault in the syntax before an unknown name.
    new Cursor(text, { settings, takesAnyType: true }).whole(dataType);
    throw error;
  }
}

/** Reads a list of columns (`a INT, b STRING`) as a struct, or else a single type. */
export function parseSchema(text: string, settings: Settings): DataType {
  try {
    return structType(new Cursor(text, { settings }).whole((cursor) => cursor.list(columnType)));
  } catch (asColumns) {
    try {
      return parseDataType(text, settings);
    } catch (asType) {
      throw progress(asType) > progress(asColumns) ? asType : asColumns;
    }
  }
}

/** The reading that got further is the one that the user meant. */
function progress(error: unknown): number {
  const isSyntax = error instanceof QueryError && error.condition !== "EMBERLINE_UNSUPPORTED";
  return isSyntax ? (error.span?.end ?? 0) : Number.POSITIVE_INFINITY;
}

/** A schema that a client sends may also have colons, as in `a: INT, b: STRING`, or no columns at all. */
export function parseClientSchema(text: string, settings: Settings): DataType {
  if (text.trim() === "") return structType([]);
  try {
    return parseSchema(text, settings);
  } catch (error) {
    try {
      return structType(new Cursor(text, { settings }).whole((cursor) => cursor.list(structField)));
    } catch {
      throw error;
    }
  }
}
