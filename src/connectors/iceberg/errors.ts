import { type QueryError, unclassifiedError } from "../../errors/query-error.js";

export function damagedTable(path: string, reason: string): QueryError {
  return unclassifiedError("RuntimeException", `The Iceberg table's file ${path} cannot be read. ${reason}`);
}
