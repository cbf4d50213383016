import { fold, isConstant } from "../evaluator/folding.js";
import type { QueryClock } from "../functions/definition.js";
import { isLiteral } from "../functions/literal.js";
import { mayFail } from "../functions/operators/fallibility.js";
import { scalarOf } from "../functions/registry.js";
import type { Call, Expression } from "../plan/expression.js";
import type { Relation } from "../plan/plan.js";
import { allSteps } from "../plan/references.js";
import { rewriteExpressions } from "../plan/rewriting.js";
import { expressionsOf, mapChildren, someExpression } from "../plan/traversal.js";
import { constantsOf } from "./failing-constants.js";
import { localSteps } from "./local-steps.js";

// Spark computes row-wise steps over local rows as they are written. All others pass through its optimiser first, which
// drops operands that cannot matter, and their errors with them.

/** Makes those changes of Spark's optimiser that show in a query's answer. */
export function simplify(relation: Relation, clock: QueryClock): Relation {
  const steps = [...allSteps(relation.plan, { subqueries: true })];
  const affected = steps.filter((step) => expressionsOf(step).some((part) => someExpression(part, mayChange)));
  if (affected.length === 0) return relation;
  const local = localSteps(affected);
  return rewriteExpressions(relation, (expression, step) =>
    local.has(step) ? interpreted(expression) : partlyInterpreted(pruned(expression, clock)),
  );
}

function mayChange(part: Expression): boolean {
  return part.kind === "call" && (hasWrittenNull(part) || maySettle(part) || interpretedForm(part) !== undefined);
}

function isConnective({ name }: Call): boolean {
  return name === "and" || name === "or";
}

/** The operands that make the call NULL in Spark's optimiser, if they are. */
function nullFolding(call: Call): readonly Expression[] {
  const definition = scalarOf(call);
  if (!definition || definition.generator) return [];
  const { foldsNullAt, takes = "present" } = definition;
  return foldsNullAt?.map((index) => call.args[index]) ?? (takes === "present" ? call.args : []);
}

function hasWrittenNull(call: Call): boolean {
  const isNull = (arg: Expression) => isLiteral(arg, null);
  return call.args.some(isNull) && nullFolding(call).some(isNull);
}

/** Whether a constant operand might turn out to decide the call, where that would show. */
function maySettle(call: Call): boolean {
  if (isConnective(call)) return call.args.some((arg) => isConstant(arg));
  const mayBeNull = (arg: Expression) => arg.kind === "call" && arg.nullable && isConstant(arg);
  return call.args.length > 1 && call.args.some(mayBeNull) && call.args.some(mayFail);
}

function pruned(expression: Expression, clock: QueryClock): Expression {
  const call = mapChildren(expression, (child) => pruned(child, clock));
  if (call.kind !== "call") return call;
  const { type, nullable, display } = call;
  if (hasWrittenNull(call)) return { kind: "literal", value: null, type, nullable, display };
  if (!maySettle(call)) return call;
  // Constants are computed first, so one that fails is not dropped.
  const constants = new Map(constantsOf(call).map((constant) => [constant, fold(constant, clock)]));
  const [deciders, value] = isConnective(call) ? [call.args, call.name === "or"] : [nullFolding(call), null];
  const isSettled =
    deciders.some((arg) => isLiteral(constants.get(arg) ?? arg, value)) &&
    [...constants.values()].every(({ kind }) => kind === "literal");
  return isSettled ? { kind: "literal", value, type, nullable, display } : call;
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
  // Spark generates no code for a higher-order function, nor for anything in it.
  const takesLambda = expression.kind === "call" && expression.args.some(({ kind }) => kind === "lambda");
  const isInterpreted = takesLambda || (interpretedForm(expression) && isConstant(expression));
  return isInterpreted ? interpreted(expression) : mapChildren(expression, partlyInterpreted);
}
