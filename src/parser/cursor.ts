import { limitExceeded, parseError, QueryError, type SqlSpan } from "../errors/query-error.js";
import type { ExpressionNode, WindowSpecNode } from "../plan/expression-node.js";
import { isEnabled, type Settings } from "../types/settings.js";
import { requireClosedComments, type Token, tokenize } from "./lexer.js";

export interface ParseOptions {
  readonly settings: Settings;
  /** Gives what `${key}` stands for. Without it, that is the value among `settings`. */
  readonly findSetting?: (key: string) => string | undefined;
  /** The values of `:name` and `?` markers. */
  readonly parameters?: {
    readonly named?: Readonly<Record<string, ExpressionNode | undefined>>;
    readonly positional?: readonly ExpressionNode[];
  };
  /** Gives the value of a constant string expression, for `IDENTIFIER(…)` around more than a literal. */
  readonly evaluateText?: (node: ExpressionNode) => string;
  /** Writes a parameter's value as SQL, if it can, for the text that a view, function or default keeps. */
  readonly valueText?: (node: ExpressionNode) => string | undefined;
  /** Lets any word pass for a type, so that only the syntax is checked. */
  readonly takesAnyType?: true;
}

const MAX_NESTING = 400;

/** A position in the tokens of one text. The grammar is a set of functions that move it forward and never back. */
export class Cursor {
  index = 0;
  /** Which of the `?` markers comes next. */
  positionalCount = 0;
  usedNamedMarker = false;
  /** The markers that have been taken, in order. */
  readonly markers: { readonly span: SqlSpan; readonly value: ExpressionNode }[] = [];
  /** Only there may a back-quoted name be a pattern. */
  inSelectList = false;
  /** Uses of named windows whose WINDOW clause has not been reached. Each `spec` is filled in when it is. */
  windowUses: { readonly name: string; readonly spec: WindowSpecNode }[] = [];
  private depth = 0;
  private closers: Map<number, number> | undefined;

  constructor(
    readonly text: string,
    readonly options: ParseOptions,
    readonly tokens: readonly Token[] = tokenize(text),
  ) {
    requireClosedComments(this.tokens);
  }

  get settings(): Settings {
    return this.options.settings;
  }

  enabled(key: string, byDefault = false): boolean {
    return isEnabled(this.settings, key, byDefault);
  }

  peek(ahead = 0): Token {
    return this.tokens[Math.min(this.index + ahead, this.tokens.length - 1)];
  }

  next(): Token {
    const token = this.peek();
    if (token.kind !== "end") this.index++;
    return token;
  }

  /** Whether these keywords or symbols come next, in this order. */
  at(...keys: string[]): boolean {
    return keys.every((key, i) => this.peek(i).key === key);
  }

  accept(...keys: string[]): boolean {
    if (!this.at(...keys)) return false;
    this.index += keys.length;
    return true;
  }

  /** Takes the next token if it is one of these. */
  acceptAny<Key extends string>(...keys: Key[]): Key | undefined {
    return keys.find((key) => this.accept(key));
  }

  expect(...keys: string[]): void {
    for (const key of keys) if (!this.accept(key)) throw this.unexpected(`'${key}'`);
  }

  expectAny<Key extends string>(...keys: Key[]): Key {
    const key = this.acceptAny(...keys);
    if (key === undefined) throw this.unexpected(keys.join(" or "));
    return key;
  }

  /** One or more items with commas between them. */
  list<T>(item: (cursor: Cursor) => T): T[] {
    const items = [item(this)];
    while (this.accept(",")) items.push(item(this));
    return items;
  }

  parenthesized<T>(content: (cursor: Cursor) => T): T {
    this.expect("(");
    const result = content(this);
    this.expect(")");
    return result;
  }

  parenthesizedList<T>(item: (cursor: Cursor) => T): T[] {
    return this.parenthesized(() => this.list(item));
  }

  /** How far ahead the token after the matching `)` is, for the `(` that is `ahead` tokens away. */
  pastGroup(ahead = 0): number {
    this.closers ??= matchParentheses(this.tokens);
    return (this.closers.get(this.index + ahead) ?? this.tokens.length) + 1 - this.index;
  }

  /** Runs a rule that may lead back to itself, so that the stack stays bounded. */
  nested<T>(rule: (cursor: Cursor) => T): T {
    requireShallow(++this.depth);
    const result = rule(this);
    this.depth--;
    return result;
  }

  /** From the start of `first` to the end of the last token taken. */
  spanFrom(first: Token): SqlSpan {
    return { text: this.text, start: first.start, end: Math.max(first.end, this.tokens[this.index - 1]?.end ?? 0) };
  }

  /** The node with its span. A spread that then gains a field would give each node a hidden class of its own in V8. */
  spanning<Node extends object>(first: Token, node: Node): Node {
    return Object.assign({}, node, { span: this.spanFrom(first) });
  }

  textFrom(first: Token): string {
    return this.text.slice(first.start, this.spanFrom(first).end);
  }

  unexpected(expected?: string): QueryError {
    const token = this.peek();
    const near = token.kind === "end" ? "end of input" : `'${token.text.slice(0, 200)}'`;
    const hint = expected ? `: expected ${expected}` : "";
    const error = parseError("PARSE_SYNTAX_ERROR", `Syntax error at or near ${near}${hint}.`, { error: near, hint });
    error.span = { text: this.text, start: token.start, end: token.end };
    return error;
  }

  /** Applies a rule to the whole text. */
  whole<T>(rule: (cursor: Cursor) => T): T {
    const result = this.located(rule);
    if (this.peek().kind !== "end") throw this.unexpected();
    return result;
  }

  /** An error of the rule with no place of its own gets that of the last token taken. */
  located<T>(rule: (cursor: Cursor) => T): T {
    try {
      return rule(this);
    } catch (error) {
      if (error instanceof QueryError) error.span ??= this.spanFrom(this.tokens[Math.max(this.index - 1, 0)]);
      throw error;
    }
  }
}

function requireShallow(depth: number): void {
  if (depth > MAX_NESTING) throw limitExceeded("The nesting of the SQL text", MAX_NESTING);
}

function matchParentheses(tokens: readonly Token[]): Map<number, number> {
  const closers = new Map<number, number>();
  const open: number[] = [];
  tokens.forEach(({ key }, index) => {
    if (key === "(") requireShallow(open.push(index));
    else if (key === ")") closers.set(open.pop() ?? -1, index);
  });
  return closers;
}
