import { isUtf8 } from "node:buffer";
import { ScalarType } from "@bufbuild/protobuf";
import { WireType } from "@bufbuild/protobuf/wire";

/** Reads the values of protobuf's wire format. It throws a `RangeError` rather than pass `end`. */
export class WireReader {
  private readonly bytes: Buffer;
  at = 0;
  end: number;

  constructor(private readonly source: Uint8Array) {
    this.bytes = Buffer.from(source.buffer, source.byteOffset, source.length);
    this.end = source.length;
  }

  /** The low 32 bits of a varint. */
  uint32(): number {
    let value = 0;
    for (let shift = 0; shift < 70 && this.at < this.end; shift += 7) {
      const byte = this.bytes[this.at++];
      if (shift < 32) value |= (byte & 127) << shift;
      if (byte < 128) return value >>> 0;
    }
    throw new RangeError("A varint does not end.");
  }

  /** Reads a length, and gives the position at which that many bytes end. */
  lengthEnd(): number {
    return this.after(this.uint32());
  }

  /** The bytes up to `end`, which share memory with the message. */
  take(end: number): Uint8Array {
    const view = new Uint8Array(this.source.buffer, this.source.byteOffset + this.at, end - this.at);
    this.at = end;
    return view;
  }

  scalar(type: ScalarType | undefined): unknown {
    switch (type) {
      case ScalarType.STRING:
        return this.text(this.lengthEnd());
      case ScalarType.BYTES:
        return this.take(this.lengthEnd());
      case ScalarType.BOOL:
        return this.uint64() !== 0n;
      case ScalarType.INT64:
        return BigInt.asIntN(64, this.uint64());
      case ScalarType.UINT64:
        return this.uint64();
      case ScalarType.DOUBLE:
        return this.bytes.readDoubleLE(this.pass(8));
      case ScalarType.FLOAT:
        return this.bytes.readFloatLE(this.pass(4));
      case ScalarType.UINT32:
        return this.uint32();
      default:
        return this.uint32() | 0;
    }
  }

  skip(wireType: number): void {
    if (wireType === WireType.Varint) this.uint32();
    else if (wireType === WireType.LengthDelimited) this.at = this.lengthEnd();
    else if (wireType === WireType.Bit64 || wireType === WireType.Bit32) this.pass(wireType === WireType.Bit64 ? 8 : 4);
    else throw new RangeError("proto3 has no groups.");
  }

  private uint64(): bigint {
    const start = this.at;
    const low = this.uint32();
    if (this.at - start <= 4) return BigInt(low);
    let value = 0n;
    for (let at = this.at - 1; at >= start; at--) value = (value << 7n) | BigInt(this.bytes[at] & 127);
    return BigInt.asUintN(64, value);
  }

  private text(end: number): string {
    const start = this.pass(end - this.at);
    const text = this.bytes.toString("utf8", start, end);
    if (text.includes("\uFFFD") && !isUtf8(this.bytes.subarray(start, end))) throw new RangeError("Not UTF-8.");
    return text;
  }

  /** Gives the position before. */
  private pass(count: number): number {
    const start = this.at;
    this.at = this.after(count);
    return start;
  }

  private after(count: number): number {
    if (count > this.end - this.at) throw new RangeError("A value passes the end of its message.");
    return this.at + count;
  }
}
