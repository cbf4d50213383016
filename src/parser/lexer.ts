import { limitExceeded, parseError } from "../errors/query-error.js";

export interface Token {
  readonly kind: "word" | "backquoted" | "string" | "number" | "symbol" | "unclosedComment" | "end";
  /** The source text. */
  readonly text: string;
  /** What the grammar matches on: a word in upper case, or a symbol. Empty for other kinds. */
  readonly key: string;
  readonly start: number;
  readonly end: number;
}

const MAX_TEXT_LENGTH = 16 * 1024 * 1024;
const MAX_TOKENS = 2_000_000;

const NUMBER =
  /(?:\d+\.\d*|\.\d+)(?:E[+-]?\d+)?(?:BD|[DF])?(?!\w)|\d+(?:E[+-]?\d+(?:BD|[DF])?|BD|[DFLSY])?(?![\w\u00c0-\u167f])/iy;
const WORD = /[\w\xc0-\xd6\xd8-\xf6\xf8-\u167f\u1681-\u1fff\u2c00-\u2fff\u3040-\ufefe\uff00-\uffff]+/y;
// There is no `>>`: it may close two types, so the expression grammar joins neighbouring `>` itself.
const SYMBOL = /<=>|<>|<=|<<|>=|==|=>|!=|!>|!<|\|\||\|>|->|::|\/\*\+|[\s\S]/y;
const SPACE = /[ \t-\r\xa0\u1680\u2000-\u200a\u2028\u202f\u205f\u3000]+/y;
// A pattern for the comment itself would need stack for each character, once V8 stops optimising patterns.
const LINE_COMMENT_END = /\r|(?<!\\)\n|$/g;

/** Splits any text into tokens, the last of kind `end`. What fits no rule becomes a symbol that no grammar accepts. */
export function tokenize(text: string): Token[] {
  if (text.length > MAX_TEXT_LENGTH) throw limitExceeded("The length of the SQL text", MAX_TEXT_LENGTH);
  const tokens: Token[] = [];
  let inHint = false;
  for (let at = 0; at < text.length; ) {
    const skipped = skipBlank(text, at);
    if (skipped > at) {
      at = skipped;
      continue;
    }
    const token: Token = inHint && text.startsWith("*/", at) ? tokenOf("symbol", text, at, at + 2) : tokenAt(text, at);
    inHint = token.key === "/*+" || (inHint && token.key !== "*/");
    if (tokens.push(token) > MAX_TOKENS)
      throw limitExceeded("The number of words and symbols in the SQL text", MAX_TOKENS);
    at = token.end;
  }
  tokens.push(tokenOf("end", text, text.length, text.length));
  return tokens;
}

export function requireClosedComments(tokens: readonly Token[]): void {
  if (tokens.at(-2)?.kind !== "unclosedComment") return;
  throw parseError("UNCLOSED_BRACKETED_COMMENT", "A comment opened with /* is never closed with */.");
}

function skipBlank(text: string, at: number): number {
  if (text.startsWith("--", at)) return matchEnd(LINE_COMMENT_END, text, at) ?? at;
  if (opensComment(text, at)) return commentEnd(text, at) ?? at;
  return matchEnd(SPACE, text, at) ?? at;
}

function tokenAt(text: string, at: number): Token {
  if (opensComment(text, at)) return tokenOf("unclosedComment", text, at, text.length);
  const quotedTo = quotedEnd(text, at);
  if (quotedTo) return tokenOf(text[at] === "`" ? "backquoted" : "string", text, at, quotedTo);
  const numberTo = matchEnd(NUMBER, text, at);
  if (numberTo) return tokenOf("number", text, at, numberTo);
  const wordTo = matchEnd(WORD, text, at);
  if (wordTo) return tokenOf("word", text, at, wordTo);
  return tokenOf("symbol", text, at, matchEnd(SYMBOL, text, at) ?? at + 1);
}

function tokenOf(kind: Token["kind"], source: string, start: number, end: number): Token {
  const text = source.slice(start, end);
  return { kind, text, key: kind === "word" ? text.toUpperCase() : kind === "symbol" ? text : "", start, end };
}

function matchEnd(pattern: RegExp, text: string, at: number): number | undefined {
  pattern.lastIndex = at;
  return pattern.test(text) ? pattern.lastIndex : undefined;
}

function opensComment(text: string, at: number): boolean {
  return text.startsWith("/*", at) && text[at + 2] !== "+";
}

/** Bracketed comments nest. */
function commentEnd(text: string, start: number): number | undefined {
  let depth = 0;
  for (let at = start; at < text.length; at++) {
    if (opensComment(text, at)) depth++;
    else if (!text.startsWith("*/", at)) continue;
    else if (--depth === 0) return at + 2;
    at++;
  }
  return undefined;
}

function quotedEnd(text: string, start: number): number | undefined {
  const raw = text[start] === "r" || text[start] === "R";
  const quote = text[raw ? start + 1 : start];
  if (quote !== "'" && quote !== '"' && (raw || quote !== "`")) return undefined;
  if (raw) return text.indexOf(quote, start + 2) + 1 || undefined;
  for (let at = start + 1; at < text.length; at++) {
    if (text[at] === "\\" && quote !== "`") at++;
    else if (text[at] === quote && text[++at] !== quote) return at;
  }
  return undefined;
}
