import type { Expression } from "../plan/expression.js";
import type { Accepted } from "../types/coercion.js";
import type { DataType } from "../types/data-type.js";
import type { Value } from "../types/value.js";
import type { CallBinder } from "./definition.js";

/** A function's parameters by name, in order. A bare type, class of types or list of them is a required parameter. */
export type Parameters = Readonly<Record<string, Accepted | Parameter>>;

export interface Parameter {
  readonly accepts: Accepted;
  readonly optional?: boolean;
  /** Filled in when the argument is left out, so that it shows in the column name. */
  readonly default?: { readonly value: Value; readonly type: DataType };
  /** The least number of arguments for a last parameter that repeats. */
  readonly repeats?: number;
  readonly constant?: boolean;
  readonly uncast?: boolean;
  readonly lambda?: LambdaTypes;
}

/**
 * The types of a lambda's parameters, given the arguments that are no lambdas and how many parameters the user
 * declared (undefined for a plain expression).
 */
export type LambdaTypes = (
  args: readonly Expression[],
  declared: number | undefined,
  binder: CallBinder,
) => readonly { readonly type: DataType; readonly nullable: boolean }[];

export function asParameter(parameter: Accepted | Parameter): Parameter {
  return typeof parameter === "object" && "accepts" in parameter ? parameter : { accepts: parameter };
}

export function optional(parameter: Accepted | Parameter): Parameter {
  return { ...asParameter(parameter), optional: true };
}

export function withDefault(parameter: Accepted | Parameter, value: Value, type: DataType): Parameter {
  return { ...optional(parameter), default: { value, type } };
}

export function repeated(parameter: Accepted | Parameter, atLeast = 0): Parameter {
  return { ...asParameter(parameter), repeats: atLeast };
}

/** The argument must be constant, and reaches the definition as a literal. */
export function constant(parameter: Accepted | Parameter): Parameter {
  return { ...asParameter(parameter), constant: true };
}

/** Nothing but an untyped NULL is cast to what the parameter accepts. */
export function uncast(parameter: Accepted | Parameter): Parameter {
  return { ...asParameter(parameter), uncast: true };
}

export function lambda(types: LambdaTypes, accepts: Accepted = "any"): Parameter {
  return { accepts, lambda: types };
}
