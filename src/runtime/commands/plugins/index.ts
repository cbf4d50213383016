// Statements on the catalogs that `spark.sql.catalog.NAME` plugs in. Spark calls these its V2 commands.
import type { Name } from "../../../catalog/entries.js";
import { tableExists } from "../../../catalog/errors.js";
import { analysisError, unsupported } from "../../../errors/query-error.js";
import type { Command } from "../../../plan/command.js";
import type { Relation } from "../../../plan/plan.js";
import type { Run } from "../../name-lookup.js";
import { output } from "../output.js";
import { createTable } from "./creation.js";
import { describeTable, showColumns, showCreateTable, showProperties } from "./descriptions.js";
import { showNamespaces, showTables, showTablesExtended, showViews } from "./listings.js";
import { alterNamespace, createNamespace, describeNamespace, dropNamespace, dropWithTables } from "./namespaces.js";
import { saveTable } from "./saves.js";
import { alterTable, dropTable, hasTable, noPartitions, notForPlugins, requireTable, truncateTable } from "./tables.js";
import { writeToTable } from "./writes.js";

// biome-ignore lint/suspicious/noConfusingVoidType: most commands give nothing
type Work = Promise<Relation | void>;

/** Carries out a command that concerns a plug-in. It gives undefined for any other. */
export async function runInPlugin(command: Command, run: Run): Promise<Relation | undefined> {
  if (command.kind === "createTable" || command.kind === "saveTable") {
    const isDone = await (command.kind === "createTable" ? createTable(command, run) : saveTable(command, run));
    return isDone ? output([], []) : undefined;
  }
  requireWarehouseFor(command, run);
  if (command.kind === "createView" && command.scope === "catalog") {
    const name = run.session.catalog.pluginName(command.name);
    if (!name || !(await hasTable(name, run))) return undefined;
    if (command.ifExists === "ignore") return output([], []);
    throw tableExists(name);
  }
  const work = onNamespace(command, run) ?? onTable(command, run);
  return work && ((await work) ?? output([], []));
}

function onNamespace(command: Command, run: Run): Work | undefined {
  const within = (name: Name | undefined, work: (whole: Name) => Work) => {
    const whole = run.session.catalog.pluginNamespace(name);
    return whole && work(whole);
  };
  switch (command.kind) {
    case "createDatabase":
      return within(command.name, (name) => createNamespace({ ...command, name }, run));
    case "alterDatabase":
      return within(command.name, (name) => alterNamespace({ ...command, name }, run));
    case "dropDatabase":
      return within(command.name, (name) => dropNamespace({ ...command, name }, run)) ?? dropWithTables(command, run);
    case "describeDatabase":
      return within(command.name, (name) => describeNamespace({ ...command, name }, run));
    case "showDatabases":
      return within(command.database, (name) =>
        showNamespaces(command.database ? name : name.slice(0, 1), command.pattern, run),
      );
    case "showTables":
      return showTables(command, run);
    case "showViews":
      return within(command.database, (name) => showViews(name, command.pattern, run));
    case "showTablesExtended":
      return within(command.database, (name) => showTablesExtended(name, command, run));
    case "analyzeTables":
      return within(command.database, () => Promise.reject(notForPlugins("ANALYZE TABLES")));
    default:
      return undefined;
  }
}

function onTable(command: Command, run: Run): Work | undefined {
  if (!("name" in command)) return undefined;
  const { catalog } = run.session;
  const named = (work: (whole: Name) => Work, name = command.name) => {
    const whole = catalog.pluginTable(name);
    return whole && work(whole);
  };
  const failing = (error: (whole: Name) => Error) =>
    named(async (name) => {
      await requireTable(name, {}, run);
      throw error(name);
    });
  switch (command.kind) {
    case "alterTable":
    case "alterIcebergTable":
      return named((name) => alterTable({ ...command, name }, run));
    case "dropTable":
      return named((name) => dropTable({ ...command, name }, run));
    case "truncateTable":
      return command.partition ? failing(noPartitions) : named((name) => truncateTable(name, run));
    case "writeToTable":
      return named((name) => writeToTable({ ...command, name }, run));
    case "describeTable":
      return named((name) => describeTable({ ...command, name }, run));
    case "showColumns": {
      const { database = [], name } = command;
      return named((whole) => showColumns(whole, run), name.length === 1 ? [...database, ...name] : name);
    }
    case "showProperties":
      return named((name) => showProperties({ ...command, name }, run));
    case "showCreateTable":
      if (command.asSerde) return failing(() => notForPlugins("SHOW CREATE TABLE AS SERDE"));
      return named((name) => showCreateTable(name, run));
    case "showPartitions":
      return failing(noPartitions);
    case "analyzeTable":
      return failing(() => notForPlugins("ANALYZE TABLE"));
    default:
      return undefined;
  }
}

/** Views, functions and copies of tables are made only in the warehouse. */
function requireWarehouseFor(command: Command, { session: { catalog } }: Run): void {
  const requireWarehouse = (name: Name, error: (plugin: string) => Error) => {
    const plugin = catalog.otherCatalog(name);
    if (plugin) throw error(plugin);
  };
  if (command.kind === "createTableLike")
    for (const name of [command.name, ...(catalog.temporaryView(command.source) ? [] : [command.source])])
      requireWarehouse(name, (plugin) => unsupported(`CREATE TABLE LIKE in the catalog ${plugin}`));
  if (command.kind === "createView" && command.scope === "catalog")
    requireWarehouse(command.name, (plugin) => unsupported(`views in the catalog ${plugin}`));
  if (command.kind === "createFunction" && !command.temporary)
    requireWarehouse(command.name, (plugin) =>
      analysisError("MISSING_CATALOG_ABILITY.CREATE_FUNCTION", `The catalog ${plugin} holds no functions.`, { plugin }),
    );
}
