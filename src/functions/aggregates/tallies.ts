import type { DataType } from "../../types/data-type.js";
import { type Comparator, type HashKey, hashKey } from "../../types/ordering.js";
import type { Value } from "../../types/value.js";
import { withOneZero } from "../collections/members.js";
import type { Accumulator, Partials } from "../definition.js";
import { inOpenTableOrder, OpenTable, openTableHash, type TableEntry } from "./hash-order.js";

/** A distinct value of a group. */
interface Tally extends TableEntry {
  readonly value: Value;
  count: number;
  /** The last run in which it was met. */
  run: number;
  hash?: number;
}

/** All the values that no other outnumbers. */
export function commonest(type: DataType): (partials: Partials<Value>) => Value[] {
  const [identify, normalize] = [hashKey(type), withOneZero(type)];
  return (partials) => {
    const tallies = new Map<HashKey, Tally>();
    let most = 0;
    const runs = partials.map((values, run) => {
      const met: Tally[] = [];
      for (const value of values) {
        const key = identify(value);
        const tally = tallies.get(key) ?? { value: normalize(value), count: 0, run: -1, slot: 0, hash: undefined };
        if (tally.count === 0) tallies.set(key, tally);
        if (tally.run < run) met.push(tally);
        tally.run = run;
        most = Math.max(most, ++tally.count);
      }
      return met;
    });
    const best = (all: readonly Tally[]) => all.filter(({ count }) => count === most).map(({ value }) => value);
    const found = best([...tallies.values()]);
    if (found.length <= 1) return found;
    for (const tally of tallies.values()) if (tally.value !== null) tally.hash = openTableHash(tally.value, type);
    // A partition's table is built anew from its entries before it is merged.
    const merged =
      runs.length > 1 ? [...new Set(runs.flatMap((run) => inOpenTableOrder(inOpenTableOrder(run))))] : runs[0];
    return best(inOpenTableOrder(merged));
  };
}

/** The commonest value so far. Of equally common ones it takes the least by `compare`, or else the first in Spark's table. */
export function runningMode(type: DataType, compare?: Comparator): Accumulator {
  const [identify, normalize] = [hashKey(type), withOneZero(type)];
  const [tallies, table] = [new Map<HashKey, Tally>(), new OpenTable<Tally>()];
  let best: Tally | undefined;
  const consider = (tally: Tally) => {
    const lead = best && (tally.count - best.count || compare?.(best.value, tally.value) || best.slot - tally.slot);
    if (lead === undefined || lead > 0) best = tally;
  };
  return {
    add(value: Value) {
      const key = identify(value);
      let tally = tallies.get(key);
      if (!tally) {
        tally = { value: normalize(value), count: 0, run: 0, slot: 0, hash: openTableHash(normalize(value), type) };
        tallies.set(key, tally);
        if (table.add(tally)) tallies.forEach(consider);
      }
      tally.count++;
      consider(tally);
    },
    result: () => best?.value ?? null,
  };
}
