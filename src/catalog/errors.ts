import { analysisError, type QueryError } from "../errors/query-error.js";
import { quoteName } from "../types/type-names.js";
import { CATALOG_NAME, fullName, type Name, type TableOrView } from "./entries.js";

export { tableExists, tableNotFound } from "../connectors/table-errors.js";

export function databaseNotFound(name: Name): QueryError {
  return namespaceNotFound([CATALOG_NAME, ...name]);
}

export function namespaceNotFound(whole: Name): QueryError {
  const schemaName = quoteName(whole);
  return analysisError("SCHEMA_NOT_FOUND", `There is no database ${schemaName}.`, { schemaName });
}

export function namespaceExists(name: Name): QueryError {
  const schemaName = quoteName(name);
  return analysisError("SCHEMA_ALREADY_EXISTS", `The database ${schemaName} exists already.`, { schemaName });
}

export function databaseNotEmpty(name: string): QueryError {
  const schemaName = quoteName(name);
  const detail = `The database ${schemaName} is not empty. Drop it with CASCADE.`;
  return analysisError("SCHEMA_NOT_EMPTY", detail, { schemaName });
}

export function tooManyParts(name: Name): QueryError {
  const parameters = { sessionCatalog: CATALOG_NAME, identifier: quoteName(name) };
  const detail = `${parameters.identifier} has too many parts: no catalog is named ${name[0]}, and the databases of ${CATALOG_NAME} do not nest.`;
  return analysisError("REQUIRES_SINGLE_PART_NAMESPACE", detail, parameters);
}

export function expectedTable(view: TableOrView, operation: string, alterViewWorks = false): QueryError {
  const viewName = quoteName(fullName(view));
  const condition = `EXPECT_TABLE_NOT_VIEW.${alterViewWorks ? "USE_ALTER_VIEW" : "NO_ALTERNATIVE"}` as const;
  return analysisError(condition, `${operation} needs a table, and ${viewName} is a view.`, { viewName, operation });
}

export function expectedView(table: TableOrView, operation: string, alterTableWorks = false): QueryError {
  const tableName = quoteName(fullName(table));
  const condition = `EXPECT_VIEW_NOT_TABLE.${alterTableWorks ? "USE_ALTER_TABLE" : "NO_ALTERNATIVE"}` as const;
  return analysisError(condition, `${operation} needs a view, and ${tableName} is a table.`, { tableName, operation });
}

/** What Spark allows only on tables of other catalogs, such as Delta's and Iceberg's. */
export function notForFiles(name: Name, operation: string): QueryError {
  const tableName = quoteName(name);
  const detail = `${tableName} is a table of plain files, which allows no ${operation}.`;
  return analysisError("UNSUPPORTED_FEATURE.TABLE_OPERATION", detail, { tableName, operation });
}

export function overwritesItself(name: Name): QueryError {
  const table = quoteName(name);
  return analysisError("UNSUPPORTED_OVERWRITE.TABLE", `${table} cannot be overwritten by a query that reads it.`, {
    table,
  });
}

/** Names of databases and tables become names of folders. */
export function requireValidName(name: string): void {
  if (/^\w+$/.test(name)) return;
  const detail = `${quoteName(name)} cannot name a database or a table: use ASCII letters, digits and underscores.`;
  throw analysisError("INVALID_SCHEMA_OR_RELATION_NAME", detail, { name: quoteName(name) });
}

export function emptyLocation(): QueryError {
  return analysisError("INVALID_EMPTY_LOCATION", "A location cannot be empty.", { location: "" });
}

export function noTimeTravel(name: Name): QueryError {
  const relationId = quoteName(name);
  return analysisError("UNSUPPORTED_FEATURE.TIME_TRAVEL", `${relationId} has no earlier versions.`, { relationId });
}
