import { fullName, isPathName, type Name, type Table, type TableOrView, type View } from "../../catalog/entries.js";
import { expectedTable, expectedView, notForFiles, requireValidName, tableExists } from "../../catalog/errors.js";
import { restoredType } from "../../catalog/lost-types.js";
import { analysisError, unsupported } from "../../errors/query-error.js";
import type { CommandOfKind } from "../../plan/command.js";
import type { AddedColumn, ColumnChange, TableChange } from "../../plan/command-parts.js";
import type { Expression } from "../../plan/expression.js";
import { joinPath, parentOf } from "../../storage/paths.js";
import { inCollation, isCollated, withCollation, withDefaultCollation } from "../../types/collation/collated-types.js";
import { asNullable } from "../../types/data-type.js";
import { quoteName, quoteType, typeName } from "../../types/type-names.js";
import { cacheKey, type Run } from "../name-lookup.js";
import { tableRows } from "./catalogs.js";
import { evaluate } from "./constants.js";
import { withoutKeys } from "./databases.js";
import { checkDefault, defaultOf } from "./defaults.js";
import { requireColumn, storedRows } from "./inserts.js";
import { changePartitions } from "./partitions.js";
import { checkColumns, givenLocation } from "./table-creation.js";
import { folderOf, hasContents, openTable, rewriteTable, storageOf } from "./table-files.js";
import { isSelfDescribing } from "./table-formats.js";
import { withWholeTypes } from "./type-recovery.js";
import { evolved } from "./views.js";

const OPERATIONS: Record<TableChange["kind"], string> = {
  rename: "RENAME TO",
  setProperties: "SET TBLPROPERTIES",
  unsetProperties: "UNSET TBLPROPERTIES",
  setComment: "COMMENT",
  setCollation: "DEFAULT COLLATION",
  setClustering: "CLUSTER BY",
  setLocation: "SET LOCATION ...",
  setSchemaMode: "WITH SCHEMA",
  addColumns: "ADD COLUMNS",
  alterColumns: "ALTER COLUMN",
  addPartitions: "ADD PARTITION ...",
  dropPartitions: "DROP PARTITION ...",
  renamePartition: "RENAME TO PARTITION",
  recoverPartitions: "RECOVER PARTITIONS",
  renameColumn: "RENAME COLUMN",
  dropColumns: "DROP COLUMN",
  replaceColumns: "REPLACE COLUMNS",
  syncIdentity: "SYNC IDENTITY",
  addConstraint: "ADD CONSTRAINT",
  dropConstraint: "DROP CONSTRAINT",
};

export function alterIcebergTable({ name }: CommandOfKind<"alterIcebergTable">, { session }: Run): never {
  throw notForFiles(fullName(session.catalog.requireTable(name, "ALTER TABLE")), "ALTER TABLE of Iceberg's");
}

export async function alterTable({ name, object, change }: CommandOfKind<"alterTable">, run: Run): Promise<void> {
  const { catalog } = run.session;
  const operation = `ALTER ${object} ... ${OPERATIONS[change.kind]}`;
  const target = catalog.requireRelation(name);
  const isShared = change.kind === "setProperties" || change.kind === "unsetProperties";
  if (object === "VIEW" && target.kind === "table")
    throw expectedView(target, operation, isShared || change.kind === "rename");
  if (object === "TABLE" && target.kind !== "table" && change.kind !== "rename")
    throw expectedTable(target, operation, isShared);
  if (target.kind !== "temporaryView") {
    return catalog.shared.inTurn(target, () =>
      alterStored(catalog.shared.relation(target) ?? target, change, operation, run),
    );
  }
  if (change.kind !== "rename") {
    const viewName = quoteName(fullName(target));
    throw analysisError(
      "EXPECT_PERMANENT_VIEW_NOT_TEMP",
      `${operation} cannot change the temporary view ${viewName}.`,
      { viewName, operation },
    );
  }
  const views = catalog.viewsOfScope(target.global);
  const renamed = { ...target, name: catalog.key(change.to[change.to.length - 1]) };
  if (change.to.length > 1 && !target.global) {
    throw analysisError("_LEGACY_ERROR_TEMP_1074", "A temporary view cannot move into a database.", {
      newName: quoteName(change.to),
    });
  }
  if (views.has(renamed.name)) throw tableExists([renamed.name]);
  views.delete(target.name);
  views.set(renamed.name, renamed);
  await moveCached(target, renamed, run);
}

async function alterStored(entry: Table | View, change: TableChange, operation: string, run: Run): Promise<void> {
  const { shared } = run.session.catalog;
  const movesEntry = change.kind === "rename" || change.kind === "setLocation";
  if (isPathName(entry) && movesEntry)
    throw analysisError(
      "DELTA_CANNOT_SET_LOCATION_ON_PATH_IDENTIFIER",
      "A table that is named by its path cannot move.",
    );
  if (isSelfDescribing(entry) && !movesEntry) return alterSelfDescribing(entry, change, run);
  if (change.kind === "rename") return rename(entry, change.to, run);
  if (change.kind === "setComment") return shared.putRelation({ ...entry, comment: change.comment });
  if (change.kind === "setProperties") {
    const { comment = entry.comment, ...properties } = change.properties;
    return shared.putRelation({ ...entry, comment, properties: { ...entry.properties, ...properties } });
  }
  if (change.kind === "unsetProperties") {
    const comment = change.keys.includes("comment") ? undefined : entry.comment;
    return shared.putRelation({ ...entry, comment, properties: withoutKeys(entry.properties, change.keys) });
  }
  if (change.kind === "setSchemaMode") {
    // A view whose query no longer works keeps the columns that it was last given.
    const view = await evolved(entry, run).catch(() => entry);
    return view.kind === "view" ? shared.putRelation({ ...view, schemaMode: change.mode }) : undefined;
  }
  if (entry.kind !== "table") throw expectedTable(entry, operation);
  const { settings } = run.session;
  switch (change.kind) {
    case "setLocation":
      if (entry.partitions.length > 0) throw unsupported("moving a table that has partitions");
      return shared.putRelation({
        ...entry,
        location: givenLocation({ ...change, options: {} }, run),
        statistics: undefined,
      });
    case "setCollation":
      return shared.putRelation({ ...entry, collation: change.collation });
    case "setClustering":
      return shared.putRelation({
        ...entry,
        clusterBy: change.columns?.map((name) => requireColumn(entry, name, settings).name),
      });
    case "addColumns":
      return addColumns(await withWholeTypes(entry, run), change.columns, run);
    case "alterColumns":
      if (change.changes.length > 1) throw notForFiles(fullName(entry), "ALTER COLUMN in bulk");
      return shared.putRelation(await withChangedColumn(entry, change.changes[0], run));
    case "renameColumn":
    case "dropColumns":
    case "replaceColumns":
    case "syncIdentity":
    case "addConstraint":
    case "dropConstraint": {
      const paths = "path" in change ? [change.path] : "paths" in change && !change.ifExists ? change.paths : [];
      for (const [name] of paths) requireColumn(entry, name, settings);
      throw notForFiles(fullName(entry), OPERATIONS[change.kind]);
    }
    default:
      return changePartitions(entry, change, operation, run);
  }
}

async function alterSelfDescribing(table: Table, change: TableChange, run: Run): Promise<void> {
  const provider = await openTable(table, {}, run);
  for (const { path, default: text } of change.kind === "alterColumns" ? change.changes : []) {
    if (!text) continue;
    const column = requireColumn({ ...table, columns: provider.declared ?? [] }, path[0], run.session.settings);
    await checkDefault({ ...column, default: text }, "ALTER TABLE ALTER COLUMN", run);
  }
  await provider.alter?.(change, quoteName(fullName(table)));
}

async function rename(entry: Table | View, to: Name, run: Run): Promise<void> {
  const { catalog } = run.session;
  const member = catalog.member(to.length === 1 ? [entry.database, ...to] : to);
  if (member.database !== entry.database) {
    throw analysisError("_LEGACY_ERROR_TEMP_1073", "A table cannot move to another database.", {
      db: entry.database,
      newDb: member.database,
    });
  }
  requireValidName(member.name);
  if (catalog.shared.relation(member)) throw tableExists([member.database, member.name]);
  const isManaged = entry.kind === "table" && !entry.external;
  const location = isManaged && entry.location ? { location: joinPath(parentOf(entry.location), member.name) } : {};
  const renamed = { ...entry, ...member, ...location };
  catalog.shared.putRelation(renamed, entry);
  try {
    if (isManaged && renamed.kind === "table") {
      const [from, storage] = [await folderOf(entry, run), storageOf(entry, run)];
      if (await storage.status(from)) await storage.rename(from, await folderOf(renamed, run));
    }
  } catch (error) {
    catalog.shared.putRelation(entry, renamed);
    throw error;
  }
  await moveCached(entry, renamed, run);
}

async function moveCached(from: TableOrView, to: TableOrView, { session: { cache } }: Run): Promise<void> {
  const level = cache.levelOf(cacheKey(from));
  if (level) cache.persist(cacheKey(to), level);
  await cache.unpersist(cacheKey(from));
}

async function addColumns(table: Table, given: readonly AddedColumn[], run: Run): Promise<void> {
  const { settings, catalog } = run.session;
  if (given.some(({ parent }) => parent)) throw notForFiles(fullName(table), "ADD COLUMN with qualified column");
  if (given.some(({ nullable }) => !nullable))
    throw analysisError("_LEGACY_ERROR_TEMP_1052", "A column that is added to a table of files cannot be NOT NULL.");
  // Spark reads the position, and for tables of files puts the column last all the same.
  const added = given.map(({ position: _, ...column }) => column);
  const at = table.columns.length - table.partitionBy.length;
  const inserted = <T>(items: readonly T[], more: readonly T[]) => [...items.slice(0, at), ...more, ...items.slice(at)];
  const wider = {
    ...table,
    columns: inserted(
      table.columns,
      added.map((column) => inCollation({ ...column, type: asNullable(column.type) }, table.collation)),
    ),
  };
  await checkColumns(wider, run);
  for (const column of added) await checkDefault(column, "ALTER TABLE ADD COLUMNS", run);
  // Readers give NULL for a column that a file lacks, so the rows that are there get their defaults in writing.
  const hasDefaults = added.some((column) => column.default !== undefined);
  if (hasDefaults && (await hasContents(await folderOf(table, run), storageOf(table, run)))) {
    if (table.external) throw unsupported("adding a column with a default to an external table that has files");
    const data = await tableRows(await openTable(table, {}, run), run);
    const defaults = await Promise.all(added.map((column) => evaluate(defaultOf(column, settings), run)));
    const rows = storedRows(wider, data, inserted<Expression>(data.columns, defaults), "position", settings);
    return rewriteTable(wider, rows, run, () => wider);
  }
  catalog.shared.putRelation(wider);
}

async function withChangedColumn(table: Table, change: ColumnChange, run: Run): Promise<Table> {
  const name = fullName(table);
  const old = requireColumn(table, change.path[0], run.session.settings);
  if (change.path.length > 1) throw notForFiles(name, "ALTER COLUMN with qualified column");
  if (change.nullable !== undefined) throw notForFiles(name, "ALTER COLUMN ... SET NOT NULL");
  if (change.position) throw notForFiles(name, "ALTER COLUMN ... FIRST | AFTER");
  const columnName = quoteName(old.name);
  if (table.partitionBy.includes(old.name)) {
    const parameters = { tableName: quoteName(name), columnName };
    throw analysisError(
      "CANNOT_ALTER_PARTITION_COLUMN",
      `The partition column ${columnName} cannot be changed.`,
      parameters,
    );
  }
  // The user may state the parts of a type that the catalog file lost.
  const restored = restoredType(old.type, change.type && asNullable(change.type));
  // Files hold the same bytes under any collation.
  const [before, after] = [restored, change.type ?? restored].map((each) => typeName(withCollation(each, undefined)));
  const type =
    change.type && (isCollated(change.type) || isCollated(restored))
      ? withDefaultCollation(asNullable(change.type), table.collation)
      : restored;
  if (change.type && before !== after) {
    const types = { originType: quoteType(old.type), newType: quoteType(change.type) };
    const parameters = { table: quoteName(name), originName: columnName, newName: columnName, ...types };
    throw analysisError(
      "NOT_SUPPORTED_CHANGE_COLUMN",
      `${columnName} cannot change from ${types.originType} to ${types.newType}.`,
      parameters,
    );
  }
  const column = {
    ...old,
    type,
    comment: change.comment ?? old.comment,
    default: change.default === null ? undefined : (change.default ?? old.default),
  };
  if (change.default) await checkDefault(column, "ALTER TABLE ALTER COLUMN", run);
  return { ...table, columns: table.columns.map((each) => (each === old ? column : each)) };
}
