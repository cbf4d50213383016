import { types } from "node:util";

/** Unlike `instanceof Error`, it knows the errors of Node and DuckDB when we run in a realm of our own, as under Jest. */
export function isError(thrown: unknown): thrown is Error {
  return thrown instanceof Error || types.isNativeError(thrown);
}
