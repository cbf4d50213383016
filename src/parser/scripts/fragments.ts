import type { Deferred, Parameters } from "../../plan/script.js";
import { Cursor, type ParseOptions } from "../cursor.js";
import { requireWindowsDefined } from "../windows.js";

type Rule<T> = (cursor: Cursor) => T;

/** The place of the `;` that ends the statement at the cursor, or of the end of the text. */
export function statementEnd({ tokens, index }: Cursor): number {
  let end = index;
  while (tokens[end].key !== ";" && tokens[end].kind !== "end") end++;
  return end;
}

/**
 * Applies a rule of the ordinary grammar to the tokens before `end`, and moves past those that it takes. The syntax is
 * checked now. A fragment that computes a name is parsed anew each time, and so is one that is given parameters.
 */
export function fragment<T>(
  script: Cursor,
  rule: Rule<T>,
  end = statementEnd(script),
  markers?: Parameters,
): Deferred<T> {
  const { text, tokens, options, index, positionalCount } = script;
  const { start } = tokens[end];
  const own = [...tokens.slice(index, end), { ...tokens[tokens.length - 1], start, end: start }];
  const parse = (changes: Partial<ParseOptions>) => {
    const cursor = new Cursor(text, { ...options, ...changes }, own);
    if (!markers) cursor.positionalCount = positionalCount;
    const node = cursor.located(rule);
    requireWindowsDefined(cursor);
    return { node, cursor };
  };
  let names = 0;
  const first = parse({ evaluateText: () => `name${names++}`, parameters: markers ?? options.parameters });
  script.index += first.cursor.index;
  if (!markers) script.positionalCount = first.cursor.positionalCount;
  return (parameters) => (parameters || names > 0 ? parse(parameters ? { parameters } : {}).node : first.node);
}
