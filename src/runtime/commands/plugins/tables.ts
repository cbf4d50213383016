import { definitionOfField } from "../../../catalog/columns.js";
import { CATALOG_NAME, type Name, type WriteTarget } from "../../../catalog/entries.js";
import { tableExists, tableNotFound } from "../../../catalog/errors.js";
import { identityColumns } from "../../../catalog/partitioning.js";
import type { CatalogTable } from "../../../connectors/catalog-provider.js";
import type { TableProvider } from "../../../connectors/connector.js";
import { analysisError, unclassifiedError, unsupported } from "../../../errors/query-error.js";
import type { CommandOfKind } from "../../../plan/command.js";
import type { Options } from "../../../plan/relation-node.js";
import { nameText, quoteName } from "../../../types/type-names.js";
import type { Run } from "../../name-lookup.js";
import { changingTable, pluginFor } from "../catalogs.js";

const PARTITION_CHANGES = ["addPartitions", "dropPartitions", "renamePartition"];

export async function findTable(name: Name, options: Options, run: Run): Promise<CatalogTable | undefined> {
  return (await pluginFor(name, run)).loadTable(name.slice(1), options);
}

export async function requireTable(name: Name, options: Options, run: Run): Promise<CatalogTable> {
  const table = await findTable(name, options, run);
  if (!table) throw missing(name, run);
  return table;
}

export function writeTarget(name: Name, table: TableProvider & Partial<CatalogTable>): WriteTarget {
  const partitionBy = identityColumns(table.partitioning ?? []);
  return { kind: "writeTarget", name, columns: table.schema.map(definitionOfField), partitionBy };
}

export async function hasTable(name: Name, run: Run): Promise<boolean> {
  return (await pluginFor(name, run)).tableExists(name.slice(1));
}

export async function alterTable(command: CommandOfKind<"alterTable" | "alterIcebergTable">, run: Run): Promise<void> {
  const { name, change } = command;
  const catalog = await pluginFor(name, run);
  if ("object" in command && command.object === "VIEW") {
    if (name[0] === CATALOG_NAME) throw missing(name, run);
    throw unsupported(`views in the catalog ${name[0]}`);
  }
  if (change.kind === "recoverPartitions" || PARTITION_CHANGES.includes(change.kind)) {
    await requireTable(name, {}, run);
    throw change.kind === "recoverPartitions" ? notForPlugins("MSCK REPAIR TABLE") : noPartitions(name);
  }
  const whole = change.kind === "rename" ? { ...change, to: newName(name, change.to, run) } : change;
  if (!(await changingTable(name, run, () => catalog.alterTable(name.slice(1), whole)))) throw missing(name, run);
}

/** The new name is one inside the catalog, and a bare one stays in the table's namespace. */
function newName(name: Name, to: Name, { session: { catalog } }: Run): Name {
  const inside =
    to.length === 1 ? [...name.slice(1, -1), ...to] : to.length > 2 && to[0] === name[0] ? to.slice(1) : to;
  if (name[0] === CATALOG_NAME && catalog.shared.relation(catalog.member(inside))) throw tableExists(inside);
  return name[0] === CATALOG_NAME ? inside.map((part) => catalog.key(part)) : inside;
}

export async function dropTable(
  { name, object, ifExists, purge }: CommandOfKind<"dropTable">,
  run: Run,
): Promise<void> {
  const catalog = await pluginFor(name, run);
  if (object === "VIEW" && name[0] !== CATALOG_NAME) {
    if ((await catalog.listViews(name.slice(1, -1))).includes(name[name.length - 1]))
      throw unsupported(`views in the catalog ${name[0]}`);
    const relationName = nameText(name.slice(1));
    if (!ifExists) throw analysisError("VIEW_NOT_FOUND", `There is no view ${relationName}.`, { relationName });
    return;
  }
  const wasThere =
    object === "TABLE" && (await changingTable(name, run, () => catalog.dropTable(name.slice(1), { purge })));
  if (!wasThere && !ifExists) throw missing(name, run);
  await run.session.cache.unpersist(quoteName(name));
}

export function truncateTable(name: Name, run: Run): Promise<void> {
  return changingTable(name, run, async () => {
    const table = await requireTable(name, {}, run);
    if (!table.truncate) throw readOnly(name);
    await table.truncate();
  });
}

export function readOnly(name: Name): Error {
  return unclassifiedError("UnsupportedOperationException", `${quoteName(name)} can only be read.`);
}

export function notForPlugins(cmd: string): Error {
  return analysisError("NOT_SUPPORTED_COMMAND_FOR_V2_TABLE", `The tables of this catalog allow no ${cmd}.`, { cmd });
}

export function noPartitions(table: Name): Error {
  const name = quoteName(table);
  const detail = `The partitions of ${name} follow from its rows, and are not managed by statements.`;
  return analysisError("INVALID_PARTITION_OPERATION.PARTITION_MANAGEMENT_IS_UNSUPPORTED", detail, { name });
}

export function missing(name: Name, { session }: Run): Error {
  return tableNotFound(name, session.catalog.searchPath());
}
