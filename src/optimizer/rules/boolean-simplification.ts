import { isConstant } from "../../evaluator/folding.js";
import { isLiteral } from "../../functions/literal.js";
import { scalarOf } from "../../functions/registry.js";
import { resultOf } from "../constants.js";
import { callRule } from "../rule.js";

/**
 * Replaces an AND or an OR that one constant side decides. The other side goes, and its errors with it.
 *
 *     Filter (1 / id > 0 AND 1 = 2)   =>   Filter false
 */
export const booleanSimplification = callRule(
  "BooleanSimplification",
  (call) => scalarOf(call)?.decidedBy !== undefined && call.args.some((arg) => isConstant(arg)),
  (call, folded, hasFailingConstant) => {
    const value = scalarOf(call)?.decidedBy ?? null;
    const isDecided = !hasFailingConstant && call.args.some((arg) => isLiteral(folded(arg), value));
    return isDecided ? resultOf(call, value) : undefined;
  },
);
