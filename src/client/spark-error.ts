import { QueryError } from "../errors/query-error.js";

interface SparkErrorDetails extends ErrorOptions {
  readonly condition?: string;
  readonly sqlState?: string;
  readonly parameters?: Readonly<Record<string, string>>;
}

/**
 * Any failure of a query or of the connection. Arguments that make no sense throw a `TypeError` or `RangeError`
 * instead, and an aborted action throws its signal's reason.
 */
export class SparkError extends Error {
  override readonly name = "SparkError";
  /** Spark's error condition, such as `DIVIDE_BY_ZERO`. Those that start with `CLIENT.` arise on this side. */
  readonly condition: string | undefined;
  /** The five-character SQLSTATE, such as `22012`. */
  readonly sqlState: string | undefined;
  /** The values in the message, under the names that Spark gives them for this condition. */
  readonly parameters: Readonly<Record<string, string>>;

  constructor(message: string, { condition, sqlState, parameters = {}, ...options }: SparkErrorDetails = {}) {
    super(message, options);
    this.condition = condition;
    this.sqlState = sqlState;
    this.parameters = parameters;
  }
}

const CLIENT_STATES = {
  CONNECTION_FAILED: "08001",
  UNAUTHENTICATED: "28000",
  REQUEST_FAILED: "08000",
  SESSION_STOPPED: "08003",
  MALFORMED_RESPONSE: "08P01",
  DUPLICATE_COLUMN: "42711",
  SCHEMA_MISMATCH: "42804",
  NOT_OBSERVED: "55000",
  LOCAL_ONLY: "0A000",
  NO_ENGINE: "0A000",
};

/** @internal */
export function clientError(reason: keyof typeof CLIENT_STATES, detail: string, cause?: unknown): SparkError {
  const condition = `CLIENT.${reason}`;
  const details = { condition, sqlState: CLIENT_STATES[reason] };
  return new SparkError(`[${condition}] ${detail}`, cause === undefined ? details : { ...details, cause });
}

/**
 * Runs code that the server shares, such as the type parser, whose errors are not the SDK's.
 * @internal
 */
export function withSparkErrors<T>(run: () => T): T {
  try {
    return run();
  } catch (error) {
    if (!(error instanceof QueryError)) throw error;
    const { condition, sqlState, parameters } = error;
    throw new SparkError(error.message, { condition, sqlState, parameters });
  }
}
