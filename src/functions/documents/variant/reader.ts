import { runtimeError } from "../../../errors/query-error.js";
import * as types from "../../../types/data-type.js";
import { digitCount } from "../../../types/decimal.js";
import { asBuffer, decodeUtf8 } from "../../../types/utf8.js";
import type { Present, VariantValue } from "../../../types/value.js";
import { BASIC, PRIMITIVE, VERSION } from "./encoding.js";

/** The top level of a variant. Its parts are variants in their own right, with the same metadata. */
export type VariantNode =
  | { readonly kind: "null" }
  | { readonly kind: "scalar"; readonly type: types.DataType; readonly value: Present }
  | { readonly kind: "uuid"; readonly text: string }
  | { readonly kind: "array"; readonly items: readonly VariantValue[] }
  | { readonly kind: "object"; readonly names: readonly string[]; readonly items: readonly VariantValue[] };

const malformed = () => runtimeError("MALFORMED_VARIANT", "The bytes of a variant do not follow its encoding.");

/** Where the tables of an array or an object are. An array has no ids, so their size is 0. */
interface Layout {
  readonly count: number;
  readonly ids: number;
  readonly idSize: number;
  readonly offsets: number;
  readonly offsetSize: number;
  readonly data: number;
}

function layoutOf(bytes: Buffer, metadata: Uint8Array): Layout | undefined {
  const header = unsigned(bytes, 0, 1);
  if ((metadata[0] & 0xf) !== VERSION) throw malformed();
  const [isObject, detail] = [(header & 3) === BASIC.object, header >> 2];
  if (!isObject && (header & 3) !== BASIC.array) return undefined;
  const countSize = detail & (isObject ? 16 : 4) ? 4 : 1;
  const count = unsigned(bytes, 1, countSize);
  const [ids, idSize] = [1 + countSize, isObject ? ((detail >> 2) & 3) + 1 : 0];
  const [offsets, offsetSize] = [ids + count * idSize, (detail & 3) + 1];
  const data = offsets + (count + 1) * offsetSize;
  if (data > bytes.length) throw malformed();
  return { count, ids, idSize, offsets, offsetSize, data };
}

export function openVariant({ value, metadata }: VariantValue): VariantNode {
  const bytes = asBuffer(value);
  const layout = layoutOf(bytes, metadata);
  const detail = bytes[0] >> 2;
  if (!layout && (bytes[0] & 3) === BASIC.shortString)
    return { kind: "scalar", type: types.STRING, value: decodeUtf8(slice(bytes, 1, detail)) };
  if (!layout) return primitiveNode(bytes, detail);
  const items = itemsOf(bytes, metadata, layout);
  if (layout.idSize === 0) return { kind: "array", items };
  const dictionary = asBuffer(metadata);
  const names = items.map((_, i) => decodeUtf8(slice(dictionary, ...nameAt(i, bytes, dictionary, layout))));
  return { kind: "object", names, items };
}

/** An array's element at an index, or an object's member with a name in UTF-8, without opening the others. */
export function partOf({ value, metadata }: VariantValue, step: number | Uint8Array): VariantValue | undefined {
  const bytes = asBuffer(value);
  const layout = layoutOf(bytes, metadata);
  if (!layout || (layout.idSize === 0) !== (typeof step === "number")) return undefined;
  const index = typeof step === "number" ? step : indexOfName(step, bytes, asBuffer(metadata), layout);
  if (index >= layout.count) return undefined;
  const start = offsetAt(index, bytes, layout);
  let end = Math.max(offsetAt(layout.count, bytes, layout), start);
  for (let i = 0; i < layout.count; i++) {
    const other = offsetAt(i, bytes, layout);
    if (other > start && other < end) end = other;
  }
  return { metadata, value: slice(bytes, layout.data + start, end - start) };
}

/** The count if there is none. */
function indexOfName(name: Uint8Array, bytes: Buffer, dictionary: Buffer, layout: Layout): number {
  for (let i = 0; i < layout.count; i++) {
    const [start, length] = nameAt(i, bytes, dictionary, layout);
    if (length === name.length && name.every((byte, at) => byte === dictionary[start + at])) return i;
  }
  return layout.count;
}

function offsetAt(index: number, bytes: Buffer, { offsets, offsetSize }: Layout): number {
  return unsigned(bytes, offsets + index * offsetSize, offsetSize);
}

/** An object's values may lie in any order, so each ends where the nearest one after it starts. */
function itemsOf(bytes: Buffer, metadata: Uint8Array, layout: Layout): VariantValue[] {
  const offsets = Array.from({ length: layout.count + 1 }, (_, i) => offsetAt(i, bytes, layout));
  const sorted = offsets.toSorted((a, b) => a - b);
  const ends = new Map(sorted.map((offset, i) => [offset, sorted[i + 1] ?? offset]));
  return offsets
    .slice(0, layout.count)
    .map((offset) => ({ metadata, value: slice(bytes, layout.data + offset, (ends.get(offset) ?? offset) - offset) }));
}

/** Where the dictionary has the name of an object's member. */
function nameAt(index: number, bytes: Buffer, dictionary: Buffer, layout: Layout): [start: number, length: number] {
  const id = unsigned(bytes, layout.ids + index * layout.idSize, layout.idSize);
  const size = (dictionary[0] >> 6) + 1;
  const count = unsigned(dictionary, 1, size);
  if (id >= count) throw malformed();
  const start = unsigned(dictionary, 1 + (id + 1) * size, size);
  return [1 + (count + 2) * size + start, unsigned(dictionary, 1 + (id + 2) * size, size) - start];
}

function primitiveNode(bytes: Buffer, id: number): VariantNode {
  const scalar = (type: types.DataType, value: Present): VariantNode => ({ kind: "scalar", type, value });
  const counted = () => slice(bytes, 5, unsigned(bytes, 1, 4));
  switch (id) {
    case PRIMITIVE.null:
      return { kind: "null" };
    case PRIMITIVE.true:
    case PRIMITIVE.false:
      return scalar(types.BOOLEAN, id === PRIMITIVE.true);
    case PRIMITIVE.int8:
    case PRIMITIVE.int16:
    case PRIMITIVE.int32:
    case PRIMITIVE.int64:
      return scalar(types.LONG, signed(bytes, 1, 2 ** (id - PRIMITIVE.int8)));
    case PRIMITIVE.decimal4:
    case PRIMITIVE.decimal8:
    case PRIMITIVE.decimal16:
      return decimalNode(signed(bytes, 2, 4 * 2 ** (id - PRIMITIVE.decimal4)), bytes[1]);
    case PRIMITIVE.float:
      return scalar(types.FLOAT, slice(bytes, 1, 4).readFloatLE());
    case PRIMITIVE.double:
      return scalar(types.DOUBLE, slice(bytes, 1, 8).readDoubleLE());
    case PRIMITIVE.date:
      return scalar(types.DATE, Number(signed(bytes, 1, 4)));
    case PRIMITIVE.timestamp:
      return scalar(types.TIMESTAMP, signed(bytes, 1, 8));
    case PRIMITIVE.timestampNtz:
      return scalar(types.TIMESTAMP_NTZ, signed(bytes, 1, 8));
    case PRIMITIVE.binary:
      return scalar(types.BINARY, counted());
    case PRIMITIVE.string:
      return scalar(types.STRING, decodeUtf8(counted()));
    case PRIMITIVE.uuid:
      return {
        kind: "uuid",
        text: slice(bytes, 1, 16)
          .toString("hex")
          .replace(/(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-"),
      };
    default:
      throw runtimeError("UNKNOWN_PRIMITIVE_TYPE_IN_VARIANT", `A variant has a value of the unknown type ${id}.`, {
        id: String(id),
      });
  }
}

/** Spark reads a decimal without the zeros at the end of its fraction. */
function decimalNode(digits: bigint, places: number): VariantNode {
  let [unscaled, scale] = [digits, places];
  for (; scale > 0 && unscaled % 10n === 0n; scale--) unscaled /= 10n;
  const precision = Math.max(digitCount(unscaled), scale);
  if (Math.max(precision, places) > types.MAX_PRECISION) throw malformed();
  return { kind: "scalar", type: types.decimalType(precision, scale), value: unscaled };
}

function slice(bytes: Buffer, at: number, length: number): Buffer {
  if (length < 0 || at + length > bytes.length) throw malformed();
  return bytes.subarray(at, at + length);
}

function unsigned(bytes: Buffer, at: number, size: number): number {
  if (at + size > bytes.length) throw malformed();
  return bytes.readUIntLE(at, size);
}

function signed(bytes: Buffer, at: number, size: number): bigint {
  return BigInt.asIntN(
    8 * size,
    slice(bytes, at, size).reduceRight((sum, byte) => (sum << 8n) | BigInt(byte), 0n),
  );
}
