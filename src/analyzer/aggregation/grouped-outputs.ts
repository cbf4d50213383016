import { analysisError } from "../../errors/query-error.js";
import type { Expression } from "../../plan/expression.js";
import type { ExpressionNode } from "../../plan/expression-node.js";
import { fingerprint } from "../../plan/fingerprint.js";
import { usedColumns } from "../../plan/references.js";
import { children } from "../../plan/traversal.js";
import type { Environment } from "../environment.js";
import { checkCondition, windowInClause } from "../expressions/placement.js";
import { resolveAbove, resolveOverGroups } from "../names/later-clauses.js";
import { unresolvedColumn } from "../names/names.js";
import { columnsOf, type Scope } from "../names/scope.js";
import type { PlanBuilder } from "../plan-builder.js";
import { addOutputs } from "../projection/select.js";
import type { Output } from "../projection/select-list.js";
import { forbidOuterColumns, hasCorrelatedValue, unsupportedSubquery } from "../subqueries/correlation.js";
import { hasWindow } from "./aggregate-calls.js";
import { type Grouping, ungroupedSubquery } from "./grouping.js";

const isGenerator = ({ kind }: Output) => kind === "generated";

/** Rewrites a select list in terms of the keys and aggregates that the aggregation outputs. */
export function groupedOutputs(written: readonly Output[], grouping: Grouping, { outer }: Environment): Output[] {
  checkGenerators(written, grouping);
  const outputs = written.map((output) => overGroups(output, grouping));
  const expressions = outputs.map(({ expression }) => expression);
  const correlated = expressions.find(hasCorrelatedValue);
  if (correlated) throw ungroupedSubquery(correlated);
  for (const { column, expression } of grouping.plan.keys) {
    if (!hasCorrelatedValue(expression) || expressions.some((own) => usedColumns(own).has(column.id))) continue;
    const detail = "A correlated subquery that is a key of GROUP BY must be selected too.";
    throw unsupportedSubquery("MUST_AGGREGATE_CORRELATED_SCALAR_SUBQUERY", detail);
  }
  forbidOuterColumns(expressions, outer?.used);
  return outputs;
}

export function overGroups(output: Output, grouping: Grouping): Output {
  const expression = grouping.rewrite(output.expression);
  if (output.kind === "generated") return { ...output, expression };
  const [attribute] = output.attributes;
  const id = output.kind === "kept" && expression.kind === "column" ? expression.id : attribute.column.id;
  const column = { ...attribute.column, id, nullable: expression.nullable };
  return { ...output, expression, attributes: [{ ...attribute, column }] };
}

/** Beside aggregates there can be one generator, and it runs last, so no entry can use its columns. */
function checkGenerators(outputs: readonly Output[], grouping: Grouping): void {
  const generators = outputs.filter(isGenerator);
  if (generators.length > 1) {
    const parameters = {
      num: String(generators.length),
      generators: generators.map(({ expression }) => `"${expression.display}"`).join(", "),
    };
    throw analysisError(
      "UNSUPPORTED_GENERATOR.MULTI_GENERATOR",
      "Only one generator can stand beside aggregates.",
      parameters,
    );
  }
  const used = columnsOf(generators.at(0)?.attributes ?? []).find(({ id }) =>
    outputs.some(({ expression }) => usedColumns(expression).has(id)),
  );
  if (used) throw unresolvedColumn([used.display], grouping.input.attributes);
}

/** Adds the select list and HAVING to the plan. The resulting scope says whether ORDER BY may still add aggregates. */
export function addGroupedOutputs(
  outputs: readonly Output[],
  having: ExpressionNode | undefined,
  selected: Scope,
  grouping: Grouping,
  builder: PlanBuilder,
  env: Environment,
): Scope {
  const sealed = { ...selected, isSealed: true };
  if (outputs.some(isGenerator)) {
    addOutputs(
      outputs.filter((output) => !isGenerator(output)),
      builder,
    );
    addOutputs(outputs.filter(isGenerator), builder);
    if (having) builder.filter(checkCondition(resolveAbove(having, sealed, env), "HAVING"));
    return sealed;
  }
  if (!having) {
    addOutputs(outputs, builder);
    return selected;
  }
  const condition = checkCondition(resolveOverGroups(having, selected, grouping, "input", env), "HAVING");
  addAround(condition, outputs, builder);
  return needsUnselected(condition, outputs, grouping) ? sealed : selected;
}

/** HAVING comes before windows, and after the entries that it may name. */
function addAround(condition: Expression, outputs: readonly Output[], builder: PlanBuilder): void {
  const lateIds = new Set<number>();
  const usesLate = (expression: Expression) => [...usedColumns(expression).keys()].some((id) => lateIds.has(id));
  const isLate = ({ expression }: Output) => hasWindow(expression) || usesLate(expression);
  for (const output of outputs) if (isLate(output)) lateIds.add(output.attributes[0].column.id);
  if (usesLate(condition)) throw windowInClause("HAVING");
  addOutputs(
    outputs.filter((output) => !isLate(output)),
    builder,
  );
  builder.filter(condition);
  addOutputs(outputs.filter(isLate), builder);
}

/**
 * Whether HAVING uses a key or an aggregate that is not selected. Spark then computes it and drops it again in a
 * Project, through which ORDER BY cannot add aggregates.
 */
function needsUnselected(condition: Expression, outputs: readonly Output[], grouping: Grouping): boolean {
  const selected = new Set(outputs.map(({ expression }) => fingerprint(expression)));
  const isMissing = (part: Expression): boolean =>
    !selected.has(fingerprint(part)) &&
    (part.kind === "column" ? grouping.defines(part) : children(part).some(isMissing));
  return isMissing(condition);
}
