// In the SQL of a table, view or function with a DEFAULT COLLATION, that is the collation of every new string.
import type { FunctionDefinition } from "../../functions/definition.js";
import type { Expression } from "../../plan/expression.js";
import { withDefaultCollation } from "../../types/collation/collated-types.js";
import type { Settings } from "../../types/settings.js";

/** A function such as `md5` makes a new string, where one such as `upper` keeps the collation of its argument. */
export function inDefaultCollation(
  { name, returns, collation }: FunctionDefinition,
  call: Expression,
  settings: Settings,
): Expression {
  const makesString = typeof returns !== "function" && returns.kind === "string" && !collation?.inherits;
  if (!settings.defaultCollation || !makesString || name === "||" || name === "string") return call;
  return { ...call, type: withDefaultCollation(call.type, settings.defaultCollation) };
}
