import { analysisError } from "../../errors/query-error.js";
import { emptyResult } from "../../evaluator/reduction.js";
import { literal } from "../../functions/literal.js";
import type { Expression } from "../../plan/expression.js";
import type { ExpressionNode } from "../../plan/expression-node.js";
import { GROUP_ARGUMENTS } from "../../plan/python-function.js";
import { usedColumns } from "../../plan/references.js";
import type { NodeOfKind } from "../../plan/relation-node.js";
import { isStreaming } from "../../plan/streams.js";
import { mapChildren } from "../../plan/traversal.js";
import { canLegacyCast } from "../../types/cast-rules.js";
import { INTEGER, isNumeric, isOrderable, LONG, STRING } from "../../types/data-type.js";
import { isClassic } from "../../types/settings.js";
import { typeName } from "../../types/type-names.js";
import type { Environment } from "../environment.js";
import { misplacedStar, resolveExpression, resolveItems } from "../expressions/expressions.js";
import { attributeOf, requireFewColumns, type Scope } from "../names/scope.js";
import { type Item, itemOf, siteOf } from "../names/site.js";
import { markedIfStreaming } from "../operators/streams.js";
import { computed, defined } from "../plan-builder.js";
import { outputOf } from "../projection/select-list.js";
import { overGroups } from "./grouped-outputs.js";
import { Grouping } from "./grouping.js";

const DEFAULT_MAX_VALUES = 10_000;

/** Each value and aggregate becomes that aggregate over the rows that have the value. */
export function analyzePivot(node: NodeOfKind<"pivot">, input: Scope, env: Environment): Scope {
  const { binder } = env;
  const site = siteOf(input, env);
  const column = resolveExpression(node.column, site);
  if (!isOrderable(column.type)) {
    const columnName = `\`${column.display}\``;
    throw analysisError("INCOMPARABLE_PIVOT_COLUMN", `The values of ${columnName} cannot be compared.`, { columnName });
  }
  if (!isClassic(env.settings) && node.aggregates.some(countsStar))
    throw misplacedStar("'*'", "the aggregates of a pivot");
  const aggregates = node.aggregates.flatMap((aggregate) => resolveItems(aggregate, site));
  const keys = node.groupBy?.flatMap((key) => resolveItems(key, site)) ?? unusedColumns(input, column, aggregates);
  const values = (node.values ?? distinctValues(node, column, input, env)).map((value) =>
    pivotValue(value, column, input, env),
  );
  requireFewColumns(values.length * aggregates.length);
  const grouping = new Grouping(input, { keys: keys.map(({ expression }) => expression), binder });

  // Spark has two ways to pivot. The one for fixed-width results gives NULL where a group lacks a value, even for count.
  const isNullWhereAbsent = aggregates.every(({ expression: { type } }) => isNumeric(type) || type.kind === "boolean");
  const cells = values.flatMap(({ value, label }) => {
    const matches = binder.call("<=>", column, value);
    const isPresent = () =>
      binder.call(">", restricted(binder.call("count", literal(1, INTEGER)), matches, env), literal(0n, LONG));
    return aggregates.map(({ expression, name }) => {
      const cell = restricted(expression, matches, env);
      const whole = isNullWhereAbsent && !isNullForNoRows(expression) ? binder.call("when", isPresent(), cell) : cell;
      return defined(
        aggregates.length === 1 ? label : `${label}_${name ?? expression.display}`,
        grouping.rewrite(whole, notAggregated),
      );
    });
  });
  const outputs = keys.map((key) => overGroups(outputOf(key), grouping));
  const named = outputs.flatMap(({ kind, expression, attributes }) =>
    kind === "defined" ? [{ column: attributes[0].column, expression }] : [],
  );
  const scope = {
    plan: computed(grouping.plan, [...named, ...cells]),
    attributes: [...outputs.flatMap(({ attributes }) => attributes), ...cells.map((cell) => attributeOf(cell.column))],
    hidden: [],
  };
  return isNullWhereAbsent ? markedIfStreaming(scope, "pivot") : scope;
}

function isNullForNoRows(expression: Expression): boolean {
  return expression.kind === "aggregate" && expression.args.length === 1 && emptyResult(expression) === null;
}

/** Spark Connect turns `count("*")` into `count(1)` everywhere but here. SQL's parser has done so already. */
function countsStar(node: ExpressionNode): boolean {
  if (node.kind === "alias") return countsStar(node.child);
  return (
    node.kind === "call" && node.span === undefined && node.args.some((arg) => arg.kind === "star" || countsStar(arg))
  );
}

function notAggregated({ display: sql }: Expression): never {
  throw analysisError("_LEGACY_ERROR_TEMP_1006", `A pivot needs aggregates, and ${sql} is outside any.`, { sql });
}

function restricted(expression: Expression, condition: Expression, env: Environment): Expression {
  if (expression.kind !== "aggregate") return mapChildren(expression, (part) => restricted(part, condition, env));
  if (expression.name === GROUP_ARGUMENTS)
    throw analysisError("UNSUPPORTED_FEATURE.PANDAS_UDAF_IN_PIVOT", "A pivot cannot use a Python aggregate.");
  const filter = expression.filter ? env.binder.call("and", expression.filter, condition) : condition;
  return { ...expression, filter };
}

function unusedColumns({ attributes }: Scope, column: Expression, aggregates: readonly Item[]): Item[] {
  const used = usedColumns(column);
  for (const { expression } of aggregates) usedColumns(expression, used);
  return attributes.filter((attribute) => !used.has(attribute.column.id)).map((attribute) => itemOf(attribute));
}

function pivotValue(node: ExpressionNode, column: Expression, input: Scope, env: Environment) {
  const { binder } = env;
  const written = resolveExpression(node, siteOf(input, env));
  const shown = written.display;
  if (!binder.isConstant(written)) {
    throw analysisError("NON_LITERAL_PIVOT_VALUES", `A pivot value must be a constant, unlike "${shown}".`, {
      expression: `"${shown}"`,
    });
  }
  if (!canLegacyCast(written.type, column.type)) {
    const parameters = { value: shown, valueType: typeName(written.type), pivotType: typeName(column.type) };
    throw analysisError(
      "PIVOT_VALUE_DATA_TYPE_MISMATCH",
      `The pivot value ${shown} is not ${parameters.pivotType}.`,
      parameters,
    );
  }
  const label = node.kind === "alias" ? node.names[0] : String(binder.constant(binder.cast(written, STRING)));
  return { label, value: literal(binder.constant(binder.cast(written, column.type)), column.type) };
}

function distinctValues(node: object, key: Expression, input: Scope, env: Environment): ExpressionNode[] {
  if (isStreaming(input.plan))
    throw analysisError("_LEGACY_ERROR_TEMP_3063", "pivot is not supported on a stream, unless its values are listed.");
  const most = Number(env.settings.overrides["spark.sql.pivotMaxValues"] ?? DEFAULT_MAX_VALUES);
  const definition = defined(key.display, key);
  const { column } = definition;
  const distinct = { kind: "aggregate", input: input.plan, keys: [definition], aggregates: [] } as const;
  const sorted = {
    kind: "sort",
    input: distinct,
    keys: [{ expression: column, ascending: true, nullsFirst: true }],
  } as const;
  const plan = { kind: "limit", input: sorted, offset: 0, count: most + 1 } as const;
  const rows = env.attempt.loader.load(node, () => env.context.collect({ plan, columns: [column] }));
  if (rows.length <= most) return rows.map(([value]) => ({ kind: "literal", type: key.type, value }));
  const detail = `${key.display} has more than ${most} values. List those you want, or raise spark.sql.pivotMaxValues.`;
  throw analysisError("_LEGACY_ERROR_TEMP_1324", detail);
}
