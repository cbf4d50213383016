import type { Relation } from "../../../plan/plan.js";
import { tableScan } from "../../reads.js";
import { type AddFile, removalOf } from "../log/actions.js";
import type { Snapshot } from "../log/snapshot.js";
import { scanFiles } from "../read/scan.js";
import { liveRows, totalBytes } from "../write/totals.js";
import type { Operation, OptimisticTransaction } from "../write/transaction.js";
import { type Bin, grouped, maxFileSize, partitionKey } from "./bins.js";

export interface Rewrite extends Pick<Operation, "name" | "parameters"> {
  readonly bins: readonly Bin[];
  /** Puts rows in a new order. A large bin then becomes several files. */
  arrange?(rows: Relation): Promise<Relation>;
  /** What the log is to say of each new file, besides the usual. */
  readonly notes?: Pick<AddFile, "tags"> & { readonly clusteringProvider: string };
}

/** Moves the rows of each bin into new files, in one commit that changes no data. Gives the new files. */
export async function rewrite(
  transaction: OptimisticTransaction,
  snapshot: Snapshot,
  { bins, arrange, notes, ...operation }: Rewrite,
): Promise<AddFile[]> {
  const { log } = transaction;
  const old = bins.flat();
  if (old.length === 0) return [];
  transaction.noteRead(old);
  const fileCount = (bin: Bin) => (arrange ? Math.max(1, Math.floor(totalBytes(bin) / maxFileSize(log))) : 1);
  const written: AddFile[][] = [];
  try {
    // A write splits its rows by partition, so one query serves a bin of each.
    const whole = bins.filter((bin) => fileCount(bin) === 1);
    const passes = rounds(whole).map((files) => ({ files, count: 1 }));
    for (const bin of bins) if (fileCount(bin) > 1) passes.push({ files: bin, count: fileCount(bin) });
    for (const { files, count } of passes) {
      const table = { description: "Delta files", schema: snapshot.visibleSchema, partitionBy: [] };
      const rows = await tableScan({ ...table, scan: async () => scanFiles(files, snapshot, log) }, log.context);
      const options = count > 1 ? { maxrecordsperfile: String(Math.ceil(liveRows(files) / count)) } : {};
      const { plan, columns } = arrange ? await arrange(rows) : rows;
      written.push(await transaction.writeFiles({ plan, columns }, { options, keepsOrder: !!arrange }));
    }
  } catch (error) {
    await transaction.abort();
    throw error;
  }
  const add = written.flat().map((file) => ({ ...file, ...notes, dataChange: false }));
  const remove = old.map((file) => removalOf(file, false));
  await transaction.commit({ add, remove }, { ...operation, metrics: metricsOf(add, old) });
  return add;
}

/** The files of each partition's first bin, then those of each one's second, and so on. */
function rounds(bins: readonly Bin[]): Bin[] {
  const numbered = grouped(bins, ([file]) => partitionKey(file)).flatMap((own) => [...own.entries()]);
  return grouped(numbered, ([round]) => String(round)).map((round) => round.flatMap(([, bin]) => bin));
}

function metricsOf(added: readonly AddFile[], removed: readonly AddFile[]) {
  const sizes = added.map(({ size }) => size).sort((a, b) => a - b);
  const quartile = (n: number) => sizes[Math.min(Math.floor((sizes.length * n) / 4), sizes.length - 1)];
  return {
    numRemovedFiles: removed.length,
    numRemovedBytes: totalBytes(removed),
    numDeletionVectorsRemoved: removed.filter(({ deletionVector }) => deletionVector).length,
    numAddedFiles: added.length,
    numAddedBytes: totalBytes(added),
    minFileSize: quartile(0),
    p25FileSize: quartile(1),
    p50FileSize: quartile(2),
    p75FileSize: quartile(3),
    maxFileSize: quartile(4),
  };
}
