import { analysisError, invalidPlanError } from "../../errors/query-error.js";
import type { Binder } from "../../functions/definition.js";
import { literal } from "../../functions/literal.js";
import type { Column, SortKey } from "../../plan/expression.js";
import type { ExpressionNode, SortOrderNode } from "../../plan/expression-node.js";
import type { PlanOfKind } from "../../plan/plan.js";
import { usedColumns } from "../../plan/references.js";
import type { NodeOfKind } from "../../plan/relation-node.js";
import { isStreaming } from "../../plan/streams.js";
import { containsType, isFloating, isOrderable } from "../../types/data-type.js";
import { isClassic, isEnabled } from "../../types/settings.js";
import { quoteName, quoteType } from "../../types/type-names.js";
import { ordinalOf } from "../aggregation/group-by.js";
import type { Environment } from "../environment.js";
import { resolveExpression, sortable } from "../expressions/expressions.js";
import { checkCondition, requireKey } from "../expressions/placement.js";
import { resolveAbove, resolveSortExpression } from "../names/later-clauses.js";
import { named } from "../names/names.js";
import { type Attribute, columnsOf, type Scope, withRows } from "../names/scope.js";
import { siteOf } from "../names/site.js";
import { computed, defined } from "../plan-builder.js";
import { withRowsWanted } from "../subqueries/recursion.js";
import { withTimeWindow } from "../windows/time-windows.js";
import { gathered, sortedWithin } from "./partitions.js";
import { withinWatermarkOnBatch } from "./streams.js";

export function analyzeFilter(
  { condition: node }: Pick<NodeOfKind<"filter">, "condition">,
  source: Scope,
  outer: Environment,
): Scope {
  const [input, env] = withTimeWindow([node], source, outer);
  const condition = checkCondition(resolveAbove(node, input, env), "WHERE");
  const { grouping, isSealed } = input;
  return { ...withRows(input, { kind: "filter", input: input.plan, condition }), grouping, isSealed };
}

export function analyzeSort({ orders, global }: NodeOfKind<"sort">, input: Scope, env: Environment): Scope {
  const columns = ordinalColumns(orders, input, env);
  const keys = isOrderByAll(orders, input, env)
    ? input.attributes.map(({ column }) => sortable({ ...orders[0], expression: column }))
    : orders.map((order) => sortKey(order, columns, input, { ...env, forbidsSqlFunctions: "Sort" }));
  return global ? gathered(input, { kind: "sort", input: input.plan, keys }) : sortedWithin(input, keys);
}

function isOrderByAll(orders: readonly SortOrderNode[], input: Scope, env: Environment): boolean {
  const expression = orders.length === 1 ? orders[0].expression : undefined;
  if (expression?.kind !== "attribute" || expression.path.join().toLowerCase() !== "all") return false;
  for (let scope: Scope | undefined = input; scope; scope = scope.reach) {
    if (named("all", scope.attributes, env.settings).length > 0) return false;
  }
  return true;
}

/** What `ORDER BY 2` counts through. Under the older rule that includes the columns that other keys bring in. */
function ordinalColumns(orders: readonly SortOrderNode[], input: Scope, env: Environment): Column[] {
  const selected = columnsOf(input.attributes);
  if (isEnabled(env.settings, "spark.sql.prioritizeOrdinalResolutionInSort.enabled", true)) return selected;
  const used = new Map<number, Column>();
  for (const { expression } of orders)
    if (expression.kind === "attribute") usedColumns(resolveSortExpression(expression, input, env), used);
  for (const { id } of selected) used.delete(id);
  return [...selected, ...used.values()];
}

function sortKey(
  { expression: node, ascending, nullsFirst }: SortOrderNode,
  columns: readonly Column[],
  input: Scope,
  env: Environment,
): SortKey {
  const position = ordinalOf(node, "spark.sql.orderByOrdinal", env.settings);
  if (position !== undefined && (position < 1 || position > columns.length)) {
    const [index, size] = [String(position), String(columns.length)];
    throw analysisError("ORDER_BY_POS_OUT_OF_RANGE", `There is no column ${index} to sort by; there are ${size}.`, {
      index,
      size,
    });
  }
  const expression = position ? columns[position - 1] : requireKey(resolveSortExpression(node, input, env));
  return sortable({ expression, ascending, nullsFirst });
}

export function analyzeLimit(node: NodeOfKind<"limit" | "offset">, input: Scope, env: Environment): Scope {
  const bounded = (rows?: number) => (env.attempt.hasRecursion ? withRowsWanted(input.plan, rows) : input.plan);
  if (!node.count) return withRows(input, bounded());
  const count = rowCount(node.count, node.kind, input, env);
  if (node.kind === "offset") return gathered(input, { kind: "limit", input: input.plan, offset: count });
  const below = bounded(count);
  // One operator for OFFSET and LIMIT lets the engine keep only the top rows of a sort.
  const followsOffset = node.input.kind === "offset" && below.kind === "limit" && below.offset > 0;
  return gathered(input, followsOffset ? { ...below, count } : { kind: "limit", input: below, offset: 0, count });
}

function rowCount(node: ExpressionNode, name: string, input: Scope, env: Environment): number {
  const count = resolveExpression(node, siteOf(input, { ...env, forbidsSqlFunctions: "GlobalLimit" }));
  const invalid = (reason: string, fault: string, parameters = {}) => {
    const expr = `"${count.display}"`;
    return analysisError(`INVALID_LIMIT_LIKE_EXPRESSION.${reason}`, `The ${name} ${expr} ${fault}.`, {
      name,
      expr,
      ...parameters,
    });
  };
  if (!env.binder.isConstant(count)) throw invalid("IS_UNFOLDABLE", "is not a constant");
  if (count.type.kind !== "integer") throw invalid("DATA_TYPE", "is not an INT", { dataType: quoteType(count.type) });
  const value = env.binder.constant(count);
  if (value === null) throw invalid("IS_NULL", "is NULL");
  if (Number(value) < 0) throw invalid("IS_NEGATIVE", "is negative", { v: String(value) });
  return Number(value);
}

export function analyzeDeduplicate(
  { names, withinWatermark }: NodeOfKind<"deduplicate">,
  input: Scope,
  { settings, binder }: Environment,
): Scope {
  const keys = names?.flatMap((colName) => {
    const found = named(colName, input.attributes, settings);
    if (found.length > 0) return found;
    const fieldNames = input.attributes.map(({ column }) => column.display).join(", ");
    const detail = `There is no column "${colName}" among (${fieldNames}).`;
    if (isClassic(settings))
      throw analysisError("UNRESOLVED_COLUMN_AMONG_FIELD_NAMES", detail, { colName, fieldNames });
    throw invalidPlanError("CONNECT_INVALID_PLAN.UNRESOLVED_COLUMN_AMONG_FIELD_NAMES", detail, { colName, fieldNames });
  });
  if (withinWatermark && !isStreaming(input.plan)) return withinWatermarkOnBatch(input);
  return deduplicated(input, keys ?? input.attributes, binder, withinWatermark ? "withinWatermark" : undefined);
}

export function deduplicated(
  input: Scope,
  keys: readonly Attribute[],
  binder: Binder,
  form?: PlanOfKind<"deduplicate">["form"],
): Scope {
  requireComparable(keys);
  const picks = new Set(keys).size < input.attributes.length;
  return withPlainZeros(
    gathered(input, { kind: "deduplicate", input: input.plan, keys: columnsOf(keys), picks, form }),
    keys,
    binder,
  );
}

/** After rows are deduplicated on these keys, Spark shows -0.0 as 0.0. Adding zero does the same. */
export function withPlainZeros(input: Scope, keys: readonly Attribute[], binder: Binder): Scope {
  const zeroed = new Map(
    columnsOf(keys)
      .filter(({ type }) => isFloating(type))
      .map((key) => [key.id, defined(key.display, binder.call("+", key, literal(0, key.type)))]),
  );
  const attributes = input.attributes.map((attribute) => {
    const id = zeroed.get(attribute.column.id)?.column.id;
    return id === undefined ? attribute : { ...attribute, column: { ...attribute.column, id } };
  });
  return { ...input, attributes, plan: computed(input.plan, [...zeroed.values()]) };
}

export function requireComparable(attributes: readonly Attribute[]): void {
  for (const { column } of attributes) {
    if (isOrderable(column.type)) continue;
    const kind = (["map", "variant"] as const).find((name) => containsType(column.type, (type) => type.kind === name));
    if (!kind) continue;
    const [colName, dataType] = [quoteName(column.display), quoteType(column.type)];
    const detail = `Rows cannot be compared for a set operation or DISTINCT, since ${colName} is ${dataType}.`;
    throw analysisError(`UNSUPPORTED_FEATURE.SET_OPERATION_ON_${kind.toUpperCase()}_TYPE`, detail, {
      colName,
      dataType,
    });
  }
}
