import { isDataError, type QueryError } from "../../errors/query-error.js";
import type { Call, Expression } from "../../plan/expression.js";
import type { CastMode } from "../../plan/expression-node.js";
import type { Accepted } from "../../types/coercion.js";
import { type DataType, type DecimalType, INTEGER, isNumeric } from "../../types/data-type.js";
import { adjustedDecimal, boundedDecimal, decimalOutOfRange, fitDecimal } from "../../types/decimal.js";
import { isEnabled, type Settings } from "../../types/settings.js";
import type { Value } from "../../types/value.js";
import { secondFirst } from "../argument-order.js";
import { modeOf } from "../cast/converter.js";
import { redirectTemporal } from "../datetime/arithmetic-dispatch.js";
import {
  type CallBinder,
  type Implementation,
  type ScalarFunction,
  type ScalarLowering,
  scalar,
} from "../definition.js";
import { literal } from "../literal.js";
import type { Sql } from "../sql.js";
import { mayFail } from "./fallibility.js";
import { infix, LEFT_AND_RIGHT, meetDecimal, stringsAsNumbers, unify } from "./operands.js";

type Args = readonly Expression[];

/** An arithmetic operator on numbers. The mode says what a result that does not fit, or a zero divisor, gives. */
export interface Operation {
  readonly symbol: string;
  readonly accepts?: Accepted;
  /** Runs after strings and decimals are dealt with, before the sides get one type. */
  readonly widen?: (args: Args, binder: CallBinder) => Args;
  /** Set where there is a divisor. Spark computes it first, and a zero one makes the result nullable. */
  readonly divides?: true;
  readonly returns?: DataType;
  decimalResult(left: DecimalType, right: DecimalType, settings: Settings): DecimalType;
  compile(call: Call, mode: CastMode): Implementation;
  lower(args: readonly Sql[], call: Call, mode: CastMode, native: ScalarLowering): Sql | undefined;
}

type Description = Pick<
  ScalarFunction,
  "name" | "aliases" | "doc" | "example" | "display" | "canFail" | "arithmetic" | "simd"
>;

function operands(operation: Operation, written: Args, binder: CallBinder): Args {
  const met = meetDecimal(stringsAsNumbers(written, binder), binder, operation.accepts);
  if (met.every(({ type }) => type.kind === "decimal")) return met;
  return unify(operation.widen?.(met, binder) ?? met, operation.accepts ?? "numeric", binder);
}

/** Where a zero divisor gives NULL, Spark stops at it as it does at a NULL, and never computes the dividend. */
function stoppingAtZero({ divides }: Operation, [left, right]: Args, binder: CallBinder): Args {
  if (!divides || !mayFail(left) || (right.kind === "literal" && Number(right.value) !== 0)) return [left, right];
  const zero = binder.cast(literal(0, INTEGER), right.type);
  return [left, { ...binder.call("null_if_equal", right, zero), display: right.display }];
}

function resultType(operation: Operation, [{ type: left }, { type: right }]: Args, settings: Settings): DataType {
  if (operation.returns) return operation.returns;
  return left.kind === "decimal" && right.kind === "decimal" ? operation.decimalResult(left, right, settings) : left;
}

export function operator(operation: Operation, description: Description): ScalarFunction {
  return scalar({
    display: infix(operation.symbol),
    ...description,
    redirect(args, binder) {
      if (args.length === 1 && operation.symbol === "+") return binder.call("positive", ...args);
      if (args.length === 1 && operation.symbol === "-") {
        return { ...binder.call("negative", ...args), display: `(- ${args[0].display})` };
      }
      const isTemporal = args.length === 2 && !["%", "pmod"].includes(operation.symbol);
      return isTemporal ? redirectTemporal(operation.symbol, args, binder) : undefined;
    },
    params: LEFT_AND_RIGHT,
    coerce(args, binder) {
      const sides = operands(operation, args, binder);
      return binder.settings.ansi ? sides : stoppingAtZero(operation, sides, binder);
    },
    returns: (args, { settings }) => resultType(operation, args, settings),
    nullable: (args, { settings }) =>
      operation.divides ?? args.some((arg) => arg.nullable || (arg.type.kind === "decimal" && !settings.ansi)),
    order: operation.divides && secondFirst,
    divides: operation.divides,
    compile: (call) => operation.compile(call, modeOf(call.settings)),
    lower: (args, call, native) => operation.lower(args, call, modeOf(call.settings), native),
  });
}

/** On numbers only the operation's own failure becomes NULL; on other types that of an argument does too. */
export function tryOperator(operation: Operation, description: Description): ScalarFunction {
  const isPlain = (args: Args) => args.every(({ type }) => isNumeric(type));
  return scalar({
    ...description,
    params: LEFT_AND_RIGHT,
    redirect(args, binder) {
      if (args.length !== 2 || isPlain(args)) return undefined;
      const display = `${description.name}(${args.map((arg) => arg.display).join(", ")})`;
      const plain = binder.call(operation.symbol, ...args);
      const strict = plain.kind === "call" ? { ...plain, settings: { ...plain.settings, ansi: true } } : plain;
      return { ...binder.call("try_eval", strict), display };
    },
    coerce: (args, binder) => stoppingAtZero(operation, operands(operation, args, binder), binder),
    returns: (args, { settings }) => resultType(operation, args, settings),
    nullable: true,
    folds: "replaced",
    order: operation.divides && secondFirst,
    compile: (call) => operation.compile(call, "try"),
    lower: (args, call, native) => operation.lower(args, call, "try", native),
  });
}

export const tryEval = scalar({
  name: "try_eval",
  visibility: "private",
  doc: "The value of an expression, or NULL if its data make it fail.",
  params: { value: "any" },
  returns: ([value]) => value.type,
  nullable: true,
  takes: "lazy",
  evaluate(value: () => Value) {
    try {
      return value();
    } catch (error) {
      if (isDataError(error)) return null;
      throw error;
    }
  },
});

export function failIn(mode: CastMode, error: () => QueryError): null {
  if (mode === "ansi") throw error();
  return null;
}

export function allowsPrecisionLoss(settings: Settings): boolean {
  return isEnabled(settings, "spark.sql.decimalOperations.allowPrecisionLoss", true);
}

export function cappedDecimal(precision: number, scale: number, settings: Settings): DecimalType {
  return (allowsPrecisionLoss(settings) ? adjustedDecimal : boundedDecimal)(precision, scale);
}

export function scalesOf({ args }: Call): number[] {
  return args.map(({ type }) => (type.kind === "decimal" ? type.scale : 0));
}

/** Turns exact digits at a scale into a value of the type. */
export function decimalResult(scale: number, type: DecimalType, mode: CastMode): (unscaled: bigint) => bigint | null {
  return (unscaled) =>
    fitDecimal({ unscaled, scale }, type) ?? failIn(mode, () => decimalOutOfRange({ unscaled, scale }, type));
}
