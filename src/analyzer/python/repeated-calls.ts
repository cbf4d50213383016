import { columnFor, type Expression } from "../../plan/expression.js";
import { fingerprint, isDeterministic } from "../../plan/fingerprint.js";
import type { Definition, Plan } from "../../plan/plan.js";
import { children, mapChildren } from "../../plan/traversal.js";

/**
 * Spark calls a deterministic Python function once for equal arguments in a projection, which shows when the function
 * is slow or is not really deterministic. So `f(x).a, f(x).b` becomes `r = f(x), r.a, r.b`. A call that the projections
 * right below already have as a column is reused too.
 */
export function withRepeatedCallsShared(input: Plan, definitions: readonly Definition[]): readonly Definition[] {
  const prints = definitions.flatMap(({ expression }) => callsIn(expression)).map((call) => fingerprint(call));
  if (prints.length === 0) return definitions;
  const results = resultsOf(input);
  const shared: Definition[] = [];
  const share = (expression: Expression): Expression => {
    if (expression.kind === "lambda") return expression;
    if (!isSharable(expression)) return mapChildren(expression, share);
    const print = fingerprint(expression);
    const known = results.get(print);
    if (known) return known;
    const call = mapChildren(expression, share);
    if (prints.indexOf(print) === prints.lastIndexOf(print)) return call;
    const column = columnFor(call);
    shared.push({ column, expression: call });
    results.set(print, column);
    return column;
  };
  for (const { column, expression } of definitions) {
    const rewritten = share(expression);
    shared.push({ column, expression: rewritten });
  }
  return shared;
}

function isSharable(expression: Expression): boolean {
  return expression.kind === "external" && isDeterministic(expression);
}

function callsIn(expression: Expression): Expression[] {
  const inner = expression.kind === "lambda" ? [] : children(expression).flatMap(callsIn);
  return isSharable(expression) ? [expression, ...inner] : inner;
}

/** By the call's fingerprint. */
function resultsOf(input: Plan): Map<string, Expression> {
  const results = new Map<string, Expression>();
  for (let plan = input; plan.kind === "compute"; plan = plan.input) {
    for (const { column, expression } of plan.definitions) {
      if (isSharable(expression)) results.set(fingerprint(expression), column);
    }
  }
  return results;
}
