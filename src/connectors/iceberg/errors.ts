// Iceberg's own exceptions have no error condition, and a client knows them only by their message.
import { type QueryError, unclassifiedError } from "../../errors/query-error.js";

export function damagedTable(path: string, reason: string): QueryError {
  return unclassifiedError("RuntimeException", `The Iceberg table's file ${path} cannot be read. ${reason}`);
}

export function invalidArgument(detail: string): QueryError {
  return unclassifiedError("IllegalArgumentException", detail);
}

/** Programs catch these by the name of the class. */
export function icebergException(name: string, detail: string): QueryError {
  return unclassifiedError("JavaException", `(org.apache.iceberg.exceptions.${name}) ${detail}`);
}

export function validationError(detail: string): QueryError {
  return icebergException("ValidationException", detail);
}

export function commitFailed(table: string, reason: string): QueryError {
  return icebergException("CommitFailedException", `Nothing was committed to ${table}. ${reason}`);
}

export function commitStateUnknown(table: string, reason: string): QueryError {
  const advice = "Look at its snapshots before trying again.";
  return icebergException("CommitStateUnknownException", `${table} may or may not have changed. ${advice} ${reason}`);
}
