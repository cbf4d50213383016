import { pathText } from "./paths.js";
import { kindOf } from "./values/input.js";

/** The settings of a data source, such as `{ header: true }`. */
export type SourceOptions = Readonly<Record<string, string | number | boolean | URL>>;

/**
 * What a word that the user chose stands for. The compiler does not check callers in JavaScript.
 * @internal
 */
export function chosen<Word extends string, Meaning>(
  word: Word,
  meanings: Record<Word, Meaning>,
  what: string,
): Meaning {
  if (Object.hasOwn(meanings, word)) return meanings[word];
  throw new RangeError(`${what} must be one of ${Object.keys(meanings).join(", ")}, not ${word}.`);
}

/**
 * A misspelt option would otherwise be ignored.
 * @internal
 */
export function checkOptionNames<Options extends object>(
  options: Options,
  known: readonly (keyof Options & string)[],
): void {
  const stray = Object.keys(options).find((name) => !known.some((one) => one === name));
  if (stray !== undefined) throw new TypeError(`There is no option ${stray}. There are: ${known.join(", ")}.`);
}

/** @internal */
export function optionTexts(options: Readonly<Record<string, unknown>> = {}): Record<string, string> {
  if (typeof options !== "object" || options === null)
    throw new TypeError(`Options are an object, not ${kindOf(options)}.`);
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  return Object.fromEntries(
    given.map(([name, value]) => [name, value instanceof URL ? pathText(value) : String(value)]),
  );
}

/**
 * Names are alike in any letter case, so a later spelling replaces an earlier one.
 * @internal
 */
export function mergedOptions(earlier: SourceOptions = {}, later: SourceOptions = {}): Record<string, string> {
  const added = optionTexts(later);
  const replaced = new Set(Object.keys(added).map((name) => name.toLowerCase()));
  const kept = Object.entries(earlier).filter(([name]) => !replaced.has(name.toLowerCase()));
  return { ...optionTexts(Object.fromEntries(kept)), ...added };
}

/**
 * A plan always has its seed, so that each action on it sees the same rows.
 * @internal
 */
export function seedOf(seed: number | bigint | undefined): bigint {
  return BigInt(seed ?? Math.floor(Math.random() * Number.MAX_SAFE_INTEGER));
}
