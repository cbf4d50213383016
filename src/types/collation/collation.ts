import { runtimeError } from "../../errors/query-error.js";
import { compareStrings, madeValid } from "../utf8.js";
import { type CollationSpec, INDETERMINATE, specOf } from "./names.js";
import { OrderedKeys } from "./ordered-keys.js";

/** How strings compare under one collation. */
export interface Collation extends CollationSpec {
  compare(a: string, b: string): number;
  /**
   * Makes a function that gives keys, which compare by their bytes as the strings do under the collation. For a locale,
   * keys can be compared only with others from the same function.
   */
  keys(): (text: string) => string;
}

const collations = new Map<string, Collation>();

/** Takes a name as `collationNamed` gives it. */
export function collationFor(name: string): Collation {
  const collation = collations.get(name) ?? build(name);
  collations.set(name, collation);
  return collation;
}

function build(name: string): Collation {
  const spec = specOf(name);
  if (name === INDETERMINATE) return { ...spec, compare: indeterminate, keys: () => indeterminate };
  const trimmed = spec.ignoresTrailingSpaces ? withoutTrailingSpaces : (text: string) => text;
  if (spec.locale === undefined) {
    const key = spec.ignoresCase ? (text: string) => foldCase(trimmed(text)) : trimmed;
    return { ...spec, compare: (a, b) => (a === b ? 0 : compareStrings(key(a), key(b))), keys: () => key };
  }
  const sensitivity = spec.ignoresAccents
    ? spec.ignoresCase
      ? "base"
      : "case"
    : spec.ignoresCase
      ? "accent"
      : "variant";
  // English has the root's order. Without it, a locale with no rules of its own would get those of the host.
  const collator = new Intl.Collator([spec.locale, "en"], { sensitivity });
  const prepared = (text: string) => madeValid(trimmed(text));
  return {
    ...spec,
    compare: (a, b) => collator.compare(prepared(a), prepared(b)),
    keys() {
      const keys = new OrderedKeys(collator.compare);
      return (text) => keys.of(prepared(text));
    },
  };
}

function indeterminate(): never {
  throw runtimeError("INDETERMINATE_COLLATION", "Strings made from two collations have none. Choose one with COLLATE.");
}

/** Lower case, with no regard to a letter's neighbours. */
export function foldCase(text: string): string {
  return madeValid(text).toLowerCase().replaceAll("ς", "σ");
}

export function withoutTrailingSpaces(text: string): string {
  let end = text.length;
  while (text[end - 1] === " ") end--;
  return text.slice(0, end);
}
