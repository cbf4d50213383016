// Tables of a format such as Delta hold their own definition, in their folder. The catalog keeps only a name and a place.
import { definitionOfField } from "../../catalog/columns.js";
import {
  CATALOG_NAME,
  fullName,
  isPathName,
  type Member,
  type Table,
  type TableOrView,
} from "../../catalog/entries.js";
import { requireValidName, tableExists, tableNotFound } from "../../catalog/errors.js";
import type { NewTable } from "../../connectors/catalog-provider.js";
import type { TableCreation } from "../../connectors/connector.js";
import { indexOfName } from "../../connectors/files/column-names.js";
import { isTableFormat, loadConnector } from "../../connectors/registry.js";
import { analysisError, internalError, isDataError } from "../../errors/query-error.js";
import { createBinder } from "../../evaluator/binder.js";
import type { PartitionSpec } from "../../plan/command-parts.js";
import type { Plan, Relation } from "../../plan/plan.js";
import { joinPath, qualified } from "../../storage/paths.js";
import { quoteName } from "../../types/type-names.js";
import type { Run } from "../name-lookup.js";
import { tableRows } from "./catalogs.js";
import { evaluate } from "./constants.js";
import { checkDefault } from "./defaults.js";
import { formatOf, givenLocation } from "./table-creation.js";
import { contextFor, folderOf, openTable, storageOf } from "./table-files.js";
import { evolved } from "./views.js";

export function isSelfDescribing(entry: TableOrView | undefined): entry is Table & { readonly format: "delta" } {
  return entry?.kind === "table" && isTableFormat(entry.format);
}

/** An entry with the columns and properties that its table or view has now. */
export async function described(entry: TableOrView, run: Run): Promise<TableOrView> {
  if (!isSelfDescribing(entry)) return evolved(entry, run);
  const provider = await openTable(entry, {}, run);
  const { schema, partitionBy } = provider;
  const columns = schema.map((field) => ({ ...definitionOfField(field), type: field.type }));
  return { ...entry, ...provider.describe?.(), columns, partitionBy, options: {} };
}

/** Unlike a listed table, one that is named by its path exists only if its folder says so. */
export async function exists(entry: TableOrView | undefined, run: Run): Promise<boolean> {
  if (!isSelfDescribing(entry) || !isPathName(entry)) return entry !== undefined;
  try {
    await openTable(entry, {}, run);
    return true;
  } catch (error) {
    if (isDataError(error) && error.exceptionClass === "AnalysisException") return false;
    throw error;
  }
}

export function notForTableFormats(cmd: string) {
  return analysisError("NOT_SUPPORTED_COMMAND_FOR_V2_TABLE", `A Delta table allows no ${cmd}.`, { cmd });
}

type Creation = Pick<NewTable, "definition" | "rows"> & Pick<TableCreation, "mode"> & { readonly ifAbsent?: boolean };

/** Has the format make the table in its folder, and then lists it. */
export async function createSelfDescribing(member: Member, creation: Creation, run: Run): Promise<void> {
  const { definition, rows, mode } = creation;
  const { catalog, settings } = run.session;
  const name = [CATALOG_NAME, member.database, member.name];
  const old = catalog.shared.relation(member);
  const isListed = await exists(old, run);
  if (isListed && creation.ifAbsent) return;
  if (isListed && mode === "create") throw tableExists(name);
  if (!isListed && mode === "replace") throw tableNotFound(name, catalog.searchPath());
  if (old && !isSelfDescribing(old)) {
    const tableName = quoteName(name);
    throw analysisError("DELTA_NOT_A_DELTA_TABLE", `${tableName} is not a Delta table. Drop it first.`, { tableName });
  }
  for (const column of definition.columns ?? []) await checkDefault(column, "CREATE TABLE", run);
  const given = givenLocation(definition, run);
  const table = old ?? newEntry(member, creation, given, run);
  const [path, storage] = [await folderOf(table, run), storageOf(table, run)];
  if (given !== undefined && given !== path) {
    const parameters = {
      tableName: quoteName(name),
      existingTableLocation: qualified(path),
      tableLocation: qualified(given),
    };
    throw analysisError(
      "DELTA_TABLE_LOCATION_MISMATCH",
      `${parameters.tableName} is in ${path}, not in ${given}.`,
      parameters,
    );
  }
  const context = contextFor(table, run);
  const connector = await loadConnector(formatOf(definition, settings), context);
  if (!connector.createTable) throw internalError(`${table.format} is not a table format.`);
  const isOurs = !old && !table.external && !(await storage.status(path));
  try {
    await connector.createTable({ name, path, definition, rows, mode, isListed, isManaged: !table.external }, context);
    if (old) return;
    catalog.requireDatabase([member.database]);
    catalog.shared.putRelation(table);
  } catch (error) {
    if (isOurs) await storage.delete(path);
    throw error;
  }
}

function newEntry(member: Member, { definition }: Creation, given: string | undefined, { session }: Run): Table {
  const database = session.catalog.requireDatabase([member.database]);
  requireValidName(member.name);
  return {
    kind: "table",
    ...member,
    format: formatOf(definition, session.settings).toLowerCase(),
    // The others are for the statement alone.
    options: Object.fromEntries(Object.entries(definition.options).filter(([key]) => /^d?fs\./i.test(key))),
    external: given !== undefined,
    location: given ?? (database.location && joinPath(database.location, member.name)),
    comment: definition.comment,
    columns: [],
    partitionBy: [],
    partitions: [],
    properties: {},
    created: Date.now(),
  };
}

/** SHOW PARTITIONS, which for such a table has a column for each of its partition columns. */
export async function partitionRows(table: Table, wanted: PartitionSpec, run: Run): Promise<Relation> {
  const { session, signal } = run;
  const provider = await openTable(table, {}, run);
  if (provider.partitionBy.length === 0) {
    const tableName = quoteName(fullName(table));
    throw analysisError("DELTA_SHOW_PARTITION_IN_NON_PARTITIONED_TABLE", `${tableName} is not partitioned.`, {
      tableName,
    });
  }
  const rows = await tableRows(provider, run);
  const keys = provider.partitionBy.flatMap((name) => rows.columns.filter(({ display }) => display === name));
  const binder = createBinder(session.settings);
  let input = rows.plan;
  for (const { name, value } of wanted) {
    const key = keys[indexOfName(provider.partitionBy, name, session.settings)];
    if (!key)
      throw analysisError("DELTA_SHOW_PARTITION_IN_NON_PARTITIONED_COLUMN", `${name} is not a partition column.`, {
        badCols: name,
      });
    if (value)
      input = {
        kind: "filter",
        input,
        condition: binder.call("<=>", key, binder.cast(await evaluate(value, run), key.type)),
      };
  }
  const plan: Plan = { kind: "deduplicate", input, keys, picks: false };
  return {
    columns: keys,
    plan: { kind: "rows", columns: keys, rows: await session.collect({ plan, columns: keys }, signal) },
  };
}
