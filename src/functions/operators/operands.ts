import type { QueryError } from "../../errors/query-error.js";
import type { Expression } from "../../plan/expression.js";
import { isAtomic } from "../../types/cast-rules.js";
import { type Accepted, acceptedSql, accepts, implicitCastTarget } from "../../types/coercion.js";
import { ansiStringPromotion, commonType, tightestCommonType } from "../../types/common-type.js";
import {
  type DataType,
  DOUBLE,
  decimalType,
  isAnsiInterval,
  isFloating,
  isIntegral,
  isNumeric,
  isOrderable,
  STRING,
} from "../../types/data-type.js";
import { decimalTypeFor, digitCount, widerDecimal } from "../../types/decimal.js";
import { isEnabled } from "../../types/settings.js";
import { quoteName, quoteType } from "../../types/type-names.js";
import { sameValues } from "../cast/converter.js";
import type { Binder, CallBinder } from "../definition.js";
import { literal } from "../literal.js";

type Args = readonly Expression[];

export const LEFT_AND_RIGHT = { left: "any", right: "any" } as const;

export function infix(symbol: string): (args: readonly string[]) => string {
  return ([left, right]) => `(${left} ${symbol} ${right})`;
}

export function castAll(args: Args, type: DataType, binder: Binder): Args {
  return args.map((arg) => binder.cast(arg, type));
}

/** Beside a string, Spark puts a NULL in the place of an operand of no type, which shows in the column's name. */
function withNullAsString(args: Args): Args {
  return args.map((arg) => (arg.type.kind === "null" ? literal(null, STRING) : arg));
}

/** In ANSI mode, a string beside a value of another type is read as that kind of value. */
export function promoteStrings(args: Args, binder: Binder): Args {
  const others = args.filter(({ type }) => type.kind !== "string");
  if (!binder.settings.ansi || others.length !== 1) return args;
  if (others[0].type.kind === "null") return withNullAsString(args);
  const type = ansiStringPromotion(others[0].type);
  return type ? castAll(args, type, binder) : args;
}

/** Beside a decimal, an integer becomes a decimal of its own size; a float makes both doubles. */
export function meetDecimal(args: Args, binder: Binder, accepted: Accepted = "any"): Args {
  if (!args.some(({ type }) => type.kind === "decimal")) return args;
  // A float is widened only for an operator that takes doubles.
  if (args.some(({ type }) => isFloating(type)))
    return args.map((arg) =>
      arg.type.kind === "float" && !accepts(accepted, DOUBLE) ? arg : binder.cast(arg, DOUBLE),
    );
  const fitsLiterals = isEnabled(binder.settings, "spark.sql.legacy.literal.pickMinimumPrecision", true);
  return args.map((arg) => {
    if (!isIntegral(arg.type)) return arg;
    const value = arg.kind === "literal" && arg.type.kind !== "byte" && fitsLiterals ? arg.value : null;
    const isWhole = typeof value === "number" || typeof value === "bigint";
    return binder.cast(arg, isWhole ? decimalType(digitCount(BigInt(value)), 0) : decimalTypeFor(arg.type));
  });
}

export function stringsAsNumbers(args: Args, binder: CallBinder): Args {
  if (binder.settings.ansi) return promoteStrings(args, binder);
  return args.map((arg) => (arg.type.kind === "string" ? binder.cast(arg, DOUBLE) : arg));
}

const ADDABLE: Accepted = ["numeric", "dayTimeInterval", "yearMonthInterval", { kind: "calendarInterval" }];

/** Brings both sides of an operator to one type that it accepts. */
export function unify(args: Args, accepted: Accepted, binder: CallBinder): Args {
  const [left, right] = args.map((arg) => arg.type);
  const { ansi } = binder.settings;
  const common = tightestCommonType(left, right, ansi);
  const type = common?.kind === "null" ? implicitCastTarget(common, accepted, ansi) : common;
  if (type && type.kind !== "null" && common?.kind === "null") return args.map(() => literal(null, type));
  if (type && accepts(accepted, type)) return castAll(args, type, binder);
  // Only comparisons, which take any type, look past the names of fields.
  if (!sameValues(left, right) || (!common && !accepts(accepted, left))) {
    const types = { left: quoteType(left), right: quoteType(right) };
    throw binder.mismatch("BINARY_OP_DIFF_TYPES", `The sides are ${types.left} and ${types.right}.`, types);
  }
  if (accepts(accepted, left)) return args;
  const takesIntervals = ["+", "-"].includes(binder.calledAs);
  const types = { inputType: acceptedSql(takesIntervals ? ADDABLE : accepted), actualDataType: quoteType(left) };
  throw binder.mismatch("BINARY_OP_WRONG_TYPE", `It takes ${types.inputType}, not ${types.actualDataType}.`, types);
}

/** For the logical and bit operators, which read strings only in ANSI mode. */
export function unifyExactly(args: Args, accepted: Accepted, binder: CallBinder): Args {
  return unify(meetDecimal(promoteStrings(args, binder), binder, accepted), accepted, binder);
}

export function comparisonOperands(written: Args, binder: CallBinder): Args {
  const args = meetDecimal(
    binder.settings.ansi ? promoteStrings(written, binder) : readStrings(written, binder),
    binder,
  );
  const [left, right] = args.map((arg) => arg.type);
  if (left.kind === "decimal" && right.kind === "decimal") return castAll(args, widerDecimal(left, right), binder);
  const unified = unify(args, "any", binder);
  requireOrder(unified[0].type, binder);
  return unified;
}

/** Outside ANSI mode, equality also holds between a boolean and a number. */
export function equalityOperands(args: Args, binder: CallBinder): Args {
  const number = args.find(({ type }) => isNumeric(type));
  const mixes = number && !binder.settings.ansi && args.some(({ type }) => type.kind === "boolean");
  return mixes ? castAll(args, number.type, binder) : comparisonOperands(args, binder);
}

function readStrings(args: Args, binder: Binder): Args {
  const others = args.map((arg) => arg.type).filter((type) => type.kind !== "string");
  if (others.length === 1 && others[0].kind === "null") return withNullAsString(args);
  if (others.length !== 1 || !isAtomic(others[0]) || isAnsiInterval(others[0])) return args;
  const hasFraction = others[0].kind === "decimal" && others[0].scale > 0;
  return castAll(args, hasFraction ? DOUBLE : others[0], binder);
}

export function requireOrder(type: DataType, binder: CallBinder): void {
  if (isOrderable(type)) return;
  const dataType = quoteType(type);
  const parameters = { functionName: quoteName(binder.calledAs), dataType };
  throw binder.mismatch("INVALID_ORDERING_TYPE", `Values of type ${dataType} have no order.`, parameters);
}

/** The one type of several alternatives, with NULL allowed wherever any of them allows it. */
export function mergedType(args: Args, binder: CallBinder, widen = commonType): DataType {
  const types = args.map((arg) => arg.type);
  const type = widen(types, binder.settings.ansi);
  if (!type) throw differentTypes(types, binder);
  return type;
}

export function toMergedType(args: Args, binder: CallBinder, widen = commonType): Args {
  return castAll(args, mergedType(args, binder, widen), binder);
}

export function differentTypes(types: readonly DataType[], binder: CallBinder): QueryError {
  const { calledAs } = binder;
  const names = types.slice(0, 100).map(quoteType);
  const dataType = ["coalesce", "nvl", "ifnull"].includes(calledAs)
    ? `(${names.join(" or ")})`
    : `[${names.join(", ")}]`;
  const parameters = { functionName: quoteName(calledAs === "when" ? "casewhen" : calledAs), dataType };
  return binder.mismatch("DATA_DIFF_TYPES", `${dataType} have no common type.`, parameters);
}
