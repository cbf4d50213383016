import type { DataType } from "../../types/data-type.js";
import { encodeUtf8 } from "../../types/utf8.js";
import type { CalendarInterval, MapValue, Present, Row, VariantValue } from "../../types/value.js";

// The bytes in which Spark passes a nested value between tasks, and which its hash code is then taken from.

const WORD = 8;
const MOST_DIGITS_IN_A_WORD = 18;
/** In a struct a longer decimal always has this much room, so that it can be overwritten. */
const WIDE_BYTES = 16;
const NARROW_WIDTHS: Partial<Record<DataType["kind"], number>> = {
  boolean: 1,
  byte: 1,
  short: 2,
  integer: 4,
  float: 4,
  date: 4,
  yearMonthInterval: 4,
};

const inWords = (length: number) => Math.ceil(length / WORD) * WORD;
const isWideDecimal = (type: DataType) => type.kind === "decimal" && type.precision > MOST_DIGITS_IN_A_WORD;

function littleEndian(value: bigint | number, width = WORD): Buffer {
  const bytes = Buffer.alloc(WORD);
  bytes.writeBigInt64LE(BigInt(value));
  return bytes.subarray(0, width);
}

/** Big-endian two's complement, as short as can be. */
function shortestBytes(value: bigint): Buffer {
  let length = 1;
  while (BigInt.asIntN(length * 8, value) !== value) length++;
  return Buffer.from(
    BigInt.asUintN(length * 8, value)
      .toString(16)
      .padStart(length * 2, "0"),
    "hex",
  );
}

/** The bits of a float or double, with one pattern for every NaN. */
export function floatingBytes(value: number, kind: "float" | "double"): Buffer {
  const bytes = Buffer.alloc(kind === "float" ? 4 : WORD);
  if (Number.isNaN(value)) bytes.writeUInt16LE(kind === "float" ? 0x7fc0 : 0x7ff8, bytes.length - 2);
  else if (kind === "float") bytes.writeFloatLE(value);
  else bytes.writeDoubleLE(value);
  return bytes;
}

export function rowFormatOf(value: Present, type: DataType): Buffer {
  switch (type.kind) {
    case "float":
    case "double":
      return floatingBytes(Number(value), type.kind);
    case "string":
      return encodeUtf8(String(value));
    case "binary":
      return Buffer.from(value as Uint8Array);
    case "calendarInterval": {
      const { months, days, micros } = value as CalendarInterval;
      return Buffer.concat([littleEndian(months, 4), littleEndian(days, 4), littleEndian(micros)]);
    }
    case "variant": {
      const variant = value as VariantValue;
      return Buffer.concat([littleEndian(variant.value.length, 4), variant.value, variant.metadata]);
    }
    case "array":
      return arrayBytes(value as Row, type.element);
    case "map": {
      const { keys, values } = value as MapValue;
      const keyBytes = arrayBytes(keys, type.key);
      return Buffer.concat([littleEndian(keyBytes.length), keyBytes, arrayBytes(values, type.value)]);
    }
    case "struct":
      return slotted(value as Row, (index) => type.fields[index].type, "struct");
    default: {
      const number = BigInt(value as bigint | number | boolean);
      return isWideDecimal(type) ? shortestBytes(number) : littleEndian(number, NARROW_WIDTHS[type.kind]);
    }
  }
}

function arrayBytes(items: Row, element: DataType): Buffer {
  return slotted(items, () => element, "array");
}

/** An array's length, a bit for each NULL, a slot for each member, then the members that slots only point to. */
function slotted(members: Row, typeAt: (index: number) => DataType, kind: "array" | "struct"): Buffer {
  const width = (kind === "array" && NARROW_WIDTHS[typeAt(0).kind]) || WORD;
  const nullsAt = kind === "array" ? WORD : 0;
  const slotsAt = nullsAt + inWords(members.length / 8);
  const head = Buffer.alloc(slotsAt + inWords(members.length * width));
  if (kind === "array") head.writeUInt32LE(members.length);
  const parts = [head];
  let end = head.length;
  for (const [index, member] of members.entries()) {
    const [type, slot] = [typeAt(index), slotsAt + index * width];
    const isReserved = kind === "struct" && (isWideDecimal(type) || type.kind === "calendarInterval");
    if (member === null) head[nullsAt + (index >> 3)] |= 1 << (index & 7);
    if (member === null && !isReserved) continue;
    const bytes = member === null ? Buffer.alloc(0) : rowFormatOf(member, type);
    if (typeof member !== "object" && typeof member !== "string" && !isWideDecimal(type)) {
      head.set(bytes, slot);
      continue;
    }
    head.writeUInt32LE(type.kind === "calendarInterval" ? WIDE_BYTES : bytes.length, slot);
    head.writeUInt32LE(end, slot + 4);
    const room = isReserved ? WIDE_BYTES : inWords(bytes.length);
    parts.push(Buffer.concat([bytes], room));
    end += room;
  }
  return Buffer.concat(parts);
}
