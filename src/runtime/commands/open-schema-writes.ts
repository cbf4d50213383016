// Writes to a table that `acceptsAnySchema`. The rows reach it as the statement gives them, and it matches their columns.
import { defined } from "../../analyzer/plan-builder.js";
import type { Name, WriteTarget } from "../../catalog/entries.js";
import { tableNotFound } from "../../catalog/errors.js";
import type { TableProvider } from "../../connectors/connector.js";
import { indexOfName } from "../../connectors/files/column-names.js";
import { planWrite, runWrite } from "../../connectors/writes.js";
import { analysisError, unclassifiedError } from "../../errors/query-error.js";
import { withoutLengths } from "../../functions/cast/cast-to.js";
import type { CommandOfKind } from "../../plan/command.js";
import type { ColumnDefinition } from "../../plan/command-parts.js";
import type { ExpressionNode } from "../../plan/expression-node.js";
import type { Definition } from "../../plan/plan.js";
import type { WritePlan } from "../../plan/write.js";
import { quoteName } from "../../types/type-names.js";
import { analyzeIn } from "../analysis-context.js";
import type { Run, Use } from "../name-lookup.js";
import { loadTable } from "./catalogs.js";
import { evaluate } from "./constants.js";
import { analyzeWithDefaults, defaultOf } from "./defaults.js";
import { listedColumns, readsTable, requireColumn, requireCount } from "./inserts.js";

type Insert = CommandOfKind<"insert">;

interface StaticValue {
  readonly column: ColumnDefinition;
  readonly value: ExpressionNode;
}

/** An INSERT's rows, named by its list of columns and with its static values, and the filter that those values make. */
export async function insertedRows(command: Insert, table: WriteTarget, run: Run) {
  const { settings } = run.session;
  const fixed = staticValues(command, table, run);
  const listed = command.columns && listedColumns(table, command.columns, settings);
  const open = listed ?? table.columns.filter((column) => !fixed.some((each) => each.column === column));
  const uses: Use[] = [];
  const data = await analyzeWithDefaults(command.query, (i) => open[i] && defaultOf(open[i], settings), run, { uses });
  if (listed)
    requireCount(
      table,
      listed,
      data.columns.map(({ display }) => display),
    );
  const definitions: Definition[] = data.columns.map((column, i) =>
    defined(listed?.[i].name ?? column.display, column, column.metadata),
  );
  for (const { column, value } of fixed)
    definitions.splice(table.columns.indexOf(column), 0, defined(column.name, await evaluate(value, run)));
  const rows = {
    ...data,
    plan: { kind: "compute", input: data.plan, definitions },
    columns: definitions.map(({ column }) => column),
  } as const;
  const inPartition = fixed.length > 0 ? { node: allEqual(fixed) } : undefined;
  return { rows, uses, inPartition, isWholePartition: fixed.length === table.partitionBy.length };
}

export async function planOpenInsert(
  command: Insert,
  table: WriteTarget,
  provider: TableProvider,
  run: Run,
): Promise<WritePlan> {
  const { rows, uses, inPartition, isWholePartition } = await insertedRows(command, table, run);
  const mode = run.session.settings.overrides["spark.sql.sources.partitionOverwriteMode"];
  const isDynamic = mode?.toUpperCase() === "DYNAMIC" && !isWholePartition;
  return planWrite(rows, provider, {
    mode: command.overwrite ? "overwrite" : "append",
    matching: command.byName || command.columns ? "name" : "position",
    replaceWhere: command.replaceWhere ?? (command.overwrite && !isDynamic ? inPartition : undefined),
    readsTarget: readsTable(table.name, uses),
  });
}

/** The columns that a PARTITION clause gives values to, in the table's order. */
function staticValues(
  { partition = [], ifPartitionAbsent }: Insert,
  table: WriteTarget,
  { session: { settings } }: Run,
): StaticValue[] {
  if (ifPartitionAbsent) {
    const tableName = quoteName(table.name);
    throw analysisError(
      "UNSUPPORTED_FEATURE.INSERT_PARTITION_SPEC_IF_NOT_EXISTS",
      `${tableName} takes no IF NOT EXISTS.`,
      { tableName },
    );
  }
  const values = partition.flatMap(({ name, value }) => {
    if (indexOfName(table.partitionBy, name, settings) < 0) {
      const columnName = quoteName(name);
      throw analysisError("NON_PARTITION_COLUMN", `${columnName} is not a partition column.`, { columnName });
    }
    const column = requireColumn(table, name, settings);
    return value ? [{ column, value: { kind: "cast", child: value, type: withoutLengths(column.type) } as const }] : [];
  });
  return values.sort((a, b) => table.columns.indexOf(a.column) - table.columns.indexOf(b.column));
}

function allEqual(values: readonly StaticValue[]): ExpressionNode {
  const call = (name: string, ...args: ExpressionNode[]): ExpressionNode => ({ kind: "call", name: [name], args });
  return values
    .map(({ column, value }) => call("<=>", { kind: "attribute", path: [column.name] }, value))
    .reduce((left, right) => call("and", left, right));
}

/** `writeTo()`, and `saveAsTable` in the mode `append`, which may say how the table is partitioned. */
export async function writeByName(
  whole: Name,
  { query, options, overwrites }: Omit<CommandOfKind<"writeToTable">, "kind" | "name">,
  run: Run,
  partitionBy: Name = [],
): Promise<void> {
  const dynamic = overwrites === "partitions" && { partitionoverwritemode: "dynamic" };
  const provider = await loadTable(whole, { ...options, ...dynamic }, run);
  if (!provider) throw tableNotFound(whole, run.session.catalog.searchPath());
  if (!provider.acceptsAnySchema) {
    const identifier = quoteName(whole);
    const detail = `writeTo() cannot add to ${identifier}, which is a table of plain files. Use write.insertInto().`;
    throw analysisError("_LEGACY_ERROR_TEMP_1012", detail, { identifier });
  }
  if (partitionBy.length > 0 && partitionBy.join() !== provider.partitionBy.join())
    throw unclassifiedError(
      "IllegalArgumentException",
      `The table is partitioned by [${provider.partitionBy}], not by [${partitionBy}].`,
    );
  const uses: Use[] = [];
  const rows = await analyzeIn(query, run, { uses });
  const replaceWhere = overwrites === "partitions" ? undefined : overwrites;
  await runWrite(
    planWrite(rows, provider, {
      mode: overwrites ? "overwrite" : "append",
      replaceWhere,
      readsTarget: readsTable(whole, uses),
    }),
  );
}
