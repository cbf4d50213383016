// An HLL sketch starts as a list of coupons, grows into a hash set of them, and then becomes 2^lgK registers. The
// order in which coupons reach the registers shows in the estimate, so the set is laid out as DataSketches' is.
import type { Hash } from "./hashing.js";
import { estimateOfCoupons, estimateOfRegisters } from "./hll-estimates.js";

export type Hll = Coupons | Registers;

export const ADDRESS_BITS = 26;
export const ADDRESS_MASK = (1 << ADDRESS_BITS) - 1;
export const LIST_SLOTS = 8;
export const FIRST_SET_SLOTS = 32;

/** An address, and above it one more than the number of leading zeros in the hash's other half. */
export function couponOf([low, high]: Hash): number {
  const upper = Number(high >> 32n);
  const zeros = upper === 0 ? 32 + Math.clz32(Number(high)) : Math.clz32(upper);
  return ((Math.min(zeros, 62) + 1) << ADDRESS_BITS) | Number(low & BigInt(ADDRESS_MASK));
}

export class Coupons {
  count: number;

  /** Zero marks a free slot. */
  constructor(
    readonly lgK: number,
    readonly slots: Int32Array = new Int32Array(LIST_SLOTS),
  ) {
    this.count = this.values().length;
  }

  get isList(): boolean {
    return this.slots.length === LIST_SLOTS;
  }

  get isEmpty(): boolean {
    return this.count === 0;
  }

  values(): Int32Array {
    return this.slots.filter(Boolean);
  }

  estimate(): number {
    return estimateOfCoupons(this.count);
  }

  /** Gives the sketch to go on with, which may be of the next form. */
  add(coupon: number): Hll {
    const { slots, lgK, isList } = this;
    const mask = slots.length - 1;
    const stride = isList ? 1 : ((coupon & ADDRESS_MASK) >>> (31 - Math.clz32(slots.length))) | 1;
    let at = isList ? 0 : coupon & mask;
    for (; slots[at] !== 0; at = (at + stride) & mask) if (slots[at] === coupon) return this;
    slots[at] = coupon;
    if (++this.count <= (isList ? mask : 0.75 * slots.length)) return this;
    const size = isList ? FIRST_SET_SLOTS : 2 * slots.length;
    if (size <= 2 ** (lgK - 3)) return addAll(new Coupons(lgK, new Int32Array(size)), this.values());
    const registers = new Registers(lgK);
    addAll(registers, this.values());
    registers.running = this.estimate();
    return registers;
  }
}

export class Registers {
  /** The historic inverse probability estimate, which is the better one. A merge of registers loses it. */
  running: number | undefined = 0;
  /** The sum of 2^-value, in two parts so that each is exact: for the values below 32, and for the rest. */
  readonly inverseSums = [0, 0];
  zeros = 0;

  constructor(
    readonly lgK: number,
    readonly values: Uint8Array = new Uint8Array(2 ** lgK),
  ) {
    for (const value of values) this.count(value, 1);
  }

  get isEmpty(): boolean {
    return this.zeros === this.values.length;
  }

  estimate(): number {
    return this.running ?? estimateOfRegisters(this.lgK, this.inverseSums[0] + this.inverseSums[1], this.zeros);
  }

  add(coupon: number): Hll {
    const { values, inverseSums } = this;
    const [at, value] = [coupon & (values.length - 1), coupon >>> ADDRESS_BITS];
    if (value <= values[at]) return this;
    if (this.running !== undefined) this.running += values.length / (inverseSums[0] + inverseSums[1]);
    this.count(values[at], -1);
    this.count(value, 1);
    values[at] = value;
    return this;
  }

  /** A copy with at most 2^lgK registers. */
  folded(lgK: number): Registers {
    const copy = new Registers(Math.min(lgK, this.lgK)).merge(this);
    copy.running = this.running;
    return copy;
  }

  /** `other` must have at least as many registers. */
  merge(other: Registers): this {
    this.running = undefined;
    const { values } = other;
    for (let at = 0; at < values.length; at++) this.add((values[at] << ADDRESS_BITS) | at);
    return this;
  }

  private count(value: number, times: number): void {
    this.inverseSums[value < 32 ? 0 : 1] += times * 2 ** -value;
    if (value === 0) this.zeros += times;
  }
}

export function addAll(sketch: Hll, coupons: Iterable<number>): Hll {
  let result = sketch;
  for (const coupon of coupons) result = result.add(coupon);
  return result;
}

/** Adds `other` to `union`, and uses both up. */
export function unionOf(union: Hll, other: Hll): Hll {
  if (other.isEmpty) return union;
  if (other instanceof Coupons) return union.isEmpty && union.lgK === other.lgK ? other : addAll(union, other.values());
  if (union instanceof Coupons) return addAll(other.lgK > union.lgK ? other.folded(union.lgK) : other, union.values());
  return (other.lgK < union.lgK ? union.folded(other.lgK) : union).merge(other);
}
