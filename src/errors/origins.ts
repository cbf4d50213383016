import { QueryError, type SqlSpan } from "./query-error.js";

/** The call of a DataFrame program that made an expression. */
export interface CallSite {
  /** The name of the method or function, such as `__add__`. */
  readonly fragment: string;
  /** The file and line, or nothing if the client did not send them. */
  readonly location: string;
}

/** Where an expression was written. */
export interface Origin {
  readonly span?: SqlSpan;
  readonly callSite?: CallSite;
}

/** Notes where an error happened, unless something further in has done so. */
export function located(error: unknown, { span, callSite }: Origin): unknown {
  if (error instanceof QueryError && !error.span && !error.callSite) Object.assign(error, { span, callSite });
  return error;
}
