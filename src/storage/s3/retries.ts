import { setTimeout as sleep } from "node:timers/promises";
import { errorCode } from "../errors.js";
import { textOf } from "./xml.js";

/** An answer of S3 that is not a success. Its body may repeat the keys, so only the code and message are kept. */
export class S3Error extends Error {
  readonly reason: string | undefined;

  constructor(
    readonly status: number,
    body: string,
  ) {
    const [reason, message] = [textOf(body, "Code"), textOf(body, "Message")];
    super(`S3 answered ${status}${reason ? ` ${reason}` : ""}${message ? `: ${message.replace(/\.$/, "")}` : ""}`);
    this.reason = reason;
  }
}

export function hasStatus(error: unknown, ...statuses: number[]): error is S3Error {
  return error instanceof S3Error && statuses.includes(error.status);
}

const PASSING_REASONS = [
  "RequestTimeout",
  "InternalError",
  "SlowDown",
  "ConditionalRequestConflict",
  "OperationAborted",
];
const BROKEN_CONNECTION = /^(ECONNRESET|ECONNABORTED|EPIPE|ETIMEDOUT|EAI_AGAIN|ERR_STREAM_PREMATURE_CLOSE|HPE_.*)$/;
/** These mostly mean a wrong endpoint, which should be reported soon. */
const NO_CONNECTION = /^(ECONNREFUSED|ENOTFOUND|EHOSTUNREACH|ENETUNREACH)$/;
const ATTEMPTS_TO_CONNECT = 4;
const LONGEST_WAIT_MS = 20_000;

/** The failures in a row of one request. Waits double and are random, as S3's documentation asks. */
export class Retries {
  private failures = 0;

  constructor(private readonly attempts: number) {}

  /** Waits if another attempt is worth making, and throws the error if not. */
  async after(error: unknown): Promise<void> {
    if (++this.failures >= Math.min(this.attempts, attemptsFor(error))) throw error;
    const first = hasStatus(error, 429, 503) ? 200 : 50;
    await sleep(Math.random() * Math.min(first * 2 ** (this.failures - 1), LONGEST_WAIT_MS));
  }

  /** A download that has got further starts its count again. */
  noteProgress(): void {
    this.failures = 0;
  }
}

function attemptsFor(error: unknown): number {
  const isPassing =
    error instanceof S3Error
      ? [408, 429, 500, 502, 503, 504].includes(error.status) || PASSING_REASONS.includes(error.reason ?? "")
      : BROKEN_CONNECTION.test(errorCode(error) ?? "");
  if (isPassing) return Number.POSITIVE_INFINITY;
  return NO_CONNECTION.test(errorCode(error) ?? "") ? ATTEMPTS_TO_CONNECT : 1;
}
