import { literal } from "../../functions/literal.js";
import { scalarOf } from "../../functions/registry.js";
import { structFieldAt } from "../../functions/struct-field.js";
import { type Call, type Column, columnFor, type Expression } from "../../plan/expression.js";
import type { Definition, Plan } from "../../plan/plan.js";
import { allOperators } from "../../plan/references.js";
import { rewriteOperators } from "../../plan/rewriting.js";
import { children, expressionsOf, mapChildren, mapExpressions } from "../../plan/traversal.js";
import { field, STRING, structType } from "../../types/data-type.js";
import type { Value } from "../../types/value.js";
import { hasExpression, type Rule } from "../rule.js";

/**
 * Parses a column of JSON once for all the paths that are taken from it.
 *
 *     Project [get_json_object(j, '$.a'),   =>   Project [get_json_objects(j, '$.a', '$.b') AS p, p.c0, p.c1]
 *              get_json_object(j, '$.b')]
 */
export const batchJsonPaths: Rule = {
  name: "BatchJsonPaths",
  matches: (operator) => isRewritten(operator) && hasExpression(operator, (part) => pathCall(part) !== undefined),
  apply(relation) {
    const paths = new Map<string, Value[]>();
    const note = (part: Expression): void => {
      const found = pathCall(part);
      if (found) paths.set(found.key, [...new Set([...(paths.get(found.key) ?? []), found.path])]);
      else if (part.kind !== "lambda") children(part).forEach(note);
    };
    for (const operator of allOperators(relation.plan, { subqueries: true }))
      if (isRewritten(operator)) expressionsOf(operator).forEach(note);
    if ([...paths.values()].every(({ length }) => length < 2)) return relation;
    const batches = new Map<Plan, ReadonlyMap<string, Column>>();
    return rewriteOperators(relation, (operator) =>
      isRewritten(operator) ? batched(operator, paths, batches) : operator,
    );
  },
};

type Rewritten = Extract<Plan, { kind: "compute" | "aggregate" }>;

function isRewritten(operator: Plan): operator is Rewritten {
  return operator.kind === "compute" || operator.kind === "aggregate";
}

/** Calls with the same `key` can go in one batch. */
function pathCall(call: Expression): { call: Call; name: string; key: string; path: Value } | undefined {
  if (call.kind !== "call") return undefined;
  const name = scalarOf(call)?.batchedAs?.(call);
  const [source, path] = call.args;
  if (!name || source.kind !== "column" || path.kind !== "literal") return undefined;
  return { call, name, key: `${name} ${source.id}`, path: path.value };
}

/** `batches` has, for each projection so far, those that it and the projections right below it define. */
function batched(
  operator: Rewritten,
  paths: ReadonlyMap<string, readonly Value[]>,
  batches: Map<Plan, ReadonlyMap<string, Column>>,
): Plan {
  const known = new Map(batches.get(operator.input));
  const definitions: Definition[] = [];
  const replace = (part: Expression): Expression => {
    const found = pathCall(part);
    const all = (found && paths.get(found.key)) ?? [];
    if (!found || all.length < 2) return part.kind === "lambda" ? part : mapChildren(part, replace);
    const { call, name, key, path } = found;
    let column = known.get(key);
    if (!column) {
      const args = [call.args[0], ...all.map((each) => literal(each, STRING))];
      const type = structType(all.map((_, i) => field(`c${i}`, call.type)));
      const expression = {
        ...call,
        name,
        args,
        type,
        display: `${name}(${args.map(({ display }) => display).join(", ")})`,
      };
      column = columnFor(expression);
      definitions.push({ column, expression });
      known.set(key, column);
    }
    return structFieldAt(column, all.indexOf(path), call);
  };
  if (operator.kind === "aggregate") {
    const aggregate = mapExpressions(operator, replace);
    if (definitions.length === 0 || aggregate.kind !== "aggregate") return aggregate;
    return { ...aggregate, input: { kind: "compute", input: operator.input, definitions } };
  }
  for (const { column, expression } of operator.definitions) {
    const replaced = replace(expression);
    definitions.push({ column, expression: replaced });
  }
  const projection = { ...operator, definitions };
  batches.set(projection, known);
  return projection;
}
