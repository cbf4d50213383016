import type { StoredRelation } from "../analyzer/context.js";
import { unsupported } from "../errors/query-error.js";
import { literal } from "../functions/literal.js";
import { type Column, newColumn } from "../plan/expression.js";
import type { Plan, PlanOfKind, RowSource, ScanPushdown } from "../plan/plan.js";
import { usedColumns } from "../plan/references.js";
import type { FileReadNode } from "../plan/relation-node.js";
import { type Field, INTEGER } from "../types/data-type.js";
import type { Scan, TableProvider } from "./connector.js";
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
export async function tableScan(table: TableProvider, context: ConnectorContext): Promise<StoredRelation> {
  const scan = await table.scan();
  const { visible, metadata, origin, partitions, columns } = scanColumns(table.schema, scan);
  const plan = scanLeaf(table.description, columns, origin, scan, context);
  if (table.refresh) changing.set(plan.source, table);
  return { plan, columns: visible, metadata, partitions };
}

const changing = new WeakMap<RowSource, TableProvider>();

/** The table that a leaf reads, if it can `refresh`. */
export function tableOf(source: RowSource): TableProvider | undefined {
  return changing.get(source);
}

/** `columns` has all the others, in the order of a `ScanRequest`. */
export function scanColumns(schema: readonly Field[], scan: Omit<Scan, "plan">) {
  const columnFor = ({ name, type, nullable, metadata }: Field) => newColumn(name, type, nullable, metadata);
  const visible = schema.map(columnFor);
  const metadata = scan.metadata?.map(columnFor);
  const origin = scan.origin?.map(columnFor);
  const partitions = scan.hasPartitions
    ? { id: newColumn("partition", INTEGER, false), count: scan.partitionCount }
    : undefined;
  const columns = [...visible, ...(metadata ?? []), ...(origin ?? []), ...(partitions ? [partitions.id] : [])];
  return { visible, metadata, origin, partitions, columns };
}

export function scanLeaf(
  description: string,
  columns: readonly Column[],
  origin: readonly Column[] | undefined,
  scan: Scan,
  { executor, run }: ConnectorContext,
): PlanOfKind<"external"> {
  async function planScan(
    { columns: required, conditions, isLimited, limit }: ScanPushdown,
    signal: AbortSignal,
  ): Promise<Plan> {
    const tested = scan.appliesFilters ? conditions.flatMap((condition) => [...usedColumns(condition).keys()]) : [];
    const needed = new Set([...required, ...tested]);
    const used = columns.flatMap(({ id }, i) => (needed.has(id) ? [i] : []));
    const onlyTested = used.filter((i) => !required.has(columns[i].id));
    const input = await scan.plan({ columns, used, onlyTested, filters: conditions, isLimited, limit, signal });
    const definitions = columns
      .filter(({ id }) => !needed.has(id))
      .map((column) => ({ column, expression: literal(null, column.type) }));
    return definitions.length > 0 ? { kind: "compute", input, definitions } : input;
  }
  const source: RowSource = {
    description,
    files: scan.files,
    holdsCredentials: scan.holdsCredentials,
    bytes: scan.bytes,
    revision: scan.revision,
    origin,
    planScan,
    appliesFilters: scan.appliesFilters,
    choosesFilters: scan.choosesFilters,
    async *produce(_inputs, signal) {
      const everything = { columns: new Set(columns.map(({ id }) => id)), conditions: [], isLimited: false };
      yield* executor.run({ plan: await planScan(everything, signal), columns }, { ...run, signal });
    },
  };
  return { kind: "external", columns, inputs: [], source };
}
