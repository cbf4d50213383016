// What a definition's `collation` member means to the binder, the evaluator and the engine.

import type { Call, Expression, Invocation } from "../../plan/expression.js";
import { collationsIn, isCollated, withCollation } from "../../types/collation/collated-types.js";
import { collationFor } from "../../types/collation/collation.js";
import { specOf } from "../../types/collation/names.js";
import { containsType, type DataType } from "../../types/data-type.js";
import type { CallBinder, CollationUse, Implementation } from "../definition.js";
import { definitionOf } from "../lookup.js";
import { requireDeterminate, withOneCollation } from "./precedence.js";

type Args = readonly Expression[];

export function hasCollated(args: Args): boolean {
  return args.some(({ type }) => isCollated(type));
}

/** Brings the arguments to one collation where the function wants that, and checks that it takes theirs. */
export function collatedArguments(
  use: CollationUse,
  given: Args,
  binder: CallBinder,
  display: (args: Args) => string,
): Args {
  const args = unified(use, given, binder);
  if (use.compares === "keys" || use.evaluate) requireDeterminate(args, display(args));
  const misfit = args.findIndex(({ type }, i) =>
    collationsIn(type).some((name) => use.accepts?.(specOf(name), i) === false),
  );
  if (misfit >= 0) throw binder.unexpectedType(misfit, '"STRING"');
  return args;
}

function unified({ unifies }: CollationUse, args: Args, binder: CallBinder): Args {
  if (unifies !== "pairs") return unifies ? withOneCollation(args, binder) : args;
  const halves = [0, 1].map((half) =>
    withOneCollation(
      args.filter((_, i) => i % 2 === half),
      binder,
    ),
  );
  return args.map((_, i) => halves[i % 2][i >> 1]);
}

/** The result type of a function that `inherits`. */
export function inheritedType(type: DataType, args: Args): DataType {
  let source = args.find((arg) => containsType(arg.type, ({ kind }) => kind === "string"))?.type;
  while (source?.kind === "array") source = source.element;
  return source?.kind === "string" && source.collation ? withCollation(type, source.collation) : type;
}

/** Whether the call's result depends on a collation, of which its lowering knows nothing. */
export function dependsOnCollation(call: Invocation & { readonly distinct?: boolean }): boolean {
  const use = definitionOf(call.name).collation;
  if (call.distinct) return hasCollated(call.args);
  return (use?.compares !== undefined || use?.evaluate !== undefined) && hasCollated(call.args);
}

export function collatedImplementation(call: Call): Implementation | undefined {
  const evaluate = definitionOf(call.name).collation?.evaluate;
  if (!evaluate || !hasCollated(call.args)) return undefined;
  return evaluate(collationFor(collationsIn(call.args[0].type)[0]), call);
}
