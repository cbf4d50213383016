// What the families of sketch functions share in their arguments and errors.
import { type Condition, runtimeError, unsupported } from "../../errors/query-error.js";
import type { Expression, Invocation } from "../../plan/expression.js";
import { hasLocale, isCollated } from "../../types/collation/collated-types.js";
import { arrayType, BINARY, DOUBLE, FLOAT, INTEGER, LONG, STRING } from "../../types/data-type.js";
import { quoteName } from "../../types/type-names.js";
import type { Value } from "../../types/value.js";
import { type AggregateFunction, aggregate, type CallBinder, type Partials } from "../definition.js";
import { DamagedSketch } from "./datasketches/bytes.js";

/** What theta and tuple sketches count. */
export const KEY_TYPES = [arrayType(INTEGER), arrayType(LONG), BINARY, DOUBLE, FLOAT, INTEGER, LONG, STRING];

/** An aggregate that gives a sketch, in which the order of the rows and their partitions show. */
export function sketchAggregate(definition: Omit<AggregateFunction, "kind" | "returns"> & Partial<AggregateFunction>) {
  return aggregate({ returns: BINARY, nullable: false, ordered: true, inPartials: true, ...definition });
}

/** A partition with no rows of a group gives no sketch for it. */
export function filledRuns<T>(partials: Partials<T>): (readonly T[])[] {
  return partials.filter(({ length }) => length > 0);
}

/** Strings that a collation takes for equal are counted as one. */
export function countedForm(value: Expression, binder: CallBinder): Expression {
  if (!isCollated(value.type)) return value;
  // The sketch would hold the hashes of ICU's sort keys, which we do not have.
  if (hasLocale(value.type)) throw unsupported(`${binder.calledAs} under the collation of a locale`);
  return { ...binder.call("collation_key", value), display: value.display };
}

/** A constant as a literal. Anything else gives the error that `complaint` makes. */
export function folded(argument: Expression, binder: CallBinder, complaint: () => Error): Expression {
  if (!binder.isConstant(argument)) throw complaint();
  const { type, nullable, display } = argument;
  return { kind: "literal", type, nullable, display, value: binder.constant(argument) };
}

export function mustBeConstant(condition: Condition, { calledAs }: CallBinder): () => Error {
  const name = quoteName(calledAs);
  return () => runtimeError(condition, `The size that ${name} is given must be a constant.`, { function: name });
}

export function checkFailure(msg: string, binder: CallBinder) {
  return binder.mismatch("TYPE_CHECK_FAILURE_WITH_HINT", msg, { msg, hint: "" });
}

/** Checks the value of a `constant` parameter. `fault` says what is wrong with one, if anything. */
export function requireOption(
  argument: Expression,
  exprName: string,
  binder: CallBinder,
  fault: (value: Value) => string | false,
): void {
  const value = binder.constant(argument);
  if (value === null) throw binder.mismatch("UNEXPECTED_NULL", `${exprName} cannot be NULL.`, { exprName });
  const msg = fault(value);
  if (msg) throw checkFailure(`${exprName} ${msg}.`, binder);
}

export function outside(min: number, max: number): (value: Value) => string | false {
  return (value) => (Number(value) < min || Number(value) > max) && `must be from ${min} to ${max}, and is ${value}`;
}

/** A logarithm of a sketch's size, which Spark checks only when it makes the sketch. */
export function checkedSize(value: Value | undefined, max: number, condition: Condition, call: Invocation): number {
  const fault = outside(4, max)(Number(value));
  if (!fault) return Number(value);
  const parameters = { function: quoteName(call.name), min: "4", max: String(max), value: String(Number(value)) };
  throw runtimeError(condition, `The logarithm of the size that ${parameters.function} is given ${fault}.`, parameters);
}

/** Turns damage into the family's error. `otherFamily` is given where Spark names a sketch of another family. */
export function sketchReader<T>(
  read: (bytes: Uint8Array) => T,
  condition: Condition,
  call: Invocation,
  otherFamily?: readonly [condition: Condition, expectedFamily: string],
): (bytes: Uint8Array) => T {
  const name = quoteName(call.name);
  return (bytes) => {
    try {
      return read(bytes);
    } catch (error) {
      if (!(error instanceof DamagedSketch)) throw error;
      const actualFamily = error.otherFamily;
      if (!otherFamily || !actualFamily)
        throw runtimeError(condition, `${name} was given bytes that are no sketch that it can use.`, {
          function: name,
        });
      const detail = `${name} takes a sketch of the family ${otherFamily[1]}, and was given one of ${actualFamily}.`;
      throw runtimeError(otherFamily[0], detail, { function: name, expectedFamily: otherFamily[1], actualFamily });
    }
  };
}
