/** Thrown where a query meets something that its quick way of running cannot handle. See `execution/attempts.ts`. */
export class Fallback extends Error {
  constructor(
    /** Names what it met, in words that can stand in a refusal. */
    readonly reason: string,
    /** What to raise in place of that refusal, where it is too late for another attempt. */
    readonly failure?: Error,
  ) {
    super(`The query met ${reason}.`);
  }
}

export const MANY_ROWS = "too many rows for the evaluator";
export const WIDE_DECIMAL = "a decimal that needs more than 64 bits";
export const INVALID_UTF8 = "a string that is not valid UTF-8";
export const FAILING_ARGUMENT = "an error in an argument that may stand beside a NULL";
export const INVALID_UTF8_WRITTEN = "a string to write that is not valid UTF-8";
export const OUT_OF_MEMORY = "groups that need more memory than there is";
