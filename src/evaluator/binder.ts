import { bindCall } from "../functions/bind.js";
import { implicitCast } from "../functions/cast/cast-to.js";
import type { Binder } from "../functions/definition.js";
import { definitionOf } from "../functions/registry.js";
import { someExpression } from "../plan/traversal.js";
import type { Settings } from "../types/settings.js";
import { unrepeatable } from "../types/unrepeatable.js";
import { evaluateConstant, isConstant } from "./folding.js";
import { clockAtNow } from "./implementation.js";
import { mayRunAway, withinAnalysisLimit } from "./runaways.js";

const NO_SESSION: Binder["session"] = {
  catalog: "spark_catalog",
  database: "default",
  user: "",
  path: [
    ["system", "builtin"],
    ["system", "session"],
    ["spark_catalog", "default"],
  ],
};

class NotedClock {
  private readonly clock = clockAtNow();

  get now(): bigint {
    return unrepeatable(this.clock.now);
  }
}

/** Joins the function registry to the evaluator, which definitions need for their constant arguments. */
export function createBinder(settings: Settings, session = NO_SESSION): Binder {
  const binder: Binder = {
    settings,
    session,
    call: (name, ...args) => bindCall(definitionOf(name), name, args, {}, binder),
    cast: (expression, type, mode) => implicitCast(expression, type, settings, mode),
    isConstant: (expression, ...accepted) =>
      isConstant(expression) &&
      !someExpression(expression, ({ folds }) => folds !== undefined && !accepted.includes(folds)),
    constant(expression) {
      const evaluate = () => evaluateConstant(expression, new NotedClock());
      return mayRunAway(expression) ? withinAnalysisLimit("a constant that analysis needs", evaluate) : evaluate();
    },
  };
  return binder;
}
