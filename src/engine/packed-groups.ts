// Reduces the groups that the engine has gathered while they are still its bytes, with no JavaScript value for each row.
import { gatheredTypes } from "../evaluator/gathering.js";
import { toDouble } from "../functions/aggregates/as-double.js";
import type { Arrangement } from "../functions/definition.js";
import { definitionOf } from "../functions/registry.js";
import type { AggregateCall } from "../plan/expression.js";
import { fixedWidthArray, isValid, type PackedVector, vectorValues } from "../types/batch.js";
import { decoded } from "../types/copied-vectors.js";
import type { DataType } from "../types/data-type.js";
import { takePacked } from "../types/take.js";
import type { Value } from "../types/value.js";

/** A column of lists, of structs or else of the values of one flat field. */
export class PackedGroups {
  /** The rows of all groups, as a vector for each field. */
  readonly fields: readonly PackedVector[];
  readonly rows: number;
  private readonly entries: Uint32Array;

  constructor(
    private readonly lists: PackedVector,
    readonly length: number,
  ) {
    const elements = lists.copied?.parts ?? [];
    this.fields = elements[0].copied?.parts.length ? elements[0].copied.parts : elements;
    this.rows = lists.copied?.partLength ?? 0;
    this.entries = new Uint32Array(lists.data.buffer, lists.data.byteOffset, length * 4);
  }

  start(group: number): number {
    return isValid(this.lists.validity, group) ? this.entries[group * 4] : 0;
  }

  /** A NULL list counts as empty. */
  end(group: number): number {
    return isValid(this.lists.validity, group) ? this.entries[group * 4] + this.entries[group * 4 + 2] : 0;
  }
}

/** For an aggregate that has `reduceDoubles`. It gives nothing for groups that it leaves to the usual implementation. */
export function compileDoublesReducer(
  call: AggregateCall,
): ((groups: PackedGroups) => Value[] | undefined) | undefined {
  const { reduceDoubles, inPartials } = definitionOf(call.name, "aggregate");
  const types = gatheredTypes(call);
  // Only what is gathered can be an argument, and constants follow it.
  const leads = call.args.slice(0, types.length).every(({ kind }) => kind !== "literal");
  const hasNull = call.args.some((arg) => arg.kind === "literal" && arg.value === null);
  const reduce = types.length > 0 && leads && !hasNull && !call.distinct && reduceDoubles?.(call);
  if (!reduce) return undefined;
  const partitions = inPartials ? (call.partitions ?? 1) : 0;
  return (groups) => {
    if (groups.rows === 0) return undefined;
    const columns = types.map((type, i) => doublesOf(groups.fields[i], type, groups.rows));
    const validities = types.flatMap((_, i) => groups.fields[i].validity ?? []);
    return Array.from({ length: groups.length }, (_, group) => {
      const bounds = runBounds(groups.start(group), groups.end(group), partitions);
      const runsOf = (column: Float64Array) =>
        bounds.slice(1).map((end, run) => withoutNulls(column, bounds[run], end, validities));
      return reduce(...columns.map(runsOf));
    });
  };
}

/** Where each run of `Partials` starts, and where the last ends. The runs are even slices, as `partitionAt` makes them. */
function runBounds(start: number, end: number, partitions: number): number[] {
  if (partitions === 0) return [start, end];
  const [bounds, slices] = [[start, start], Math.min(partitions, end - start)];
  for (let slice = 1; slice <= slices; slice++) bounds.push(start + Math.floor((slice * (end - start)) / slices));
  return bounds;
}

const NONE = new Float64Array();

function withoutNulls(
  column: Float64Array,
  start: number,
  end: number,
  validities: readonly Uint8Array[],
): Float64Array {
  if (start === end) return NONE;
  if (validities.length === 0) return column.subarray(start, end);
  const kept = new Float64Array(end - start);
  let count = 0;
  for (let row = start; row < end; row++) {
    let isPresent = true;
    for (let i = 0; i < validities.length; i++) isPresent &&= isValid(validities[i], row);
    if (isPresent) kept[count++] = column[row];
  }
  return kept.subarray(0, count);
}

function doublesOf(vector: PackedVector, type: DataType, length: number): Float64Array {
  const [buffer, offset] = [vector.data.buffer as ArrayBuffer, vector.data.byteOffset];
  if (type.kind === "double") return new Float64Array(buffer, offset, length);
  const Elements = fixedWidthArray(type);
  if (!Elements) return Float64Array.from(vectorValues(decoded(vector, type, length), type, length), toDouble(type));
  const elements = new Elements(buffer, offset, length);
  if (!(elements instanceof BigInt64Array)) return new Float64Array(elements);
  const [halves, doubles] = [new Int32Array(buffer, offset, 2 * length), new Float64Array(length)];
  for (let row = 0; row < length; row++) doubles[row] = halves[2 * row + 1] * 2 ** 32 + (halves[2 * row] >>> 0);
  return doubles;
}

/** Each group's first field as a list, in the order that `arrange` gives its rows. A NULL list becomes an empty one. */
export function arrangedLists(groups: PackedGroups, type: DataType, arrange: Arrangement): PackedVector {
  const entries = new Uint32Array(groups.length * 4);
  const data = new Uint8Array(entries.buffer);
  if (groups.rows === 0) return { data, copied: { partLength: 0, parts: [{ data: new Uint8Array() }] } };
  const arrangeGroup = arrange(groups.fields, groups.rows);
  let count = 0;
  for (let group = 0; group < groups.length; group++) {
    entries[group * 4] = count;
    entries[group * 4 + 2] = groups.end(group) - groups.start(group);
    count += entries[group * 4 + 2];
  }
  const order = new Int32Array(count);
  for (let group = 0; group < groups.length; group++)
    arrangeGroup(groups.start(group), groups.end(group), order, entries[group * 4]);
  return { data, copied: { partLength: count, parts: [takePacked(groups.fields[0], type, order)] } };
}

/** Arranges rows by a second field of BIGINTs. Each of the engine's threads has gathered some, mostly in order. */
export const byPosition: Arrangement = ([, { data }], count) => {
  const halves = new Int32Array(data.buffer, data.byteOffset, 2 * count);
  const precedes = (a: number, b: number) =>
    halves[2 * a + 1] === halves[2 * b + 1]
      ? halves[2 * a] >>> 0 <= halves[2 * b] >>> 0
      : halves[2 * a + 1] < halves[2 * b + 1];
  return (start, end, order, at) => {
    let bounds: number[] | undefined;
    for (let row = start; row < end; row++) {
      order[at + row - start] = row;
      if (row === start || precedes(row - 1, row)) continue;
      bounds ??= [0];
      bounds.push(row - start);
    }
    if (bounds) mergeRuns(order.subarray(at, at + end - start), [...bounds, end - start], precedes);
  };
};

/** Sorts items that are in order between each bound and the next. */
function mergeRuns(items: Int32Array, bounds: readonly number[], precedes: (a: number, b: number) => boolean): void {
  if (bounds.length <= 2) return;
  const half = bounds.length >> 1;
  mergeRuns(items, bounds.slice(0, half + 1), precedes);
  mergeRuns(items, bounds.slice(half), precedes);
  const [left, end] = [items.slice(bounds[0], bounds[half]), bounds[bounds.length - 1]];
  for (let i = 0, j = bounds[half], to = bounds[0]; i < left.length; to++)
    items[to] = j === end || precedes(left[i], items[j]) ? left[i++] : items[j++];
}
