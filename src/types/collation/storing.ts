import { analysisError } from "../../errors/query-error.js";
import { containsType, type DataType, type Field, structType } from "../data-type.js";
import { isEnabled, type Settings } from "../settings.js";
import { collationsIn, isCollated } from "./collated-types.js";
import { INDETERMINATE } from "./names.js";

/** For the columns of a table, a view or a file. */
export function requireKnownCollations(fields: readonly Field[]): void {
  const unknown = fields.filter(({ type }) => isCollated(type) && collationsIn(type).includes(INDETERMINATE));
  if (unknown.length === 0) return;
  const columnPaths = unknown.map(({ name }) => name).join(", ");
  const detail = `The strings of ${columnPaths} are made from different collations. Choose one with COLLATE.`;
  throw analysisError("INDETERMINATE_COLLATION_IN_SCHEMA", detail, { columnPaths });
}

/** A reader that knows no collations would take a map's equal keys for different ones. */
export function requireStorableCollations(fields: readonly Field[], settings: Settings): void {
  requireKnownCollations(fields);
  const hasCollatedKeys = (type: DataType) => type.kind === "map" && isCollated(type.key);
  if (isEnabled(settings, "spark.sql.collation.allowInMapKeys") || !containsType(structType(fields), hasCollatedKeys))
    return;
  throw analysisError(
    "UNSUPPORTED_FEATURE.COLLATIONS_IN_MAP_KEYS",
    "The keys of a stored map cannot have a collation.",
  );
}
