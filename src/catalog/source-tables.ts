// The source `iceberg` takes the name of a table in a plug-in catalog where other sources take a path.
import { unclassifiedError, unsupported } from "../errors/query-error.js";
import { parseName } from "../parser/index.js";
import type { FileReadNode } from "../plan/relation-node.js";
import type { Settings } from "../types/settings.js";
import { CATALOG_NAME, type Name, type Origin } from "./entries.js";
import type { SessionCatalog } from "./session-catalog.js";

export function takesTableNames(format: string | undefined, settings: Settings, catalog: SessionCatalog): boolean {
  const name = format ?? settings.overrides["spark.sql.sources.default"];
  return name?.toLowerCase() === "iceberg" && !catalog.dataSources.has("iceberg");
}

/** The whole name that the source's path stands for. Undefined if it is the path of a folder or a file. */
export function sourceTable(path: string | undefined, catalog: SessionCatalog, origin?: Origin): Name | undefined {
  if (path === undefined)
    throw unclassifiedError("IllegalArgumentException", "Give the name or path of an Iceberg table.");
  if (/[/\\]/.test(path)) return undefined;
  const name = catalog.pluginName(parseName(path), origin);
  if (name) return name;
  const advice = "Name a catalog that spark.sql.catalog.NAME sets up";
  throw unsupported(`Iceberg's hive catalog, in which ${CATALOG_NAME} would look for ${path}. ${advice}`);
}

/** The table that `format("iceberg").load(name)` reads, and the options for it. Undefined for any other read. */
export function tableOfRead(node: FileReadNode, settings: Settings, catalog: SessionCatalog, origin?: Origin) {
  const { format, paths, schema, stream } = node;
  if (!takesTableNames(format, settings, catalog) || stream || schema || paths.length > 1) return undefined;
  const { path = paths[0], ...options } = node.options;
  const name = sourceTable(path, catalog, origin);
  return name && { name, options };
}
