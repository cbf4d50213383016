import { literal } from "../../functions/literal.js";
import { parseAttributeName } from "../../parser/names.js";
import type { ExpressionNode } from "../../plan/expression-node.js";
import type { NodeOfKind } from "../../plan/relation-node.js";
import { INTEGER, LONG, STRING } from "../../types/data-type.js";
import { analyzePivot } from "../aggregation/pivot.js";
import type { Environment } from "../environment.js";
import { columnsOf, type Scope, scopeOf } from "../names/scope.js";
import { defined, projected } from "../plan-builder.js";

const call = (name: string, ...args: ExpressionNode[]): ExpressionNode => ({ kind: "call", name: [name], args });
const text = (value: string): ExpressionNode => ({ kind: "literal", type: STRING, value });

function labelOf(name: string): ExpressionNode {
  const child: ExpressionNode = { kind: "attribute", path: parseAttributeName(name) };
  return call("when", call("isnull", child), text("null"), { kind: "cast", child, type: STRING });
}

/** The pivot made for each crosstab, since the values that a pivot fetches are kept by its node. */
const pivots = new WeakMap<object, NodeOfKind<"pivot">>();

export function analyzeCrosstab(node: NodeOfKind<"crosstab">, input: Scope, env: Environment): Scope {
  const pivot = pivots.get(node) ?? {
    kind: "pivot",
    input: node.input,
    groupBy: [{ kind: "alias", child: labelOf(node.first), names: [`${node.first}_${node.second}`] }],
    column: call("replace", labelOf(node.second), text("`")),
    aggregates: [call("count", { kind: "literal", type: INTEGER, value: 1 })],
  };
  pivots.set(node, pivot);
  const { plan, attributes } = analyzePivot(pivot, input, env);
  const [labels, ...counts] = columnsOf(attributes);
  const filled = counts.map((count) => defined(count.display, env.binder.call("coalesce", count, literal(0n, LONG))));
  return scopeOf(projected(plan, [defined(labels.display, labels), ...filled]));
}
