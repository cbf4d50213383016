import { CATALOG_NAME, DEFAULT_DATABASE, fullName, GLOBAL_DATABASE } from "../../catalog/entries.js";
import { databaseNotEmpty, namespaceExists, requireValidName } from "../../catalog/errors.js";
import { chosenPath, hasPaths, requireBuiltIns } from "../../catalog/search-path.js";
import { withoutCatalog } from "../../catalog/session-catalog.js";
import { analysisError } from "../../errors/query-error.js";
import type { CommandOfKind } from "../../plan/command.js";
import type { Properties } from "../../plan/command-parts.js";
import { quoteName } from "../../types/type-names.js";
import type { Run } from "../name-lookup.js";
import { pluginFor } from "./catalogs.js";
import { dropFromCatalog } from "./removal.js";
import { givenLocation } from "./table-creation.js";
import { hasContents, storageOf } from "./table-files.js";

export async function use({ name, inCurrentCatalog }: CommandOfKind<"use">, run: Run): Promise<void> {
  const { catalog } = run.session;
  const { catalogs } = catalog;
  const staysInPlugin = inCurrentCatalog && catalogs.current !== CATALOG_NAME;
  const inPlugin = staysInPlugin ? [catalogs.current, ...name] : catalog.pluginNamespace(name);
  const [chosen, ...namespace] = inPlugin ?? [CATALOG_NAME, ...withoutCatalog(name)];
  if (namespace.length === 0) return setCatalog({ kind: "setCatalog", name: [chosen] }, run);
  if (inPlugin) {
    await (await import("./plugins/namespaces.js")).requireNamespace(inPlugin, run);
    catalog.currentDatabase = DEFAULT_DATABASE;
  } else {
    requireOrdinary(catalog.databaseKey(name));
    catalog.currentDatabase = catalog.requireDatabase(name).name;
  }
  catalogs.use(chosen, namespace);
}

export async function setCatalog({ name }: CommandOfKind<"setCatalog">, run: Run): Promise<void> {
  const { catalog } = run.session;
  const chosen = name.join(".").toLowerCase() === CATALOG_NAME ? CATALOG_NAME : name.join(".");
  if (chosen !== CATALOG_NAME) await pluginFor([chosen], run);
  if (chosen !== catalog.catalogs.current) catalog.currentDatabase = DEFAULT_DATABASE;
  catalog.catalogs.use(chosen);
}

export function setPath({ elements }: CommandOfKind<"setPath">, { session: { catalog, settings } }: Run): void {
  if (!hasPaths(settings)) {
    const config = "spark.sql.path.enabled";
    throw analysisError("UNSUPPORTED_FEATURE.SET_PATH_WHEN_DISABLED", `SET PATH needs ${config} to be true.`, {
      config,
    });
  }
  const entries = chosenPath(elements, catalog.pathEntries(), settings);
  requireBuiltIns(entries);
  catalog.chosenPath = entries;
}

export async function createDatabase(command: CommandOfKind<"createDatabase">, run: Run): Promise<void> {
  const { catalog, user } = run.session;
  const name = catalog.databaseKey(command.name);
  requireOrdinary(name);
  requireValidName(name);
  await catalog.shared.inTurn({ database: name, name: "" }, async () => {
    if (catalog.shared.database(name)) {
      if (command.ifExists === "ignore") return;
      throw namespaceExists([name]);
    }
    const { comment = command.comment ?? "", ...properties } = command.properties;
    const database = { name, comment, location: locationOf(command, run), owner: user, properties };
    await storageOf(database, run).makeFolder(catalog.shared.databaseFolder(database));
    catalog.shared.putDatabase(database);
  });
}

export function alterDatabase(command: CommandOfKind<"alterDatabase">, run: Run): void {
  const { catalog } = run.session;
  const old = catalog.requireDatabase(command.name);
  const properties = withoutKeys({ ...old.properties, ...command.set }, command.unset ?? []);
  const location = locationOf(command, run) ?? old.location;
  catalog.shared.putDatabase({ ...old, properties, location, comment: command.comment ?? old.comment });
}

export async function dropDatabase(
  { name, ifExists, cascade }: CommandOfKind<"dropDatabase">,
  run: Run,
): Promise<void> {
  const { catalog } = run.session;
  const { shared } = catalog;
  if (ifExists && !shared.database(catalog.databaseKey(name))) return;
  const database = catalog.requireDatabase(name);
  if (database.name === DEFAULT_DATABASE) {
    const parameters = { database: quoteName([CATALOG_NAME, DEFAULT_DATABASE]) };
    throw analysisError("UNSUPPORTED_FEATURE.DROP_DATABASE", "The default database cannot be dropped.", parameters);
  }
  const relations = shared.relations(database.name);
  if (!cascade && relations.length + shared.routines(database.name).length > 0) throw databaseNotEmpty(database.name);
  for (const relation of relations) await dropFromCatalog(fullName(relation), run);
  shared.removeDatabase(database.name);
  // A folder that the user chose may hold files that are not the database's.
  const [folder, storage] = [shared.databaseFolder(database), storageOf(database, run)];
  if (database.location === undefined || !(await hasContents(folder, storage))) await storage.delete(folder);
}

export function withoutKeys(properties: Properties, keys: readonly string[]): Properties {
  return Object.fromEntries(Object.entries(properties).filter(([key]) => !keys.includes(key)));
}

function locationOf({ location }: { readonly location?: string }, run: Run): string | undefined {
  return givenLocation({ location, options: {} }, run);
}

function requireOrdinary(database: string): void {
  if (database !== GLOBAL_DATABASE) return;
  const detail = `${GLOBAL_DATABASE} only holds global temporary views, which are named ${GLOBAL_DATABASE}.view.`;
  throw analysisError("_LEGACY_ERROR_TEMP_1068", detail, { database });
}
