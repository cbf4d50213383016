// The quantiles sketch of Karnin, Lang and Liberty. An item at level h stands for 2^h values. A level that is full is
// sorted, and every other item of it moves up.
import { murmur3Int } from "../../math/murmur3.js";

export type Item = number | bigint;

/** The least capacity of a level. */
export const USUAL_M = 8;

const ascending = (a: Item, b: Item) => (a < b ? -1 : a > b ? 1 : 0);

export class Kll {
  /** The lowest is in the order of arrival, and the others are sorted. */
  levels: Item[][] = [[]];
  n = 0;
  min: Item = 0;
  max: Item = 0;
  /** The least `k` of the sketches that have lost items to this one, which bounds its accuracy. */
  minK: number;
  private room = 0;

  constructor(
    readonly k: number,
    readonly m = USUAL_M,
  ) {
    this.minK = k;
  }

  get retained(): number {
    return this.levels.reduce((sum, items) => sum + items.length, 0);
  }

  capacity(height = this.levels.length): number {
    let total = 0;
    for (let depth = 0; depth < height; depth++) total += this.capacityAt(depth);
    return total;
  }

  add(item: Item): this {
    if (Number.isNaN(item)) return this;
    if (this.room === 0) this.makeRoom(1);
    this.include(item, item, 1);
    this.levels[0].push(item);
    this.room--;
    return this;
  }

  merge(other: Kll): this {
    if (other.n === 0) return this;
    const [lowest, ...higher] = other.levels;
    for (const item of lowest.toReversed()) this.add(item);
    this.include(other.min, other.max, other.n - lowest.length);
    for (const [i, items] of higher.entries()) this.promote(i + 1, items);
    if (higher.length > 0) this.minK = Math.min(this.minK, other.minK);
    this.makeRoom(0);
    return this;
  }

  /** The items in order, each with the number of values up to it. The true extremes stand at the ends. */
  cumulative(): { readonly item: Item; count: number }[] {
    const steps = this.levels
      .flatMap((items, level) => items.map((item) => ({ item, count: 2 ** level })))
      .sort((a, b) => ascending(a.item, b.item));
    for (let i = 1; i < steps.length; i++) steps[i].count += steps[i - 1].count;
    const last = steps[steps.length - 1];
    if (last.item !== this.max) steps.push({ item: this.max, count: last.count-- });
    return steps[0].item === this.min ? steps : [{ item: this.min, count: 1 }, ...steps];
  }

  /** Each level holds two thirds of what the one above does. */
  private capacityAt(depth: number): number {
    return Math.max(this.m, Math.round((this.k * 2 ** depth) / 3 ** depth));
  }

  private include(min: Item, max: Item, count: number): void {
    if (this.n === 0 || min < this.min) this.min = min;
    if (this.n === 0 || max > this.max) this.max = max;
    this.n += count;
  }

  private promote(level: number, items: readonly Item[]): void {
    this.levels[level] = (this.levels[level] ?? []).concat(items).sort(ascending);
  }

  private makeRoom(wanted: number): void {
    const { levels } = this;
    for (this.room = this.capacity() - this.retained; this.room < wanted; this.room = this.capacity() - this.retained) {
      const level = levels.findIndex((items, i) => items.length >= this.capacityAt(levels.length - 1 - i));
      const halved = levels[level].splice(levels[level].length % 2).sort(ascending);
      // DataSketches tosses a coin. Ours is a hash, so that a query gives the same answer each time.
      const side = murmur3Int(this.n | 0, level) & 1;
      this.promote(
        level + 1,
        halved.filter((_, i) => i % 2 === side),
      );
    }
  }
}

/** The least item that at least this share of the values does not exceed. */
export function quantileOf(steps: ReturnType<Kll["cumulative"]>, rank: number): Item {
  const { item, count: n } = steps[steps.length - 1];
  // Rounding keeps an error in the last bit of the product from picking the next item.
  const wanted = Math.ceil(n <= 1e7 ? Math.round(rank * n * 1e7) / 1e7 : rank * n);
  return steps.find(({ count }) => count >= wanted)?.item ?? item;
}

/** The share of the values that do not exceed this one. */
export function rankOf(steps: ReturnType<Kll["cumulative"]>, value: Item): number {
  return (steps.findLast(({ item }) => item <= value)?.count ?? 0) / steps[steps.length - 1].count;
}
