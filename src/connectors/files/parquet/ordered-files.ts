// DuckDB keeps the order of rows when it writes one file, but not when it splits them among several. So where the order
// matters, the rows are sorted by their keys and stored, and each file is written from its stretch of them.
import { aggregated } from "../../../analyzer/plan-builder.js";
import { createBinder } from "../../../evaluator/binder.js";
import { literal } from "../../../functions/literal.js";
import { ascending, type Column } from "../../../plan/expression.js";
import type { EngineScan, Plan } from "../../../plan/plan.js";
import { mapConcurrently } from "../../../storage/concurrency.js";
import { CORES } from "../../../types/cores.js";
import { INTEGER } from "../../../types/data-type.js";
import type { FileContext } from "../context.js";
import type { FileWriter, WriteRequest } from "../format.js";

/** So many rows reach DuckDB's writer in one chunk, and then even a split keeps their order. */
const CHUNK_ROWS = 2048;

interface Stretch {
  readonly keys: readonly string[];
  readonly offset: number;
  readonly count: number;
}

/** `width` is the number of columns that go into the files. `write` is never asked to keep an order or a limit. */
export async function writeInOrder(
  { relation, keepsOrder, maxRowsPerFile, ...request }: WriteRequest,
  width: number,
  write: FileWriter["write"],
  context: FileContext,
): Promise<void> {
  const [columns, keys] = [relation.columns.slice(0, width), relation.columns.slice(width)];
  const isSplitInOrder = keys.length > 0 && (keepsOrder || isSorted(relation.plan));
  if (!isSplitInOrder && maxRowsPerFile === undefined) return write({ ...request, relation });
  const kept = await context.executor.keep({ ...relation, plan: sortedBy(relation.plan, keys) }, context.run);
  try {
    const { plan } = kept.relation;
    if (plan.kind === "rows" && plan.rows.length <= CHUNK_ROWS && maxRowsPerFile === undefined)
      return await write({ ...request, relation: kept.relation });
    const writeFile = (stretch: Stretch) =>
      write({
        relation: { plan: rowsOf(stretch, plan), columns },
        scratch: request.scratch,
        newFile: () => request.newFile(stretch.keys),
      });
    await mapConcurrently(await stretchesOf(plan, keys, context, maxRowsPerFile), writeFile, CORES);
  } finally {
    await kept.release();
  }
}

function isSorted(root: Plan): boolean {
  let plan = root;
  while (plan.kind === "view" || ("input" in plan && plan.kind !== "sort" && plan.kind !== "aggregate"))
    plan = plan.kind === "view" ? plan.relation.plan : plan.input;
  return plan.kind === "sort" && plan.keys.length > 0;
}

function sortedBy(input: Plan, keys: readonly Column[]): Plan {
  return keys.length > 0 ? { kind: "sort", input, keys: keys.map(ascending) } : input;
}

async function stretchesOf(
  rows: Plan,
  keys: readonly Column[],
  { executor, run, settings }: FileContext,
  mostRows = Number.POSITIVE_INFINITY,
): Promise<Stretch[]> {
  const { plan, columns } = aggregated(rows, keys, [createBinder(settings).call("count", literal(1, INTEGER))]);
  const stretches: Stretch[] = [];
  let offset = 0;
  for (const group of await executor.collect({ plan: sortedBy(plan, columns.slice(0, -1)), columns }, run)) {
    const texts = group.slice(0, -1).map((text) => String(text ?? ""));
    for (const end = offset + Number(group.at(-1)); offset < end; offset = Math.min(offset + mostRows, end))
      stretches.push({ keys: texts, offset, count: Math.min(mostRows, end - offset) });
  }
  return stretches;
}

/** A limit would read all the rows before its offset, for every file. */
function rowsOf({ offset, count }: Stretch, plan: Plan): Plan {
  if (plan.kind === "rows" && Array.isArray(plan.rows))
    return { ...plan, rows: plan.rows.slice(offset, offset + count) };
  if (plan.kind !== "scan") return { kind: "limit", input: plan, offset, count };
  const lower: EngineScan["lower"] = (text) => {
    const table = plan.scan.lower(text, true);
    const range = `${table.position} BETWEEN ${offset} AND ${offset + count - 1}`;
    return { from: `(FROM ${table.from} WHERE ${range})`, columns: table.columns };
  };
  return { ...plan, scan: { ...plan.scan, rows: count, lower } };
}
