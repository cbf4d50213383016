import { tooLarge } from "../../errors/query-error.js";
import { reserveValues } from "../memory.js";

interface Entry {
  readonly text: string;
  readonly key: string;
}

const BLOCK_SIZE = 256;
/** A key is a list of numbers, each written with this many digits in base 36. */
const DIGITS = 8;
const MIDDLE = 36 ** DIGITS / 2;
/** The room that is left beside a key at either end of a run. */
const STEP = 2 ** 12;
const LONGEST_KEY = 4096;
/** About how many plain values take as much memory as an entry. */
const ENTRY_SIZE = 8;

/**
 * JavaScript compares strings under a locale, but gives no sort keys. So this keeps the strings that it has seen in
 * order, and makes up a key for each new one that lies between those of its neighbours. Equal strings share a key.
 */
export class OrderedKeys {
  private readonly known = new Map<string, string>();
  /** Sorted, and cut into blocks so that an insertion moves few entries. */
  private readonly blocks: Entry[][] = [];

  constructor(private readonly compare: (a: string, b: string) => number) {}

  of(text: string): string {
    let key = this.known.get(text);
    if (key === undefined) {
      reserveValues(ENTRY_SIZE);
      // A slice would keep the text of its whole batch alive.
      const own = Buffer.from(text).toString();
      key = this.place(own);
      if (this.known.size === 2 ** 23) this.known.clear();
      this.known.set(own, key);
    }
    return key;
  }

  /** Each change is one statement, since a kernel that overruns its time is stopped wherever it is. */
  private place(text: string): string {
    const { blocks, compare } = this;
    const at = Math.max(countWhile(blocks, ([first]) => compare(first.text, text) <= 0) - 1, 0);
    const block = blocks[at] ?? [];
    const index = countWhile(block, (entry) => compare(entry.text, text) <= 0);
    const [before, after] = [block[index - 1], block[index] ?? blocks[at + 1]?.[0]];
    if (before && compare(before.text, text) === 0) return before.key;
    const entry = { text, key: keyBetween(before?.key ?? "", after?.key ?? "") };
    if (entry.key.length > LONGEST_KEY)
      throw tooLarge("The strings come in an order that makes collation keys too long");
    if (blocks.length === 0) blocks.push([entry]);
    else block.splice(index, 0, entry);
    if (block.length > BLOCK_SIZE) blocks.splice(at, 1, block.slice(0, BLOCK_SIZE / 2), block.slice(BLOCK_SIZE / 2));
    return entry.key;
  }
}

/** How many of the first items pass a test that, once failed, fails for all the rest. */
function countWhile<T>(items: readonly T[], test: (item: T) => boolean): number {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (test(items[middle])) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** An empty bound is an open end. Where two numbers have none between them, the key goes on with another. */
function keyBetween(low: string, high: string): string {
  const [from, to] = [low, high].map((key) => (key ? Number.parseInt(key.slice(0, DIGITS), 36) : undefined));
  const written = (number: number) => number.toString(36).padStart(DIGITS, "0");
  if (from === undefined) return written(to === undefined ? MIDDLE : to - STEP);
  if (to === undefined) return written(from + STEP);
  if (to - from > 1) return written(Math.floor((from + to) / 2));
  return written(from) + keyBetween(low.slice(DIGITS), to === from ? high.slice(DIGITS) : "");
}
