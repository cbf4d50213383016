import type { Call, Expression } from "../../plan/expression.js";
import type { CastMode } from "../../plan/expression-node.js";
import {
  type DecimalType,
  decimalType,
  type IntegralType,
  isFloating,
  isIntegral,
  MAX_PRECISION,
} from "../../types/data-type.js";
import { powerOfTen, wholeDigits } from "../../types/decimal.js";
import { bitWidth, integerRange } from "../../types/integers.js";
import type { Implementation, ScalarLowering } from "../definition.js";
import { nativeWhen } from "../native-when.js";
import { type Sql, sql } from "../sql.js";
import { arithmeticOverflow, smallIntegerOverflow } from "./failures.js";
import { cappedDecimal, decimalResult, failIn, type Operation, scalesOf } from "./operation.js";

interface Arithmetic {
  readonly symbol: "+" | "-" | "*";
  readonly tryFunction: string;
  numbers(a: number, b: number): number;
  bigints(a: bigint, b: bigint): bigint;
}

/** The most digits that DuckDB holds in 64 bits. It keeps the result of two such decimals there, or fails. */
export const NARROW_DIGITS = 18;

/** The precision and scale that hold every exact result. */
export function exactSize(symbol: string, left: DecimalType, right: DecimalType): DecimalType {
  if (symbol === "*") return decimalType(left.precision + right.precision + 1, left.scale + right.scale);
  const scale = Math.max(left.scale, right.scale);
  return decimalType(Math.max(wholeDigits(left), wholeDigits(right)) + scale + 1, scale);
}

function integerArithmetic(arithmetic: Arithmetic, type: IntegralType, mode: CastMode): Implementation {
  const { symbol, tryFunction, numbers, bigints } = arithmetic;
  const overflow = () => arithmeticOverflow("overflow", tryFunction);
  if (type.kind === "long") {
    return (a: bigint, b: bigint) => {
      const exact = bigints(a, b);
      const wrapped = BigInt.asIntN(64, exact);
      return wrapped === exact || mode === "legacy" ? wrapped : failIn(mode, overflow);
    };
  }
  const unused = 32 - bitWidth(type);
  if (mode === "legacy") {
    const lowBits = symbol === "*" ? Math.imul : numbers;
    return (a: number, b: number) => (lowBits(a, b) << unused) >> unused;
  }
  return (a: number, b: number) => {
    const exact = numbers(a, b);
    const wrapped = (exact << unused) >> unused;
    if (wrapped === exact) return wrapped;
    return failIn(mode, unused ? () => smallIntegerOverflow(a, symbol, b, tryFunction) : overflow);
  };
}

function compile(arithmetic: Arithmetic, call: Call, mode: CastMode): Implementation {
  const { type } = call;
  const { symbol, numbers, bigints } = arithmetic;
  if (isIntegral(type)) return integerArithmetic(arithmetic, type, mode);
  if (type.kind === "float") return (a: number, b: number) => Math.fround(numbers(a, b));
  if (type.kind !== "decimal") return numbers;
  const [leftScale, rightScale] = scalesOf(call);
  const scale = symbol === "*" ? leftScale + rightScale : Math.max(leftScale, rightScale);
  const [left, right] = [leftScale, rightScale].map((own) => (symbol === "*" ? 1n : powerOfTen(scale - own)));
  const exact = left === right ? bigints : (a: bigint, b: bigint) => bigints(a * left, b * right);
  if (type.precision < MAX_PRECISION) return exact;
  const checked = decimalResult(scale, type, mode);
  return (a: bigint, b: bigint) => checked(exact(a, b));
}

function lowerIntegers(
  symbol: Arithmetic["symbol"],
  [left, right]: readonly Sql[],
  type: IntegralType,
  mode: CastMode,
  native: ScalarLowering,
): Sql {
  // The engine reports DuckDB's own overflow as Spark's.
  if (mode === "ansi") return sql`(${left} ${sql.raw(symbol)} ${right})`;
  const wide = type.kind === "long" ? sql`HUGEINT` : sql`BIGINT`;
  const exact = sql`(CAST(${left} AS ${wide}) ${sql.raw(symbol)} ${right})`;
  if (mode === "try") return sql`TRY_CAST(${exact} AS ${native.type(type)})`;
  const half = -integerRange(type).min;
  return sql`CAST(((${exact} + ${half}) & ${2n * half - 1n}) - ${half} AS ${native.type(type)})`;
}

/** A column or a literal, or one operation on those. */
function isCheapToRepeat(operand: Expression): boolean {
  const isLeaf = ({ kind }: Expression) => kind === "column" || kind === "literal";
  return (
    isLeaf(operand) || (operand.kind === "call" && ["+", "-"].includes(operand.name) && operand.args.every(isLeaf))
  );
}

/** DuckDB multiplies several times faster in 64 bits, which hold the product of most amounts, whatever their types. */
function narrowWhereSmall(
  args: readonly Sql[],
  sides: readonly [DecimalType, DecimalType],
  type: DecimalType,
  wide: Sql,
  native: ScalarLowering,
): Sql {
  const conditions = sides.flatMap((side, i) => {
    const digits = Math.max(NARROW_DIGITS / 2, NARROW_DIGITS - sides[1 - i].precision);
    return side.precision <= digits ? [] : [sql`abs(${args[i]}) < ${native.literal(powerOfTen(digits), side)}`];
  });
  const narrow = sql`CAST(${args[0]} * ${args[1]} AS ${native.type(type)})`;
  return conditions.length > 0 ? sql`(CASE WHEN ${sql.and(conditions)} THEN ${narrow} ELSE ${wide} END)` : narrow;
}

function lowerDecimals(
  symbol: Arithmetic["symbol"],
  args: readonly Sql[],
  call: Call,
  mode: CastMode,
  native: ScalarLowering,
): Sql | undefined {
  const [left, right, type] = [...call.args, call].map((part) => part.type);
  if (left.kind !== "decimal" || right.kind !== "decimal" || type.kind !== "decimal") return undefined;
  const exact = exactSize(symbol, left, right);
  if (exact.scale >= MAX_PRECISION) return undefined;
  const staysNarrow = exact.precision > NARROW_DIGITS && Math.max(left.precision, right.precision) <= NARROW_DIGITS;
  const first = staysNarrow
    ? sql`CAST(${args[0]} AS ${native.type(decimalType(NARROW_DIGITS + 1, left.scale))})`
    : args[0];
  const result = sql`CAST(${first} ${sql.raw(symbol)} ${args[1]} AS ${native.type(type)})`;
  if (staysNarrow && symbol === "*" && exact.scale < NARROW_DIGITS && call.args.every(isCheapToRepeat))
    return narrowWhereSmall(args, [left, right], type, result, native);
  if (exact.precision <= MAX_PRECISION) return result;
  if (symbol === "*" && mode === "ansi" && exact.scale === type.scale) return result;

  // Otherwise the values, though not their types, nearly always leave room for the exact result.
  const room = MAX_PRECISION - exact.scale - 1;
  const leftRoom = symbol === "*" ? Math.min(wholeDigits(left), Math.max(room - wholeDigits(right), room >> 1)) : room;
  const rooms = [leftRoom, symbol === "*" ? room - leftRoom : room];
  const conditions = [left, right].flatMap((side, i) => {
    if (wholeDigits(side) <= rooms[i]) return [];
    return [sql`abs(${args[i]}) < ${native.literal(powerOfTen(rooms[i] + side.scale), side)}`];
  });
  return conditions.length > 0 ? nativeWhen(sql.and(conditions), result, native) : result;
}

function operationOf(arithmetic: Arithmetic): Operation {
  const { symbol } = arithmetic;
  return {
    symbol,
    decimalResult(left, right, settings) {
      const { precision, scale } = exactSize(symbol, left, right);
      return cappedDecimal(precision, scale, settings);
    },
    compile: (call, mode) => compile(arithmetic, call, mode),
    lower(args, call, mode, native) {
      if (isFloating(call.type)) return sql`(${args[0]} ${sql.raw(symbol)} ${args[1]})`;
      if (isIntegral(call.type)) return lowerIntegers(symbol, args, call.type, mode, native);
      return lowerDecimals(symbol, args, call, mode, native);
    },
  };
}

export const ADD = operationOf({
  symbol: "+",
  tryFunction: "try_add",
  numbers: (a, b) => a + b,
  bigints: (a, b) => a + b,
});
export const SUBTRACT = operationOf({
  symbol: "-",
  tryFunction: "try_subtract",
  numbers: (a, b) => a - b,
  bigints: (a, b) => a - b,
});
export const MULTIPLY = operationOf({
  symbol: "*",
  tryFunction: "try_multiply",
  numbers: (a, b) => a * b,
  bigints: (a, b) => a * b,
});
