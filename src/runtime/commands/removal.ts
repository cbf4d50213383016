import { CATALOG_NAME, fullName, type Name, type Table, type TemporaryView, type View } from "../../catalog/entries.js";
import { tableNotFound } from "../../catalog/errors.js";
import { requireSource } from "../../connectors/registry.js";
import { analysisError } from "../../errors/query-error.js";
import type { CommandOfKind } from "../../plan/command.js";
import { joinPath } from "../../storage/paths.js";
import { quoteName } from "../../types/type-names.js";
import { cacheKey, type Run } from "../name-lookup.js";
import { catalogFor, changingTable } from "./catalogs.js";
import { matchingPartitions, noPartitionsWith, notPartitioned, partitionValues, withPartitions } from "./partitions.js";
import { folderOf, openTable, storageOf } from "./table-files.js";
import { isSelfDescribing } from "./table-formats.js";

export async function dropTable({ name, object, ifExists }: CommandOfKind<"dropTable">, run: Run): Promise<void> {
  const { catalog } = run.session;
  const target = catalog.relation(name);
  if (!target) {
    if (ifExists) return;
    const member = catalog.member(name);
    throw tableNotFound([CATALOG_NAME, member.database, member.name], [[CATALOG_NAME, member.database]]);
  }
  if (target.kind === "temporaryView") return dropTemporaryView(target, run);
  if (target.kind === "table" && object === "VIEW") {
    const objectName = fullName(target).join(".");
    const kinds = { requiredType: "VIEW", foundType: target.external ? "EXTERNAL" : "MANAGED" };
    const parameters = { operation: "DROP VIEW", objectName, ...kinds, alternative: "DROP TABLE" };
    throw analysisError("WRONG_COMMAND_FOR_OBJECT_TYPE", `${objectName} is a table. Use DROP TABLE.`, parameters);
  }
  await dropFromCatalog(fullName(target), run);
}

export function dropFromCatalog(name: Name, run: Run): Promise<boolean> {
  return changingTable(name, run, async () => (await catalogFor(name, run)).dropTable(name.slice(1)));
}

export async function dropTemporaryView(view: TemporaryView, { session }: Run): Promise<void> {
  session.catalog.viewsOfScope(view.global).delete(view.name);
  await session.cache.unpersist(cacheKey(view));
}

export async function dropStored(entry: Table | View, run: Run): Promise<void> {
  const { catalog, cache } = run.session;
  const managed = entry.kind === "table" && !entry.external ? entry : undefined;
  const folder = managed && (await folderOf(managed, run));
  catalog.shared.removeRelation(entry);
  if (managed && folder) await storageOf(managed, run).delete(folder);
  await cache.unpersist(cacheKey(entry));
}

export function truncateTable({ name, partition }: CommandOfKind<"truncateTable">, run: Run): Promise<void> {
  const { catalog } = run.session;
  return catalog.shared.inTurn(catalog.requireTable(name, "TRUNCATE TABLE"), async () => {
    const table = catalog.requireTable(name, "TRUNCATE TABLE");
    if (isSelfDescribing(table)) {
      if (!partition) return (await openTable(table, {}, run)).truncate?.();
      throw analysisError(
        "DELTA_TRUNCATE_TABLE_PARTITION_NOT_SUPPORTED",
        "Use DELETE for a partition of a Delta table.",
      );
    }
    if (requireSource(table.format, catalog.dataSources) === catalog.dataSources.get(table.format.toLowerCase())) {
      const parameters = { cmd: "truncates", table: table.format };
      throw analysisError("_LEGACY_ERROR_TEMP_1121", "A Python data source cannot truncate a table.", parameters);
    }
    if (table.external) {
      const tableIdentWithDB = quoteName(fullName(table));
      throw analysisError("_LEGACY_ERROR_TEMP_1266", `The external table ${tableIdentWithDB} cannot be truncated.`, {
        tableIdentWithDB,
      });
    }
    if (partition && table.partitionBy.length === 0) throw notPartitioned(table, "TRUNCATE TABLE ... PARTITION");
    const values = await partitionValues(table, partition ?? [], run);
    const folders = table.partitionBy.length === 0 ? [""] : matchingPartitions(table, values);
    if (folders.length === 0 && values.every(Boolean)) throw noPartitionsWith(table, values);
    const [root, storage] = [await folderOf(table, run), storageOf(table, run)];
    for (const folder of folders.map((each) => joinPath(root, each)))
      for (const name of await storage.list(folder)) await storage.delete(joinPath(folder, name));
    catalog.shared.putRelation(withPartitions(table, []));
  });
}
