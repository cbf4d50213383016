import { unsupported } from "../../../errors/query-error.js";
import type { Relation } from "../../../plan/plan.js";
import type { RowChange } from "../../../plan/row-change.js";
import type { Run } from "../../name-lookup.js";
import { changingTable } from "../catalogs.js";
import { rejectRowChange } from "./plain-files.js";
import { findTarget } from "./target.js";

/** Carries out UPDATE, DELETE or MERGE, and gives the output that the table's format defines. */
export async function changeRows(change: RowChange, run: Run): Promise<Relation> {
  const target = findTarget(change.target, run);
  if (!target) return rejectRowChange(change, run);
  return changingTable(target.name, run, async () => {
    const table = await target.open();
    if (!table?.rowLevel) return rejectRowChange(change, run, target.isPath);
    if (target.isPartial) throw unsupported(`${change.operation} through a view that picks rows or columns`);
    const [{ analyzeRowChange }, { withChangedRows }, { SPARK_RULES }] = await Promise.all([
      import("./analysis.js"),
      import("./changed-rows.js"),
      import("./spark-rules.js"),
    ]);
    const operation = await table.rowLevel(change);
    const rules = { ...SPARK_RULES, ...operation.rules };
    const resolved = await analyzeRowChange(change, { ...target, table, rules }, run);
    return (
      (await operation.fromMetadata(resolved)) ??
      withChangedRows(resolved, operation, rules, run, (changed) => operation.commit(resolved, changed))
    );
  });
}
