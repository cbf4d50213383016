import { internalError, QueryError, type SqlSpan, tooLarge } from "../errors/query-error.js";

const EXHAUSTION: readonly (readonly [RegExp, what: string])[] = [
  [/^Invalid regular expression: .*: (Stack overflow|Regular expression too large)$/s, "A pattern is too long"],
  [/call stack size|recursion depth/i, "The query is nested too deeply"],
  [
    /Invalid (string|(typed )?array) length|allocation failed|string longer than|too big|heap out of memory/i,
    "A value is too large",
  ],
  [/^ENOSPC: /, "There is too little free disk space"],
];

/** What to report for anything that was thrown. Other than running out of room, a foreign error is a bug of ours. */
export function asQueryError(error: unknown): QueryError {
  if (error instanceof QueryError) return error;
  const message = error instanceof Error ? error.message : String(error);
  const [, what] = EXHAUSTION.find(([pattern]) => pattern.test(message)) ?? [];
  if (what) return tooLarge(what);
  return Object.assign(internalError(`This is a bug in Emberline: ${message}`), { cause: error });
}

/** The message, and under it the SQL or the line at fault if that is known. */
export function describeFailure(error: QueryError, message = error.message): string {
  const place = placeOf(error);
  return place ? `${message}\n${place}` : message;
}

export function placeOf({ span, callSite }: QueryError): string | undefined {
  if (span) return excerpt(span);
  return callSite?.location ? `== DataFrame ==\n"${callSite.fragment}" at ${callSite.location}` : undefined;
}

const MARGIN = 80;

/** The line on which a span starts, with carets under the span. */
function excerpt({ text, start, end }: SqlSpan): string {
  const lineStart = start === 0 ? 0 : text.lastIndexOf("\n", start - 1) + 1;
  const lineEnd = `${text}\n`.indexOf("\n", start);
  const line = text.slice(0, lineStart).split("\n").length;
  const from = Math.max(lineStart, start - MARGIN);
  const to = Math.min(lineEnd, start + 2 * MARGIN);
  const before = (from > lineStart ? "..." : "") + text.slice(from, start);
  const shown = before + text.slice(start, to) + (to < lineEnd ? "..." : "");
  const carets = before.replace(/[^\t]/gu, " ") + "^".repeat(Math.max(1, Math.min(end, to) - start));
  return `== SQL (line ${line}, position ${start - lineStart + 1}) ==\n${shown}\n${carets}`;
}
