import { fold } from "../evaluator/folding.js";
import type { QueryClock } from "../functions/definition.js";
import type { Call, Expression } from "../plan/expression.js";
import type { Plan, Relation } from "../plan/plan.js";
import { allOperators } from "../plan/references.js";
import { rewriteExpressions } from "../plan/rewriting.js";
import { children, expressionsOf, mapChildren, someExpression } from "../plan/traversal.js";
import { computedAhead, constantsOf, isFoldable } from "./constants.js";
import { overLocalRelations } from "./local-relations.js";

export interface Rule {
  /** Catalyst's name, where Catalyst has the rule. */
  readonly name: string;
  /** Whether the operator may give the rule something to do. A plan with no such operator skips the rule. */
  matches(operator: Plan): boolean;
  /** Gives a relation with the same columns, ids included. */
  apply(relation: Relation, context: RuleContext): Relation;
}

export interface RuleContext {
  readonly clock: QueryClock;
}

/** Most rules search every operator of every query. */
const knownParts = new WeakMap<Plan, readonly Expression[]>();

export function hasExpression(operator: Plan, test: (part: Expression) => boolean): boolean {
  return (knownParts.get(operator) ?? partsOf(operator)).some((part) => test(part));
}

function partsOf(operator: Plan): readonly Expression[] {
  const parts = [...expressionsOf(operator)];
  for (let i = 0; i < parts.length; i++) for (const child of children(parts[i])) parts.push(child);
  knownParts.set(operator, parts);
  return parts;
}

/**
 * A rule that replaces calls, from the leaves up. As in Spark, it passes over operators on local relations.
 * `folded` gives the value of a constant argument as a literal, and any other argument as it is.
 */
export function callRule(
  name: string,
  matches: (call: Call) => boolean,
  replace: (
    call: Call,
    folded: (argument: Expression) => Expression,
    hasFailingConstant: boolean,
  ) => Expression | undefined,
): Rule {
  const isMatch = (part: Expression) => part.kind === "call" && matches(part);
  return {
    name,
    matches: (operator) => hasExpression(operator, isMatch),
    apply(relation, { clock }) {
      const local = overLocalRelations(allOperators(relation.plan, { subqueries: true }));
      return rewriteExpressions(relation, (whole, operator) => {
        if (local.has(operator) || !someExpression(whole, isMatch)) return whole;
        // Spark folds constants first, so if one fails, no other gets to remove it.
        const fails = constantsOf(whole).some((constant) => fold(constant, clock).kind !== "literal");
        const visit = (expression: Expression): Expression => {
          const call = mapChildren(expression, visit);
          if (call.kind !== "call" || !matches(call)) return call;
          return replace(call, (arg) => (fails || isFoldable(call) ? arg : computedAhead(arg, clock)), fails) ?? call;
        };
        return visit(whole);
      });
    },
  };
}
