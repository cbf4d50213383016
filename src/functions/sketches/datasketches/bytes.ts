/** Thrown for bytes that are no sketch of the wanted kind. Functions turn it into Spark's error. */
export class DamagedSketch extends Error {
  constructor(readonly otherFamily?: string) {
    super("The sketch is damaged.");
  }
}

export function check(holds: boolean): asserts holds {
  if (!holds) throw new DamagedSketch();
}

/** Reads little-endian fields one after another. Reading past the end is damage. */
export class ByteReader {
  private readonly view: DataView;
  private at = 0;

  constructor(private readonly bytes: Uint8Array) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  u8 = () => this.view.getUint8(this.advance(1));
  i8 = () => this.view.getInt8(this.advance(1));
  u16 = () => this.view.getUint16(this.advance(2), true);
  i16 = () => this.view.getInt16(this.advance(2), true);
  i32 = () => this.view.getInt32(this.advance(4), true);
  i64 = () => this.view.getBigInt64(this.advance(8), true);
  f32 = () => this.view.getFloat32(this.advance(4), true);
  f64 = () => this.view.getFloat64(this.advance(8), true);

  take(length: number): Uint8Array {
    return this.bytes.subarray(this.advance(length), this.at);
  }

  /** Each item has at least a byte, so a damaged count fails before it takes any memory. */
  repeat<T>(count: number, read: () => T): T[] {
    check(count >= 0 && count <= this.bytes.length - this.at);
    return Array.from({ length: count }, () => read());
  }

  private advance(length: number): number {
    check(length >= 0 && this.at + length <= this.bytes.length);
    this.at += length;
    return this.at - length;
  }
}

export class ByteWriter {
  private buffer = Buffer.alloc(64);
  private at = 0;

  u8(...values: number[]): this {
    return this.bytes(Uint8Array.from(values));
  }

  i16 = (value: number) => this.put(2, () => this.buffer.writeUInt16LE(value & 0xffff, this.at));
  i32 = (value: number) => this.put(4, () => this.buffer.writeInt32LE(value, this.at));
  i64 = (value: bigint) => this.put(8, () => this.buffer.writeBigInt64LE(value, this.at));
  f32 = (value: number) => this.put(4, () => this.buffer.writeFloatLE(value, this.at));
  f64 = (value: number) => this.put(8, () => this.buffer.writeDoubleLE(value, this.at));

  bytes(bytes: Uint8Array): this {
    return this.put(bytes.length, () => this.buffer.set(bytes, this.at));
  }

  finish(): Uint8Array {
    return new Uint8Array(this.buffer.subarray(0, this.at));
  }

  private put(length: number, write: () => void): this {
    if (this.at + length > this.buffer.length) this.buffer = Buffer.concat([this.buffer], 2 * (this.at + length));
    write();
    this.at += length;
    return this;
  }
}
