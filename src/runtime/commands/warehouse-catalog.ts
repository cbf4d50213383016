import { CATALOG_NAME, fullName, isPathName, type Table } from "../../catalog/entries.js";
import { notForFiles, overwritesItself, tableExists } from "../../catalog/errors.js";
import { withoutTransforms } from "../../catalog/partitioning.js";
import type { TableCatalog } from "../../connectors/catalog-provider.js";
import type { WriteInfo } from "../../connectors/connector.js";
import { partitionFolder } from "../../connectors/files/partition-names.js";
import { isDynamicOverwrite } from "../../connectors/files/write.js";
import { isTableFormat } from "../../connectors/registry.js";
import { followedBy } from "../../connectors/writes.js";
import type { Options } from "../../plan/relation-node.js";
import type { Transaction } from "../../plan/write.js";
import { joinPath } from "../../storage/paths.js";
import type { Run } from "../name-lookup.js";
import { checkDefault } from "./defaults.js";
import { withPartitions } from "./partitions.js";
import { dropStored } from "./removal.js";
import { addTable, formatOf, requireEmptyLocation } from "./table-creation.js";
import { folderOf, openTable, optionsOf, storageOf } from "./table-files.js";
import { createSelfDescribing, isSelfDescribing } from "./table-formats.js";
import { withWholeTypes } from "./type-recovery.js";

/** `spark_catalog`: the tables of `Catalog`, each served by the connector of its format. */
export function warehouseCatalog(run: Run): TableCatalog {
  const { shared } = run.session.catalog;
  return {
    async loadTable([database, name], options) {
      const entry = shared.relation({ database, name });
      if (entry?.kind !== "table") return undefined;
      if (isSelfDescribing(entry)) return openTable(entry, options, run);
      const table = await withWholeTypes(entry, run);
      const provider = await openTable(table, options, run);
      return {
        ...provider,
        write: provider.write && ((info) => beginInsert(table, options, info, run)),
        refresh: async ({ run: { signal } }) =>
          (await warehouseCatalog({ ...run, signal }).loadTable([database, name], options)) ?? provider,
      };
    },

    async createTable([database, name], { rows, ifExists, mustExist, ...request }) {
      const definition = withoutTransforms(request.definition);
      const whole = [CATALOG_NAME, database, name];
      if (isTableFormat(formatOf(definition, run.session.settings))) {
        if (definition.feature === "CONSTRAINT") throw notForFiles(whole, "CONSTRAINT in CREATE TABLE");
        const mode = ifExists !== "replace" ? "create" : mustExist ? "replace" : "createOrReplace";
        return createSelfDescribing(
          { database, name },
          { definition, rows, mode, ifAbsent: ifExists === "ignore" },
          run,
        );
      }
      if (ifExists === "replace") throw notForFiles(whole, rows ? "REPLACE TABLE AS SELECT" : "REPLACE TABLE");
      if (definition.feature) throw notForFiles(whole, definition.feature);
      for (const column of definition.columns ?? []) await checkDefault(column, "CREATE TABLE", run);
      if (shared.relation({ database, name })) {
        if (ifExists === "fail") throw tableExists(whole);
        return;
      }
      if (rows && ifExists === "fail") await requireEmptyLocation(definition, run);
      await addTable({ database, name }, definition, rows, run);
    },

    async dropTable([database, name]) {
      const entry = shared.relation({ database, name });
      if (entry && !isPathName(entry)) await dropStored(entry, run);
      return entry !== undefined;
    },
  };
}

/** Keeps the catalog's list of partitions in step with the files. */
async function beginInsert(
  table: Table,
  options: Options,
  info: WriteInfo,
  run: Run,
): Promise<Transaction | undefined> {
  const { settings, catalog } = run.session;
  const { partitionBy } = table;
  const { staticPartition = [] } = info;
  const fixed = partitionFolder(partitionBy, staticPartition);
  // A partition that is given in full exists afterwards, even with no rows.
  const isNamed = fixed !== "" && staticPartition.length === partitionBy.length;
  if (info.ifPartitionAbsent && table.partitions.includes(fixed)) return undefined;
  const layout = { partitionBy, staticPartition, options: optionsOf(table, options) };
  const clears = info.mode === "overwrite" && !isDynamicOverwrite(layout, settings);
  if (clears && info.readsTarget) throw overwritesItself(fullName(table));
  const cleared = table.partitions.filter((folder) => clears && (fixed === "" || `${folder}/`.startsWith(`${fixed}/`)));
  const provider = await openTable(table, options, run, (written) => {
    if ((partitionBy.length === 0 && !table.statistics) || !catalog.shared.relation(table)) return undefined;
    return withPartitions(table, isNamed ? [fixed] : written, cleared);
  });
  const transaction = await provider.write?.(info);
  if (!transaction || !isNamed) return transaction;
  return followedBy(transaction, async () =>
    storageOf(table, run).makeFolder(joinPath(await folderOf(table, run), fixed)),
  );
}
