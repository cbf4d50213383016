import { parse, stringify } from "lossless-json";
import { createBinder } from "../../../evaluator/binder.js";
import { ascending } from "../../../plan/expression.js";
import type { Plan } from "../../../plan/plan.js";
import { batchRows } from "../../../types/batch.js";
import { INTEGER, LONG } from "../../../types/data-type.js";
import type { ChangedRows } from "../../row-level.js";
import type { AddFile } from "../log/actions.js";
import { deletedRows } from "../read/deletion-vectors.js";
import { recordCount } from "../read/skipping.js";
import { fileStatistics } from "../write/statistics.js";
import type { OptimisticTransaction } from "../write/transaction.js";
import { VectorWriter } from "./vector-writer.js";

/** A file in which some rows are updated or deleted. */
export interface TouchedFile {
  /** What `ChangedRows` calls it. */
  readonly id: number;
  readonly file: AddFile;
  readonly records: number;
  /** How many of its rows stay as they are. */
  readonly kept: number;
}

/** How many rows a file holds, counting those that its deletion vector deletes. */
export async function recordsIn(file: AddFile, { log, table }: OptimisticTransaction): Promise<number> {
  const status = { path: log.resolve(file.path), size: file.size, modified: BigInt(file.modificationTime) * 1000n };
  return recordCount(file) ?? (await fileStatistics({ ...status, isFolder: false }, table, log.context.storage)).rows;
}

export async function touchedFiles(
  scanned: readonly AddFile[],
  { countsByFile }: ChangedRows,
  transaction: OptimisticTransaction,
): Promise<TouchedFile[]> {
  const touched: TouchedFile[] = [];
  for (const [id, changed] of [...countsByFile].sort(([a], [b]) => a - b)) {
    const file = scanned[id];
    const records = await recordsIn(file, transaction);
    touched.push({ id, file, records, kept: records - (file.deletionVector?.cardinality ?? 0) - changed });
  }
  return touched;
}

/** The same files, with deletion vectors that hide the changed rows too. */
export async function withRowsHidden(
  touched: readonly TouchedFile[],
  changed: ChangedRows,
  transaction: OptimisticTransaction,
): Promise<AddFile[]> {
  const byId = new Map(touched.map((each) => [each.id, each]));
  const writer = new VectorWriter(transaction);
  const added: AddFile[] = [];
  for await (const [id, positions] of touched.length > 0 ? positionsByFile(changed, transaction) : []) {
    const found = byId.get(id);
    if (!found) continue;
    const { file, records } = found;
    const earlier = file.deletionVector ? await deletedRows(file.deletionVector, transaction.log) : [];
    const deletionVector = await writer.add(earlier.concat(positions).sort((a, b) => a - b));
    // The bounds still hold, but no row may have them any more.
    const stats = stringify({ ...Object(parse(file.stats ?? "{}")), numRecords: records, tightBounds: false });
    added.push({ ...file, dataChange: true, stats, deletionVector });
  }
  await writer.flush();
  return added;
}

/** One file at a time, so that memory does not grow with the statement. */
async function* positionsByFile(
  { plan, file, position }: ChangedRows,
  { log: { context } }: OptimisticTransaction,
): AsyncGenerator<[number, number[]]> {
  const input: Plan = {
    kind: "filter",
    input: plan,
    condition: createBinder(context.settings).call("isnotnull", file),
  };
  const columns = [file, position];
  const sorted: Plan = { kind: "sort", input, keys: columns.map(ascending) };
  let current: [number, number[]] | undefined;
  for await (const batch of context.executor.run({ plan: sorted, columns }, context.run)) {
    for (const [id, row] of batchRows(batch, [INTEGER, LONG])) {
      if (current && current[0] !== id) yield current;
      if (!current || current[0] !== id) current = [Number(id), []];
      current[1].push(Number(row));
    }
  }
  if (current) yield current;
}
