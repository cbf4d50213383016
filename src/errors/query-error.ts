import type { CallSite } from "./origins.js";
import { SQL_STATES } from "./sql-states.js";

type MainCondition = keyof typeof SQL_STATES;
export type Condition = MainCondition | `${MainCondition}.${string}` | `_LEGACY_ERROR_${string}`;
export type ErrorParameters = Readonly<Record<string, string>>;

/** The exception that Spark would throw. Clients choose their own exception class from it. */
export type ExceptionClass =
  | "AnalysisException"
  | "ParseException"
  | "ArithmeticException"
  | "ArrayIndexOutOfBoundsException"
  | "ClassNotFoundException"
  | "ConcurrentModificationException"
  | "DateTimeException"
  | "IllegalArgumentException"
  | "InvalidPlanInput"
  | "JavaException"
  | "NoSuchElementException"
  | "NumberFormatException"
  | "PythonException"
  | "RuntimeException"
  | "SparkException"
  | "SQLException"
  | "StreamingPythonRunnerInitializationException"
  | "StreamingQueryException"
  | "UnsupportedOperationException"
  | "UpgradeException";

/** A stretch of a SQL statement, as offsets into its text; `end` is exclusive. */
export interface SqlSpan {
  readonly text: string;
  readonly start: number;
  readonly end: number;
}

/** A failure that Spark would report too, or a refusal of ours. Any other thrown value is a bug. */
export class QueryError extends Error {
  override readonly name = "QueryError";
  readonly sqlState: string | undefined;
  /** Where in the SQL it happened. The innermost step that knows sets it. */
  span: SqlSpan | undefined;
  /** The same for a DataFrame program. */
  callSite: CallSite | undefined;

  constructor(
    readonly exceptionClass: ExceptionClass,
    readonly condition: Condition,
    readonly detail: string,
    readonly parameters: ErrorParameters = {},
  ) {
    const states: Readonly<Record<string, string | undefined>> = SQL_STATES;
    const sqlState = states[condition.split(".")[0]];
    super(`[${condition}] ${detail}${sqlState ? ` SQLSTATE: ${sqlState}` : ""}`);
    this.sqlState = sqlState;
  }
}

/** The `docroot` parameter, for messages that link to Spark's manual. */
export const DOCROOT = "https://spark.apache.org/docs/latest";

const errorsOf =
  (exceptionClass: ExceptionClass) =>
  (condition: Condition, detail: string, parameters?: ErrorParameters): QueryError =>
    new QueryError(exceptionClass, condition, detail, parameters);

export const analysisError = errorsOf("AnalysisException");
export const parseError = errorsOf("ParseException");
export const arithmeticError = errorsOf("ArithmeticException");
export const indexError = errorsOf("ArrayIndexOutOfBoundsException");
export const dateTimeError = errorsOf("DateTimeException");
export const illegalArgumentError = errorsOf("IllegalArgumentException");
export const invalidPlanError = errorsOf("InvalidPlanInput");
export const noSuchElementError = errorsOf("NoSuchElementException");
export const runtimeError = errorsOf("RuntimeException");
export const sparkException = errorsOf("SparkException");
export const sqlException = errorsOf("SQLException");
export const unsupportedOperationError = errorsOf("UnsupportedOperationException");
export const upgradeError = errorsOf("UpgradeException");

/** Refuses what is valid in Spark and missing here. `feature` completes "Emberline does not support …". */
export function unsupported(feature: string): QueryError {
  return unsupportedOperationError("EMBERLINE_UNSUPPORTED", `Emberline does not support ${feature}.`, { feature });
}

/** Refuses input past one of our stated limits. */
export function limitExceeded(what: string, limit: number): QueryError {
  const detail = `${what} is over Emberline's limit of ${limit}.`;
  return runtimeError("EMBERLINE_LIMIT_EXCEEDED", detail, { what, limit: String(limit) });
}

/** Refuses input that ran into a limit of Node or the engine, which has no fixed figure. */
export function tooLarge(what: string): QueryError {
  return runtimeError("EMBERLINE_LIMIT_EXCEEDED", `${what} for Emberline.`, { what, limit: "" });
}

/** Reports a broken assumption of ours. */
export function internalError(message: string): QueryError {
  return sparkException("INTERNAL_ERROR", message, { message });
}

/** Whether `try_` forms may turn this into NULL. They never hide a refusal, a cancellation or a bug. */
export function isDataError(error: unknown): error is QueryError {
  return (
    error instanceof QueryError &&
    !/^(EMBERLINE_(?!INVALID_DOCUMENT)|INTERNAL_ERROR|OPERATION_CANCELED)/.test(error.condition)
  );
}

/** Stands in where Spark lets a plain Java exception through. Clients get no condition for it. */
export const UNCLASSIFIED = "_LEGACY_ERROR_UNCLASSIFIED";

export function unclassifiedError(exceptionClass: ExceptionClass, detail: string): QueryError {
  return new QueryError(exceptionClass, UNCLASSIFIED, detail);
}
