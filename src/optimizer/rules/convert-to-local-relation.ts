import { isConstant } from "../../evaluator/folding.js";
import { mayFail } from "../../functions/operators/fallibility.js";
import { scalarOf } from "../../functions/registry.js";
import type { Call, Expression } from "../../plan/expression.js";
import { isDeterministic } from "../../plan/fingerprint.js";
import type { Plan } from "../../plan/plan.js";
import { allOperators } from "../../plan/references.js";
import { rewriteExpressions, rewriteOperators } from "../../plan/rewriting.js";
import { expressionsOf, mapChildren, rowWiseInput, takesLambda } from "../../plan/traversal.js";
import { isClassic } from "../../types/settings.js";
import { overLocalRelations } from "../local-relations.js";
import { hasExpression, type Rule } from "../rule.js";

/**
 * Before it optimizes, Spark runs the projections and filters over local rows in its interpreter, one after another. So a
 * projection fails even for a row that a later filter drops. For a few functions the interpreter, which also runs constants
 * and lambdas, gives other results than generated code. This rule marks such projections and calls, and runs nothing.
 *
 *     Filter (b != 0)           Filter (b != 0)
 *     Project [a / b]      =>   Project [a / b], eager
 *     LocalRelation             LocalRelation
 */
export const convertToLocalRelation: Rule = {
  name: "ConvertToLocalRelation",
  matches: (operator) => mayFailEagerly(operator) || hasInterpretedCall(operator),
  apply(relation) {
    const operators = [...allOperators(relation.plan, { subqueries: true })];
    const local = overLocalRelations(operators);
    const eager = eagerProjections(relation.plan, local);
    const marked =
      eager.size === 0
        ? relation
        : rewriteOperators(relation, (operator, original) =>
            eager.has(original) && operator.kind === "compute" ? { ...operator, isEager: true } : operator,
          );
    if (!operators.some(hasInterpretedCall)) return marked;
    const stillLocal =
      marked === relation ? local : overLocalRelations(allOperators(marked.plan, { subqueries: true }));
    return rewriteExpressions(marked, (expression, operator) =>
      stillLocal.has(operator) ? interpreted(expression) : partlyInterpreted(expression),
    );
  },
};

function hasInterpretedCall(operator: Plan): boolean {
  return hasExpression(operator, (part) => interpretedForm(part) !== undefined);
}

/** A classic session holds local rows in an RDD, which the optimizer does not run. */
function mayFailEagerly(operator: Plan): boolean {
  if (operator.kind !== "compute") return false;
  const mayFailHere = (part: Expression) => part.kind === "call" && !isClassic(part.settings) && mayFail(part);
  return operator.definitions.some(({ expression }) => mayFailHere(expression));
}

/** Spark stops at a sample or an offset, and cannot run what uses the columns of an outer query. */
function eagerProjections(root: Plan, local: ReadonlySet<Plan>): Set<Plan> {
  const stops = (operator: Plan) =>
    (operator.kind === "limit" && operator.offset > 0) || !expressionsOf(operator).every(isDeterministic);
  const operators = allOperators(root);
  const laterals = [...operators].flatMap((join) => (join.kind === "join" && join.lateral ? [join.right] : []));
  for (const side of laterals) for (const operator of allOperators(side)) operators.delete(operator);
  const reached = new Map<Plan, boolean>();
  const isReached = (top: Plan): boolean => {
    const chain: Plan[] = [];
    let plan: Plan | undefined = top;
    for (; plan && !reached.has(plan); plan = rowWiseInput(plan)) chain.push(plan);
    let verdict = !plan || reached.get(plan) === true;
    for (const operator of chain.reverse()) {
      verdict &&= !stops(operator);
      reached.set(operator, verdict);
    }
    return verdict;
  };
  return new Set([...operators].filter((plan) => local.has(plan) && mayFailEagerly(plan) && isReached(plan)));
}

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
