import type { StoredRelation } from "../analyzer/context.js";
import { unsupported } from "../errors/query-error.js";
import { literal } from "../functions/literal.js";
import { newColumn } from "../plan/expression.js";
import type { Plan, RowSource, ScanPushdown } from "../plan/plan.js";
import { usedColumns } from "../plan/references.js";
import type { FileReadNode } from "../plan/relation-node.js";
import { type Field, INTEGER } from "../types/data-type.js";
import type { TableProvider } from "./connector.js";
import { type ConnectorContext, withOptions } from "./context.js";
import { loadConnector, sourceName } from "./registry.js";

export async function openSource(node: FileReadNode, context: ConnectorContext): Promise<TableProvider> {
  const name = sourceName(node.format, context.settings);
  const connector = await loadConnector(name, context);
  if (!connector.load) throw unsupported(`reading from the ${name} data source`);
  return connector.load(node, withOptions(context, node.options));
}

export async function readSource(node: FileReadNode, context: ConnectorContext): Promise<StoredRelation> {
  return tableScan(await openSource(node, context), context);
}

/** A table's rows as a leaf of a plan. No data is read until a query runs and says which columns and rows it needs. */
export async function tableScan(table: TableProvider, { executor, run }: ConnectorContext): Promise<StoredRelation> {
  const scan = await table.scan();
  const columnFor = ({ name, type, nullable, metadata }: Field) => newColumn(name, type, nullable, metadata);
  const visible = table.schema.map(columnFor);
  const metadata = scan.metadata && columnFor(scan.metadata);
  const origin = scan.origin?.map(columnFor);
  const partitions = scan.hasPartitions ? { id: newColumn("partition", INTEGER, false) } : undefined;
  const columns = [
    ...visible,
    ...(metadata ? [metadata] : []),
    ...(origin ?? []),
    ...(partitions ? [partitions.id] : []),
  ];

  async function planScan(
    { columns: required, conditions, isLimited }: ScanPushdown,
    signal: AbortSignal,
  ): Promise<Plan> {
    const tested = scan.appliesFilters ? conditions.flatMap((condition) => [...usedColumns(condition).keys()]) : [];
    const needed = new Set([...required, ...tested]);
    const used = columns.flatMap(({ id }, i) => (needed.has(id) ? [i] : []));
    const input = await scan.plan({ columns, used, filters: conditions, isLimited, signal });
    const definitions = columns
      .filter(({ id }) => !needed.has(id))
      .map((column) => ({ column, expression: literal(null, column.type) }));
    return definitions.length > 0 ? { kind: "compute", input, definitions } : input;
  }
  const source: RowSource = {
    description: table.description,
    files: scan.files,
    bytes: scan.bytes,
    origin,
    planScan,
    appliesFilters: scan.appliesFilters,
    async *produce(_inputs, signal) {
      const everything = { columns: new Set(columns.map(({ id }) => id)), conditions: [], isLimited: false };
      yield* executor.run({ plan: await planScan(everything, signal), columns }, { ...run, signal });
    },
  };
  return { plan: { kind: "external", columns, inputs: [], source }, columns: visible, metadata, partitions };
}
