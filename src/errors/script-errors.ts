import { type Condition, type ErrorParameters, QueryError } from "./query-error.js";

/** Spark has an exception class for scripts, which no client tells from any other that it does not know. */
export function scriptError(condition: Condition, detail: string, parameters?: ErrorParameters): QueryError {
  return new QueryError("JavaException", condition, detail, parameters);
}
