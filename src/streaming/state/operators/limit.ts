import type { Relation } from "../../../plan/plan.js";
import { field, INTEGER } from "../../../types/data-type.js";
import { StateTable } from "../state-table.js";
import type { StatefulOperator } from "./operator.js";

/** The first rows of the whole stream. Its state is how many it has given. */
export function globalLimit({ plan, columns }: Relation, count: number): StatefulOperator {
  const table = new StateTable({ keys: [], values: [field("count", INTEGER)] });
  const limited: Relation = { plan: { kind: "limit", input: plan, offset: 0, count }, columns };
  return {
    name: "globalLimit",
    columns,
    tables: [table],
    async process(batch) {
      const given = Number(table.get([])?.[0] ?? 0);
      const rows = (await batch.collect(limited)).slice(0, Math.max(count - given, 0));
      if (rows.length === 0) return rows;
      table.put([given + rows.length]);
      batch.counts.updated++;
      return rows;
    },
  };
}
