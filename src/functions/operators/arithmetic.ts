import type { Call } from "../../plan/expression.js";
import { type DecimalType, isFloating, isIntegral, MAX_PRECISION } from "../../types/data-type.js";
import { digitCount, fitsPrecision, magnitude, powerOfTen, rescale, roundedOutOfRange } from "../../types/decimal.js";
import { integerRange } from "../../types/integers.js";
import { redirectTemporal } from "../datetime/arithmetic-dispatch.js";
import { type Implementation, type ScalarLowering, scalar } from "../definition.js";
import { nativeWhen } from "../native-when.js";
import { type Sql, sql } from "../sql.js";
import { arithmeticOverflow } from "./failures.js";
import { operator, tryOperator } from "./operation.js";
import { DIVIDE, INTEGRAL_DIVIDE, POSITIVE_REMAINDER, REMAINDER } from "./quotients.js";
import { ADD, MULTIPLY, SUBTRACT } from "./sums-and-products.js";

export { tryEval } from "./operation.js";

/** A decimal result of fewer than the most digits has room for every value. */
function canOverflow({ type, settings }: Call): boolean {
  return type.kind === "decimal" ? type.precision === MAX_PRECISION : settings.ansi && !isFloating(type);
}

export const add = operator(ADD, {
  name: "+",
  doc: "The sum of two numbers or intervals, or a date or timestamp moved forward.",
  example: ["1 + 2.5", "3.5"],
  canFail: canOverflow,
  arithmetic: "+",
  simd: "plus",
});

export const subtract = operator(SUBTRACT, {
  name: "-",
  doc: "The difference of two numbers, intervals, dates or timestamps, or a date or timestamp moved back.",
  example: ["5 - 7", "-2"],
  canFail: canOverflow,
  arithmetic: "-",
  simd: "minus",
});

export const multiply = operator(MULTIPLY, {
  name: "*",
  doc: "The product of two numbers, or of an interval and a number.",
  example: ["1.5 * 1.5", "2.25"],
  canFail: canOverflow,
  arithmetic: "*",
  simd: "times",
});

export const divide = operator(DIVIDE, {
  name: "/",
  doc: "The quotient, as a decimal for decimals and as a double for other numbers.",
  example: ["7 / 2", "3.5"],
});

export const div = operator(INTEGRAL_DIVIDE, {
  name: "div",
  doc: "The whole part of a quotient.",
  example: ["7 div 2", "3"],
});

export const remainder = operator(REMAINDER, {
  name: "%",
  aliases: ["mod"],
  doc: "The remainder of a division, with the sign of the dividend.",
  example: ["-7 % 3", "-1"],
  display: ([left, right], { calledAs }) => (calledAs === "mod" ? `mod(${left}, ${right})` : `(${left} % ${right})`),
});

export const pmod = operator(POSITIVE_REMAINDER, {
  name: "pmod",
  doc: "The remainder of a division, made positive by adding the divisor.",
  example: ["pmod(-7, 3)", "2"],
  display: "pmod",
});

export const tryAdd = tryOperator(ADD, {
  name: "try_add",
  doc: "As `+`, but NULL on overflow.",
  example: ["try_add(2147483647, 1)", "NULL"],
});

export const trySubtract = tryOperator(SUBTRACT, {
  name: "try_subtract",
  doc: "As `-`, but NULL on overflow.",
  example: ["try_subtract(-2147483648, 1)", "NULL"],
});

export const tryMultiply = tryOperator(MULTIPLY, {
  name: "try_multiply",
  doc: "As `*`, but NULL on overflow.",
  example: ["try_multiply(65536, 65536)", "NULL"],
});

export const tryDivide = tryOperator(DIVIDE, {
  name: "try_divide",
  doc: "As `/`, but NULL on overflow or a zero divisor.",
  example: ["try_divide(1, 0)", "NULL"],
});

export const tryMod = tryOperator(REMAINDER, {
  name: "try_mod",
  doc: "As `%`, but NULL for a zero divisor.",
  example: ["try_mod(1, 0)", "NULL"],
});

/** Spark keeps only this many digits of a decimal whose sign it changes. */
const NEGATED_DIGITS = 34;

function afterSignChange(unscaled: bigint, type: DecimalType): bigint {
  if (fitsPrecision(unscaled, NEGATED_DIGITS)) return unscaled;
  const lost = digitCount(unscaled) - NEGATED_DIGITS;
  const rounded = rescale(unscaled, lost, 0, "halfEven") * powerOfTen(lost);
  if (fitsPrecision(rounded, type.precision)) return rounded;
  throw roundedOutOfRange({ unscaled, scale: type.scale }, rounded, type);
}

/** The least integer of a type has no opposite: it fails in ANSI mode and stays as it is otherwise. */
function changingSign(
  { type, settings }: Call,
  numbers: (x: number) => number,
  bigints: (x: bigint) => bigint,
): Implementation {
  if (type.kind === "decimal")
    return (value: bigint) => (bigints(value) === value ? value : afterSignChange(bigints(value), type));
  if (!isIntegral(type)) return numbers;
  const { min } = integerRange(type);
  const unchanged = (least: number | bigint) => {
    if (settings.ansi) throw arithmeticOverflow("overflow");
    return least;
  };
  if (type.kind === "long") return (value: bigint) => (value === min ? unchanged(value) : bigints(value));
  const least = Number(min);
  return (value: number) => (value === least ? unchanged(value) : numbers(value) | 0);
}

function lowerSignChange(result: Sql, value: Sql, { type }: Call, native: ScalarLowering): Sql {
  if (type.kind === "decimal" && type.precision > NEGATED_DIGITS)
    return nativeWhen(sql`abs(${value}) < ${native.literal(powerOfTen(NEGATED_DIGITS), type)}`, result, native);
  return isIntegral(type) ? nativeWhen(sql`${value} > ${integerRange(type).min}`, result, native) : result;
}

export const negative = scalar({
  name: "negative",
  doc: "The number or interval with its sign changed.",
  example: ["negative(3)", "-3"],
  redirect(args, binder) {
    const negated = args.length === 1 ? redirectTemporal("-", args, binder) : undefined;
    return negated && { ...negated, display: `negative(${args[0].display})` };
  },
  params: { value: "numeric" },
  returns: ([value]) => value.type,
  compile: (call) =>
    changingSign(
      call,
      (x) => -x,
      (x) => -x,
    ),
  lower: ([value], call, native) => lowerSignChange(sql`(- ${value})`, value, call, native),
});

export const positive = scalar({
  name: "positive",
  doc: "The number or interval itself.",
  example: ["positive(3)", "3"],
  params: { value: ["numeric", "dayTimeInterval", "yearMonthInterval", { kind: "calendarInterval" }] },
  returns: ([value]) => value.type,
  display: ([value]) => `(+ ${value})`,
  evaluate: (value: number) => value,
  lower: ([value]) => value,
});

export const abs = scalar({
  name: "abs",
  doc: "The number or interval without its sign.",
  example: ["abs(-3)", "3"],
  redirect: (args, binder) => (args.length === 1 ? redirectTemporal("abs", args, binder) : undefined),
  params: { value: "numeric" },
  returns: ([value]) => value.type,
  compile: (call) => changingSign(call, Math.abs, magnitude),
  lower: ([value], call, native) => lowerSignChange(sql`abs(${value})`, value, call, native),
});
