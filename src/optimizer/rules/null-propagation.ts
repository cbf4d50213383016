import { isConstant } from "../../evaluator/folding.js";
import { isLiteral } from "../../functions/literal.js";
import { mayFail } from "../../functions/operators/fallibility.js";
import { scalarOf } from "../../functions/registry.js";
import type { Call, Expression } from "../../plan/expression.js";
import { resultOf } from "../constants.js";
import { callRule } from "../rule.js";

/**
 * Replaces a call that nullability alone decides. Its other arguments go, and their errors with them.
 *
 *     Project [NULL + 1 / id, (id * id) IS NULL]   =>   Project [NULL, false]
 */
export const nullPropagation = callRule(
  "NullPropagation",
  (call) => testsNeverNull(call) || hasNullLiteral(call) || (hasNullableConstant(call) && mayFail(call)),
  (call, folded) => {
    if (testsNeverNull(call)) return resultOf(call, scalarOf(call)?.ifNeverNull ?? null);
    return nullIntolerantArguments(call).some((arg) => isLiteral(folded(arg), null)) ? resultOf(call, null) : undefined;
  },
);

function testsNeverNull(call: Call): boolean {
  const [value] = call.args;
  return call.args.length === 1 && !value.nullable && scalarOf(call)?.ifNeverNull !== undefined && mayFail(value);
}

function hasNullLiteral(call: Call): boolean {
  const isNull = (arg: Expression) => isLiteral(arg, null);
  return call.args.some(isNull) && nullIntolerantArguments(call).some(isNull);
}

function hasNullableConstant({ args }: Call): boolean {
  return args.length > 1 && args.some((arg) => arg.nullable && isConstant(arg));
}

/** The arguments that make the call NULL, if they are. */
function nullIntolerantArguments(call: Call): readonly Expression[] {
  const definition = scalarOf(call);
  if (!definition || definition.generator) return [];
  const { foldsNullAt, takes = "present" } = definition;
  return foldsNullAt?.map((index) => call.args[index]) ?? (takes === "present" ? call.args : []);
}
