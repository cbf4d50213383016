import { isConstant } from "../../evaluator/folding.js";
import { mayFail } from "../../functions/operators/fallibility.js";
import { scalarOf } from "../../functions/registry.js";
import type { Call } from "../../plan/expression.js";
import { fingerprint, isDeterministic } from "../../plan/fingerprint.js";
import { resultOf } from "../constants.js";
import { callRule } from "../rule.js";

/**
 * Replaces a CASE with one condition by its result, if the condition is constant or both results are the same.
 *
 *     Project [if(1 / id > 0, 5, 5), if(true, id, 1 / id)]   =>   Project [5, id]
 */
export const simplifyConditionals = callRule(
  "SimplifyConditionals",
  isCandidate,
  (call, folded, hasFailingConstant) => {
    if (hasFailingConstant) return undefined;
    const [condition, result, otherwise = resultOf(call, null)] = call.args;
    const test = folded(condition);
    if (test.kind === "literal") return test.value ? result : otherwise;
    const [first, second] = [result, otherwise].map((value) => fingerprint(folded(value)));
    return isDeterministic(condition) && first === second ? result : undefined;
  },
);

function isCandidate(call: Call): boolean {
  const [condition] = call.args;
  const isIf = scalarOf(call)?.conditional === "branches" && call.args.length <= 3;
  return isIf && (isConstant(condition) || mayFail(condition));
}
