import type { Expression } from "../../plan/expression.js";
import { canUpCast } from "../../types/cast-rules.js";
import { isFloating, isNumeric, MAX_PRECISION } from "../../types/data-type.js";
import { CAST_FUNCTIONS, isCast } from "../cast/cast-to.js";

const NEVER_FAIL = new Set([
  ...["=", "<=>", "<", "<=", ">", ">=", "and", "or", "not", "in", "in_set", "isnull", "isnotnull", "isnan"],
  ...["when", "coalesce", "null_if_equal", "greatest", "least", "&", "|", "^", "~"],
  ...["substring", "startswith", "endswith", "contains", "lower", "upper", "length", "get_struct_field"],
  ...["sin", "cos", "tan", "atan2", "hypot", "radians", "degrees", "sqrt", "pow", "exp"],
  ...["year", "month", "day"],
]);
const DIVISIONS = new Set(["/", "%", "div", "pmod"]);

/** Whether some row might make the expression fail. The engine may compute one that cannot in any order. */
export function mayFail(expression: Expression): boolean {
  if (expression.kind === "subquery") return expression.values.some(mayFail);
  if (expression.kind !== "call") return false;
  const { name, args, type, settings } = expression;
  if (args.some(mayFail)) return true;
  if (isCast(expression)) return !canUpCast(args[0].type, type) && !(isNumeric(args[0].type) && isFloating(type));
  if (name === "like") return args[1].kind !== "literal";
  if (["+", "-", "*"].includes(name)) {
    return type.kind === "decimal" ? type.precision === MAX_PRECISION : settings.ansi && !isFloating(type);
  }
  return !NEVER_FAIL.has(name);
}

/** Whether a cast or a zero divisor in it might fail, as they do on everyday data. */
export function mayRejectValue(expression: Expression): boolean {
  if (expression.kind !== "call") return false;
  const { name, args, settings } = expression;
  const divides = DIVISIONS.has(name) && settings.ansi && !(args[1].kind === "literal" && Number(args[1].value) !== 0);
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
