import { definitionOfColumn } from "../../catalog/columns.js";
import {
  CATALOG_NAME,
  defaultCollationOf,
  fullName,
  GLOBAL_DATABASE,
  type Name,
  type TableOrView,
  type TemporaryView,
  type ViewQuery,
} from "../../catalog/entries.js";
import { expectedView, requireValidName, tableExists } from "../../catalog/errors.js";
import { defaultSchemaMode } from "../../catalog/schema-modes.js";
import { checkDistinctNames } from "../../connectors/files/column-names.js";
import { analysisError } from "../../errors/query-error.js";
import { parseQuery } from "../../parser/index.js";
import type { CommandOfKind } from "../../plan/command.js";
import type { Relation } from "../../plan/plan.js";
import { requireKnownCollations } from "../../types/collation/storing.js";
import { isEnabled } from "../../types/settings.js";
import { quoteName } from "../../types/type-names.js";
import { analyzeIn, parseOptionsIn } from "../analysis-context.js";
import { cacheKey, holdsCredentials, type Run, type Use, useKey } from "../name-lookup.js";
import { originOf, requireNoTemporaries } from "./stored-sql.js";
import { withWholeTypes } from "./type-recovery.js";

type CreateView = CommandOfKind<"createView">;

export function createView(command: CreateView, run: Run): Promise<void> {
  return command.scope === "catalog" ? createStoredView(command, run) : createTemporaryView(command, run);
}

export function alterViewQuery({ name, query, text }: CommandOfKind<"alterViewQuery">, run: Run): Promise<void> {
  const old = run.session.catalog.requireRelation(name);
  if (old.kind === "table") throw expectedView(old, "ALTER VIEW ... AS");
  const { comment, properties } = old;
  const kept = {
    kind: "createView",
    ifExists: "replace",
    query,
    text,
    comment,
    properties,
    collation: defaultCollationOf(old),
  } as const;
  if (old.kind === "view") return createView({ ...kept, name, scope: "catalog", schemaMode: old.schemaMode }, run);
  return createView({ ...kept, name: [old.name], scope: old.global ? "global" : "session" }, run);
}

/** The entry with the columns that it has now: those of a view WITH SCHEMA EVOLUTION follow its query. */
export async function evolved<T extends TableOrView>(stored: T, run: Run): Promise<T> {
  const { session, signal } = run;
  const entry = await withWholeTypes(stored, run);
  if (entry.kind !== "view" || !entry.schemaMode.endsWith("EVOLUTION")) return entry;
  const relation = await session.analyze({ kind: "table", name: fullName(entry) }, signal);
  const columns = relation.columns.map(definitionOfColumn);
  const sourceNames = entry.schemaMode === "EVOLUTION" ? columns.map(({ name }) => name) : entry.sourceNames;
  return { ...entry, columns, sourceNames };
}

async function createTemporaryView(command: CreateView, run: Run): Promise<void> {
  const { catalog, cache } = run.session;
  const { query, text, collation } = command;
  const [name] = command.name;
  const global = command.scope === "global";
  const { revision } = catalog.shared;
  const uses: Use[] = [];
  const relation = await analyzeIn(query, run, { uses, collation });
  const head = { kind: "temporaryView", name: catalog.key(name), global, query } as const;
  let view: TemporaryView;
  if (text === undefined) {
    const tables = new Map(uses.filter(({ kind }) => kind === "TABLE").map((use) => [useKey(use), use.name]));
    // Only a plan that reads tables or holds keys is ever made again. Others need not keep the views before them alive.
    const keepsViews = tables.size > 0 || holdsCredentials(relation);
    const views = new Map(uses.flatMap((use) => (use.view && keepsViews ? [[useKey(use), use.view] as const] : [])));
    const frame = {
      origin: originOf(run.session, uses),
      views,
      analysed: { relation, tables: [...tables.values()], revision },
    };
    view = { ...head, frame, columns: relation.columns.map(definitionOfColumn), properties: {}, created: Date.now() };
  } else {
    const whole = global ? [GLOBAL_DATABASE, name] : [name];
    view = { ...head, ...viewQuery({ ...command, text, schemaMode: "BINDING" }, whole, relation, uses, run) };
  }
  const views = catalog.viewsOfScope(global);
  if (views.has(view.name) && command.ifExists === "fail") {
    const relationName = quoteName(name);
    throw analysisError("TEMP_TABLE_OR_VIEW_ALREADY_EXISTS", `The temporary view ${relationName} exists already.`, {
      relationName,
    });
  }
  views.set(view.name, view);
  await cache.unpersist(cacheKey(view));
}

async function createStoredView(command: CreateView, run: Run): Promise<void> {
  const { catalog, settings, cache } = run.session;
  const member = catalog.member(command.name);
  const name = [CATALOG_NAME, member.database, member.name];
  const { text = "", collation, schemaMode = defaultSchemaMode(settings) } = command;
  const uses: Use[] = [];
  // Only the text is kept, so it must make sense with no parameters and no DataFrames beside it.
  const relation = await analyzeIn(parseQuery(text, parseOptionsIn(run.session, { uses })), run, { uses, collation });
  requireNoTemporaries("VIEW", name, uses);
  const old = catalog.shared.relation(member);
  if (old && command.ifExists === "ignore") return;
  if (old && command.ifExists === "fail") throw tableExists(name);
  if (old?.kind === "table") throw expectedView(old, "CREATE OR REPLACE VIEW");
  const view = {
    kind: "view",
    ...member,
    ...viewQuery({ ...command, text, schemaMode }, name, relation, uses, run),
  } as const;
  if (!command.columns && !isEnabled(settings, "spark.sql.legacy.allowAutoGeneratedAliasForView"))
    requireAliases(relation, fullName(view));
  catalog.requireDatabase([member.database]);
  requireValidName(member.name);
  catalog.shared.putRelation(view);
  await cache.unpersist(cacheKey(view));
}

function viewQuery(
  {
    columns: listed,
    text,
    schemaMode,
    comment,
    collation,
    properties = {},
  }: CreateView & Pick<ViewQuery, "text" | "schemaMode">,
  name: Name,
  relation: Relation,
  uses: readonly Use[],
  { session }: Run,
): ViewQuery {
  const sourceNames = relation.columns.map(({ display }) => display);
  if (listed)
    requireSameCount(
      name,
      listed.map((column) => column.name),
      sourceNames,
    );
  requireNoCycle(name, uses);
  const columns = relation.columns
    .map(definitionOfColumn)
    .map((column, i) =>
      listed ? { ...column, name: listed[i].name, comment: listed[i].comment ?? column.comment } : column,
    );
  checkDistinctNames(
    columns.map((column) => column.name),
    session.settings,
  );
  requireKnownCollations(columns);
  const mode = listed && schemaMode === "EVOLUTION" ? "TYPE EVOLUTION" : schemaMode;
  return {
    text,
    columns,
    sourceNames,
    schemaMode: mode,
    comment,
    properties,
    origin: originOf(session, uses, collation),
    created: Date.now(),
  };
}

function requireSameCount(view: Name, listed: Name, given: Name): void {
  if (listed.length === given.length) return;
  const [viewColumns, dataColumns] = [listed, given].map((names) => names.map(quoteName).join(", "));
  const reason = listed.length > given.length ? "NOT_ENOUGH_DATA_COLUMNS" : "TOO_MANY_DATA_COLUMNS";
  const detail = `The view lists ${viewColumns}, and its query gives ${dataColumns}.`;
  throw analysisError(`CREATE_VIEW_COLUMN_ARITY_MISMATCH.${reason}`, detail, {
    viewName: quoteName(view),
    viewColumns,
    dataColumns,
  });
}

function requireNoCycle(name: Name, uses: readonly Use[]): void {
  const use = uses.find((each) => useKey(each) === useKey({ kind: "VIEW", name }));
  if (!use) return;
  const [viewIdent, newPath] = [quoteName(name), [name, ...use.through, name].map(quoteName).join(" -> ")];
  throw analysisError("RECURSIVE_VIEW", `The view would read itself: ${newPath}.`, { viewIdent, newPath });
}

/** A generated name may change between versions, and the view would then no longer find its column. */
function requireAliases({ columns }: Relation, view: Name): void {
  const unnamed = columns.find(({ metadata }) => metadata?.includes('"__autoGeneratedAlias"'));
  if (!unnamed) return;
  const parameters = { name: quoteName(view), attr: `"${unnamed.display}"` };
  throw analysisError(
    "CREATE_PERMANENT_VIEW_WITHOUT_ALIAS",
    `The column ${parameters.attr} of a lasting view needs an alias.`,
    parameters,
  );
}
