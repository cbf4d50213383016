import { QueryError, runtimeError, sparkException, sqlException, unsupported } from "./query-error.js";

export function scalarSubqueryTooManyRows(): QueryError {
  return runtimeError("SCALAR_SUBQUERY_TOO_MANY_ROWS", "A subquery used as a value gave more than one row.");
}

export function recursionTooDeep(maxLevels: number): QueryError {
  const detail = `A recursive query was still making rows after ${maxLevels} levels. Raise MAX RECURSION LEVEL if it does end.`;
  return sparkException("RECURSION_LEVEL_LIMIT_EXCEEDED", detail, { levelLimit: String(maxLevels) });
}

export function cancelled(): QueryError {
  return sqlException("OPERATION_CANCELED", "The query was interrupted.");
}

export function recursionTooLarge(rows: number): QueryError {
  const detail = `A recursive query reached ${rows} rows. Add a LIMIT, or raise spark.sql.cteRecursionRowLimit.`;
  return sparkException("RECURSION_ROW_LIMIT_EXCEEDED", detail, { rowLimit: String(rows) });
}

/** Whether a failure of the engine has only the engine's own words for a reason. */
export function isUnexplained(error: unknown): error is QueryError {
  return error instanceof QueryError && ["INTERNAL_ERROR", "FAILED_READ_FILE.NO_HINT"].includes(error.condition);
}

const NOT_UTF8 = "strings that are not valid UTF-8 in this part of a large query";

/** The engine has met a string that it cannot hold. Most queries then fall back on byte forms, and the user never sees this. */
export function invalidUtf8(): QueryError {
  return unsupported(NOT_UTF8);
}

export function isInvalidUtf8(error: unknown): boolean {
  return error instanceof QueryError && error.parameters.feature === NOT_UTF8;
}
