import { analysisError } from "../../errors/query-error.js";
import type { Call, Expression } from "../../plan/expression.js";
import {
  type DataType,
  type DecimalType,
  DOUBLE,
  type FloatingType,
  INTEGER,
  type IntegralType,
  isFloating,
  isIntegral,
  LONG,
} from "../../types/data-type.js";
import {
  boundedDecimal,
  decimalOutOfRange,
  decimalToDouble,
  fitsPrecision,
  type Rounding,
  rescale,
  roundedOutOfRange,
  wholeDigits,
} from "../../types/decimal.js";
import { doubleToDecimal, nearestFloat } from "../../types/float-text.js";
import { doubleToLong, fitsInteger, wrapInteger } from "../../types/integers.js";
import { quoteName } from "../../types/type-names.js";
import { secondFirst } from "../argument-order.js";
import {
  type Implementation,
  literalArgument,
  type ScalarFunction,
  type ScalarLowering,
  scalar,
} from "../definition.js";
import { castArgument } from "../implicit-casts.js";
import { nativeWhen } from "../native-when.js";
import { arithmeticOverflow } from "../operators/failures.js";
import { constant, optional, withDefault } from "../parameters.js";
import { type Sql, sql } from "../sql.js";
import { clearlyRounded, clearRoundingSql, exactFactor } from "./clear-rounding.js";
import { doubleFunction } from "./double-function.js";

function placesOf(call: Pick<Call, "args">): number {
  return Number(literalArgument(call, 1) ?? 0);
}

function roundedType(args: readonly Expression[]): DataType {
  const { type } = args[0];
  if (type.kind !== "decimal") return type;
  const places = placesOf({ args });
  const whole = wholeDigits(type) + 1;
  if (places < 0) return boundedDecimal(Math.max(whole, 1 - places), 0);
  const scale = Math.min(type.scale, places);
  return boundedDecimal(whole + scale, scale);
}

function roundDecimal(scale: number, places: number, type: DecimalType, rounding: Rounding): Implementation {
  const kept = Math.min(scale, places);
  return (value: bigint) => {
    const unscaled = rescale(rescale(value, scale, kept, rounding), kept, type.scale);
    if (fitsPrecision(unscaled, type.precision)) return unscaled;
    if (places >= 0) throw decimalOutOfRange({ unscaled: value, scale }, type);
    throw roundedOutOfRange({ unscaled: value, scale }, unscaled, type);
  };
}

function roundInteger(places: number, type: IntegralType, rounding: Rounding, ansi: boolean): Implementation {
  if (places >= 0) return (value: number | bigint) => value;
  return (value: number | bigint) => {
    const rounded = rescale(rescale(BigInt(value), 0, places, rounding), places, 0);
    if (ansi && !fitsInteger(rounded, type)) throw arithmeticOverflow("Overflow");
    return wrapInteger(rounded, type);
  };
}

/** Spark rounds the digits that a double prints with, so 0.285 goes up although the double is a little less. */
function roundFloating(places: number, type: FloatingType, rounding: Rounding): Implementation {
  const factor = exactFactor(places);
  const nearestTo = (unscaled: bigint, scale: number) => {
    const nearest = decimalToDouble(unscaled, scale);
    return type.kind === "float" ? nearestFloat(nearest, () => ({ unscaled, scale })) : nearest;
  };
  return (value: number) => {
    const whole = clearlyRounded(value, factor);
    if (whole !== undefined && factor)
      return type.kind === "double" ? whole / factor : nearestTo(BigInt(whole), places);
    const digits = doubleToDecimal(value);
    if (!digits) return value;
    const scale = Math.min(digits.scale, places);
    return nearestTo(rescale(digits.unscaled, digits.scale, scale, rounding), scale);
  };
}

function compileRounding(call: Call, rounding: Rounding): Implementation {
  const { type, args, settings } = call;
  const places = placesOf(call);
  if (isIntegral(type)) return roundInteger(places, type, rounding, settings.ansi);
  if (isFloating(type)) return roundFloating(places, type, rounding);
  const from = args[0].type;
  const scale = from.kind === "decimal" ? from.scale : 0;
  return roundDecimal(scale, places, type.kind === "decimal" ? type : boundedDecimal(0, 0), rounding);
}

function lowerRounding(value: Sql, call: Call, rounding: Rounding, native: ScalarLowering): Sql | undefined {
  const { type } = call;
  const places = literalArgument(call, 1);
  if (typeof places !== "number" || places < 0) return undefined;
  if (isIntegral(type)) return value;
  if (type.kind === "decimal") return rounding === "halfUp" ? sql`CAST(${value} AS ${native.type(type)})` : undefined;
  const factor = exactFactor(places);
  if (type.kind !== "double" || !factor) return undefined;
  const { scaled, isClear } = clearRoundingSql(value, factor, native);
  return nativeWhen(isClear, sql`round(${scaled}) / ${native.literal(factor, DOUBLE)} + 0`, native);
}

function toNearest(name: string, rounding: Rounding, ties: string, result: string): ScalarFunction {
  return scalar({
    name,
    doc: `Rounds to a number of decimal places, with ties going ${ties}.`,
    example: [`${name}(2.5, 0)`, result],
    params: { value: "numeric", scale: constant(withDefault(INTEGER, 0, INTEGER)) },
    returns: roundedType,
    nullable: true,
    order: secondFirst,
    compile: (call) => compileRounding(call, rounding),
    lower: ([value], call, native) => lowerRounding(value, call, rounding, native),
  });
}

export const round = toNearest("round", "halfUp", "away from zero", "3");
export const bround = toNearest("bround", "halfEven", "to the even digit", "2");

function directed(name: "ceil" | "floor", aliases: string[], rounding: Rounding, result: string): ScalarFunction {
  return scalar({
    name,
    aliases,
    doc: `Rounds ${name === "ceil" ? "up" : "down"} to a whole number, or to a number of decimal places.`,
    example: [`${name}(-1.5)`, result],
    params: { value: "any", scale: optional("any") },
    coerce(args, binder) {
      if (args.length === 1) return [castArgument(args, 0, [DOUBLE, "decimal", LONG], binder)];
      const places = args[1].type.kind === "integer" && binder.isConstant(args[1]) ? binder.constant(args[1]) : null;
      if (places === null) {
        const parameters = { funcName: quoteName(binder.calledAs), paramName: "`scale`", paramType: '"INT"' };
        throw analysisError("NON_FOLDABLE_ARGUMENT", `The scale of ${name} must be a constant INT.`, parameters);
      }
      const { type, nullable, display } = args[1];
      return [castArgument(args, 0, "decimal", binder), { kind: "literal", value: places, type, nullable, display }];
    },
    returns(args) {
      const { type } = args[0];
      if (type.kind !== "decimal") return LONG;
      return args.length === 1 && type.scale === 0 ? type : roundedType(args);
    },
    nullable: true,
    display: (args, { calledAs }) =>
      `${args.length === 1 && calledAs === name ? name.toUpperCase() : calledAs}(${args.join(", ")})`,
    compile: (call) =>
      call.args[0].type.kind === "double"
        ? (value: number) => doubleToLong(Math[name](value))
        : compileRounding(call, rounding),
    lower([value], { args, type }, native) {
      if (args.length > 1) return undefined;
      if (args[0].type.kind === "long") return value;
      const rounded = sql`CAST(${sql.raw(name)}(${value}) AS ${native.type(type)})`;
      return type.kind === "decimal" ? rounded : nativeWhen(sql`abs(${value}) < 9e18`, rounded, native);
    },
  });
}

export const ceil = directed("ceil", ["ceiling"], "ceiling", "-1");
export const floor = directed("floor", [], "floor", "-2");

export const rint = doubleFunction({
  name: "rint",
  display: "rint",
  params: ["x"],
  doc: "The nearest whole number, as a double, with ties going to the even one.",
  example: ["rint(2.5)", "2.0"],
  evaluate: (x) => (Math.abs(x % 1) === 0.5 ? 2 * Math.round(x / 2) : Math.round(x)),
});
