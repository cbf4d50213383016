// String functions under a collation. Each gives the implementation that its definition's `collation` member names.
import { unsupported } from "../../errors/query-error.js";
import { type Collation, withoutTrailingSpaces } from "../../types/collation/collation.js";
import { madeValid } from "../../types/utf8.js";
import { characterCount, characters, sliceCharacters } from "../text/characters.js";
import { type Match, searchUnder, trimmedUnder } from "./search.js";

function firstOf(matches: Iterable<Match>, test: (match: Match) => boolean): Match | undefined {
  for (const match of matches) if (test(match)) return match;
  return undefined;
}

/** Whether the part occurs in the text at a place that passes the test. */
export function occurs(test: (match: Match, text: string) => boolean) {
  return (collation: Collation) => {
    const search = searchUnder(collation);
    return (written: string, wanted: string) => {
      const [text, part] = [trimmedUnder(collation, written), trimmedUnder(collation, wanted)];
      return part === "" || firstOf(search(text, part), (match) => test(match, text)) !== undefined;
    };
  };
}

export function position(collation: Collation): (text: string, part: string, from?: number) => number {
  const search = searchUnder(collation);
  return (text, wanted, from = 1) => {
    const [rest, part] = [sliceCharacters(text, from - 1), trimmedUnder(collation, wanted)];
    if (part === "") return 1;
    const [match] = search(rest, part);
    return match ? from + characterCount(rest.slice(0, match[0])) : 0;
  };
}

/** The parts of a text between the occurrences of a delimiter. */
export function splitting(collation: Collation): (text: string, delimiter: string) => string[] {
  const search = searchUnder(collation);
  return (text, delimiter) => {
    const parts: string[] = [];
    let from = 0;
    for (const [start, end] of delimiter === "" ? [] : search(text, delimiter)) {
      if (start < from) continue;
      parts.push(text.slice(from, start));
      from = end;
    }
    return [...parts, text.slice(from)];
  };
}

export function beforeDelimiter(collation: Collation): (text: string, delimiter: string, count: number) => string {
  const search = searchUnder(collation);
  return (text, written, count) => {
    const delimiter = trimmedUnder(collation, written);
    if (delimiter === "" || count === 0) return "";
    const match = [...search(text, delimiter)].at(count > 0 ? count - 1 : count);
    return !match ? text : count > 0 ? text.slice(0, match[0]) : text.slice(match[1]);
  };
}

/** How many of the characters from `at` on count as one: a dotted capital I equals two in lower case. */
function unitAt(items: readonly string[], at: number, step: 1 | -1, isWanted: (unit: string) => boolean): number {
  const pair = step > 0 ? items.slice(at, at + 2) : items.slice(Math.max(at - 1, 0), at + 1);
  if (pair.length === 2 && isWanted(pair.join(""))) return 2;
  return isWanted(items[at]) ? 1 : 0;
}

/** Under a locale, Spark tells whether a combining mark stands alone by ICU's own search, which JavaScript lacks. */
function requireComposed({ locale }: Collation, name: string, text: string): void {
  if (locale !== undefined && /\p{M}/u.test(text))
    throw unsupported(`${name} with combining marks under the collation of a locale`);
}

/** Spaces count here, whatever the collation. */
function equalityUnder({ compare }: Collation): (a: string, b: string) => boolean {
  return (a, b) => compare(`${a}.`, `${b}.`) === 0;
}

export function translation(collation: Collation): (text: string, from: string, to: string) => string {
  const isSame = equalityUnder(collation);
  return (text, from, to) => {
    requireComposed(collation, "translate", text + from);
    const [items, sources, targets] = [text, from, to].map((argument) => characters(madeValid(argument)));
    const placeOf = (unit: string) => sources.findIndex((source) => isSame(source, unit));
    let result = "";
    for (let at = 0; at < items.length; ) {
      const length = unitAt(items, at, 1, (unit) => placeOf(unit) >= 0);
      result +=
        length === 0 ? items[at] : (targets[placeOf(items.slice(at, at + length).join(""))] ?? "").replace("\0", "");
      at += length || 1;
    }
    return result;
  };
}

export function trimming(
  collation: Collation,
  atStart: boolean,
  atEnd: boolean,
): (text: string, unwanted: string) => string {
  const isSame = equalityUnder(collation);
  return (text, unwanted) => {
    requireComposed(collation, "trim", unwanted);
    const set = characters(unwanted);
    const isUnwanted = (unit: string) => set.some((member) => isSame(member, unit));
    const items = characters(text);
    let [start, end] = [0, items.length];
    for (let length = 1; atStart && length > 0 && start < end; start += length)
      length = unitAt(items, start, 1, isUnwanted);
    if (!atEnd) return items.slice(start).join("");
    // Under RTRIM, what stands before the trailing spaces is trimmed, and they stay.
    const keepsSpaces = collation.ignoresTrailingSpaces && !set.includes(" ");
    const spaces = keepsSpaces ? Math.min(text.length - withoutTrailingSpaces(text).length, end - start) : 0;
    end -= spaces;
    for (let length = 1; length > 0 && start < end; end -= length) length = unitAt(items, end - 1, -1, isUnwanted);
    return items.slice(start, end).join("") + " ".repeat(spaces);
  };
}
