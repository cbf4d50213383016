import { CATALOG_NAME, fullName, isPathName, type Table } from "../../catalog/entries.js";
import { databaseNotFound, expectedTable, overwritesItself, tableExists } from "../../catalog/errors.js";
import { takesTableNames } from "../../catalog/source-tables.js";
import { indexOfName } from "../../connectors/files/column-names.js";
import { isTableFormat, requireSource } from "../../connectors/registry.js";
import { planSave, runWrite } from "../../connectors/writes.js";
import { analysisError } from "../../errors/query-error.js";
import { lowerCaseOptions } from "../../parser/properties.js";
import type { CommandOfKind } from "../../plan/command.js";
import type { Relation } from "../../plan/plan.js";
import type { WritePlan } from "../../plan/write.js";
import { quoteName } from "../../types/type-names.js";
import { analyzeIn } from "../analysis-context.js";
import { cacheKey, type Run, type Use } from "../name-lookup.js";
import { changingTable } from "./catalogs.js";
import { planInsert, readsTable } from "./inserts.js";
import { writeByName } from "./open-schema-writes.js";
import { dropStored } from "./removal.js";
import { addTable, formatOf, requireEmptyLocation } from "./table-creation.js";
import { folderOf, storageOf } from "./table-files.js";
import { createSelfDescribing, exists, isSelfDescribing } from "./table-formats.js";

export async function saveFiles(command: CommandOfKind<"saveFiles">, run: Run): Promise<void> {
  if (takesTableNames(command.definition.format, run.session.settings, run.session.catalog))
    return (await import("./plugins/saves.js")).saveToSource(command, run);
  await runWrite(await planSaveFiles(command, run));
}

export async function planSaveFiles(
  { query, mode, definition }: CommandOfKind<"saveFiles">,
  { session, signal }: Run,
): Promise<WritePlan> {
  const { format, partitionBy, location } = definition;
  const { path: optionPath, ...options } = lowerCaseOptions(definition.options);
  const relation = await session.analyze(query, signal);
  requireSource(formatOf(definition, session.settings), session.catalog.dataSources);
  if (location !== undefined && optionPath !== undefined) {
    const config = "spark.sql.legacy.pathOptionBehavior.enabled";
    throw analysisError("_LEGACY_ERROR_TEMP_1307", "Give the path either as an option or to save(), not both.", {
      config,
    });
  }
  const path = location ?? optionPath;
  return planSave(relation, { format, path, mode, partitionBy, options }, session.fileContext(signal));
}

export function saveTable(command: CommandOfKind<"saveTable">, run: Run): Promise<void> {
  const { catalog, cache, settings } = run.session;
  const { mode, definition } = command;
  const member = catalog.member(command.name);
  requireSource(formatOf(definition, settings), catalog.dataSources);
  const listed = catalog.shared.relation(member);
  const appendsToFiles = mode === "append" && listed && !isSelfDescribing(listed);
  if (isTableFormat(formatOf(definition, settings)) && !appendsToFiles) return saveSelfDescribing(command, run);
  if (isPathName(member)) throw databaseNotFound([member.database]);
  return catalog.shared.inTurn(member, async () => {
    const uses: Use[] = [];
    const data = await analyzeIn(command.query, run, { uses });
    const old = catalog.shared.relation(member);
    if (!old && mode === "errorIfExists") await requireEmptyLocation(definition, run);
    if (!old) return addTable(member, definition, data, run);
    if (mode === "ignore") return;
    if (mode === "errorIfExists") throw tableExists(fullName(old));
    if (mode === "append") {
      if (old.kind !== "table") throw expectedTable(old, "saveAsTable");
      const query = { kind: "resolved", relation: inTableOrder(old, command, data, run) } as const;
      const name = fullName(old);
      return runWrite(await planInsert({ kind: "insert", name, query, overwrite: false, byName: true }, run));
    }
    if (readsTable(fullName(old), uses)) throw overwritesItself(fullName(old));
    await addTable(member, definition, data, run, old.kind === "table" ? old : undefined);
    const added = catalog.requireTable(fullName(old), "saveAsTable");
    const oldFolder = old.kind === "table" && !old.external ? await folderOf(old, run) : undefined;
    if (old.kind === "table" && oldFolder && oldFolder !== (await folderOf(added, run)))
      await storageOf(old, run).delete(oldFolder);
    await cache.unpersist(cacheKey(old));
  });
}

/** An append must describe the table as it is, takes its options, and its columns are matched by name. */
function inTableOrder(
  table: Table,
  { definition }: CommandOfKind<"saveTable">,
  data: Relation,
  { session: { settings, catalog } }: Run,
): Relation {
  const sourceOf = (format: string) => requireSource(format, catalog.dataSources);
  const tableName = fullName(table).join(".");
  const differs = (code: number, what: string, more = {}) =>
    analysisError(`_LEGACY_ERROR_TEMP_${code}`, `Cannot append to ${tableName}: ${what}.`, { tableName, ...more });
  if (sourceOf(formatOf(definition, settings)) !== sourceOf(table.format))
    throw differs(1159, `its format is ${table.format}`, {
      existingProvider: table.format,
      specifiedProvider: formatOf(definition, settings),
    });
  if (data.columns.length !== table.columns.length)
    throw differs(1161, `it has ${table.columns.length} columns, and the data ${data.columns.length}`);
  const names = data.columns.map(({ display }) => display);
  const columns = table.columns.map(({ name }) => {
    const column = data.columns[indexOfName(names, name, settings)];
    if (!column) throw differs(1162, `the data has no column ${quoteName(name)}`);
    return column;
  });
  const same = (a: unknown, b: unknown) =>
    JSON.stringify(a ?? null).toLowerCase() === JSON.stringify(b ?? null).toLowerCase();
  if (!same(definition.partitionBy, table.partitionBy))
    throw differs(1163, `it is partitioned by [${table.partitionBy.join(", ")}]`);
  if (!same(definition.buckets, table.buckets)) throw differs(1164, "it has other buckets");
  return { ...data, columns };
}

function saveSelfDescribing(command: CommandOfKind<"saveTable">, run: Run): Promise<void> {
  const { session, signal } = run;
  const { shared } = session.catalog;
  const { name, query, mode, definition } = command;
  const member = session.catalog.member(name);
  const whole = [CATALOG_NAME, member.database, member.name];
  const create = (rows: Relation) =>
    createSelfDescribing(
      member,
      { definition, rows, mode: mode === "overwrite" ? mode : "create", ifAbsent: mode === "ignore" },
      run,
    );
  return shared.inTurn(member, async () => {
    const old = shared.relation(member);
    if (mode === "append" && isSelfDescribing(old) && (await exists(old, run))) {
      const options = lowerCaseOptions(definition.options);
      return writeByName(whole, { query, options }, run, definition.partitionBy);
    }
    const uses: Use[] = [];
    const rows = await analyzeIn(query, run, { uses });
    if (!old || isSelfDescribing(old) || mode !== "overwrite") return create(rows);
    if (readsTable(whole, uses)) throw overwritesItself(whole);
    // The rows are computed first, so that a query that fails leaves the old table.
    const kept = await session.keep(rows, signal);
    try {
      await dropStored(old, run);
      await create(kept.relation);
    } finally {
      await kept.release();
    }
  });
}

export function writeToTable(command: CommandOfKind<"writeToTable">, run: Run): Promise<void> {
  const name = fullName(run.session.catalog.target(command.name));
  return changingTable(name, run, () => writeByName(name, command, run));
}
