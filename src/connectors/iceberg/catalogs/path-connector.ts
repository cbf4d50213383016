import { unsupported } from "../../../errors/query-error.js";
import type { Connector } from "../../connector.js";
import type { ConnectorContext } from "../../context.js";
import { tableNotFound } from "../../table-errors.js";
import { invalidArgument } from "../errors.js";
import { IcebergTable } from "../iceberg-table.js";
import { isSelector } from "../index.js";
import type { TableOperations } from "../table-operations.js";
import { notAsStream, notInCatalog } from "./catalog.js";
import { HadoopOperations, readMetadata, unlessMissing } from "./hadoop-operations.js";
import { catalogTable } from "./spark-catalog.js";

/** `format("iceberg")` with a table's folder or one of its metadata files, and perhaps `#snapshots` after that. */
export const connector: Connector = {
  async load({ paths, schema, options: { path = paths[0], ...options } }, context) {
    if (path === undefined || paths.length > 1) throw invalidArgument("Give the name or path of one Iceberg table.");
    if (schema) throw invalidArgument("An Iceberg table has its own schema, so give it none.");
    const [, place = path, selector] = /^(.*)#([^#/]+)$/s.exec(path) ?? [];
    const isSelected = selector !== undefined && isSelector(selector);
    const operations = operationsAt(context.storage.resolve(isSelected ? place : path), context);
    const version = await operations.refresh();
    if (!version) throw tableNotFound([path], []);
    return catalogTable(new IcebergTable(operations, version, context), options, isSelected ? selector : undefined);
  },

  readStream: async () => notAsStream(),

  async table() {
    const advice = "Set spark.sql.catalog.spark_catalog to Iceberg's SparkSessionCatalog, or name another catalog";
    throw unsupported(`Iceberg tables among those of the warehouse. ${advice}`);
  },
};

function operationsAt(path: string, { storage }: ConnectorContext): TableOperations {
  if (!/\.metadata\.json(\.gz)?$/.test(path)) return new HadoopOperations(path, path, storage);
  return {
    name: path,
    async refresh() {
      const metadata = await unlessMissing(readMetadata(path, storage));
      return metadata && { metadata, metadataLocation: path };
    },
    commit: () => Promise.reject(notInCatalog("A table that is opened by a metadata file can only be read.")),
  };
}
