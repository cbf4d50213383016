import type { StoredRelation } from "../../analyzer/context.js";
import { CATALOG_NAME, type Name } from "../../catalog/entries.js";
import { padded } from "../../catalog/store-assignment.js";
import type { CatalogProvider, TableCatalog } from "../../connectors/catalog-provider.js";
import type { TableProvider } from "../../connectors/connector.js";
import { tableScan } from "../../connectors/reads.js";
import { createBinder } from "../../evaluator/binder.js";
import { newColumn } from "../../plan/expression.js";
import type { Definition } from "../../plan/plan.js";
import type { Options } from "../../plan/relation-node.js";
import { isEnabled } from "../../types/settings.js";
import type { Run } from "../name-lookup.js";
import { warehouseCatalog } from "./warehouse-catalog.js";

/** The whole name that a table has or would have, starting with its catalog's. */
export function wholeName(name: Name, { session: { catalog } }: Run): Name {
  const inPlugin = catalog.pluginName(name);
  if (inPlugin) return inPlugin;
  const member = catalog.member(name);
  return [CATALOG_NAME, member.database, member.name];
}

/** The plug-in that a whole name starts with. */
export function pluginFor([name]: Name, { session, signal }: Run): Promise<CatalogProvider> {
  return session.catalog.catalogs.open(name, session.fileContext(signal));
}

/** The catalog that has the table of a whole name, if any has. */
export async function catalogFor(name: Name, run: Run): Promise<TableCatalog> {
  return name[0] !== CATALOG_NAME || run.session.catalog.pluginName(name)
    ? pluginFor(name, run)
    : warehouseCatalog(run);
}

export async function loadTable(name: Name, options: Options, run: Run): Promise<TableProvider | undefined> {
  return (await catalogFor(name, run)).loadTable(name.slice(1), options);
}

/** Runs the commands that change a table in turn. Afterwards, plans that read tables are made anew. */
export function changingTable<T>(name: Name, { session }: Run, work: () => Promise<T>): Promise<T> {
  const database = name.slice(name[0] === CATALOG_NAME ? 1 : 0, -1).join(".");
  return session.catalog.shared.inTurn({ database, name: name[name.length - 1] }, work);
}

/** A table's rows as a query sees them, with CHAR values padded. */
export async function tableRows(table: TableProvider, { session, signal }: Run): Promise<StoredRelation> {
  const { declared } = table;
  const stored = await tableScan(table, session.fileContext(signal));
  if (!declared || !isEnabled(session.settings, "spark.sql.readSideCharPadding", true)) return stored;
  const binder = createBinder(session.settings);
  const definitions: Definition[] = [];
  const columns = stored.columns.map((source, i) => {
    const expression = padded(source, declared[i].type, binder);
    if (expression === source) return source;
    const column = newColumn(source.display, source.type, true, source.metadata);
    definitions.push({ column, expression });
    return column;
  });
  if (definitions.length === 0) return stored;
  return { ...stored, columns, plan: { kind: "compute", input: stored.plan, definitions } };
}
