import { unsupported, unsupportedOperationError } from "../../../errors/query-error.js";
import { isEnabled, type Settings } from "../../../types/settings.js";
import { hasShapes } from "./features.js";
import type { TableState } from "./table-state.js";

const PREVIEW = "spark.databricks.delta.geo.preview.enabled";

export function requireGeospatialPreview(table: TableState, settings: Settings): void {
  if (isEnabled(settings, PREVIEW, false) || !hasShapes(table)) return;
  const detail = `A Delta table with GEOMETRY or GEOGRAPHY columns needs ${PREVIEW}=true.`;
  throw unsupportedOperationError("DELTA_GEOSPATIAL_NOT_SUPPORTED", detail);
}

/** Our Parquet files lack the GEOMETRY and GEOGRAPHY annotations that the table's other readers go by. */
export function requireNoShapes(table: TableState): void {
  if (hasShapes(table)) throw unsupported("adding files to a Delta table with GEOMETRY or GEOGRAPHY columns");
}
