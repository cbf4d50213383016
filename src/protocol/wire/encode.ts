import { type DescMessage, type MessageShape, ScalarType } from "@bufbuild/protobuf";
import { WireType } from "@bufbuild/protobuf/wire";
import { type FieldLayout, type Fields, layoutOf } from "./layout.js";

/** What is asked for beyond a large value, such as a batch of rows, so that it is copied only once. */
const SPARE_BYTES = 1024;
/** Up to this length a loop is quicker than a call into Node. */
const SHORT_TEXT = 48;

export function encodeMessage<D extends DescMessage>(schema: D, message: MessageShape<D>): Buffer {
  const writer = new Writer();
  writer.message(schema, message);
  return writer.bytes.subarray(writer.at);
}

/** Writes from the end to the start, so that each length is known by the time that it is written. */
class Writer {
  bytes = Buffer.allocUnsafe(SPARE_BYTES / 2);
  at = this.bytes.length;

  message(schema: DescMessage, message: Fields): void {
    const { members } = layoutOf(schema);
    for (let i = 0; i < members.length; i++) {
      const { name, field, cases } = members[i];
      const value = message[name];
      if (value === undefined) continue;
      if (field) this.field(field, value);
      else {
        const chosen = cases?.get((value as Fields).case);
        if (chosen) this.value(chosen, (value as Fields).value);
      }
    }
  }

  private field(field: FieldLayout, value: unknown): void {
    if (field.isList) {
      const items = value as readonly unknown[];
      for (let i = items.length - 1; i >= 0; i--) this.value(field, items[i]);
    } else if (field.entry) {
      for (const entry of Object.entries(value as Fields).reverse()) this.value(field, entry);
    } else if (field.hasPresence || !isZero(value)) this.value(field, value);
  }

  private value({ number, wireType, scalar, message, entry }: FieldLayout, value: unknown): void {
    const written = this.bytes.length - this.at;
    if (message) this.message(message, value as Fields);
    else if (entry) for (const part of [1, 0]) this.value(entry[part], (value as readonly unknown[])[part]);
    else if (typeof value === "string") this.text(value);
    else if (value instanceof Uint8Array) this.raw(value);
    else if (scalar === ScalarType.DOUBLE) this.reserve(8).writeDoubleLE(Number(value), this.at);
    else if (scalar === ScalarType.FLOAT) this.reserve(4).writeFloatLE(Number(value), this.at);
    else this.varint(typeof value === "bigint" ? value : Number(value));
    if (wireType === WireType.LengthDelimited) this.varint(this.bytes.length - this.at - written);
    this.varint(number * 8 + wireType);
  }

  private varint(value: number | bigint): void {
    if (value >= 0 && value < 128) {
      this.reserve(1)[this.at] = Number(value);
      return;
    }
    const digits: number[] = [];
    if (value >= 0 && value < 2 ** 31) for (let rest = Number(value); rest > 0; rest >>= 7) digits.push(rest & 127);
    else for (let rest = BigInt.asUintN(64, BigInt(value)); rest > 0n; rest >>= 7n) digits.push(Number(rest & 127n));
    const bytes = this.reserve(digits.length);
    for (let i = 0; i < digits.length; i++) bytes[this.at + i] = i + 1 < digits.length ? digits[i] | 128 : digits[i];
  }

  private text(text: string): void {
    if (text.length <= SHORT_TEXT) {
      const bytes = this.reserve(text.length);
      let all = 0;
      for (let i = 0; i < text.length; i++) {
        bytes[this.at + i] = text.charCodeAt(i);
        all |= text.charCodeAt(i);
      }
      if (all < 128) return;
      this.at += text.length;
    }
    const length = Buffer.byteLength(text);
    this.reserve(length).write(text, this.at, length);
  }

  private raw(value: Uint8Array): void {
    this.reserve(value.length).set(value, this.at);
  }

  private reserve(count: number): Buffer {
    if (count > this.at) {
      const written = this.bytes.subarray(this.at);
      this.bytes = Buffer.allocUnsafe(2 * written.length + count + SPARE_BYTES);
      this.at = this.bytes.length - written.length;
      this.bytes.set(written, this.at);
    }
    this.at -= count;
    return this.bytes;
  }
}

function isZero(value: unknown): boolean {
  if (value instanceof Uint8Array) return value.length === 0;
  return value === "" || value === false || value === 0n || Object.is(value, 0);
}
