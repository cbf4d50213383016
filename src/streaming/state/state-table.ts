import { limitExceeded } from "../../errors/query-error.js";
import { type DataType, type Field, field, structType } from "../../types/data-type.js";
import { reserveBytes } from "../../types/memory.js";
import { type HashKey, hashKey } from "../../types/ordering.js";
import type { Row } from "../../types/value.js";
import { sizeOf } from "../../types/value-size.js";
import { ExpiryQueue } from "./expiry-queue.js";

/** A row holds its keys and then its values. */
export interface TableLayout {
  readonly keys: readonly DataType[];
  /** Their names say what they are for, such as `sum`, and a restart must find the same. */
  readonly values: readonly Field[];
  /** How many of the keys `withPrefix` looks rows up by. */
  readonly prefix?: number;
  /** When `evict` takes a row. NULL is never. */
  readonly expiry?: (row: Row) => bigint | null;
}

export interface Changes {
  readonly written: readonly Row[];
  /** Only their keys count. */
  readonly removed: readonly Row[];
}

/** A JavaScript map holds no more than 2²⁴ entries. */
const MOST_ROWS = 16_000_000;
const BYTES_PER_ROW = 96;

/** Identifies a row by its first values. */
export function keyReader(types: readonly DataType[]): (row: Row) => HashKey {
  if (types.length !== 1) return hashKey(structType(types.map((type) => field("", type))));
  const keyOf = hashKey(types[0]);
  return (row) => keyOf(row[0]);
}

/** The rows that an operator keeps between batches, in memory. It notes what has changed since the last commit. */
export class StateTable {
  /** A rough measure of the memory in use. */
  bytes = 0;
  private readonly rows = new Map<HashKey, Row>();
  private readonly prefixes = new Map<HashKey, Set<HashKey>>();
  private readonly changed = new Map<HashKey, Row>();
  /** Entries stay when their rows change or go, and are checked when they come due. */
  private expiries = new ExpiryQueue<HashKey>();
  private readonly keyOf: (row: Row) => HashKey;
  private readonly prefixOf?: (row: Row) => HashKey;

  constructor(readonly layout: TableLayout) {
    this.keyOf = keyReader(layout.keys);
    if (layout.prefix !== undefined) this.prefixOf = keyReader(layout.keys.slice(0, layout.prefix));
  }

  get size(): number {
    return this.rows.size;
  }

  all(): Row[] {
    return [...this.rows.values()];
  }

  /** The row with the keys that this one starts with. */
  get(start: Row): Row | undefined {
    return this.rows.get(this.keyOf(start));
  }

  /** The rows that start as this one does, the oldest first. */
  withPrefix(start: Row): Row[] {
    const keys = (this.prefixOf && this.prefixes.get(this.prefixOf(start))) ?? [];
    return [...keys].map((key) => this.rows.get(key) as Row);
  }

  put(row: Row): void {
    const key = this.keyOf(row);
    const old = this.rows.get(key);
    if (!old && this.size >= MOST_ROWS) throw limitExceeded("The number of rows in an operator's state", MOST_ROWS);
    const growth = bytesOf(row) - (old ? bytesOf(old) : 0);
    reserveBytes(growth);
    this.bytes += growth;
    this.rows.set(key, row);
    this.changed.set(key, row);
    if (!old && this.prefixOf) {
      const prefix = this.prefixOf(row);
      this.prefixes.set(prefix, (this.prefixes.get(prefix) ?? new Set<HashKey>()).add(key));
    }
    const time = this.expiryOf(row);
    if (time !== null && time !== this.expiryOf(old)) this.expiries.add({ time, key });
  }

  remove(start: Row): void {
    this.removeKey(this.keyOf(start));
  }

  /** Removes the rows that expire at or before the limit, and gives them, earliest first. */
  evict(limit: bigint): Row[] {
    const evicted: Row[] = [];
    for (let due = this.expiries.takeUpTo(limit); due; due = this.expiries.takeUpTo(limit)) {
      const row = this.rows.get(due.key);
      if (!row || this.expiryOf(row) !== due.time) continue;
      this.removeKey(due.key);
      evicted.push(row);
    }
    if (this.expiries.size > 2 * this.size) this.dropStaleExpiries();
    return evicted;
  }

  takeChanges(): Changes {
    const [written, removed]: Row[][] = [[], []];
    for (const [key, row] of this.changed) (this.rows.has(key) ? written : removed).push(row);
    this.changed.clear();
    return { written, removed };
  }

  private removeKey(key: HashKey): void {
    const row = this.rows.get(key);
    if (!row) return;
    this.rows.delete(key);
    this.changed.set(key, row);
    this.bytes -= bytesOf(row);
    if (!this.prefixOf) return;
    const prefix = this.prefixOf(row);
    const siblings = this.prefixes.get(prefix);
    siblings?.delete(key);
    if (siblings?.size === 0) this.prefixes.delete(prefix);
  }

  private expiryOf(row: Row | undefined): bigint | null {
    return (row && this.layout.expiry?.(row)) ?? null;
  }

  private dropStaleExpiries(): void {
    this.expiries = new ExpiryQueue();
    for (const [key, row] of this.rows) {
      const time = this.expiryOf(row);
      if (time !== null) this.expiries.add({ time, key });
    }
  }
}

function bytesOf(row: Row): number {
  return BYTES_PER_ROW + sizeOf(row, Number.POSITIVE_INFINITY);
}
