// Spark's optimiser drops operands that cannot matter, and their errors with them.
import { fold, isConstant } from "../evaluator/folding.js";
import type { QueryClock } from "../functions/definition.js";
import { isLiteral } from "../functions/literal.js";
import { mayFail } from "../functions/operators/fallibility.js";
import { scalarOf } from "../functions/registry.js";
import type { Call, Expression, Literal } from "../plan/expression.js";
import { fingerprint, isDeterministic } from "../plan/fingerprint.js";
import { mapChildren, someExpression } from "../plan/traversal.js";
import type { Value } from "../types/value.js";
import { computedAhead, constantsOf, isFoldable } from "./failing-constants.js";

/** It goes by what is written first. Then it computes the constants, and if none fails it goes by their values. */
export function pruned(expression: Expression, clock: QueryClock): Expression {
  const written = upwards(expression, byWriting);
  if (!someExpression(written, (part) => part.kind === "call" && mayHaveDecider(part))) return written;
  const fails = constantsOf(written).some((constant) => fold(constant, clock).kind !== "literal");
  return fails ? written : upwards(written, (call) => byConstants(call, clock));
}

function upwards(expression: Expression, rule: (call: Call) => Expression | undefined): Expression {
  const call = mapChildren(expression, (child) => upwards(child, rule));
  return (call.kind === "call" && rule(call)) || call;
}

/** A quick test of whether `pruned` might change this call in a way that shows. */
export function mayBePruned(call: Call): boolean {
  return byWriting(call) !== undefined || mayHaveDecider(call);
}

function byWriting(call: Call): Literal | undefined {
  const { name, args } = call;
  if (name === "isnull" || name === "isnotnull")
    return args[0].nullable || !mayFail(args[0]) ? undefined : valued(call, name === "isnotnull");
  const isNull = (arg: Expression) => isLiteral(arg, null);
  return args.some(isNull) && nullFolding(call).some(isNull) ? valued(call, null) : undefined;
}

function mayHaveDecider(call: Call): boolean {
  const { name, args } = call;
  if (isConnective(call)) return args.some((arg) => isConstant(arg));
  if (name === "when") return args.length <= 3 && (isConstant(args[0]) || mayFail(args[0]));
  return args.length > 1 && args.some((arg) => arg.nullable && isConstant(arg)) && mayFail(call);
}

function byConstants(call: Call, clock: QueryClock): Expression | undefined {
  if (!mayHaveDecider(call) || isFoldable(call)) return undefined;
  const known = (arg: Expression) => computedAhead(arg, clock);
  if (call.name === "when") return certainResult(call, known);
  const [deciders, value] = isConnective(call) ? [call.args, call.name === "or"] : [nullFolding(call), null];
  return deciders.some((arg) => isLiteral(known(arg), value)) ? valued(call, value) : undefined;
}

/** The result of a CASE with one condition, if that is constant or makes no difference. */
function certainResult(call: Call, known: (arg: Expression) => Expression): Expression | undefined {
  const [condition, result, otherwise = valued(call, null)] = call.args;
  const test = known(condition);
  if (test.kind === "literal") return test.value ? result : otherwise;
  const isAlike = isDeterministic(condition) && fingerprint(known(result)) === fingerprint(known(otherwise));
  return isAlike ? result : undefined;
}

function isConnective({ name }: Call): boolean {
  return name === "and" || name === "or";
}

/** The operands that make the call NULL, if they are. */
function nullFolding(call: Call): readonly Expression[] {
  const definition = scalarOf(call);
  if (!definition || definition.generator) return [];
  const { foldsNullAt, takes = "present" } = definition;
  return foldsNullAt?.map((index) => call.args[index]) ?? (takes === "present" ? call.args : []);
}

function valued({ type, nullable, display }: Call, value: Value): Literal {
  return { kind: "literal", value, type, nullable, display };
}
