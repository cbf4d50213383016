// The Misra-Gries summary: a full table takes its median count from every item, and drops those with none left. Items
// that tie come out in the order of the table, so it is laid out as DataSketches' is.
import type { DataType } from "../../../types/data-type.js";
import type { Value } from "../../../types/value.js";
import { javaHashCode } from "../../aggregates/hash-codes.js";
import { avalanche } from "./hashing.js";

export interface Counter {
  readonly item: Value;
  count: number;
}

type Slot = (Counter & { readonly hash: number }) | undefined;

export const LEAST_LG_SIZE = 3;
const LOAD = 0.75;
const MEDIAN_SAMPLE = 1024;
const GOLDEN_SECTION = (Math.sqrt(5) - 1) / 2;

export class FrequentItems {
  /** The sum of all counts that were added, less those of NULL. */
  weight = 0;
  /** How much has been taken from every count, which bounds the error of each. */
  offset = 0;
  nulls = 0;
  private slots: Slot[];
  private size = 0;

  constructor(
    readonly type: DataType,
    readonly lgMaxSize: number,
    lgSize = LEAST_LG_SIZE,
  ) {
    this.slots = Array(2 ** lgSize).fill(undefined);
  }

  get lgSize(): number {
    return Math.log2(this.slots.length);
  }

  add(item: Value, count = 1): this {
    if (item === null) {
      this.nulls += count;
      return this;
    }
    this.weight += count;
    this.place({ item, count, hash: this.hashOf(item) });
    const { slots } = this;
    if (this.size <= LOAD * slots.length) return this;
    if (this.lgSize < this.lgMaxSize) this.rebuild(slots, 2 * slots.length);
    else this.purge();
    return this;
  }

  merge(other: FrequentItems): this {
    this.nulls += other.nulls;
    if (other.size === 0) return this;
    const weight = this.weight + other.weight;
    for (const { item, count } of other.scattered()) this.add(item, count);
    [this.weight, this.offset] = [weight, this.offset + other.offset];
    return this;
  }

  counters(): Counter[] {
    return this.slots.filter((slot) => slot !== undefined);
  }

  /** The items that are surely frequent, each with the most that its count can be, from the highest down. */
  top(): Counter[] {
    const { offset, nulls } = this;
    const sure = this.scattered().flatMap(({ item, count }) =>
      count >= offset ? [{ item, count: count + offset }] : [],
    );
    return [...sure, ...(nulls > 0 ? [{ item: null, count: nulls }] : [])].sort((a, b) => b.count - a.count);
  }

  /** In strides, since filling a smaller table in the order of a larger one would make long runs in it. */
  private scattered(): Counter[] {
    const { slots } = this;
    const stride = Math.floor(slots.length * GOLDEN_SECTION) | 1;
    return slots.flatMap((_, i) => slots[Math.imul(i, stride) & (slots.length - 1)] ?? []);
  }

  private hashOf(item: Value): number {
    let code = 0;
    if (typeof item !== "string") code = javaHashCode(item, this.type);
    else for (let i = 0; i < item.length; i++) code = (Math.imul(code, 31) + item.charCodeAt(i)) | 0;
    return Number(BigInt.asIntN(32, avalanche(BigInt.asUintN(64, BigInt(code)))));
  }

  private place(counter: NonNullable<Slot>): void {
    const { slots } = this;
    for (let at = counter.hash & (slots.length - 1); ; at = (at + 1) & (slots.length - 1)) {
      const known = slots[at];
      if (known && !Object.is(known.item, counter.item)) continue;
      if (known) known.count += counter.count;
      else [slots[at], this.size] = [counter, this.size + 1];
      return;
    }
  }

  private rebuild(counters: readonly Slot[], length: number): void {
    [this.slots, this.size] = [Array(length).fill(undefined), 0];
    for (const counter of counters) if (counter && counter.count > 0) this.place(counter);
  }

  private purge(): void {
    const { slots } = this;
    const counters = this.counters();
    const sample = counters.slice(0, Math.min(MEDIAN_SAMPLE, LOAD * slots.length)).map(({ count }) => count);
    const median = sample.sort((a, b) => a - b)[sample.length >> 1];
    for (const counter of counters) counter.count -= median;
    this.offset += median;
    // Starting at a free slot keeps the order within each run, as deleting in place would.
    const free = slots.indexOf(undefined);
    this.rebuild([...slots.slice(free), ...slots.slice(0, free)], slots.length);
  }
}
