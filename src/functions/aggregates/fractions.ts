import type { Expression } from "../../plan/expression.js";
import { implicitCastTarget } from "../../types/coercion.js";
import { arrayType, type DataType, DOUBLE, isIntegral, LONG } from "../../types/data-type.js";
import { formatDouble } from "../../types/float-text.js";
import { quoteType } from "../../types/type-names.js";
import type { Value } from "../../types/value.js";
import { notConstant, outOfRange, unexpectedNull } from "../collections/operands.js";
import { type CallBinder, literalArgument } from "../definition.js";

type Args = readonly Expression[];

/** The second argument of a percentile, as a constant double or array of them. */
export function foldableFractions(args: Args, binder: CallBinder): Expression {
  const given = args[1];
  const type = given.type.kind === "array" ? arrayType(DOUBLE, false) : DOUBLE;
  const mayHoldNull = given.type.kind === "array" && given.type.containsNull;
  if (mayHoldNull || !implicitCastTarget(given.type, type, binder.settings.ansi))
    throw binder.unexpectedType(1, quoteType(type));
  const converted = binder.cast(given, type);
  if (!binder.isConstant(converted)) throw notConstant("percentage", converted, binder);
  return converted;
}

/** The same as a literal, whose values must be from 0 to 1. */
export function constantFractions(args: Args, binder: CallBinder): Expression {
  const converted = foldableFractions(args, binder);
  const value = binder.constant(converted);
  if (value === null) throw unexpectedNull("percentage", binder);
  const fractions = asList(value);
  if (fractions.some((fraction) => fraction < 0 || fraction > 1)) {
    throw outOfRange(
      "percentage",
      "[0.0, 1.0]",
      fractions.map((fraction) => `${formatDouble(fraction)}D`).join(","),
      binder,
    );
  }
  return { kind: "literal", type: converted.type, nullable: false, display: args[1].display, value };
}

const asList = (value: Value | undefined) => (Array.isArray(value) ? value : [value]).map(Number);

export function fractionsOf(args: Args): number[] {
  return asList(literalArgument({ args }, 1));
}

/** One result for one fraction, and an array for an array. */
export function shapedLikeFractions(args: Args, type: DataType): DataType {
  return args[1].type.kind === "array" ? arrayType(type, false) : type;
}

export function shapeResults(args: Args, results: readonly Value[]): Value {
  if (results.length === 0) return null;
  return args[1].type.kind === "array" ? results : results[0];
}

export function asLong(args: Args, index: number, binder: CallBinder): Expression {
  const { type } = args[index];
  if (!isIntegral(type) && type.kind !== "null") throw binder.unexpectedType(index, '"INTEGRAL"');
  return binder.cast(args[index], LONG);
}
