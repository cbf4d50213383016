import { analysisError, type QueryError } from "../errors/query-error.js";
import { quoteName, searchPathText } from "../types/type-names.js";

type Name = readonly string[];

export function tableNotFound(name: Name, path: readonly Name[]): QueryError {
  const parameters = { relationName: quoteName(name), searchPath: searchPathText(path) };
  return analysisError(
    "TABLE_OR_VIEW_NOT_FOUND",
    `${parameters.relationName} cannot be found among the tables and views.`,
    parameters,
  );
}

export function tableExists(name: Name): QueryError {
  const relationName = quoteName(name);
  return analysisError("TABLE_OR_VIEW_ALREADY_EXISTS", `${relationName} exists already.`, { relationName });
}
