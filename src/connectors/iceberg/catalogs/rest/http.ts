import { setTimeout } from "node:timers/promises";
import type { QueryError } from "../../../../errors/query-error.js";
import type { Properties } from "../../../../plan/command-parts.js";
import { errorCode } from "../../../../storage/errors.js";
import type { ConnectorContext } from "../../../context.js";
import { icebergException, invalidArgument } from "../../errors.js";
import { parseJson } from "../../metadata/metadata-json.js";

const TIMEOUT_MS = 60_000;
const RETRY_WAITS_MS = [100, 400, 1600];
const BUSY = [429, 502, 503, 504];
/** With these, the request never left. */
const UNREACHED = ["ECONNREFUSED", "ENOTFOUND", "EAI_AGAIN"];
const EXCEPTIONS: Readonly<Record<number, string>> = {
  400: "BadRequestException",
  401: "NotAuthorizedException",
  403: "ForbiddenException",
  500: "ServiceFailureException",
  503: "ServiceUnavailableException",
};

export interface Request {
  readonly method: "GET" | "POST" | "DELETE";
  readonly url: URL;
  readonly headers: Properties;
  readonly body?: string;
}

export interface Reply {
  /** 0 if no answer came, and then the server may have acted all the same. */
  readonly status: number;
  readonly json: unknown;
  /** What went wrong, for a reply that is not the one wanted. */
  failure(): QueryError;
}

/** Only a request that changes nothing is sent again. `secrets` are kept out of messages, which a server may echo. */
export async function send(request: Request, secrets: readonly string[], context: ConnectorContext): Promise<Reply> {
  const { url, method } = request;
  context.storage.allowList?.checkStore(url.origin + url.pathname);
  if (Object.entries(request.headers).some(([name, value]) => /[^ -~]/.test(value) || !/^[\w.-]+$/.test(name)))
    throw invalidArgument("The token or a header of the REST catalog holds a character that HTTP does not allow.");
  for (const wait of method === "GET" ? RETRY_WAITS_MS : []) {
    const reply = await sendOnce(request, secrets, context.run.signal);
    if (reply.status !== 0 && !BUSY.includes(reply.status)) return reply;
    await setTimeout(wait);
  }
  return sendOnce(request, secrets, context.run.signal);
}

async function sendOnce({ url, ...request }: Request, secrets: readonly string[], signal: AbortSignal): Promise<Reply> {
  const failing = (exception: string, what: string) => () => {
    const text = secrets.reduce((rest, secret) => (secret ? rest.replaceAll(secret, "*********") : rest), what);
    return icebergException(exception, `The REST catalog at ${url.origin} ${text.slice(0, 1000)}`);
  };
  signal.throwIfAborted();
  try {
    // A change that has been sent is waited for, so that its outcome is known. A redirect would take the token along.
    const limit = AbortSignal.timeout(TIMEOUT_MS);
    const ends = request.method === "GET" ? AbortSignal.any([signal, limit]) : limit;
    const response = await fetch(url, { ...request, signal: ends, redirect: "manual" });
    const json = jsonIn(await response.text());
    const { error, error_description: description } = Object(json);
    const { status } = response;
    const { type, message = description ?? error ?? response.statusText } = Object(error);
    const exception = EXCEPTIONS[status] ?? (/^\w+Exception$/.test(type) ? type : "RESTException");
    return { status, json, failure: failing(exception, `answered ${status}: ${message}`) };
  } catch (error) {
    if (request.method === "GET") signal.throwIfAborted();
    const code = errorCode(Object(error).cause) ?? (error instanceof Error ? error.name : "");
    const failure = failing("RESTException", `did not answer (${code}).`);
    if (UNREACHED.includes(code)) throw failure();
    return { status: 0, json: undefined, failure };
  }
}

function jsonIn(text: string): unknown {
  try {
    return parseJson(text);
  } catch {
    return undefined;
  }
}

export function isSuccess({ status }: Reply): boolean {
  return status >= 200 && status < 300;
}

/** It leaves the text out of its message, since that may hold a password. */
export function httpUrl(text: string, option: string): URL {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (url && /^https?:$/.test(url.protocol) && !url.username && !url.password && !url.search) return url;
  throw invalidArgument(`The ${option} of a REST catalog must be an http or https URL, with no user or query.`);
}
