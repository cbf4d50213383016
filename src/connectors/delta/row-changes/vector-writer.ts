// The layout is that of Delta's protocol: a file of framed 64-bit Roaring bitmaps, each in the portable form.
import { randomUUID } from "node:crypto";
import { crc32 } from "node:zlib";
import { joinPath } from "../../../storage/paths.js";
import { MOST_LISTED, PORTABLE_MAGIC } from "../../table-formats/roaring.js";
import type { DeletionVectorDescriptor } from "../log/actions.js";
import { Z85 } from "../read/deletion-vectors.js";
import type { OptimisticTransaction } from "../write/transaction.js";

const FORMAT_VERSION = 1;
/** The first word of a 32-bit Roaring bitmap that has no runs. */
const HAS_NO_RUNS = 12346;
const BLOCK = 2 ** 16;
/** A file is closed once it has grown past this. */
const FILE_BYTES = 2 << 20;

/** Packs the deletion vectors of one commit into few files. */
export class VectorWriter {
  private id = randomUUID();
  private parts: Buffer[] = [];
  private size = 1;

  constructor(private readonly transaction: OptimisticTransaction) {}

  /** `rows` are positions in rising order. The vector is stored by the time `flush` returns. */
  async add(rows: readonly number[]): Promise<DeletionVectorDescriptor> {
    if (this.size > FILE_BYTES) await this.flush();
    const bitmap = encodeBitmaps(rows);
    const framed = Buffer.concat([Buffer.alloc(4), bitmap, Buffer.alloc(4)]);
    framed.writeUInt32BE(bitmap.length);
    framed.writeUInt32BE(crc32(bitmap), bitmap.length + 4);
    const offset = this.size;
    this.parts.push(framed);
    this.size += framed.length;
    const pathOrInlineDv = toZ85(Buffer.from(this.id.replaceAll("-", ""), "hex"));
    return { storageType: "u", pathOrInlineDv, offset, sizeInBytes: bitmap.length, cardinality: rows.length };
  }

  async flush(): Promise<void> {
    if (this.parts.length === 0) return;
    const { log } = this.transaction;
    const path = joinPath(log.path, `deletion_vector_${this.id}.bin`);
    this.transaction.noteWritten(path);
    await log.context.storage.put(path, [Buffer.of(FORMAT_VERSION), ...this.parts]);
    [this.id, this.parts, this.size] = [randomUUID(), [], 1];
  }
}

function toZ85(bytes: Buffer): string {
  let text = "";
  for (let at = 0; at < bytes.length; at += 4)
    for (let power = 4; power >= 0; power--) text += Z85[Math.floor(bytes.readUInt32BE(at) / 85 ** power) % 85];
  return text;
}

export function encodeBitmaps(rows: readonly number[]): Buffer {
  const bitmaps = groupsOf(rows, 2 ** 32);
  const encoded = bitmaps.flatMap(({ key, values }) => [words([key]), encodeBitmap(values)]);
  return Buffer.concat([words([PORTABLE_MAGIC, bitmaps.length, 0]), ...encoded]);
}

function encodeBitmap(rows: readonly number[]): Buffer {
  const blocks = groupsOf(rows, BLOCK);
  const bodies = blocks.map(({ values }) => encodeBlock(values));
  const headers = blocks.map(({ key, values }) => key + (values.length - 1) * BLOCK);
  let end = 8 + 8 * blocks.length;
  const offsets = bodies.map(({ length }) => {
    end += length;
    return end - length;
  });
  return Buffer.concat([words([HAS_NO_RUNS, blocks.length, ...headers, ...offsets]), ...bodies]);
}

function encodeBlock(values: readonly number[]): Buffer {
  const isList = values.length <= MOST_LISTED;
  const bytes = Buffer.alloc(isList ? 2 * values.length : BLOCK / 8);
  for (const [i, value] of values.entries()) {
    if (isList) bytes.writeUInt16LE(value, 2 * i);
    else bytes[value >> 3] |= 1 << (value & 7);
  }
  return bytes;
}

/** Splits rising numbers by their quotient, and keeps the remainders. */
function groupsOf(rows: readonly number[], size: number): { key: number; values: number[] }[] {
  const groups: { key: number; values: number[] }[] = [];
  for (const row of rows) {
    const key = Math.floor(row / size);
    if (groups.at(-1)?.key !== key) groups.push({ key, values: [] });
    groups[groups.length - 1].values.push(row % size);
  }
  return groups;
}

function words(values: readonly number[]): Buffer {
  const bytes = Buffer.alloc(4 * values.length);
  for (const [i, value] of values.entries()) bytes.writeUInt32LE(value, 4 * i);
  return bytes;
}
