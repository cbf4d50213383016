import { CATALOG_NAME, fullName, type Name, type Table } from "../../../catalog/entries.js";
import { notADeltaTable } from "../../../connectors/delta/errors.js";
import { DeltaLog } from "../../../connectors/delta/log/delta-log.js";
import { isInTable } from "../../../connectors/delta/maintenance/descriptions.js";
import { analysisError, unsupported } from "../../../errors/query-error.js";
import type { DeltaTarget } from "../../../plan/delta-command.js";
import { isAbsolutePath } from "../../../storage/paths.js";
import { quoteName } from "../../../types/type-names.js";
import type { Run } from "../../name-lookup.js";
import { contextFor, folderOf } from "../table-files.js";

/** A table's folder, and its entry if it was reached through the catalog. */
export interface Found {
  readonly log: DeltaLog;
  readonly entry?: Table;
}

export const isDelta = ({ format }: Table) => format.toLowerCase() === "delta";

/** The folder that ``format.`/path` `` stands for. */
export function pathIn(name: Name, format = "delta"): string | undefined {
  const [first, path, extra] = name[0].toLowerCase() === CATALOG_NAME ? name.slice(1) : name;
  return path && !extra && first.toLowerCase() === format && isAbsolutePath(path) ? path : undefined;
}

export function atPath(path: string, { session, signal }: Run): Found {
  return { log: new DeltaLog(path, session.fileContext(signal)) };
}

export async function inCatalog(entry: Table, run: Run): Promise<Found> {
  return { log: new DeltaLog(await folderOf(entry, run), contextFor(entry, run)), entry };
}

/** A table of any format, or a folder that may hold none. */
export async function find(target: DeltaTarget, operation: string, run: Run): Promise<Found> {
  if ("path" in target) return atPath(target.path, run);
  const path = pathIn(target.name);
  if (path !== undefined) return atPath(path, run);
  const plugin = run.session.catalog.otherCatalog(target.name);
  if (plugin) throw unsupported(`${operation} in the catalog ${plugin}`);
  return inCatalog(run.session.catalog.requireTable(target.name, operation), run);
}

export async function findDelta(target: DeltaTarget, operation: string, run: Run): Promise<Found> {
  const { log, entry } = await find(target, operation, run);
  if (entry && !isDelta(entry))
    throw analysisError("DELTA_ONLY_OPERATION", `${operation} is only for Delta tables.`, { operation });
  if ((await log.list()).latest !== undefined) return { log, entry };
  if ("name" in target && operation !== "DESCRIBE HISTORY") throw notADeltaTable(log.path);
  const tableName = quoteName(log.path);
  const detail = `${operation} is only for Delta tables, and ${tableName} is none.`;
  throw analysisError("DELTA_TABLE_ONLY_OPERATION", detail, { tableName, operation });
}

/** The whole name under which the commands that change a table wait for each other. */
export function nameOf({ log, entry }: Found): Name {
  return entry ? fullName(entry) : ["delta", log.path];
}

/** What `DeltaTable.forPath` and `forName` check. */
export async function deltaTableName(target: DeltaTarget, run: Run): Promise<Name> {
  const path = "path" in target ? target.path : pathIn(target.name);
  if (path !== undefined) {
    const found = atPath(path, run);
    if (await isInTable(found.log)) return nameOf(found);
    throw notADeltaTable(path);
  }
  const name = "name" in target ? target.name : [];
  const entry = run.session.catalog.relation(name);
  if (entry?.kind === "table" && isDelta(entry)) return fullName(entry);
  const tableName = quoteName(name);
  throw analysisError("DELTA_MISSING_DELTA_TABLE", `${tableName} is not a Delta table.`, { tableName });
}
