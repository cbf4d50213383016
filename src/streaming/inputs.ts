import type { Scan } from "../connectors/connector.js";
import type { ConnectorContext } from "../connectors/context.js";
import { scanLeaf, tableOf } from "../connectors/reads.js";
import type { Offset, StreamSource } from "../connectors/stream.js";
import { type StreamLeaf, streamOf } from "../connectors/stream-reads.js";
import { analysisError, unclassifiedError } from "../errors/query-error.js";
import type { KeptRows } from "../execution/holding.js";
import type { Plan, PlanOfKind } from "../plan/plan.js";
import { subqueriesOf } from "../plan/references.js";
import { inputsOf } from "../plan/traversal.js";
import { structType } from "../types/data-type.js";
import { typeName } from "../types/type-names.js";
import type { PlannedBatch, SourceRange } from "./checkpoint.js";

type Leaf = PlanOfKind<"external">;

/** A stream that a query reads. */
export interface StreamInput extends StreamLeaf {
  readonly leaf: Leaf;
  /** What the checkpoint knows it by: its name, or else its place in the query. */
  readonly key: string;
}

export interface OpenInput extends StreamInput {
  readonly source: StreamSource;
}

/** The operators that read streams and tables, from left to right. */
export function leavesOf(root: Plan): Leaf[] {
  const seen = new Set<Plan>();
  const waiting = [root];
  for (let operator = waiting.pop(); operator; operator = waiting.pop()) {
    if (seen.has(operator)) continue;
    seen.add(operator);
    waiting.push(...[...inputsOf(operator), ...subqueriesOf(operator).map(({ plan }) => plan)].reverse());
  }
  return [...seen].filter((operator): operator is Leaf => operator.kind === "external" && operator.inputs.length === 0);
}

export function streamInputs(root: Plan): StreamInput[] {
  const inputs = leavesOf(root)
    .flatMap((leaf) => {
      const stream = streamOf(leaf.source);
      return stream ? [{ ...stream, leaf }] : [];
    })
    .map((input, place) => ({ ...input, key: input.name ?? String(place) }));
  const repeated = inputs.find(({ key }, i) => inputs.findIndex((other) => other.key === key) < i);
  if (!repeated) return inputs;
  const detail = `Two sources of the query are named ${repeated.key}.`;
  throw analysisError("STREAMING_QUERY_EVOLUTION_ERROR.DUPLICATE_SOURCE_NAMES", detail, { names: `'${repeated.key}'` });
}

/** A logged batch's ranges, in the order of the query's sources, which must be the ones that the batch had. */
export function rangesOf({ sources }: PlannedBatch, inputs: readonly StreamInput[]): SourceRange[] {
  const wanted = inputs.map(({ key, provider: { format } }) => ({ key, format }));
  const found = wanted.flatMap(({ key, format }) => sources.filter((old) => old.key === key && old.format === format));
  if (found.length === wanted.length && found.length === sources.length) return found;
  const [before, now] = [sources, wanted].map((list) => list.map(({ key, format }) => `${key}: ${format}`).join(", "));
  const detail = `The checkpoint is of a query with the sources [${before}], and this one has [${now}].`;
  throw unclassifiedError("SparkException", detail);
}

/** The rows of one source in one batch. They are read when a plan first asks, and once for each choice of columns. */
export class BatchRows {
  /** Known once they have been read. */
  count = 0;
  private readonly kept = new Map<string, Promise<KeptRows>>();

  private constructor(
    private readonly leaf: Leaf,
    private readonly scan: Pick<Scan, "plan"> | undefined,
    private readonly context: ConnectorContext,
  ) {}

  static async between(
    { leaf, source }: OpenInput,
    start: Offset | undefined,
    end: Offset | undefined,
    context: ConnectorContext,
  ): Promise<BatchRows> {
    const isEmpty = end === undefined || end === start;
    return new BatchRows(leaf, isEmpty ? undefined : await source.getBatch(start, end), context);
  }

  /** What takes the place of the source in the query. */
  get plan(): Plan {
    const { leaf, scan, context } = this;
    if (!scan) return { kind: "rows", columns: leaf.columns, rows: [], isHeld: true };
    // No filter is pushed down, since the count is of all the rows that came.
    const plan: Scan["plan"] = async ({ columns, used }) => {
      const { signal } = context.run;
      const read = async (): Promise<KeptRows> => {
        const whole = await scan.plan({ columns, used, filters: [], isLimited: false, signal });
        const relation = { plan: whole, columns: used.map((place) => columns[place]) };
        if (rowCount(whole) !== undefined) return { relation, release: async () => {} };
        return context.executor.keep(relation, context.run);
      };
      const rows = this.kept.get(used.join()) ?? read();
      this.kept.set(used.join(), rows);
      const { relation } = await rows;
      this.count = rowCount(relation.plan) ?? 0;
      return relation.plan;
    };
    return scanLeaf(leaf.source.description, leaf.columns, leaf.source.origin, { plan }, context);
  }

  async release(): Promise<void> {
    for (const rows of this.kept.values()) await (await rows.catch(() => undefined))?.release();
  }
}

function rowCount(plan: Plan): number | undefined {
  if (plan.kind === "compute") return rowCount(plan.input);
  return plan.kind === "rows" ? plan.rows.length : plan.kind === "scan" ? plan.scan.rows : undefined;
}

/** A new leaf for each table that every batch sees the latest of. Files that are read by path stay as they were listed. */
export async function refreshedTables(leaves: readonly Leaf[], context: ConnectorContext): Promise<[Plan, Plan][]> {
  const refreshed: [Plan, Plan][] = [];
  for (const leaf of leaves) {
    const first = tableOf(leaf.source);
    const table = await first?.refresh?.(context);
    if (!first || !table) continue;
    const [before, now] = [first, table].map(({ schema }) => typeName(structType(schema)));
    if (before !== now) {
      const detail = `The columns of ${table.description} have changed from ${before} to ${now}. Start the query again.`;
      throw unclassifiedError("AnalysisException", detail);
    }
    refreshed.push([leaf, scanLeaf(table.description, leaf.columns, leaf.source.origin, await table.scan(), context)]);
  }
  return refreshed;
}
