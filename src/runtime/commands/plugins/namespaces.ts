// Here and in the files beside this one, a command's name is a whole one, which starts with its catalog.
import { CATALOG_NAME, DEFAULT_DATABASE, type Name } from "../../../catalog/entries.js";
import { databaseNotEmpty, namespaceExists, namespaceNotFound } from "../../../catalog/errors.js";
import type { CommandOfKind } from "../../../plan/command.js";
import type { Properties } from "../../../plan/command-parts.js";
import type { Relation } from "../../../plan/plan.js";
import { field, STRING } from "../../../types/data-type.js";
import { nameText } from "../../../types/type-names.js";
import type { Run } from "../../name-lookup.js";
import { pluginFor } from "../catalogs.js";
import { dropDatabase } from "../databases.js";
import { output } from "../output.js";
import { dropFromCatalog } from "../removal.js";
import { sortedEntries } from "../table-facts.js";
import { listPluginTables } from "./listings.js";

export async function findNamespace(name: Name, run: Run): Promise<Properties | undefined> {
  const catalog = await pluginFor(name, run);
  return name.length > 1 ? catalog.loadNamespace(name.slice(1)) : undefined;
}

export async function requireNamespace(name: Name, run: Run): Promise<Properties> {
  const properties = await findNamespace(name, run);
  if (!properties) throw namespaceNotFound(name);
  return properties;
}

export async function createNamespace(command: CommandOfKind<"createDatabase">, run: Run): Promise<void> {
  const { name, ifExists } = command;
  const catalog = await pluginFor(name, run);
  const { user } = run.session;
  const properties = { ...command.properties, ...clausesOf(command), ...(user !== "" && { owner: user }) };
  const isMade = !(await findNamespace(name, run)) && (await catalog.createNamespace(name.slice(1), properties));
  if (!isMade && ifExists !== "ignore") throw namespaceExists(name.slice(1));
}

export async function alterNamespace(command: CommandOfKind<"alterDatabase">, run: Run): Promise<void> {
  const { name, set, unset = [] } = command;
  await requireNamespace(name, run);
  await (await pluginFor(name, run)).alterNamespace(name.slice(1), { ...set, ...clausesOf(command) }, unset);
}

/** Iceberg drops no tables for CASCADE either. */
export async function dropNamespace({ name, ifExists }: CommandOfKind<"dropDatabase">, run: Run): Promise<void> {
  if (await findNamespace(name, run)) return (await pluginFor(name, run)).dropNamespace(name.slice(1));
  if (!ifExists) throw namespaceNotFound(name);
}

/** A database of the warehouse goes together with the tables that a plug-in lists in it. */
export async function dropWithTables(command: CommandOfKind<"dropDatabase">, run: Run): Promise<void> {
  const { catalog } = run.session;
  const database = catalog.databaseKey(command.name);
  const mayGo = database !== DEFAULT_DATABASE && catalog.shared.database(database);
  const tables = mayGo ? await listPluginTables([CATALOG_NAME, database], undefined, run) : [];
  if (tables.length > 0 && !command.cascade) throw databaseNotEmpty(database);
  for (const name of tables) await dropFromCatalog(name, run);
  await dropDatabase(command, run);
}

export async function describeNamespace(
  { name, extended }: CommandOfKind<"describeDatabase">,
  run: Run,
): Promise<Relation> {
  const { comment, location, owner, ...others } = await requireNamespace(name, run);
  const properties = sortedEntries(others)
    .map((entry) => `(${entry.join(",")})`)
    .join(", ");
  const rows: [string, string | undefined][] = [
    ["Catalog Name", name[0]],
    ["Namespace Name", nameText(name.slice(1))],
    ["Comment", comment],
    ["Location", location],
    ["Owner", owner],
    ["Properties", extended ? properties && `(${properties})` : undefined],
  ];
  return output(
    ["info_name", field("info_value", STRING)],
    rows.flatMap(([label, text]) => (text === undefined ? [] : [[label, text]])),
  );
}

function clausesOf({ comment, location }: { readonly comment?: string; readonly location?: string }): Properties {
  return { ...(comment !== undefined && { comment }), ...(location !== undefined && { location }) };
}
