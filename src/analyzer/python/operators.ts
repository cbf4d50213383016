import { analysisError } from "../../errors/query-error.js";
import type { ExpressionNode } from "../../plan/expression-node.js";
import type { PythonFunction } from "../../plan/python-function.js";
import type { NodeOfKind } from "../../plan/relation-node.js";
import type { PythonArgument, PythonTableArgument } from "../context.js";
import type { Environment } from "../environment.js";
import { namedValues, pythonOf } from "../expressions/calls.js";
import { resolveExpression, resolveItems, resolveSortKey } from "../expressions/expressions.js";
import { requireScalar } from "../expressions/placement.js";
import { columnsOf, ONE_ROW, relationOf, type Scope, scopeOf } from "../names/scope.js";
import { siteOf } from "../names/site.js";
import { computed, defined } from "../plan-builder.js";
import { analyzeRelation } from "../relations.js";
import { withTimeWindow } from "../windows/time-windows.js";

export function analyzeGroupMap(node: NodeOfKind<"pythonGroupMap">, env: Environment): Scope {
  const inputs = node.inputs.map(({ input, keys: nodes }) => {
    const site = siteOf(...withTimeWindow(nodes, analyzeRelation(input, env), env));
    const { scope } = site;
    const items = nodes.flatMap((key) => resolveItems(key, site));
    const keys = items.map(({ name, expression }) => defined(name ?? expression.display, requireScalar(expression)));
    return {
      plan: computed(scope.plan, keys),
      columns: columnsOf(scope.attributes),
      keys: keys.map(({ column }) => column),
    };
  });
  if (node.state) return scopeOf(pythonOf(env).groupMapWithState(node.function, inputs[0], node.state, env.binder));
  return scopeOf(pythonOf(env).groupMap(node.function, inputs, env.binder));
}

export function analyzePythonTableFunction(
  node: { readonly args: readonly ExpressionNode[] },
  fn: PythonFunction,
  env: Environment,
): Scope {
  const args = node.args.flatMap((arg): (PythonArgument | PythonTableArgument)[] => {
    const [name, value] = arg.kind === "namedArgument" ? [arg.name, arg.value] : [undefined, arg];
    return value.kind === "tableArgument"
      ? [{ name, ...tableArgument(value, env) }]
      : namedValues([arg], siteOf(ONE_ROW, env));
  });
  const num = args.filter((arg) => "table" in arg).length;
  if (num > 1) {
    const detail = `A table function takes at most one table, not ${num}.`;
    throw analysisError("TABLE_VALUED_FUNCTION_TOO_MANY_TABLE_ARGUMENTS", detail, { num: String(num) });
  }
  return scopeOf(pythonOf(env).tableFunction(fn, args, env.binder, (start) => env.attempt.loader.load(node, start)));
}

function tableArgument(node: ExpressionNode & { kind: "tableArgument" }, env: Environment): PythonTableArgument {
  const scope = analyzeRelation(node.query, env);
  const site = siteOf(scope, env);
  return {
    table: relationOf(scope),
    partitionBy: node.partitionBy.map((key) => requireScalar(resolveExpression(key, site))),
    orderBy: node.orderBy.map((key) => resolveSortKey(key, site)),
    singlePartition: node.singlePartition,
  };
}
