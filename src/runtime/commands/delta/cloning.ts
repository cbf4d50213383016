import { fullName, type Name } from "../../../catalog/entries.js";
import { requireValidName } from "../../../catalog/errors.js";
import { type CloneSource, clone, deltaSource, parquetSource } from "../../../connectors/delta/maintenance/clone.js";
import { analysisError, unsupported } from "../../../errors/query-error.js";
import type { AsOf, DeltaActionOf } from "../../../plan/delta-command.js";
import { joinPath, qualified } from "../../../storage/paths.js";
import { quoteName } from "../../../types/type-names.js";
import type { Row } from "../../../types/value.js";
import type { Run } from "../../name-lookup.js";
import { changingTable } from "../catalogs.js";
import { asDeltaEntry, isParquet, parquetTableOf } from "./conversion.js";
import { atPath, type Found, inCatalog, isDelta, nameOf, pathIn } from "./targets.js";

type Action = DeltaActionOf<"clone">;

export async function cloneTable(sourceName: Name, action: Action, run: Run): Promise<Row[]> {
  const source = await sourceOf(sourceName, action.asOf, run);
  return changingTable(nameOf(await targetOf(action, run)), run, async () => {
    const { log, entry, isListed } = await targetOf(action, run);
    const [tableName, isFilled] = [
      quoteName(nameOf({ log, entry })),
      (await log.context.storage.list(log.path)).length > 0,
    ];
    const exists = entry ? isListed : (await log.list()).latest !== undefined;
    if (exists && action.ifExists === "ignore") return [];
    if (isListed && action.ifExists === "fail")
      throw analysisError("DELTA_TABLE_ALREADY_EXISTS", `${tableName} exists already.`, { tableName });
    if (!exists && action.mustExist)
      throw analysisError("DELTA_CANNOT_REPLACE_MISSING_TABLE", `There is no ${tableName} to replace.`, { tableName });
    if (isFilled && !(action.ifExists === "replace" && (await log.list()).latest !== undefined)) {
      const detail = `${tableName} cannot be made in ${log.path}, which holds files already.`;
      throw analysisError("DELTA_CREATE_TABLE_WITH_NON_EMPTY_LOCATION", detail, {
        tableId: tableName,
        tableLocation: log.path,
      });
    }
    const rows = await clone(source, log, action.properties);
    if (entry && !isListed) run.session.catalog.shared.putRelation(entry);
    return rows;
  });
}

async function sourceOf(name: Name, asOf: AsOf | undefined, run: Run): Promise<CloneSource> {
  const [ofDelta, ofParquet] = [pathIn(name), pathIn(name, "parquet")];
  if (ofDelta !== undefined) {
    const { log } = atPath(ofDelta, run);
    return deltaSource(`delta.${quoteName(qualified(log.path))}`, log, asOf);
  }
  const entry = ofParquet === undefined ? run.session.catalog.target(name) : undefined;
  const text = entry ? fullName(entry).join(".") : `parquet.${quoteName(name[1])}`;
  if (entry?.kind === "table" && isDelta(entry)) return deltaSource(text, (await inCatalog(entry, run)).log, asOf);
  if (entry && (entry.kind !== "table" || !isParquet(entry))) {
    const format = entry.kind === "table" ? entry.format : "View";
    const detail = `Only Delta and Parquet tables can be cloned, and ${text} is neither.`;
    throw analysisError("DELTA_CLONE_UNSUPPORTED_SOURCE", detail, { name: text, format });
  }
  if (asOf) throw unsupported("cloning an earlier version of a Parquet table");
  return parquetSource(text, entry ? await parquetTableOf(entry, run) : { ...atPath(name[1], run), partitionBy: [] });
}

/** Where the clone goes. Unless it `isListed`, its entry is one that the catalog has yet to get. */
async function targetOf({ name, location }: Action, run: Run): Promise<Found & { isListed?: boolean }> {
  const { catalog } = run.session;
  const given = location === undefined ? undefined : atPath(location, run).log.path;
  const path = pathIn(name);
  if (path !== undefined) return requireAt(given, atPath(path, run));
  if (catalog.otherCatalog(name)) throw unsupported(`SHALLOW CLONE in the catalog ${catalog.otherCatalog(name)}`);
  const member = catalog.member(name);
  const old = catalog.shared.relation(member);
  if (old?.kind === "table" && isDelta(old)) return { ...requireAt(given, await inCatalog(old, run)), isListed: true };
  if (old) {
    const tableName = quoteName(fullName(old));
    throw analysisError("DELTA_NOT_A_DELTA_TABLE", `${tableName} exists, and is not a Delta table.`, { tableName });
  }
  requireValidName(member.name);
  const database = catalog.requireDatabase([member.database]);
  const folder = given ?? (database.location && joinPath(database.location, member.name));
  return inCatalog(
    asDeltaEntry({ ...member, external: given !== undefined, location: folder, created: Date.now() }),
    run,
  );
}

function requireAt(location: string | undefined, found: Found): Found {
  if (location === undefined || location === found.log.path) return found;
  const parameters = { externalLocation: location, targetIdentifier: quoteName(nameOf(found)) };
  const detail = `${parameters.targetIdentifier} is in ${found.log.path}, and not in ${location}.`;
  throw analysisError("DELTA_CLONE_AMBIGUOUS_TARGET", detail, parameters);
}
