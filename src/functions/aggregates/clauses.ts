import { analysisError } from "../../errors/query-error.js";
import type { Expression, SortKey } from "../../plan/expression.js";
import { BOOLEAN } from "../../types/data-type.js";
import { quoteName } from "../../types/type-names.js";
import { wrongArgumentCount } from "../arguments.js";
import type { AggregateFunction, CallBinder, ClauseHandlers } from "../definition.js";
import { literal } from "../literal.js";

export type Description = Pick<AggregateFunction, "name" | "aliases" | "doc" | "example">;

/** A `redirect` for a function whose last parameter is filled only by a clause. */
export function writtenWithAtMost(most: number, name: string) {
  return (args: readonly Expression[]): undefined => {
    if (args.length <= most) return;
    const counts = Array.from({ length: most }, (_, i) => i + 1);
    throw wrongArgumentCount(name, most === 1 ? "1" : `[${counts.join(", ")}]`, args.length);
  };
}

export function isFlag(arg: Expression): boolean {
  return arg.kind === "literal" && typeof arg.value === "boolean";
}

/** Puts IGNORE NULLS after `most` arguments, filling in `defaults`. A bad flag stays, to be reported. */
export function flagAfter(most: number, defaults: readonly Expression[] = []): ClauseHandlers["ignoreNulls"] {
  return (args, ignore) =>
    args.length === 0 || !args.slice(most).every(isFlag)
      ? args
      : [...args.slice(0, most), ...defaults.slice(args.length - 1), literal(ignore, BOOLEAN)];
}

/** `name(DISTINCT a, b)`, for a function that shows other arguments than it keeps. */
export function callText(name: string, args: readonly string[], binder: CallBinder): string {
  return `${name}(${binder.distinct ? "DISTINCT " : ""}${args.join(", ")})`;
}

export function invalidWithinGroup(reason: string, detail: string, binder: CallBinder, parameters = {}) {
  const funcName = quoteName(binder.calledAs);
  return analysisError(`INVALID_WITHIN_GROUP_EXPRESSION.${reason}`, `${funcName} ${detail}`, {
    funcName,
    ...parameters,
  });
}

export function wrongKeyCount(expected: number, keys: readonly SortKey[], binder: CallBinder) {
  const parameters = { expectedNum: String(expected), actualNum: String(keys.length) };
  const detail = `takes ${expected} keys in WITHIN GROUP here, and has ${keys.length}.`;
  return invalidWithinGroup("WRONG_NUM_ORDERINGS", detail, binder, parameters);
}

/** The one key of a WITHIN GROUP clause that names the values to aggregate. */
export function soleKey(keys: readonly SortKey[], binder: CallBinder): SortKey {
  if (binder.distinct) {
    throw invalidWithinGroup("DISTINCT_UNSUPPORTED", "cannot have both DISTINCT and WITHIN GROUP.", binder);
  }
  if (keys.length === 0) throw invalidWithinGroup("WITHIN_GROUP_MISSING", "needs a WITHIN GROUP clause.", binder);
  if (keys.length > 1) throw wrongKeyCount(1, keys, binder);
  return keys[0];
}
