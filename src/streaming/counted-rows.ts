import { copyOf } from "../analyzer/names/scope.js";
import type { Relation, RowSource } from "../plan/plan.js";

/** The same rows. Their number so far is told as they pass. */
export function counted(rows: Relation, tell: (count: number) => void): Relation {
  const source: RowSource = {
    description: "the rows of a micro-batch",
    async *produce([batches]) {
      let count = 0;
      for await (const batch of batches) {
        count += batch.length;
        tell(count);
        yield batch;
      }
    },
  };
  const { partitions } = rows;
  const columns = [...rows.columns, ...(partitions ? [partitions.id] : [])];
  const copies = columns.map(copyOf);
  return {
    plan: { kind: "external", columns: copies, inputs: [{ plan: rows.plan, columns }], source },
    columns: copies.slice(0, rows.columns.length),
    partitions: partitions && { ...partitions, id: copies[rows.columns.length] },
  };
}
