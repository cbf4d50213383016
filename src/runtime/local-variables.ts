import type { Name, Origin, SessionVariable } from "../catalog/entries.js";
import type { Run } from "./name-lookup.js";

/** The variables of one block of a script, or of one row of a FOR loop. */
export interface VariableScope {
  readonly label: string;
  readonly variables: Map<string, SessionVariable>;
  readonly parent?: VariableScope;
}

/** A script that is running. Its statements get a signal of their own, by which their analysis finds its variables. */
export interface RunningScript {
  /** That of the statement whose turn it is. */
  scope: VariableScope | undefined;
  /** The signal of the request. What runs under it, as EXECUTE IMMEDIATE does, sees no local variables. */
  readonly outside: AbortSignal;
}

export const runningScripts = new WeakMap<AbortSignal, RunningScript>();

/** What `key` or `label.key` means in a scope, among the things that `entriesOf` gives for each. */
export function findInScopes<S extends { readonly label: string; readonly parent?: S }, T>(
  innermost: S | undefined,
  name: Name,
  entriesOf: (scope: S) => ReadonlyMap<string, T>,
): T | undefined {
  for (let scope = innermost; scope && name.length <= 2; scope = scope.parent) {
    const isMeant = name.length === 1 || name[0].toLowerCase() === scope.label;
    const found = isMeant ? entriesOf(scope).get(name[name.length - 1]) : undefined;
    if (found) return found;
  }
  return undefined;
}

/** A script's variables hide the session's. */
export function findVariable(
  name: Name,
  { session: { catalog }, signal }: Run,
  origin?: Origin,
): SessionVariable | undefined {
  const scope = runningScripts.get(signal)?.scope;
  const local =
    scope &&
    findInScopes(
      scope,
      name.map((part) => catalog.key(part)),
      ({ variables }) => variables,
    );
  return local ?? catalog.variable(name, origin);
}

/** Puts a variable with a new value in the place of the one that it was made from. */
export function storeVariable(variable: SessionVariable, { session, signal }: Run): void {
  let scope = runningScripts.get(signal)?.scope;
  while (scope && scope.label !== variable.label) scope = scope.parent;
  (scope ?? session.catalog).variables.set(variable.name, variable);
}
