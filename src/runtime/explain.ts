import { clockAtNow } from "../evaluator/implementation.js";
import { planScans } from "../execution/scans.js";
import { optimize } from "../optimizer/optimizer.js";
import type { ExplainMode } from "../plan/command.js";
import type { RelationNode } from "../plan/relation-node.js";
import { isStreaming } from "../plan/streams.js";
import { typeName } from "../types/type-names.js";
import { parsedPlanText, planText } from "./plan-text.js";
import type { Session } from "./session.js";

/** What `explain` prints, under Spark's headings. No rows are read, and no cache is filled. */
export async function explainText(
  query: RelationNode,
  mode: ExplainMode,
  session: Session,
  signal: AbortSignal,
): Promise<string> {
  const analyzed = await session.analyze(query, signal);
  const optimized = optimize(analyzed, { clock: clockAtNow() });
  const sections: [heading: string, text: string][] = [];
  if (mode === "extended") {
    const schema = analyzed.columns.map(({ display, type }) => `${display}: ${typeName(type)}`).join(", ");
    sections.push(["Parsed Logical Plan", parsedPlanText(query)]);
    sections.push(["Analyzed Logical Plan", `${schema}\n${planText(analyzed)}`]);
  }
  if (mode === "extended" || mode === "cost")
    sections.push(["Optimized Logical Plan", planText(optimized, { statistics: mode === "cost" })]);
  const physical = await planScans(optimized, clockAtNow(), signal, ({ choosesFilters }) => choosesFilters === true);
  sections.push(["Physical Plan", planText(physical)]);
  if ((mode === "extended" || mode === "codegen") && !isStreaming(analyzed.plan)) {
    const statements = await session.runtime.executor.engineSql(optimized, signal);
    sections.push(["DuckDB SQL", statements.join(";\n")]);
  }
  return sections.map(([heading, text]) => `== ${heading} ==\n${text}\n`).join("\n");
}
