import { refusedFunction } from "../../functions/refused.js";
import { findFunction } from "../../functions/registry.js";

type Names = readonly string[];

/** Functions that are missing from the registry, since the analyzer resolves them itself. */
const OWN_FUNCTIONS = ["grouping", "grouping_id", "range", "sql_keywords"];

/** The name of the built-in function that a call may mean, in lower case. */
export function builtInName(name: Names): string | undefined {
  if (name.length === 1) return name[0].toLowerCase();
  const lower = name.map((part) => part.toLowerCase());
  return ["", "builtin", "system.builtin"].includes(lower.slice(0, -1).join(".")) ? lower.at(-1) : undefined;
}

/** Whether Spark lists a function of this name, which then comes before any of the user's. */
export function isBuiltIn(name: Names): boolean {
  const own = builtInName(name);
  if (own === undefined) return false;
  const definition = findFunction(own);
  return definition ? !definition.visibility : OWN_FUNCTIONS.includes(own) || refusedFunction(own) !== undefined;
}
