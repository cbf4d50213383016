import type { Database, Job } from "../engine/database.js";
import type { EngineScan, Plan, Relation } from "../plan/plan.js";
import { allOperators } from "../plan/references.js";
import { replaceOperators } from "../plan/rewriting.js";

/** The statements that the engine would run: the query's, then one for each input of an external operator. */
export function engineStatements(root: Relation, database: Database, job: Job): string[] {
  const externals = [...allOperators(root.plan, { subqueries: true })].filter(
    (operator) => operator.kind === "external",
  );
  const tables = new Map<Plan, Plan>();
  for (const external of externals) {
    const { columns, source } = external;
    const lower: EngineScan["lower"] = (text) => ({
      from: text.identifier(`rows of ${source.description}`),
      columns: columns.map((_, i) => `v${i}`),
      position: "rowid",
    });
    const scan = { description: source.description, bytes: Number.POSITIVE_INFINITY, lower };
    tables.set(external, { kind: "scan", columns, scan });
  }
  const relations = [root, ...externals.flatMap(({ inputs }) => inputs)];
  return relations.map((relation) => database.sqlOf(replaceOperators(relation, tables), job));
}
