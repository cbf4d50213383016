import { isDataError } from "../../../errors/query-error.js";
import type { DataType } from "../../../types/data-type.js";
import type { Settings } from "../../../types/settings.js";
import { typeFromJson } from "../../../types/type-json.js";
import { type Footer, SCHEMA_KEY } from "./footer.js";
import { naturalType, storedSchema } from "./stored-type.js";

/** Spark's own note of the schema comes first, since Parquet has no types for intervals or user-defined types. */
export function schemaOf(footer: Footer, settings: Settings): DataType {
  const noted = footer.notes.get(SCHEMA_KEY);
  try {
    if (noted?.startsWith("{")) return typeFromJson(noted);
  } catch (error) {
    // Spark passes over a note that it cannot read.
    if (!isDataError(error)) throw error;
  }
  return naturalType(storedSchema(footer, settings));
}
