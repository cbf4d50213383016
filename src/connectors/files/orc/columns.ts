// Reads a column of one stripe as a Spark type. A column's streams have entries only where the column that holds it is
// not NULL, and its `present` stream says which of those are values.
import { isPacked, type PackedVector, type Vector, vectorValues } from "../../../types/batch.js";
import { type DataType, type Field, isNested, sameType } from "../../../types/data-type.js";
import { reserveValues } from "../../../types/memory.js";
import type { Settings } from "../../../types/settings.js";
import type { Value } from "../../../types/value.js";
import { nameKey } from "../column-names.js";
import { BitDecoder } from "./byte-decoder.js";
import { conversion, mismatch } from "./conversions.js";
import { flatReader, integerStream, offsetsOf, type ReadVector } from "./flat-columns.js";
import type { OrcType } from "./footer.js";
import { damaged } from "./protobuf.js";
import type { Stripe } from "./stripe.js";
import { NOTED_KINDS, sqlTypeOf } from "./types.js";

export interface Reading {
  readonly stripe: Stripe;
  readonly isJulian: boolean;
  readonly settings: Settings;
}

type ReadValues = (count: number) => readonly Value[];

/** A column that the file lacks is NULL. */
export function columnReader(column: OrcType | undefined, type: DataType, reading: Reading): ReadVector {
  if (!column) return (count) => new Array<Value>(count).fill(null);
  const read = isNested(type) ? nestedReader(column, type, reading) : convertedReader(column, type, reading);
  if (!reading.stripe.has(column, "present")) return read;
  const present = new BitDecoder(reading.stripe.stream(column, "present"));
  return (count) => {
    const flags = present.next(count);
    let values = 0;
    for (let i = 0; i < count; i++) values += flags[i];
    if (values === count) return read(count);
    return values === 0 ? new Array<Value>(count).fill(null) : withNulls(read(values), values, flags);
  };
}

/** The child of a struct that has a field's name. */
export function childNamed({ names, children }: OrcType, { name }: Field, settings: Settings): OrcType | undefined {
  const found = children.filter((_, i) => nameKey(names[i], settings) === nameKey(name, settings));
  if (found.length > 1) throw damaged(`several of its columns are named ${name}, in one case or another`);
  return found.at(0);
}

function convertedReader(column: OrcType, type: DataType, { stripe, isJulian, settings }: Reading): ReadVector {
  const stored = sqlTypeOf(column);
  if (isNested(stored)) throw mismatch(stored, type);
  const read = flatReader(column, stripe, isJulian);
  const isAsStored = sameType(stored, type) || (stored.kind === "string" && type.kind === "string");
  // The padding of a CHAR is not part of its value.
  if (isAsStored && column.kind === "char")
    return mapped(read, stored, (text) => String(text).replace(/(?<! ) +$/, ""));
  if (isAsStored || NOTED_KINDS[type.kind] === column.kind) return read;
  return mapped(read, stored, conversion(stored, type, settings));
}

function mapped(read: ReadVector, type: DataType, convert: (value: Value) => Value): ReadValues {
  return (count) => vectorValues(read(count), type, count).map((value) => (value === null ? null : convert(value)));
}

function nestedReader(column: OrcType, type: DataType, reading: Reading): ReadValues {
  const valuesOf = (child: OrcType | undefined, childType: DataType): ReadValues => {
    const read = columnReader(child, childType, reading);
    return (count) => vectorValues(read(count), childType, count);
  };
  const lengths = integerStream(column, reading.stripe, "length");
  /** Reads the next lists' items from each child, and cuts them apart. */
  const listsOf = (count: number, children: readonly ReadValues[]) => {
    const offsets = offsetsOf(lengths.next(count));
    reserveValues(offsets[count]);
    return children.map((read) => {
      const items = read(offsets[count]);
      return Array.from({ length: count }, (_, i) => items.slice(offsets[i], offsets[i + 1]));
    });
  };
  if (column.kind === "list" && type.kind === "array") {
    const children = [valuesOf(column.children[0], type.element)];
    return (count) => listsOf(count, children)[0];
  }
  if (column.kind === "map" && type.kind === "map") {
    const children = [valuesOf(column.children[0], type.key), valuesOf(column.children[1], type.value)];
    return (count) => {
      const [keys, values] = listsOf(count, children);
      if (keys.some((own) => own.includes(null))) throw damaged("a key of a map is NULL");
      return keys.map((own, i) => ({ keys: own, values: values[i] }));
    };
  }
  if (column.kind !== "struct" || type.kind !== "struct") throw mismatch(sqlTypeOf(column), type);
  const members = type.fields.map((member) => valuesOf(childNamed(column, member, reading.settings), member.type));
  return (count) => {
    const vectors = members.map((read) => read(count));
    return Array.from({ length: count }, (_, i) => vectors.map((values) => values[i]));
  };
}

/** Spreads a vector of `count` values over the rows whose flag is set. */
function withNulls(dense: Vector, count: number, flags: Uint8Array): Vector {
  if (!isPacked(dense)) {
    let next = 0;
    return Array.from(flags, (flag) => (flag ? dense[next++] : null));
  }
  const validity = new Uint8Array((flags.length + 7) >> 3);
  for (let row = 0; row < flags.length; row++) validity[row >> 3] |= flags[row] << (row & 7);
  return { validity, ...spread(dense, dense.data.length / count, flags) };
}

function spread({ data, offsets }: PackedVector, width: number, flags: Uint8Array): PackedVector {
  if (offsets) {
    const spaced = new Int32Array(flags.length + 1);
    for (let row = 0, next = 0; row < flags.length; row++) {
      next += flags[row];
      spaced[row + 1] = offsets[next];
    }
    return { data, offsets: spaced };
  }
  const Words = width % 4 === 0 ? Int32Array : Uint8Array;
  const size = width / Words.BYTES_PER_ELEMENT;
  const dense = new Words(data.buffer as ArrayBuffer, data.byteOffset, data.length / Words.BYTES_PER_ELEMENT);
  const spaced = new Words(flags.length * size);
  for (let row = 0, from = 0; row < flags.length; row++) {
    if (flags[row]) for (let to = row * size; to < (row + 1) * size; ) spaced[to++] = dense[from++];
  }
  return { data: new Uint8Array(spaced.buffer) };
}
