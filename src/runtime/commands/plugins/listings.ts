import { CATALOG_NAME, GLOBAL_DATABASE, type Name } from "../../../catalog/entries.js";
import { namespaceNotFound } from "../../../catalog/errors.js";
import { namePattern } from "../../../catalog/patterns.js";
import type { CommandOfKind } from "../../../plan/command.js";
import type { Relation } from "../../../plan/plan.js";
import { nameText } from "../../../types/type-names.js";
import type { Run } from "../../name-lookup.js";
import { schemaTree } from "../../schema-text.js";
import { pluginFor } from "../catalogs.js";
import { IS_TEMPORARY, listRelations, relationRow, tableColumns } from "../listings.js";
import { output, outputLines } from "../output.js";
import { tableDetails } from "./descriptions.js";
import { noPartitions, requireTable } from "./tables.js";

/** The whole names of the namespaces in another. A pattern is matched against all parts but the catalog. */
export async function listNamespaces(parent: Name, pattern: string | undefined, run: Run): Promise<Name[]> {
  const names = await (await pluginFor(parent, run)).listNamespaces(parent.slice(1));
  if (!names) throw namespaceNotFound(parent);
  const matches = namePattern(pattern);
  return names.map((name) => [...parent, name]).filter((name) => matches(nameText(name.slice(1))));
}

export async function showNamespaces(parent: Name, pattern: string | undefined, run: Run): Promise<Relation> {
  const names = await listNamespaces(parent, pattern, run);
  return outputLines(
    "namespace",
    names.map((name) => nameText(name.slice(1))),
  );
}

/** The whole names of a namespace's tables. With none, they are those that a plug-in adds to a database. */
export async function listPluginTables(
  given: Name | undefined,
  pattern: string | undefined,
  run: Run,
): Promise<Name[]> {
  const { catalog } = run.session;
  const own = catalog.pluginNamespace(given);
  if (!own && (!catalog.catalogs.extendsWarehouse || catalog.databaseKey(given) === GLOBAL_DATABASE)) return [];
  const namespace = own ?? [CATALOG_NAME, catalog.requireDatabase(given).name];
  const names = await (await pluginFor(namespace, run)).listTables(namespace.slice(1));
  return names.filter(namePattern(pattern)).map((name) => [...namespace, name]);
}

export async function showTables({ database, pattern }: CommandOfKind<"showTables">, run: Run): Promise<Relation> {
  const ofWarehouse = run.session.catalog.pluginNamespace(database) ? [] : listRelations(database, pattern, run);
  const tables = await listPluginTables(database, pattern, run);
  const rows = [...tables.map(listedRow), ...ofWarehouse.map(relationRow)];
  const stored = rows.filter(([namespace]) => namespace !== "").sort((a, b) => (a[1] < b[1] ? -1 : 1));
  return output(tableColumns(run), [...stored, ...rows.filter(([namespace]) => namespace === "")]);
}

export async function showViews(namespace: Name, pattern: string | undefined, run: Run): Promise<Relation> {
  const matches = namePattern(pattern);
  const stored = await (await pluginFor(namespace, run)).listViews(namespace.slice(1));
  const temporary = [...run.session.catalog.views.values()].filter(({ name }) => matches(name));
  return output(
    ["namespace", "viewName", IS_TEMPORARY],
    [...stored.filter(matches).map((name) => listedRow([...namespace, name])), ...temporary.map(relationRow)],
  );
}

export async function showTablesExtended(
  namespace: Name,
  { pattern = "", partition }: CommandOfKind<"showTablesExtended">,
  run: Run,
): Promise<Relation> {
  if (partition) throw noPartitions([...namespace, pattern]);
  const rows = [];
  for (const name of await listPluginTables(namespace, pattern, run)) {
    const table = await requireTable(name, {}, run);
    const facts = [
      ["Catalog", name[0]],
      ["Namespace", nameText(namespace.slice(1))],
      ["Table", name[name.length - 1]],
      ...tableDetails(table),
      ["Schema", schemaTree(table.schema)],
    ];
    rows.push([...listedRow(name), facts.map((fact) => `${fact.join(": ")}\n`).join("")]);
  }
  return output([...tableColumns(run), "information"], rows);
}

function listedRow(name: Name) {
  return [nameText(name.slice(1, -1)), name[name.length - 1], false];
}
