import { writeFailure } from "../../connectors/files/file-errors.js";
import { QueryError } from "../../errors/query-error.js";
import type { Command, CommandOfKind } from "../../plan/command.js";
import type { Relation } from "../../plan/plan.js";
import { field, STRING } from "../../types/data-type.js";
import { explainText } from "../explain.js";
import type { Run } from "../name-lookup.js";
import type { Session } from "../session.js";
import { alterIcebergTable, alterTable } from "./alterations.js";
import { cacheTable, refreshTable, uncacheTable } from "./caching.js";
import { showCreateTable } from "./create-statement.js";
import { alterDatabase, createDatabase, dropDatabase, setCatalog, setPath, use } from "./databases.js";
import { describeDatabase, describeQuery, describeTable } from "./descriptions.js";
import { executeImmediate } from "./execute-immediate.js";
import { describeFunction, requireFunction, showFunctions } from "./function-listing.js";
import { createFunction, dropFunction } from "./functions.js";
import { insert, planInsert } from "./inserts.js";
import {
  showCatalogs,
  showCollations,
  showColumns,
  showCurrentDatabase,
  showDatabases,
  showPartitions,
  showProperties,
  showTables,
  showTablesExtended,
  showViews,
} from "./listings.js";
import { output, outputLines } from "./output.js";
import { dropTable, truncateTable } from "./removal.js";
import { changeRows } from "./row-changes/index.js";
import { planSaveFiles, saveFiles, saveTable, writeToTable } from "./saves.js";
import { resetConfig, setConfig, showConfig } from "./settings.js";
import { analyzeTable, analyzeTables } from "./statistics.js";
import { createTable, createTableLike } from "./table-creation.js";
import { declareVariables, dropVariable, setVariables } from "./variables.js";
import { alterViewQuery, createView } from "./views.js";

type Kind = Command["kind"];
type Commands = { [K in Kind]: CommandOfKind<K> };
// biome-ignore lint/suspicious/noConfusingVoidType: most commands give nothing
type Outcome = Relation | undefined | void;

const HANDLERS: { [K in Kind]: (command: Commands[K], run: Run) => Outcome | Promise<Outcome> } = {
  alterDatabase,
  alterIcebergTable,
  alterTable,
  alterViewQuery,
  analyzeTable,
  analyzeTables,
  cacheTable,
  callProcedure: async (command, run) => (await import("./plugins/procedures.js")).callProcedure(command, run),
  changeRows,
  clearCache: (_, { session }) => session.cache.clear(),
  createDatabase,
  createFunction,
  createTable,
  createTableLike,
  createView,
  declareVariables,
  delta: async (command, run) => (await import("./delta/index.js")).runDeltaCommand(command, run),
  describeDatabase,
  describeFunction,
  describeQuery,
  describeTable,
  dropDatabase,
  dropFunction,
  dropTable,
  dropVariable,
  executeImmediate,
  explain,
  insert,
  refreshFunction: ({ name }, run) => void requireFunction(name, run),
  refreshPath: (_, { session }) => void session.catalog.shared.revision++,
  refreshTable,
  resetConfig,
  saveFiles,
  saveTable,
  async sequence({ commands }, { session, signal }) {
    for (const command of commands) await runCommand(command, session, signal);
  },
  script: async (command, run) => (await import("../scripting/interpreter.js")).runScript(command, run),
  setCatalog,
  setConfig,
  setPath,
  setVariables,
  showCatalogs,
  showCollations,
  showColumns,
  showConfig,
  showCreateTable,
  showCurrentDatabase,
  showDatabases,
  showFunctions,
  showPartitions,
  showProperties,
  showTables,
  showTablesExtended,
  showViews,
  truncateTable,
  uncacheTable,
  use,
  writeToTable,
};

/** Carries out a command, and gives its output: most have no columns and no rows. */
export async function runCommand(command: Command, session: Session, signal: AbortSignal): Promise<Relation> {
  try {
    const run = { session, signal };
    const plugins = session.catalog.catalogs.hasPlugins ? await import("./plugins/index.js") : undefined;
    const ofPlugin = plugins && (await plugins.runInPlugin(command, run));
    return ofPlugin ?? (await dispatch(command.kind, command, run)) ?? output([], []);
  } catch (error) {
    throw error instanceof Error && "code" in error && "path" in error
      ? writeFailure(error, String(error.path))
      : error;
  }
}

function dispatch<K extends Kind>(kind: K, command: Commands[K], run: Run) {
  return HANDLERS[kind](command, run);
}

/** As in Spark, a query that cannot be analysed is explained by its error. */
async function explain({ statement, mode }: CommandOfKind<"explain">, run: Run): Promise<Relation> {
  const { session, signal } = run;
  const column = field("plan", STRING);
  const heading = statement.kind === "query" ? "" : `== Command ==\n${statement.kind}\n`;
  const query = "query" in statement ? statement.query : undefined;
  try {
    if (statement.kind === "insert" || statement.kind === "saveFiles") {
      const write = await (statement.kind === "insert" ? planInsert(statement, run) : planSaveFiles(statement, run));
      const input = await explainText({ kind: "resolved", relation: write.input }, mode, session, signal);
      return outputLines(column, [`${heading}Write ${write.description}\n${input}`]);
    }
    return outputLines(column, [heading + (query ? await explainText(query, mode, session, signal) : "")]);
  } catch (error) {
    if (!(error instanceof QueryError) || error.exceptionClass !== "AnalysisException") throw error;
    return outputLines(column, ["Error occurred during query planning: ", ...error.message.split("\n")]);
  }
}
