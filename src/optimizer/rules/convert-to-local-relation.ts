import { isConstant } from "../../evaluator/folding.js";
import { mayFail } from "../../functions/operators/fallibility.js";
import { scalarOf } from "../../functions/registry.js";
import type { Call, Expression } from "../../plan/expression.js";
import { allSteps } from "../../plan/references.js";
import { rewriteExpressions } from "../../plan/rewriting.js";
import { mapChildren, takesLambda } from "../../plan/traversal.js";
import { overLocalRelations } from "../local-relations.js";
import { hasExpression, type Rule } from "../rule.js";

/**
 * Spark runs projections and filters over local rows in its interpreter, as it does constants and lambdas. For a few
 * functions that gives other results than its generated code. This rule marks such calls, and leaves the rows alone.
 *
 *     Project [try_make_timestamp(…)]        Project [try_make_timestamp(…), as the interpreter has it]
 *     LocalRelation                     =>   LocalRelation
 */
export const convertToLocalRelation: Rule = {
  name: "ConvertToLocalRelation",
  matches: (operator) => hasExpression(operator, (part) => interpretedForm(part) !== undefined),
  apply(relation) {
    const local = overLocalRelations(allSteps(relation.plan, { subqueries: true }));
    return rewriteExpressions(relation, (expression, operator) =>
      local.has(operator) ? interpreted(expression) : partlyInterpreted(expression),
    );
  },
};

function interpreted(expression: Expression): Expression {
  const call = mapChildren(expression, interpreted);
  return interpretedForm(call) ?? call;
}

function interpretedForm(expression: Expression): Call | undefined {
  const definition = scalarOf(expression);
  if (!definition || expression.kind !== "call") return undefined;
  const showsOrder = definition.order && expression.args.length > 1 && expression.args.some(mayFail);
  return definition.interpreted?.(expression) ?? (showsOrder ? { ...expression, interpreted: true } : undefined);
}

function partlyInterpreted(expression: Expression): Expression {
  const isInterpreted = takesLambda(expression) || (interpretedForm(expression) && isConstant(expression));
  return isInterpreted ? interpreted(expression) : mapChildren(expression, partlyInterpreted);
}
