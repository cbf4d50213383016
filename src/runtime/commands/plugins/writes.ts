import type { Name } from "../../../catalog/entries.js";
import type { FieldMatching } from "../../../catalog/store-assignment.js";
import type { TableProvider, WriteInfo } from "../../../connectors/connector.js";
import { indexOfName } from "../../../connectors/files/column-names.js";
import { planWrite, runWrite } from "../../../connectors/writes.js";
import { analysisError, unsupported } from "../../../errors/query-error.js";
import { literal } from "../../../functions/literal.js";
import type { CommandOfKind } from "../../../plan/command.js";
import type { Relation } from "../../../plan/plan.js";
import type { WritePlan } from "../../../plan/write.js";
import { quoteName } from "../../../types/type-names.js";
import type { Run } from "../../name-lookup.js";
import { changingTable } from "../catalogs.js";
import { columnsNamed, requireCount, storedRows } from "../inserts.js";
import { insertedRows } from "../open-schema-writes.js";
import { readOnly, requireTable, writeTarget } from "./tables.js";

export async function planPluginInsert(command: CommandOfKind<"insert">, name: Name, run: Run): Promise<WritePlan> {
  const { settings } = run.session;
  const { overwrite, columns, partition = [] } = command;
  const table = await requireTable(name, { ...command.writerOptions, ...command.options }, run);
  if (command.evolvesSchema) throw unsupported(`WITH SCHEMA EVOLUTION on ${table.description}`);
  const staticName = partition.find((each) => each.value && indexOfName(columns ?? [], each.name, settings) >= 0)?.name;
  if (staticName !== undefined) {
    const detail = `${quoteName(staticName)} has a value in PARTITION, and is in the list of columns too.`;
    throw analysisError("STATIC_PARTITION_COLUMN_IN_INSERT_COLUMN_LIST", detail, { staticName });
  }
  const { rows, inPartition } = await insertedRows(command, writeTarget(name, table), run);
  const mode = settings.overrides["spark.sql.sources.partitionOverwriteMode"];
  const isDynamic = overwrite && !command.replaceWhere && mode?.toUpperCase() === "DYNAMIC";
  const replaceWhere = command.replaceWhere ?? (overwrite && !isDynamic ? inPartition : undefined);
  const info = { mode: overwrite ? "overwrite" : "append", replaceWhere, isDynamic } as const;
  return planMatched(rows, { name, table }, command.byName ? "name" : columns ? "columnList" : "position", info, run);
}

export function writeToTable({ name, query, options, overwrites }: CommandOfKind<"writeToTable">, run: Run) {
  return changingTable(name, run, async () => {
    const table = await requireTable(name, options, run);
    const isDynamic = overwrites === "partitions";
    const replaceWhere = isDynamic ? undefined : overwrites;
    const rows = await run.session.analyze(query, run.signal);
    const info = { mode: overwrites ? "overwrite" : "append", replaceWhere, isDynamic } as const;
    await runWrite(planMatched(rows, { name, table }, "name", info, run));
  });
}

/** Matches rows with a table's columns and casts them, unless the table does that itself. */
export function planMatched(
  data: Relation,
  { name, table }: { readonly name: Name; readonly table: TableProvider },
  matching: FieldMatching,
  info: WriteInfo,
  { session: { settings } }: Run,
): WritePlan {
  if (!table.write) throw readOnly(name);
  if (table.acceptsAnySchema)
    return planWrite(data, table, { ...info, matching: matching === "position" ? matching : "name" });
  const target = writeTarget(name, table);
  const given = data.columns.map(({ display }) => display);
  if (matching === "position") requireCount(target, target.columns, given);
  const places = matching === "position" ? target.columns : columnsNamed(target, target.columns, given, settings);
  const sources = target.columns.map((column) => {
    const source = data.columns[places.indexOf(column)];
    if (source || column.nullable) return source ?? literal(null, column.type);
    const parameters = { tableName: quoteName(name), colName: quoteName(column.name) };
    const detail = `${parameters.tableName} needs a value for ${parameters.colName}, which is NOT NULL.`;
    throw analysisError("INCOMPATIBLE_DATA_FOR_TABLE.CANNOT_FIND_DATA", detail, parameters);
  });
  return planWrite(storedRows(target, data, sources, matching, settings), table, info);
}
