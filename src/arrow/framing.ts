/** What the Arrow library does not tell us about a record batch: a batch with no columns still has rows. */
export interface RecordBatchHeader {
  readonly length: number;
  /** Where in the stream the count of its columns is written. */
  readonly nodeCountAt: number;
  readonly isCompressed: boolean;
}

const CONTINUATION = -1;
const [SCHEMA, DICTIONARY_BATCH, RECORD_BATCH] = [1, 2, 3];
const UNION = 14;

export function check(condition: boolean): void {
  if (!condition) throw new RangeError("The Arrow stream points outside itself.");
}

/**
 * Walks the messages of an IPC stream, and raises a RangeError unless every count and offset in them stays inside.
 * The library trusts them, so one damaged byte could make it allocate gigabytes or read another request's memory.
 */
export function recordBatchHeaders(stream: Uint8Array): RecordBatchHeader[] {
  const view = new DataView(stream.buffer, stream.byteOffset, stream.length);
  const headers: RecordBatchHeader[] = [];
  for (let at = 0; at < stream.length; ) {
    if (view.getInt32(at, true) === CONTINUATION) at += 4;
    const size = view.getUint32(at, true);
    if (size === 0) break;
    at += 4;
    check(at + size <= stream.length);
    const message = new Message(new DataView(stream.buffer, stream.byteOffset + at, size));
    const header = message.verify();
    if (header) headers.push({ ...header, nodeCountAt: at + header.nodeCountAt });
    at += size + message.bodySize;
    check(at <= stream.length);
  }
  return headers;
}

/** A message's FlatBuffers tables. A table is its position, and a slot is a field's place in Arrow's definition. */
class Message {
  readonly bodySize: number;
  private readonly root: number;
  /** Tables may be shared, so the work is bounded apart from the size. */
  private budget: number;

  constructor(private readonly view: DataView) {
    this.budget = 4 * view.byteLength;
    this.root = this.follow(0);
    this.bodySize = this.long(this.field(this.root, 3));
  }

  verify(): RecordBatchHeader | undefined {
    const kind = this.byte(this.field(this.root, 1));
    const header = this.child(this.root, 2);
    check(header !== 0);
    this.verifyMetadata(this.root, 4);
    if (kind === RECORD_BATCH) return this.verifyBatch(header);
    if (kind === DICTIONARY_BATCH) this.verifyBatch(this.child(header, 1));
    if (kind === SCHEMA) {
      this.verifyMetadata(header, 2);
      this.verifyFields(header, 1);
    }
    return undefined;
  }

  private verifyBatch(batch: number): RecordBatchHeader {
    this.vector(batch, 1, 16);
    const buffers = this.vector(batch, 2, 16);
    for (const at of buffers) check(this.long(at) + this.long(at + 8) <= this.bodySize);
    for (const at of this.vector(batch, 4, 8)) check(this.long(at) <= buffers.length);
    return {
      length: this.long(this.field(batch, 0)),
      nodeCountAt: this.child(batch, 1),
      isCompressed: this.field(batch, 3) !== 0,
    };
  }

  private verifyFields(table: number, slot: number): void {
    for (const at of this.vector(table, slot, 4)) {
      const field = this.follow(at);
      this.count(field, 0, 1);
      if (this.byte(this.field(field, 2)) === UNION) this.count(this.child(field, 3), 1, 4);
      this.verifyFields(field, 5);
      this.verifyMetadata(field, 6);
    }
  }

  private verifyMetadata(table: number, slot: number): void {
    for (const at of this.vector(table, slot, 4)) for (const text of [0, 1]) this.count(this.follow(at), text, 1);
  }

  /** The position of each element. */
  private vector(table: number, slot: number, stride: number): number[] {
    const first = this.child(table, slot) + 4;
    const positions: number[] = [];
    for (let i = 0, count = this.count(table, slot, stride); i < count; i++) positions.push(first + i * stride);
    return positions;
  }

  private count(table: number, slot: number, stride: number): number {
    const at = this.child(table, slot);
    const count = at && this.view.getUint32(at, true);
    this.budget -= count * stride;
    check(at + 4 + count * stride <= this.view.byteLength && this.budget >= 0);
    return count;
  }

  /** Where a field is, or 0 if it was left at its default. */
  private field(table: number, slot: number): number {
    if (table === 0) return 0;
    const directory = table - this.view.getInt32(table, true);
    const entry = 4 + 2 * slot;
    const offset = entry < this.view.getInt16(directory, true) ? this.view.getInt16(directory + entry, true) : 0;
    check(offset >= 0);
    return offset && table + offset;
  }

  private child(table: number, slot: number): number {
    const at = this.field(table, slot);
    return at && this.follow(at);
  }

  private follow(at: number): number {
    const target = at + this.view.getUint32(at, true);
    check(target < this.view.byteLength);
    return target;
  }

  private byte(at: number): number {
    return at && this.view.getUint8(at);
  }

  private long(at: number): number {
    return at && Number(this.view.getBigUint64(at, true));
  }
}
