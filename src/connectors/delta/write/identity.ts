import { arithmeticError } from "../../../errors/query-error.js";
import type { Binder } from "../../../functions/definition.js";
import { literal } from "../../../functions/literal.js";
import type { Expression } from "../../../plan/expression.js";
import { type Field, LONG } from "../../../types/data-type.js";
import { noteOf, withNotes } from "../table/field-notes.js";

export const IDENTITY = {
  start: "delta.identity.start",
  step: "delta.identity.step",
  allowsExplicit: "delta.identity.allowExplicitInsert",
  highWaterMark: "delta.identity.highWaterMark",
};

export interface Identity {
  readonly start: bigint;
  readonly step: bigint;
  /** The first value that has not been handed out. */
  readonly next: bigint;
  readonly allowsExplicit: boolean;
}

export function identityOf(field: Field): Identity | undefined {
  const [start, step, allows, last] = Object.values(IDENTITY).map((key) => noteOf(field, key));
  if (start === undefined || step === undefined) return undefined;
  const next = last === undefined ? BigInt(start) : BigInt(last) + BigInt(step);
  return { start: BigInt(start), step: BigInt(step), next, allowsExplicit: allows === "true" };
}

/** The value for the row that is number `ordinal`, counted from zero, among those that get one. */
export function identityValue({ next, step }: Identity, ordinal: Expression, binder: Binder): Expression {
  return binder.call(
    "+",
    literal(checked(next), LONG),
    binder.call("*", literal(step, LONG), binder.cast(ordinal, LONG)),
  );
}

/** The field once this many more values have been handed out. */
export function withValuesUsed(field: Field, count: number): Field {
  const identity = identityOf(field);
  if (!identity || count === 0) return field;
  return withNotes(field, { [IDENTITY.highWaterMark]: checked(identity.next + identity.step * BigInt(count - 1)) });
}

function checked(value: bigint): bigint {
  if (BigInt.asIntN(64, value) === value) return value;
  const parameters = { message: "long overflow", alternative: "", config: '"spark.sql.ansi.enabled"' };
  throw arithmeticError("ARITHMETIC_OVERFLOW", "An identity column has run out of values.", parameters);
}
