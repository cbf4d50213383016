import type { Call, Expression } from "../../plan/expression.js";
import type { Accepted } from "../../types/coercion.js";
import { TIME } from "../../types/data-type.js";
import { requireTimeType } from "../../types/datetime/time-of-day.js";
import { UTC, type Zone, zoneOf } from "../../types/datetime/zones.js";
import { type CallBinder, type ScalarFunction, scalar } from "../definition.js";
import { exactArgument } from "../implicit-casts.js";

export function sessionZone({ settings }: Call): Zone {
  return zoneOf(settings.timeZone);
}

/** The zone whose clocks an argument is read by. A timestamp without zone is held as if it were in UTC. */
export function zoneOfArgument(call: Call, index: number): Zone {
  return call.args[index].type.kind === "timestampNtz" ? UTC : sessionZone(call);
}

/** A function of the TIME type, which fails while that type is off. */
export function timeFunction(definition: Omit<ScalarFunction, "kind">): ScalarFunction {
  return scalar({
    nullable: true,
    folds: "replaced",
    coerce(args, { settings }) {
      requireTimeType(settings);
      return args;
    },
    ...definition,
  });
}

export const precisionOf = ({ type }: Expression) => (type.kind === "time" ? type : TIME).precision;

/** Checks arguments that a function has cast by rules of its own. */
export function exactly(...wanted: readonly Accepted[]) {
  return (args: readonly Expression[], binder: CallBinder): Expression[] =>
    args.map((_, index) => exactArgument(args, index, wanted[index], binder));
}

/** The nullability of a function that fails in ANSI mode where it otherwise gives NULL. */
export function nullableUnlessAnsi(args: readonly Expression[], { settings }: CallBinder): boolean {
  return !settings.ansi || args.some((arg) => arg.nullable);
}
