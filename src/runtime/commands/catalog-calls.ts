import type { Catalog as CatalogCall } from "../../../gen/spark/connect/catalog_pb.js";
import { CATALOG_NAME, type Database, GLOBAL_DATABASE, type TableOrView } from "../../catalog/entries.js";
import { namePattern } from "../../catalog/patterns.js";
import { withoutCatalog } from "../../catalog/session-catalog.js";
import type { Relation } from "../../plan/plan.js";
import { catalogCommand, objectName } from "../../protocol/catalog.js";
import { nameText } from "../../types/type-names.js";
import type { Run } from "../name-lookup.js";
import { cacheKeyOf, storageLevelNamed } from "./caching.js";
import {
  answer,
  columnRows,
  DATABASE_COLUMNS,
  flag,
  PLACE,
  placeOf,
  TABLE_COLUMNS,
  tableRow,
  text,
} from "./catalog-rows.js";
import {
  findListedFunction,
  type ListedFunction,
  listFunctions,
  requireFunction,
  usageOf,
} from "./function-listing.js";
import { listRelations } from "./listings.js";
import { output, outputLines } from "./output.js";
import { dropTemporaryView } from "./removal.js";
import { locationText } from "./table-facts.js";
import { described, exists, isSelfDescribing } from "./table-formats.js";

/** Answers a method of `spark.catalog`. */
export async function runCatalogCall(message: CatalogCall, planId: bigint | undefined, run: Run): Promise<Relation> {
  const { session, signal } = run;
  const { catalog, cache } = session;
  const ofPlugin =
    catalog.catalogs.hasPlugins && (await (await import("./plugins/catalog-calls.js")).callOnPlugin(message, run));
  if (ofPlugin) return ofPlugin;
  const call = message.catType;
  const database = (name?: string) => (name === undefined ? undefined : objectName(name));
  switch (call.case) {
    case "currentCatalog":
      return outputLines(text("value"), [catalog.catalogs.current]);
    case "currentDatabase":
      return outputLines(text("value"), [nameText(catalog.currentNamespace.slice(1))]);
    case "listCatalogs":
      return output(
        [text("name"), text("description")],
        catalog.catalogs.listed.filter(namePattern(call.value.pattern)).map((name) => [name, null]),
      );
    case "listDatabases": {
      const matches = namePattern(call.value.pattern);
      return databaseRows(
        catalog.shared.databases().filter(({ name }) => matches(name)),
        run,
      );
    }
    case "getDatabase":
      return databaseRows([catalog.requireDatabase(objectName(call.value.dbName))], run);
    case "databaseExists": {
      const name = objectName(call.value.dbName);
      return answer(withoutCatalog(name).length <= 1 && catalog.shared.database(catalog.databaseKey(name)));
    }
    case "listTables":
    case "listViews": {
      const relations = listRelations(database(call.value.dbName), call.value.pattern, run);
      return tableRows(relations.filter(({ kind }) => call.case === "listTables" || kind !== "table"));
    }
    case "getTable": {
      const entry = catalog.requireRelation(objectName(call.value.tableName, call.value.dbName));
      return tableRows([isSelfDescribing(entry) ? await described(entry, run) : entry]);
    }
    case "tableExists":
      return answer(await exists(catalog.relation(objectName(call.value.tableName, call.value.dbName)), run));
    case "listColumns": {
      const entry = await described(catalog.requireRelation(objectName(call.value.tableName, call.value.dbName)), run);
      return columnRows(entry.columns, entry.kind === "table" ? entry : {});
    }
    case "listFunctions":
      return functionRows(
        listFunctions({ scope: "ALL", database: database(call.value.dbName), pattern: call.value.pattern }, run),
      );
    case "getFunction":
      return functionRows([requireFunction(objectName(call.value.functionName, call.value.dbName), run)]);
    case "functionExists":
      return answer(findListedFunction(objectName(call.value.functionName, call.value.dbName), run));
    case "dropTempView":
    case "dropGlobalTempView": {
      const view = catalog.temporaryView([
        ...(call.case === "dropTempView" ? [] : [GLOBAL_DATABASE]),
        call.value.viewName,
      ]);
      if (view) await dropTemporaryView(view, run);
      return answer(view);
    }
    case "isCached":
      return answer(cache.levelOf(await cacheKeyOf(objectName(call.value.tableName), run)));
    case "cacheTable":
      cache.persist(
        await cacheKeyOf(objectName(call.value.tableName), run),
        call.value.storageLevel ?? storageLevelNamed(),
      );
      return output([], []);
    default: {
      const command = catalogCommand(call, session.settings);
      if (command.kind !== "createTable") return session.runCommand(command, signal);
      if (planId === undefined || !catalog.creatingPlans.has(planId)) await session.runCommand(command, signal);
      if (planId !== undefined) catalog.creatingPlans.add(planId);
      return session.analyze({ kind: "table", name: command.name }, signal);
    }
  }
}

function databaseRows(databases: readonly Database[], { session }: Run): Relation {
  const location = (database: Database) => locationText(session.catalog.shared.databaseFolder(database));
  const rows = databases.map((database) => [database.name, CATALOG_NAME, database.comment, location(database)]);
  return output(DATABASE_COLUMNS, rows);
}

function tableRows(entries: readonly TableOrView[]): Relation {
  return output(TABLE_COLUMNS, entries.map(tableRow));
}

function functionRows(functions: readonly ListedFunction[]): Relation {
  const rows = functions.map((listed) => {
    const [name, catalog, namespace] = placeOf(listed.name);
    return [name, catalog, catalog && namespace, usageOf(listed), null, catalog === null];
  });
  return output([...PLACE, text("className"), flag("isTemporary")], rows);
}
