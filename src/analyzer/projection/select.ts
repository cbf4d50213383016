import { analysisError, parseError } from "../../errors/query-error.js";
import type { Expression } from "../../plan/expression.js";
import type { ExpressionNode } from "../../plan/expression-node.js";
import type { NodeOfKind } from "../../plan/relation-node.js";
import { isEnabled } from "../../types/settings.js";
import { hasAggregate, hasWindow, isAggregate } from "../aggregation/aggregate-calls.js";
import { ordinalOf, resolveGroupBy } from "../aggregation/group-by.js";
import { addGroupedOutputs, groupedOutputs } from "../aggregation/grouped-outputs.js";
import { Grouping } from "../aggregation/grouping.js";
import type { Environment } from "../environment.js";
import { resolveExpression } from "../expressions/expressions.js";
import { generatorKind, outermost, requireBoolean } from "../expressions/placement.js";
import { findColumn } from "../names/dataframe-columns.js";
import { withFields } from "../names/names.js";
import { columnsOf, type Scope, withAttributes } from "../names/scope.js";
import { type Site, siteOf } from "../names/site.js";
import { analyzeFilter, deduplicated } from "../operators/row-operators.js";
import { PlanBuilder } from "../plan-builder.js";
import { withTimeWindow } from "../windows/time-windows.js";
import { type Output, resolveSelectList } from "./select-list.js";

type Block = Omit<NodeOfKind<"select">, "kind" | "input">;

/**
 * Analyses a SELECT with its GROUP BY, HAVING, QUALIFY and DISTINCT, or a DataFrame's `select` or `groupBy().agg()`.
 */
export function analyzeBlock(block: Block, source: Scope, outer: Environment): Scope {
  const { groupBy, items } = block;
  if (block.having && !groupBy && isEnabled(outer.settings, "spark.sql.legacy.parser.havingWithoutGroupByAsWhere")) {
    return analyzeFilter(
      { condition: block.having },
      analyzeBlock({ ...block, having: undefined }, source, outer),
      outer,
    );
  }
  const keysOf = (rows: Scope, where: Environment) =>
    groupBy ? resolveGroupBy(groupBy, items, siteOf(rows, where)).grouping.plan.keys.map((key) => key.expression) : [];
  const keyNodes =
    !groupBy || groupBy.kind === "all"
      ? []
      : [...groupBy.expressions, ...(groupBy.kind === "sets" ? groupBy.sets.flat() : [])];
  const [input, env] = withTimeWindow([...keyNodes, ...items], source, outer, keysOf);
  const site = siteOf(input, env);
  const resolved = block.groupBy ? resolveGroupBy(block.groupBy, block.items, site) : undefined;
  const written = resolved?.outputs ?? resolveSelectList(block.items, site);
  if (block.pipe) forbidAggregates(written, block.pipe);
  const aggregates = block.having !== undefined || written.some(({ expression }) => hasAggregate(expression));
  const grouping = resolved?.grouping ?? (aggregates ? new Grouping(input) : undefined);
  const outputs = grouping ? groupedOutputs(written, grouping, env) : written;

  const attributes = outputs.flatMap((output) => output.attributes);
  let selected: Scope = grouping
    ? { plan: grouping.plan, attributes, hidden: [], grouping, reach: grouping.keyScope(), inputs: [input] }
    : withAttributes(input, attributes);
  const builder = new PlanBuilder(selected.plan);
  if (grouping) selected = addGroupedOutputs(outputs, block.having, selected, grouping, builder, env);
  else addOutputs(outputs, builder);
  if (block.qualify) builder.filter(resolveQualify(block.qualify, outputs, selected, site));

  const hidden = block.pipe ? withTableAliases(input, selected) : selected.hidden;
  const scope = afterOutputs(outputs, { ...selected, hidden, plan: builder.finish() });
  return block.distinct
    ? { ...deduplicated(scope, attributes, env.binder, "distinct"), hidden: [], reach: undefined }
    : scope;
}

export function analyzeAggregate(
  { groupBy, aggregates, pipe }: NodeOfKind<"aggregate">,
  input: Scope,
  env: Environment,
): Scope {
  const written = groupBy.kind === "all" ? [] : groupBy.expressions;
  if (!pipe) return analyzeBlock({ groupBy, items: [...written, ...aggregates] }, input, env);
  const keys = written.map((key) => pipeKey(key, input, env));
  const block = { groupBy: { kind: "expressions", expressions: keys }, items: [...keys, ...aggregates] } as const;
  for (const { expression } of resolveSelectList(block.items, siteOf(input, env)).slice(keys.length)) {
    if (hasWindow(expression)) {
      const detail = "The pipe operator AGGREGATE takes no window functions. Use SELECT or EXTEND.";
      throw parseError("UNSUPPORTED_FEATURE.PIPE_OPERATOR_AGGREGATE_UNSUPPORTED_CASE", detail, {
        case: "window functions",
      });
    }
    if (hasAggregate(expression)) continue;
    const expr = expression.display;
    const condition = "PIPE_OPERATOR_AGGREGATE_EXPRESSION_CONTAINS_NO_AGGREGATE_FUNCTION";
    throw analysisError(condition, `"${expr}" holds no aggregate, as each entry of AGGREGATE must.`, { expr });
  }
  return analyzeBlock(block, input, env);
}

/** After the pipe operator AGGREGATE, a position counts the input's columns. */
function pipeKey(key: ExpressionNode, { attributes }: Scope, { settings }: Environment): ExpressionNode {
  const position = ordinalOf(key, "spark.sql.groupByOrdinal", settings);
  if (position === undefined) return key;
  const attribute = position > 0 ? attributes.at(position - 1) : undefined;
  if (attribute) return { kind: "attribute", path: [...attribute.qualifier, attribute.column.display] };
  const parameters = { index: String(position), size: String(attributes.length) };
  throw analysisError("GROUP_BY_POS_OUT_OF_RANGE", `The input has no column ${position}.`, parameters);
}

/** A window function discards the requested partitioning, and keeps ORDER BY from adding aggregates below it. */
export function afterOutputs(outputs: readonly Output[], scope: Scope): Scope {
  const isAffected = (scope.partitions || scope.grouping) && outputs.some(({ expression }) => hasWindow(expression));
  return isAffected ? { ...scope, partitions: undefined, isSealed: true } : scope;
}

/** Generators go first, each after those whose columns it uses. */
export function addOutputs(outputs: readonly Output[], builder: PlanBuilder): void {
  const generators = outputs.filter(({ kind }) => kind === "generated");
  for (const { expression, attributes } of generators.sort(
    (a, b) => a.attributes[0]?.column.id - b.attributes[0]?.column.id,
  )) {
    builder.generate(expression, columnsOf(attributes), generatorKind(expression) === "outer");
  }
  for (const { kind, expression, attributes } of outputs) {
    if (kind === "defined") builder.define({ column: attributes[0].column, expression });
  }
}

function resolveQualify(node: ExpressionNode, outputs: readonly Output[], selected: Scope, site: Site): Expression {
  const { env } = site;
  const { grouping } = selected;
  const fallback: Site["fallback"] = (name) => {
    const match = findColumn(name, selected, env.settings);
    return match && withFields(match.column, match.fields, env.binder);
  };
  const written = resolveExpression(node, { ...site, fallback, grouping });
  if (!hasWindow(written) && !outputs.some(({ expression }) => hasWindow(expression))) {
    throw analysisError(
      "QUALIFY_REQUIRES_WINDOW_FUNCTION",
      "QUALIFY needs a window function, in itself or in the select list.",
    );
  }
  const [bare] = outermost(written, (part) => isAggregate(part) || part.kind === "window").filter(isAggregate);
  if (bare || (!grouping && hasAggregate(written))) {
    const aggregateExpr = `"${(bare ?? written).display}"`;
    throw analysisError("QUALIFY_AGGREGATE_NOT_ALLOWED", `QUALIFY cannot hold the aggregate ${aggregateExpr}.`, {
      aggregateExpr,
    });
  }
  return requireBoolean(grouping ? grouping.rewrite(written) : written);
}

function forbidAggregates(outputs: readonly Output[], clause: string): void {
  const expr = outputs.find(({ expression }) => hasAggregate(expression))?.expression.display;
  if (expr === undefined) return;
  const detail = `The pipe operator ${clause} cannot hold the aggregate "${expr}". Use AGGREGATE.`;
  throw analysisError("PIPE_OPERATOR_CONTAINS_AGGREGATE_FUNCTION", detail, { expr, clause });
}

/** After SET or DROP, `t.a` is still the column that the table `t` had. */
function withTableAliases(input: Scope, selected: Scope): Scope["hidden"] {
  const kept = new Set(selected.attributes.map(({ identity }) => identity));
  const gone = input.attributes.filter(({ identity, qualifier }) => qualifier.length > 0 && !kept.has(identity));
  return [...gone.map((attribute) => ({ ...attribute, needsQualifier: true })), ...input.hidden];
}
