import type { Plan, Relation, RowSource } from "../plan/plan.js";
import { allOperators } from "../plan/references.js";
import { replaceOperators } from "../plan/rewriting.js";
import { statisticsOf } from "../plan/statistics.js";

/** What one scan has read. */
export interface ScanMetrics {
  readonly name: string;
  rows?: number;
  readonly files?: number;
}

/** Adds an entry to `metrics` for each scan, and gives a relation that fills them in as it runs. */
export function withMetrics(relation: Relation, metrics: ScanMetrics[]): Relation {
  const counting = new Map<Plan, Plan>();
  for (const operator of allOperators(relation.plan, { subqueries: true })) {
    if (operator.kind === "rows" || operator.kind === "range") {
      metrics.push({ name: operator.kind === "rows" ? "LocalTableScan" : "Range", rows: statisticsOf(operator).rows });
    } else if (operator.kind === "scan") {
      const { description, rows, reportedRows, files } = operator.scan;
      metrics.push({ name: `Scan ${description}`, rows: rows ?? reportedRows, files: files?.length });
    } else if (operator.kind === "external" && operator.inputs.length === 0) {
      const { source } = operator;
      const own = { name: `Scan ${source.description}`, rows: 0, files: source.files?.length };
      const produce: RowSource["produce"] = async function* (inputs, signal) {
        for await (const batch of source.produce(inputs, signal)) {
          own.rows += batch.length;
          yield batch;
        }
      };
      metrics.push(own);
      counting.set(operator, { ...operator, source: { ...source, produce } });
    }
  }
  return replaceOperators(relation, counting);
}
