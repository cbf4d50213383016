import { QueryError, runtimeError, unsupported } from "../../../errors/query-error.js";
import { quoteName } from "../../../types/type-names.js";
import { hasBudget, spend } from "../../../types/work.js";
import { fromJavaString, toJavaString } from "../characters.js";
import { javaArgumentError, quoteText } from "../failures.js";
import { Backtracker, type Match } from "./backtracking.js";
import { parseRegex } from "./parser.js";
import { PatternSyntaxError } from "./reader.js";
import { mostSteps } from "./steps.js";
import { type Translation, toJavaScript } from "./to-javascript.js";
import type { RegexTree } from "./tree.js";

/** The bound is for the worst text, which takes some tenths of a millisecond at this many. Most take far less. */
const FEW_STEPS = 100_000;

/** A pattern that matches as `java.util.regex` does. Texts go in as `toJavaString` gives them. */
export class JavaRegex {
  readonly tree: RegexTree;
  /** JavaScript's matcher, where it finds the same matches. */
  private readonly translated: { readonly expression: RegExp; readonly groups: Translation["groups"] } | undefined;
  private backtracker: Backtracker | undefined;

  /** Spark has a condition for a malformed pattern only in the functions that give their name here. */
  constructor(pattern: string, functionName?: string) {
    this.tree = parseFor(pattern, functionName);
    const translation = toJavaScript(this.tree.root);
    this.translated = translation && { expression: compiled(translation.source), groups: translation.groups };
  }

  /** Whether other matchers number the group as Java does, and capture the same text in it. */
  isPortable(group: number): boolean {
    return this.translated?.groups[group] === group;
  }

  /** The text of the group that Java numbers so; undefined if it took no part. */
  groupOf(match: Match, group: number): string | undefined {
    const slot = this.translated ? this.translated.groups[group] : group;
    return slot === undefined ? this.backtrack(match.input, match.index, 0)?.[group] : match[slot];
  }

  /** The first match, or the one after `previous`. */
  find(text: string, previous?: Match): Match | null {
    const previousEnd = previous ? previous.index + previous[0].length : 0;
    const from = previous?.[0] === "" ? previousEnd + 1 : previousEnd;
    if (!this.translated) return this.backtrack(text, from, previousEnd);
    if (hasBudget()) this.spendOnSearch(text, from, previousEnd);
    const { expression } = this.translated;
    expression.lastIndex = from;
    // After an empty match Java resumes between the halves of a pair, where JavaScript would step back.
    const splitsPair = from > 0 && (text.codePointAt(from - 1) ?? 0) > 0xffff;
    return expression.exec(splitsPair ? `${text.slice(0, from - 1)}\udc00${text.slice(from)}` : text);
  }

  findAll(text: string): Match[] {
    const matches: Match[] = [];
    for (let match = this.find(text); match; match = this.find(text, match)) matches.push(match);
    return matches;
  }

  /** At most `limit` parts if it is positive. An empty match at the start parts nothing. */
  split(text: string, limit: number): string[] {
    const parts: string[] = [];
    let start = 0;
    for (const { index, 0: separator } of this.findAll(text)) {
      if (parts.length === limit - 1) break;
      if (index === 0 && separator === "") continue;
      parts.push(text.slice(start, index));
      start = index + separator.length;
    }
    return [...parts, text.slice(start)].map(fromJavaString);
  }

  /** JavaScript's matcher cannot count its steps. Where they might be many, ours first takes the same ones. */
  private spendOnSearch(text: string, from: number, previousEnd: number): void {
    const steps = mostSteps(this.tree.root, text.length - from);
    try {
      if (steps <= FEW_STEPS) spend(1 + steps / 1000);
      else this.backtrack(text, from, previousEnd);
    } catch (error) {
      // Ours has run out of stack, which JavaScript's will not.
      if (!(error instanceof QueryError)) throw error;
      spend(Number.POSITIVE_INFINITY);
    }
  }

  private backtrack(text: string, from: number, previousEnd: number): Match | null {
    this.backtracker ??= new Backtracker(this.tree);
    return this.backtracker.find(text, from, previousEnd);
  }
}

function compiled(source: string): RegExp {
  try {
    const expression = new RegExp(source, "gu");
    // V8 finds a pattern too large only when it first runs.
    expression.test("");
    return expression;
  } catch {
    throw unsupported("a regular expression this large");
  }
}

function parseFor(pattern: string, calledAs: string | undefined): RegexTree {
  try {
    return parseRegex(toJavaString(pattern));
  } catch (error) {
    if (!(error instanceof PatternSyntaxError)) throw error;
    const value = quoteText(pattern);
    const detail = `${value} is not a regular expression: ${error.message}.`;
    if (!calledAs) throw javaArgumentError(detail);
    const parameters = { parameter: "`regexp`", functionName: quoteName(calledAs), value };
    throw runtimeError("INVALID_PARAMETER_VALUE.PATTERN", detail, parameters);
  }
}
