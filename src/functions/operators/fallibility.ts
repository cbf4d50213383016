import type { Expression } from "../../plan/expression.js";
import { CAST_FUNCTIONS, isCast } from "../cast/cast-to.js";
import { scalarOf } from "../lookup.js";

/** Whether some row might make the expression fail. The engine may compute one that cannot in any order. */
export function mayFail(expression: Expression): boolean {
  if (expression.kind === "subquery") return expression.values.some(mayFail);
  if (expression.kind !== "call") return false;
  const canFail = scalarOf(expression)?.canFail ?? true;
  return (typeof canFail === "function" ? canFail(expression) : canFail) || expression.args.some(mayFail);
}

/** Whether a cast or a zero divisor in it might fail, as they do on everyday data. */
export function mayRejectValue(expression: Expression): boolean {
  if (expression.kind !== "call") return false;
  const { args, settings } = expression;
  const divides =
    scalarOf(expression)?.divides && settings.ansi && !(args[1].kind === "literal" && Number(args[1].value) !== 0);
  return divides || (isCast(expression) && mayFail(expression)) || args.some(mayRejectValue);
}

/**
 * Whether one argument reads a text and another may be NULL. Spark stops at whichever it meets first, the NULL or a bad
 * text, and the engine keeps no such order.
 */
export function readsTextBesideNull(args: readonly Expression[]): boolean {
  const readsText = (arg: Expression) =>
    isCast(arg) && arg.name === CAST_FUNCTIONS.ansi && arg.args[0].type.kind === "string" && mayFail(arg);
  return args.some((arg) => readsText(arg) && args.some((other) => other !== arg && other.nullable));
}

/** Whether one argument may fail where another is NULL. Spark may then give NULL, and the engine would fail. */
export function mayFailBesideNull(args: readonly Expression[]): boolean {
  const mayBeNull = (arg: Expression) => (arg.kind === "literal" ? arg.value === null : arg.nullable);
  const nullable = args.filter(mayBeNull);
  return nullable.length > 0 && args.some((arg) => (nullable.length > 1 || nullable[0] !== arg) && mayFail(arg));
}
