import { isDataError, type QueryError } from "../../errors/query-error.js";
import type { Handler } from "../../plan/script.js";
import type { VariableScope } from "../local-variables.js";
import type { ScriptCursor } from "./cursors.js";

export interface Scope extends VariableScope {
  readonly parent?: Scope;
  readonly handlers: readonly Handler[];
  readonly cursors: Map<string, ScriptCursor>;
  /** Set where a handler of the parent runs. That block's handlers do not catch each other's errors. */
  readonly isHandling?: true;
}

export function newScope(label: string, parent: Scope | undefined, handlers: readonly Handler[] = []): Scope {
  return { label, parent, handlers, variables: new Map(), cursors: new Map() };
}

/** A script cannot catch a refusal, an interrupt, or an error that has no SQLSTATE. */
export function isCatchable(error: unknown): error is QueryError {
  return isDataError(error) && error.sqlState !== undefined;
}

/** The class 02, "no data", is no exception: only NOT FOUND stands for it, and unhandled it is ignored. */
export function isNoData({ sqlState }: QueryError): boolean {
  return sqlState?.startsWith("02") ?? false;
}

/** The handler of the innermost block that has one for the error, and that block. In a block the most specific wins. */
export function findHandler(error: QueryError, innermost: Scope): { handler: Handler; scope: Scope } | undefined {
  const { condition, sqlState = "" } = error;
  const errorClass = isNoData(error) ? "NOT FOUND" : sqlState.startsWith("XX") ? "" : "SQLEXCEPTION";
  const named = (name: string) => (handler: Handler) => handler.conditions.includes(name);
  const withState = (handler: Handler) => handler.sqlStates.includes(sqlState);
  const tests = [named(condition), named(condition.split(".")[0]), withState, named(errorClass)];
  for (
    let scope: Scope | undefined = innermost;
    scope;
    scope = scope.isHandling ? scope.parent?.parent : scope.parent
  ) {
    const { handlers } = scope;
    const handler = tests.map((test) => handlers.find(test)).find(Boolean);
    if (handler) return { handler, scope };
  }
  return undefined;
}
