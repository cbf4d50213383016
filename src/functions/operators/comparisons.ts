import { type Call, columnFor, type Expression } from "../../plan/expression.js";
import { isExactNumeric } from "../../types/cast-rules.js";
import { BOOLEAN, isIntegral, isNested, LONG } from "../../types/data-type.js";
import { powerOfTen, rescale } from "../../types/decimal.js";
import { fitsInteger } from "../../types/integers.js";
import { comparator } from "../../types/ordering.js";
import type { Value } from "../../types/value.js";
import { COMPARES } from "../collation/uses.js";
import { type Binder, type Implementation, type Inequality, type ScalarFunction, scalar } from "../definition.js";
import { literal } from "../literal.js";
import { sql } from "../sql.js";
import { equality } from "./equality.js";
import { comparisonOperands, equalityOperands, infix, LEFT_AND_RIGHT } from "./operands.js";
import { sharing } from "./sharing.js";

/** Outside ANSI mode, Spark turns a boolean compared with a literal 1 or 0 into the boolean or its opposite. */
function asCondition(
  args: readonly Expression[],
  binder: Binder,
): { condition: Expression; test: Expression } | undefined {
  const condition = args.find(({ type }) => type.kind === "boolean");
  const number = args.find(({ type }) => isExactNumeric(type));
  if (binder.settings.ansi || args.length !== 2 || !condition || number?.kind !== "literal") return undefined;
  const one = number.type.kind === "decimal" ? powerOfTen(number.type.scale) : 1;
  if (String(number.value) === String(one)) return { condition, test: condition };
  return String(number.value) === "0" ? { condition, test: binder.call("not", condition) } : undefined;
}

export const equal = scalar({
  name: "=",
  aliases: ["=="],
  doc: "Whether two values are equal. NaN equals NaN.",
  example: ["2 = 2.0", "true"],
  redirect: (args, binder) => asCondition(args, binder)?.test,
  params: LEFT_AND_RIGHT,
  coerce: equalityOperands,
  collation: COMPARES,
  returns: BOOLEAN,
  display: infix("="),
  canFail: false,
  compile: ({ args }) => equality(args[0].type),
  lower: ([left, right]) => sql`(${left} = ${right})`,
});

export const notEqual = scalar({
  name: "!=",
  aliases: ["<>"],
  doc: "Whether two values differ.",
  example: ["1 != 2", "true"],
  params: LEFT_AND_RIGHT,
  returns: BOOLEAN,
  redirect: (args, binder) => binder.call("not", binder.call("=", ...args)),
});

export const nullSafeEqual = scalar({
  name: "<=>",
  doc: "Whether two values are equal or both NULL.",
  example: ["NULL <=> NULL", "true"],
  redirect(args, binder) {
    const found = asCondition(args, binder);
    return found && binder.call("and", binder.call("isnotnull", found.condition), found.test);
  },
  params: LEFT_AND_RIGHT,
  coerce: equalityOperands,
  collation: COMPARES,
  returns: BOOLEAN,
  nullable: false,
  display: infix("<=>"),
  takes: "nullable",
  canFail: false,
  compile: ({ args }) => equality(args[0].type),
  lower: ([left, right]) => sql`(${left} IS NOT DISTINCT FROM ${right})`,
});

export const equalNull = scalar({
  name: "equal_null",
  doc: "Whether two values are equal or both NULL.",
  example: ["equal_null(1, NULL)", "false"],
  params: LEFT_AND_RIGHT,
  returns: BOOLEAN,
  folds: "replaced",
  rewrite: (args, binder) => binder.call("<=>", ...args),
});

function ordering(
  symbol: Inequality,
  relation: string,
  result: string,
  holds: (order: number) => boolean,
): ScalarFunction {
  return scalar({
    name: symbol,
    doc: `Whether the left value is ${relation} the right. NaN is the greatest number.`,
    example: [`1 ${symbol} 2`, result],
    redirect: (args, binder) => withWholeBound(symbol, args, binder),
    params: LEFT_AND_RIGHT,
    coerce: comparisonOperands,
    collation: COMPARES,
    returns: BOOLEAN,
    display: infix(symbol),
    canFail: false,
    inequality: symbol,
    compile({ args }: Call): Implementation {
      const compare = comparator(args[0].type);
      return (a: Value, b: Value) => holds(compare(a, b));
    },
    // DuckDB sorts a NULL inside an array or struct last, Spark first.
    lower: ([left, right], { args }) =>
      isNested(args[0].type) ? undefined : sql`(${left} ${sql.raw(symbol)} ${right})`,
  });
}

/** Spark compares an integer with a decimal literal by rounding the literal, and the column's name shows it. */
function withWholeBound(symbol: Inequality, args: readonly Expression[], binder: Binder): Expression | undefined {
  const at = args.length === 2 ? args.findIndex(({ type }) => type.kind === "decimal") : -1;
  const bound = args[at];
  if (bound?.kind !== "literal" || bound.type.kind !== "decimal" || typeof bound.value !== "bigint") return undefined;
  if (!isIntegral(args[1 - at].type)) return undefined;
  const roundsUp = (symbol === ">=" || symbol === "<") === (at === 1);
  const whole = rescale(bound.value, bound.type.scale, 0, roundsUp ? "ceiling" : "floor");
  if (fitsInteger(whole, LONG)) return binder.call(symbol, ...args.with(at, literal(whole, LONG)));
  return literal((symbol.startsWith("<") === (at === 1)) === whole > 0n, BOOLEAN);
}

export const less = ordering("<", "less than", "true", (order) => order < 0);
export const lessOrEqual = ordering("<=", "at most", "true", (order) => order <= 0);
export const greater = ordering(">", "greater than", "false", (order) => order > 0);
export const greaterOrEqual = ordering(">=", "at least", "false", (order) => order >= 0);

export const between = scalar({
  name: "between",
  doc: "Whether a value lies between two bounds, both included.",
  example: ["2 BETWEEN 1 AND 3", "true"],
  params: { input: "any", lower: "any", upper: "any" },
  returns: BOOLEAN,
  folds: "replaced",
  rewrite([input, lower, upper], binder) {
    const compare = (value: Expression) =>
      binder.call("and", binder.call(">=", value, lower), binder.call("<=", value, upper));
    const result = sharing(input, binder, compare);
    if (input.kind !== "literal") return result;
    // Spark compares a reference to the input, so a literal is cast as a column is, which may make it nullable.
    return { ...result, nullable: compare(columnFor(input)).nullable };
  },
});
