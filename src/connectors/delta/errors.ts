import { analysisError, type Condition, type ErrorParameters, QueryError } from "../../errors/query-error.js";
import { qualified } from "../../storage/paths.js";
import { quoteName } from "../../types/type-names.js";

/** The release of Delta whose behaviour this connector has. */
export const DELTA_VERSION = "4.4.1";
export const DOC_LINK = "https://docs.delta.io/latest/index.html";

/** For Delta's own exception classes that extend none of Spark's, such as that of a violated constraint. */
export function deltaError(condition: Condition, detail: string, parameters?: ErrorParameters): QueryError {
  return new QueryError("JavaException", condition, detail, parameters);
}

export function notADeltaTable(path: string): QueryError {
  const tableName = quoteName(path);
  return analysisError("DELTA_MISSING_DELTA_TABLE", `${tableName} is not a Delta table.`, { tableName });
}

export function damagedLog(file: string, reason: string): QueryError {
  const path = qualified(file);
  const detail = `The Delta log is damaged in ${path}: ${reason}`;
  return new QueryError("SparkException", "FAILED_READ_FILE.NO_HINT", detail, { path });
}
