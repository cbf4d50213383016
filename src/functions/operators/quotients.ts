import type { QueryError } from "../../errors/query-error.js";
import type { Call } from "../../plan/expression.js";
import type { CastMode } from "../../plan/expression-node.js";
import { DOUBLE, decimalType, isFloating, isIntegral, isNumeric, LONG, MAX_PRECISION } from "../../types/data-type.js";
import { adjustedDecimal, boundedDecimal, divideRounding, powerOfTen, wholeDigits } from "../../types/decimal.js";
import { integerRange } from "../../types/integers.js";
import { type Implementation, literalArgument, type ScalarLowering } from "../definition.js";
import { nativeWhen } from "../native-when.js";
import { type Sql, sql } from "../sql.js";
import { arithmeticOverflow, divideByZero, remainderByZero } from "./failures.js";
import { castAll } from "./operands.js";
import { allowsPrecisionLoss, cappedDecimal, decimalResult, failIn, type Operation, scalesOf } from "./operation.js";

const LEAST_QUOTIENT_SCALE = 6;
const LEAST_LONG = integerRange(LONG).min;

function unlessZero<T extends number | bigint>(
  mode: CastMode,
  error: () => QueryError,
  divide: (a: T, b: T) => T | null,
): Implementation {
  return (a: T, b: T) => (b === 0 || b === 0n ? failIn(mode, error) : divide(a, b));
}

/** The factors that bring both decimals to the greater of their scales. */
function alignment(call: Call): { scale: number; left: bigint; right: bigint } {
  const [left, right] = scalesOf(call);
  const scale = Math.max(left, right);
  return { scale, left: powerOfTen(scale - left), right: powerOfTen(scale - right) };
}

/** The native operation, where a divisor of zero is left to the evaluator, and so is -1, which can overflow. */
function lowerByDivisor(result: Sql, divisor: Sql, call: Call, native: ScalarLowering): Sql {
  const awkward = isIntegral(call.args[1].type) ? [0, -1] : [0];
  const known = literalArgument(call, 1);
  if (known !== undefined && !awkward.includes(Number(known))) return result;
  return nativeWhen(sql.and(awkward.map((value) => sql`${divisor} <> ${value}`)), result, native);
}

export const DIVIDE: Operation = {
  symbol: "/",
  accepts: [DOUBLE, "decimal"],
  divides: true,
  widen: (args, binder) =>
    args[0].type.kind !== "decimal" && args.every(({ type }) => isNumeric(type) || type.kind === "null")
      ? castAll(args, DOUBLE, binder)
      : args,
  decimalResult(left, right, settings) {
    const whole = wholeDigits(left) + right.scale;
    const scale = Math.max(LEAST_QUOTIENT_SCALE, left.scale + right.precision + 1);
    if (allowsPrecisionLoss(settings)) return adjustedDecimal(whole + scale, scale);
    const bounded = Math.min(scale, MAX_PRECISION);
    const excess = Math.min(whole, MAX_PRECISION) + bounded - MAX_PRECISION;
    return excess > 0 ? decimalType(MAX_PRECISION, bounded - (excess >> 1) - 1) : boundedDecimal(whole + scale, scale);
  },
  compile(call, mode) {
    const { type } = call;
    if (type.kind !== "decimal") return unlessZero<number>(mode, divideByZero, (a, b) => a / b);
    const [leftScale, rightScale] = scalesOf(call);
    const shift = type.scale + rightScale - leftScale;
    const [left, right] = [powerOfTen(Math.max(shift, 0)), powerOfTen(Math.max(-shift, 0))];
    const checked = decimalResult(type.scale, type, mode);
    return unlessZero<bigint>(mode, divideByZero, (a, b) => checked(divideRounding(a * left, b * right)));
  },
  lower([left, right], call, mode, native) {
    if (call.type.kind === "decimal") return undefined;
    return mode === "ansi"
      ? lowerByDivisor(sql`(${left} / ${right})`, right, call, native)
      : sql`(${left} / nullif(${right}, 0))`;
  },
};

export const INTEGRAL_DIVIDE: Operation = {
  symbol: "div",
  accepts: [LONG, "decimal"],
  divides: true,
  returns: LONG,
  widen: (args, binder) => args.map((arg) => (isIntegral(arg.type) ? binder.cast(arg, LONG) : arg)),
  decimalResult: (left, right) => boundedDecimal(Math.max(wholeDigits(left) + right.scale, 1), 0),
  compile(call, mode) {
    const { left, right } = alignment(call);
    const isLong = call.args[0].type.kind === "long";
    const checked = decimalResult(0, decimalType(MAX_PRECISION, 0), mode);
    return unlessZero<bigint>(mode, divideByZero, (a, b) => {
      if (isLong && mode === "ansi" && a === LEAST_LONG && b === -1n) {
        throw arithmeticOverflow("Overflow in integral divide", "try_divide");
      }
      const quotient = checked((a * left) / (b * right));
      return quotient === null ? null : BigInt.asIntN(64, quotient);
    });
  },
  lower: ([left, right], call, _mode, native) =>
    call.args[0].type.kind === "long" ? lowerByDivisor(sql`(${left} // ${right})`, right, call, native) : undefined,
};

export const REMAINDER: Operation = {
  symbol: "%",
  divides: true,
  decimalResult(left, right, settings) {
    const scale = Math.max(left.scale, right.scale);
    return cappedDecimal(Math.min(wholeDigits(left), wholeDigits(right)) + scale, scale, settings);
  },
  compile(call, mode) {
    const { type } = call;
    if (isFloating(type)) return unlessZero<number>(mode, remainderByZero, (a, b) => a % b);
    if (type.kind === "long") return unlessZero<bigint>(mode, remainderByZero, (a, b) => a % b);
    if (type.kind !== "decimal") return unlessZero<number>(mode, remainderByZero, (a, b) => (a % b) | 0);
    const { left, right } = alignment(call);
    return unlessZero<bigint>(mode, remainderByZero, (a, b) => (a * left) % (b * right));
  },
  lower: ([left, right], call, _mode, native) =>
    call.type.kind === "decimal" ? undefined : lowerByDivisor(sql`(${left} % ${right})`, right, call, native),
};

export const POSITIVE_REMAINDER: Operation = {
  ...REMAINDER,
  symbol: "pmod",
  compile(call, mode) {
    const { type } = call;
    if (type.kind === "long" || type.kind === "decimal") {
      const { scale, left, right } = alignment(call);
      const wrap = (sum: bigint) => (type.kind === "long" ? BigInt.asIntN(64, sum) : sum);
      const checked = type.kind === "decimal" ? decimalResult(scale, type, mode) : BigInt;
      return unlessZero<bigint>(mode, remainderByZero, (a, b) => {
        const divisor = b * right;
        const remainder = (a * left) % divisor;
        return checked(remainder < 0n ? wrap(remainder + divisor) % divisor : remainder);
      });
    }
    const narrow = type.kind === "double" ? Number : type.kind === "float" ? Math.fround : (sum: number) => sum | 0;
    return unlessZero<number>(mode, remainderByZero, (a, b) => narrow(a % b < 0 ? narrow((a % b) + b) % b : a % b));
  },
  lower([left, right], call, _mode, native) {
    if (!isIntegral(call.type)) return undefined;
    const limit = integerRange(call.type).max / 2n;
    const result = sql`((${left} % ${right} + ${right}) % ${right})`;
    const known = literalArgument(call, 1);
    const isSafe = (typeof known === "number" || typeof known === "bigint") && known > 0 && known <= limit;
    return isSafe ? result : nativeWhen(sql`${right} BETWEEN 1 AND ${limit}`, result, native);
  },
};
