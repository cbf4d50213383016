// Decodes a file's records into column vectors. Numbers and strings go from bytes to bytes, with no object for a value.
import { decoder, type RecordLayout, type Slot } from "../../../functions/documents/avro/decoder.js";
import { readChoice, readSize, skipper } from "../../../functions/documents/avro/encoding.js";
import { timestampUnit } from "../../../functions/documents/avro/flat-decoder.js";
import type { Conversion } from "../../../functions/documents/avro/matching.js";
import { type AvroRecord, type AvroSchema, branchesOf } from "../../../functions/documents/avro/schema.js";
import type { ByteReader } from "../../../functions/documents/bytes/byte-reader.js";
import { ByteWriter } from "../../../functions/documents/bytes/byte-writer.js";
import type { Batch, Vector } from "../../../types/batch.js";
import type { Value } from "../../../types/value.js";

const ROWS_IN_BATCH = 16_384;

type Step = (input: ByteReader, row: number) => void;

interface ColumnDecoder {
  readonly read: Step;
  /** Gives the rows so far, and starts again. */
  take(length: number): Vector;
}

export class RecordBatcher {
  length = 0;
  /** What reads or passes over each written field. */
  private readonly steps: readonly Step[];
  private readonly columns: readonly ((length: number) => Vector)[];

  constructor(written: AvroRecord, { targets, defaults }: RecordLayout, conversion: Conversion) {
    const columns = defaults.map(
      (value) =>
        (length: number): Vector =>
          new Array<Value>(length).fill(value),
    );
    this.steps = targets.map((target, i) => {
      if (!target) return skipper(written.fields[i].schema);
      const { read, take } = packedDecoder(target.slot, conversion) ?? valueDecoder(target.slot, conversion);
      columns[target.place] = take;
      return read;
    });
    this.columns = columns;
  }

  get isFull(): boolean {
    return this.length === ROWS_IN_BATCH;
  }

  /** Reads up to `most` records, and says how many there was room for. */
  read(input: ByteReader, most: number): number {
    const { steps, length: start } = this;
    const end = Math.min(start + most, ROWS_IN_BATCH);
    for (let row = start; row < end; row++) for (let i = 0; i < steps.length; i++) steps[i](input, row);
    this.length = end;
    return end - start;
  }

  take(): Batch {
    const { length } = this;
    this.length = 0;
    return { length, columns: this.columns.map((take) => take(length)) };
  }
}

function valueDecoder(slot: Slot, conversion: Conversion): ColumnDecoder {
  const decode = decoder(slot, conversion);
  const values: Value[] = [];
  return { read: (input) => values.push(decode(input)), take: (length) => values.splice(0).slice(0, length) };
}

/** For a field of one type, perhaps with null, whose values Spark holds as they are written. */
function packedDecoder(slot: Slot, conversion: Conversion): ColumnDecoder | undefined {
  const branches = branchesOf(slot.written);
  const [only, ...others] = branches.filter(({ kind }) => kind !== "null");
  const packer = slot.written === slot.wanted && only && others.length === 0 && packerOf(only, slot, conversion);
  if (!packer) return undefined;
  // A type that the schema does not suit fails here.
  decoder(slot, conversion);
  const { read, take, skip } = packer;
  if (slot.written.kind !== "union") return packer;
  const arePresent = branches.map((branch) => branch === only);
  let validity: Uint8Array | undefined;
  return {
    read(input, row) {
      if (readChoice(input, arePresent)) return read(input, row);
      validity ??= new Uint8Array(ROWS_IN_BATCH / 8).fill(0xff);
      validity[row >> 3] &= ~(1 << (row & 7));
      skip?.(row);
    },
    take(length) {
      const vector = { ...take(length), validity: validity?.subarray(0, (length + 7) >> 3) };
      validity = undefined;
      return vector;
    },
  };
}

interface Packer {
  readonly read: Step;
  /** For a row that is NULL. */
  skip?(row: number): void;
  take(length: number): { data: Uint8Array; offsets?: Int32Array };
}

function packerOf(schema: AvroSchema, { type }: Slot, { calendar }: Conversion): Packer | undefined {
  if (calendar && (type.kind === "date" || type.kind === "timestamp")) return undefined;
  switch (`${schema.kind} as ${type.kind}`) {
    case "int as integer":
    case "int as date":
      return wordPacker(1, (words) => (input, row) => {
        words[row] = input.zigzag();
      });
    case "long as timestamp":
    case "long as timestampNtz":
      return timestampUnit(schema, type) === "micros" ? longPacker() : undefined;
    case "long as long":
      return longPacker();
    case "float as float":
      return wordPacker(1, (words) => (input, row) => {
        words[row] = wordAt(input.bytes, input.skip(4));
      });
    case "double as double":
      return wordPacker(2, (words) => (input, row) => {
        const start = input.skip(8);
        words[2 * row] = wordAt(input.bytes, start);
        words[2 * row + 1] = wordAt(input.bytes, start + 4);
      });
    case "string as string":
    case "bytes as binary":
      return bytesPacker();
    default:
      return undefined;
  }
}

function wordAt(bytes: Buffer, at: number): number {
  return bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (bytes[at + 3] << 24);
}

/** For values of one or two 32-bit words. */
function wordPacker(width: number, reader: (words: Int32Array) => Step): Packer {
  const words = new Int32Array(width * ROWS_IN_BATCH);
  return { read: reader(words), take: (length) => ({ data: new Uint8Array(words.slice(0, width * length).buffer) }) };
}

function longPacker(): Packer {
  return wordPacker(2, (words) => (input, row) => {
    words[2 * row] = input.zigzag();
    words[2 * row + 1] = input.high;
  });
}

function bytesPacker(): Packer {
  const [data, offsets] = [new ByteWriter(), new Int32Array(ROWS_IN_BATCH + 1)];
  const skip = (row: number) => {
    offsets[row + 1] = data.length;
  };
  return {
    read(input, row) {
      data.bytes(input.bytes, input.skip(readSize(input)), input.at);
      offsets[row + 1] = data.length;
    },
    skip,
    take: (length) => ({ data: data.take(), offsets: offsets.slice(0, length + 1) }),
  };
}
