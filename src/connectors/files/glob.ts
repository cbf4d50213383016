import { parse } from "node:path";
import { limitExceeded, QueryError, unclassifiedError } from "../../errors/query-error.js";
import { joinPath, prefixOf, slashed } from "../../storage/paths.js";
import type { Storage } from "../../storage/storage.js";

const MOST_CHOICES = 10_000;
/** Stands for `*` while a pattern is translated. No path can hold it. */
const STAR = "\0";

/** Hadoop's patterns: `*`, `?`, `[a-z]`, `[^a]`, `{a,b}`, and a backslash before any of these for itself. */
const WILDCARD = /[*?[\]{}\\]/;

/** In a local path on Windows, a backslash only ends a name. */
export function isGlob(path: string): boolean {
  return WILDCARD.test(slashed(path));
}

/** The paths that exist and match. */
export async function expandGlob(pattern: string, storage: Storage): Promise<string[]> {
  const root = prefixOf(pattern) ? `${prefixOf(pattern)}/` : parse(pattern).root;
  const matches: string[] = [];
  for (const choice of alternatives(slashed(pattern).slice(root.length))) {
    let found = [root];
    for (const segment of choice.split("/").filter(Boolean)) {
      const below = async (folder: string) => {
        const names = WILDCARD.test(segment) ? (await storage.list(folder)).filter(nameMatcher(segment)) : [segment];
        return names.map((name) => joinPath(folder, name));
      };
      found = (await Promise.all(found.map(below))).flat();
    }
    for (const path of found) if (await storage.status(path)) matches.push(path);
  }
  return matches;
}

export function nameMatcher(pattern: string): (name: string) => boolean {
  try {
    const expressions = alternatives(pattern).map((choice) => new RegExp(regexSource(choice), "s"));
    return (name) => expressions.some((expression) => expression.test(name));
  } catch (error) {
    if (error instanceof QueryError) throw error;
    throw unclassifiedError("IllegalArgumentException", `${pattern} is not a valid file pattern.`);
  }
}

/** Writes out the choices in braces, innermost first. */
function alternatives(pattern: string, made = { count: 0 }): string[] {
  const braces = /(?<!\\)\{((?:\\.|[^{}\\])*)\}/.exec(pattern);
  if (!braces && ++made.count > MOST_CHOICES)
    throw limitExceeded("The number of choices in a file pattern", MOST_CHOICES);
  if (!braces) return [pattern];
  const [before, after] = [pattern.slice(0, braces.index), pattern.slice(braces.index + braces[0].length)];
  return [...new Set(braces[1].split(/(?<!\\),/).flatMap((choice) => alternatives(before + choice + after, made)))];
}

function regexSource(pattern: string): string {
  const source = pattern.replace(/\\(.)|\[([!^]?)([^\]]+)\]|\*+|[^\w[]/gs, (part, escaped, negation, members) => {
    if (members) return `[${negation && "^"}${members}]`;
    if (part === "?" || part[0] === "*") return part === "?" ? "." : STAR;
    return /\w/.test(escaped ?? part) ? escaped : `\\${escaped ?? part}`;
  });
  const [first, ...rest] = source.split(STAR);
  // The earliest place for what follows a star is always the best, so a lookahead fixes it and nothing backtracks.
  const stretches = rest.map((text, i) => (i < rest.length - 1 ? `(?=(.*?${text}))(?:\\${i + 1})` : `.*${text}`));
  return `^${first}${stretches.join("")}$`;
}
