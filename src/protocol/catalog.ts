import type * as pb from "../../gen/spark/connect/catalog_pb.js";
import { internalError, QueryError } from "../errors/query-error.js";
import { parseClientSchema } from "../parser/data-type-parser.js";
import { parseName } from "../parser/index.js";
import type { Command } from "../plan/command.js";
import type { Settings } from "../types/settings.js";
import { decodeType } from "./data-type.js";
import { nothingChosen } from "./invalid-plan.js";
import { structFields } from "./sources.js";

/** A name given to `spark.catalog`, which may be qualified and quoted, or be any text at all. */
export function objectName(text: string, database?: string): string[] {
  if (database !== undefined) return [database, text];
  try {
    return parseName(text);
  } catch (error) {
    if (error instanceof QueryError) return [text];
    throw error;
  }
}

/** The statement that does what a method of `spark.catalog` does, for those methods that have one. */
export function catalogCommand({ case: kind, value }: pb.Catalog["catType"], settings: Settings): Command {
  switch (kind) {
    case "setCurrentDatabase":
      return { kind: "use", name: objectName(value.dbName) };
    case "setCurrentCatalog":
      return { kind: "setCatalog", name: [value.catalogName] };
    case "createDatabase":
      return {
        kind,
        name: objectName(value.dbName),
        ifExists: value.ifNotExists ? "ignore" : "fail",
        properties: value.properties,
      };
    case "dropDatabase":
      return { kind, name: objectName(value.dbName), ifExists: value.ifExists, cascade: value.cascade };
    case "createTable":
    case "createExternalTable": {
      const fields =
        value.schema && structFields(decodeType(value.schema, (text) => parseClientSchema(text, settings)));
      const comment = ("description" in value && value.description) || undefined;
      const { source: format, path: location, options } = value;
      const definition = {
        columns: fields?.length ? fields : undefined,
        format,
        location,
        options,
        comment,
        partitionBy: [],
      };
      return { kind: "createTable", name: parseName(value.tableName), ifExists: "fail", definition };
    }
    case "dropTable":
      return { kind, object: "TABLE", name: parseName(value.tableName), ifExists: value.ifExists, purge: value.purge };
    case "dropView":
      return { kind: "dropTable", object: "VIEW", name: parseName(value.viewName), ifExists: value.ifExists };
    case "recoverPartitions":
      return {
        kind: "alterTable",
        object: "TABLE",
        name: parseName(value.tableName),
        change: { kind, add: true, drop: false },
      };
    case "uncacheTable":
      return { kind, name: parseName(value.tableName), ifExists: false };
    case "clearCache":
      return { kind };
    case "refreshTable":
    case "truncateTable":
      return { kind, name: parseName(value.tableName) };
    case "refreshByPath":
      return { kind: "refreshPath", path: value.path };
    case "analyzeTable":
      return { kind, name: parseName(value.tableName), scan: !value.noScan };
    case "listPartitions":
      return { kind: "showPartitions", name: parseName(value.tableName) };
    case "getTableProperties":
      return { kind: "showProperties", name: parseName(value.tableName) };
    case "getCreateTableString":
      return { kind: "showCreateTable", name: parseName(value.tableName), asSerde: value.asSerde };
    default:
      throw kind ? internalError(`No statement stands for ${kind}.`) : nothingChosen("Catalog");
  }
}
