import { internalError } from "../../../errors/query-error.js";
import type { DataType } from "../../../types/data-type.js";
import { digitCount } from "../../../types/decimal.js";
import { encodeUtf8 } from "../../../types/utf8.js";
import type { VariantValue } from "../../../types/value.js";
import { toJavaString } from "../../text/characters.js";
import { BASIC, MAX_SHORT_STRING, PRIMITIVE, VERSION } from "./encoding.js";

export type Member = readonly [name: string, value: Uint8Array];

/** Numbers, and the bytes that each takes. */
type Table = readonly [numbers: readonly number[], size: number];

let lastDictionary: { readonly names: readonly string[]; readonly metadata: Uint8Array } | undefined;

/** Encodes the objects of one variant, which share a dictionary of field names. */
export class VariantBuilder {
  private readonly names = new Map<string, number>();

  /** Names are numbered as they are met, so call this before encoding the field's value. */
  name(name: string): string {
    if (!this.names.has(name)) this.names.set(name, this.names.size);
    return name;
  }

  /** The values stay in the order given, and their index is sorted by name. */
  object(members: readonly Member[]): Uint8Array {
    const values = members.map(([, value]) => value);
    const offsets = offsetsOf(values);
    const order = members.map((_, i) => i).sort((a, b) => (members[a][0] < members[b][0] ? -1 : 1));
    const ids = order.map((i) => this.names.get(members[i][0]) ?? 0);
    const [idSize, offsetSize] = [sizeFor(ids.reduce((a, b) => Math.max(a, b), 0)), sizeFor(offsets[members.length])];
    const isLarge = members.length > 255;
    const header = BASIC.object | ((offsetSize - 1) << 2) | ((idSize - 1) << 4) | (Number(isLarge) << 6);
    const sortedOffsets = [...order.map((i) => offsets[i]), offsets[members.length]];
    const tables: Table[] = [
      [[members.length], isLarge ? 4 : 1],
      [ids, idSize],
      [sortedOffsets, offsetSize],
    ];
    return joined(header, tables, values);
  }

  finish(value: Uint8Array): VariantValue {
    const names = [...this.names.keys()];
    // The rows of a column mostly have the same names.
    if (lastDictionary?.names.length !== names.length || lastDictionary.names.some((name, i) => name !== names[i]))
      lastDictionary = { names, metadata: encodeDictionary(names) };
    return { value, metadata: lastDictionary.metadata };
  }
}

function encodeDictionary(names: readonly string[]): Uint8Array {
  const texts = names.map(encodeUtf8);
  const offsets = offsetsOf(texts);
  const size = sizeFor(Math.max(offsets[names.length], names.length));
  return joined(VERSION | ((size - 1) << 6), [[[names.length, ...offsets], size]], texts);
}

export function encodeArray(items: readonly Uint8Array[]): Uint8Array {
  const offsets = offsetsOf(items);
  const [offsetSize, isLarge] = [sizeFor(offsets[items.length]), items.length > 255];
  const header = BASIC.array | ((offsetSize - 1) << 2) | (Number(isLarge) << 4);
  return joined(
    header,
    [
      [[items.length], isLarge ? 4 : 1],
      [offsets, offsetSize],
    ],
    items,
  );
}

export const encodeNull = () => primitive(PRIMITIVE.null, 0);
export const encodeBoolean = (value: boolean) => primitive(value ? PRIMITIVE.true : PRIMITIVE.false, 0);

/** An encoder for the values, other than NULL, of a flat type. */
export function scalarEncoder(type: DataType): (value: never) => Uint8Array {
  switch (type.kind) {
    case "null":
      return encodeNull;
    case "boolean":
      return encodeBoolean;
    case "byte":
    case "short":
    case "integer":
    case "long":
      return (value: number | bigint) => encodeInteger(BigInt(value));
    case "float":
      return (value: number) => primitive(PRIMITIVE.float, 4, (bytes) => bytes.writeFloatLE(value, 1));
    case "double":
      return encodeDouble;
    case "decimal":
      return (unscaled: bigint) => encodeDecimal(unscaled, type.scale);
    case "date":
      return (days: number) => signed(PRIMITIVE.date, 4, BigInt(days));
    case "timestamp":
    case "timestampNtz":
      return (micros: bigint) => signed(PRIMITIVE[type.kind], 8, micros);
    case "string":
      return encodeString;
    case "binary":
      return (bytes: Uint8Array) => counted(PRIMITIVE.binary, bytes);
    default:
      throw internalError(`A variant cannot hold a value of type ${type.kind}.`);
  }
}

export function encodeInteger(value: bigint): Uint8Array {
  const number = Number(value);
  const step = [2 ** 7, 2 ** 15, 2 ** 31].findIndex((bound) => number >= -bound && number < bound);
  if (step < 0) return signed(PRIMITIVE.int64, 8, value);
  return primitive(PRIMITIVE.int8 + step, 1 << step, (bytes) => bytes.writeIntLE(number, 1, 1 << step));
}

export function encodeDouble(value: number): Uint8Array {
  return primitive(PRIMITIVE.double, 8, (bytes) => bytes.writeDoubleLE(value, 1));
}

export function encodeDecimal(unscaled: bigint, scale: number): Uint8Array {
  const digits = Math.max(digitCount(unscaled), scale);
  const step = digits <= 9 ? 0 : digits <= 18 ? 1 : 2;
  // The scale's byte comes before the digits.
  return signed(PRIMITIVE.decimal4 + step, 1 + 4 * 2 ** step, (unscaled << 8n) | BigInt(scale));
}

export function encodeString(text: string): Uint8Array {
  const bytes = encodeUtf8(toJavaString(text));
  if (bytes.length > MAX_SHORT_STRING) return counted(PRIMITIVE.string, bytes);
  return joined(BASIC.shortString | (bytes.length << 2), [], [bytes]);
}

function primitive(id: number, size: number, fill?: (bytes: Buffer) => void): Uint8Array {
  const bytes = Buffer.allocUnsafe(1 + size);
  bytes[0] = id << 2;
  fill?.(bytes);
  return bytes;
}

function signed(id: number, size: number, value: bigint): Uint8Array {
  return primitive(id, size, (bytes) => {
    for (let i = 0; i < size; i++) bytes[1 + i] = Number(BigInt.asUintN(8, value >> BigInt(8 * i)));
  });
}

function counted(id: number, content: Uint8Array): Uint8Array {
  return joined(id << 2, [[[content.length], 4]], [content]);
}

function offsetsOf(parts: readonly Uint8Array[]): number[] {
  const offsets = [0];
  for (const { length } of parts) offsets.push(offsets[offsets.length - 1] + length);
  return offsets;
}

function sizeFor(largest: number): number {
  return largest <= 0xff ? 1 : largest <= 0xffff ? 2 : largest <= 0xffffff ? 3 : 4;
}

/** A header byte, then tables of numbers, then other bytes. Each new buffer costs more than filling a small one. */
function joined(header: number, tables: readonly Table[], parts: readonly Uint8Array[]): Uint8Array {
  const tableBytes = tables.reduce((sum, [numbers, size]) => sum + numbers.length * size, 0);
  const bytes = Buffer.allocUnsafe(parts.reduce((sum, { length }) => sum + length, 1 + tableBytes));
  let at = 0;
  bytes[at++] = header;
  for (const [numbers, size] of tables)
    for (const number of numbers) for (let shift = 0; shift < 8 * size; shift += 8) bytes[at++] = number >>> shift;
  for (const part of parts) {
    bytes.set(part, at);
    at += part.length;
  }
  return bytes;
}
