import { analysisError } from "../../errors/query-error.js";
import { literal } from "../../functions/literal.js";
import { type Expression, newColumn } from "../../plan/expression.js";
import type { ExpressionNode } from "../../plan/expression-node.js";
import { usedColumns } from "../../plan/references.js";
import type { NodeOfKind } from "../../plan/relation-node.js";
import { commonTypeWithoutStrings } from "../../types/coercion.js";
import { STRING } from "../../types/data-type.js";
import { quoteName, quoteType } from "../../types/type-names.js";
import type { Environment } from "../environment.js";
import { resolveItems } from "../expressions/expressions.js";
import { structOf } from "../expressions/nested-values.js";
import { attributeOf, type Scope } from "../names/scope.js";
import { type Item, itemOf, siteOf } from "../names/site.js";
import { PlanBuilder } from "../plan-builder.js";
import { addOutputs } from "../projection/select.js";
import { outputOf } from "../projection/select-list.js";

const nameOf = ({ name, expression }: Item) => name ?? expression.display;

export function analyzeUnpivot(node: NodeOfKind<"unpivot">, input: Scope, env: Environment): Scope {
  const { binder } = env;
  const resolve = (nodes: readonly ExpressionNode[]) => nodes.flatMap((item) => resolveItems(item, siteOf(input, env)));
  const givenIds = node.ids && resolve(node.ids);
  const groups =
    node.values?.flatMap(({ columns, label }) => {
      const items = resolve(columns);
      return columns[0]?.kind === "star" ? items.map((item) => ({ items: [item], label })) : [{ items, label }];
    }) ?? others(givenIds ?? [], "id", input).map((item) => ({ items: [item], label: undefined }));
  const ids =
    givenIds ??
    others(
      groups.flatMap(({ items }) => items),
      "value",
      input,
    );
  if (groups.length === 0)
    throw analysisError("UNPIVOT_REQUIRES_VALUE_COLUMNS", "UNPIVOT needs at least one column of values.");
  if (groups.some(({ items }) => items.length !== node.valueColumns.length)) {
    const names = String(node.valueColumns.length);
    throw analysisError("UNPIVOT_VALUE_SIZE_MISMATCH", `Each group of UNPIVOT needs ${names} columns.`, { names });
  }

  const values = node.valueColumns.map((name, i) =>
    valueColumn(
      name,
      groups.map(({ items }) => items[i]),
      env,
    ),
  );
  const columns = [newColumn(node.labelColumn, STRING, false), ...values];
  const rows = groups.map(({ items, label }) => {
    const cells = items.map(({ expression }, i) => binder.cast(expression, values[i].type));
    const all = [literal(label ?? items.map(nameOf).join("_"), STRING), ...cells];
    return structOf(
      all.map((cell, i) => [`f${i}`, cell]),
      binder,
    );
  });
  const builder = new PlanBuilder(input.plan);
  const outputs = ids.map((item) => outputOf(item));
  addOutputs(outputs, builder);
  builder.generate(binder.call("array", ...rows), columns, false);
  const isPresent = values.map((value) => binder.call("isnotnull", value));
  if (!node.includeNulls) builder.filter(isPresent.reduce((any: Expression, next) => binder.call("or", any, next)));
  const attributes = [
    ...outputs.flatMap((output) => output.attributes),
    ...columns.map((column) => attributeOf(column)),
  ];
  return { plan: builder.finish(), attributes, hidden: [] };
}

/** The columns that are not among those given, which must then be plain columns. */
function others(items: readonly Item[], given: "id" | "value", input: Scope): Item[] {
  const computed = items.filter(({ attribute }) => !attribute);
  if (computed.length > 0) {
    const expressions = computed.map(({ expression }) => `"${expression.display}"`).join(", ");
    const parameters = { given, empty: given === "id" ? "value" : "id", expressions };
    throw analysisError(
      "UNPIVOT_REQUIRES_ATTRIBUTES",
      `With no ${parameters.empty} columns listed, ${expressions} must be plain columns.`,
      parameters,
    );
  }
  const used = new Set(items.flatMap(({ expression }) => [...usedColumns(expression).keys()]));
  return input.attributes.filter(({ column }) => !used.has(column.id)).map((attribute) => itemOf(attribute));
}

function valueColumn(name: string, items: readonly Item[], { settings }: Environment) {
  const type = commonTypeWithoutStrings(
    items.map(({ expression }) => expression.type),
    settings.ansi,
  );
  if (type)
    return newColumn(
      name,
      type,
      items.some(({ expression }) => expression.nullable),
    );
  const types = items.map((item) => `${quoteType(item.expression.type)} (${quoteName(nameOf(item))})`).join(", ");
  throw analysisError("UNPIVOT_VALUE_DATA_TYPE_MISMATCH", `The values of UNPIVOT have no common type: ${types}.`, {
    types,
  });
}
