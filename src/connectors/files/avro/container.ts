// Avro's object container file: a header, then blocks of encoded records. Nothing here knows Spark's types.
import { randomBytes } from "node:crypto";
import { readSize, writeBytes, writeItems, writeString } from "../../../functions/documents/avro/encoding.js";
import { type AvroSchema, parseAvroSchema } from "../../../functions/documents/avro/schema.js";
import { ByteReader } from "../../../functions/documents/bytes/byte-reader.js";
import { ByteWriter } from "../../../functions/documents/bytes/byte-writer.js";
import { type AvroCodec, avroCodec, MOST_BLOCK_BYTES } from "./codecs.js";

const MAGIC = Buffer.from("Obj\x01");
const MARKER_BYTES = 16;
/** Two varints: a block's count of records and its size. */
const BLOCK_HEADER_BYTES = 20;
const WRITTEN_BLOCK_BYTES = 64_000;
const SUBJECT = "Avro file";

export interface Block {
  readonly count: number;
  /** Stands at the first record. */
  readonly input: ByteReader;
}

export interface Container {
  readonly schema: AvroSchema;
  /** All of the header's entries, `avro.schema` among them. */
  readonly metadata: ReadonlyMap<string, string>;
  blocks(): AsyncIterable<Block>;
  /** Lets go of the source. */
  close(): Promise<void>;
}

/** Reads the header. The blocks are read as they are asked for. */
export async function openContainer(source: AsyncIterable<Buffer>): Promise<Container> {
  const chunks = source[Symbol.asyncIterator]();
  const close = async () => void (await chunks.return?.());
  const input = new ByteReader(Buffer.of(), SUBJECT);

  /** Makes this many bytes ready, or as many as the file has left. */
  async function fill(length: number): Promise<void> {
    if (input.remaining >= length) return;
    const pieces = [input.bytes.subarray(input.at)];
    for (let ready = input.remaining; ready < length; ) {
      const next = await chunks.next();
      if (next.done) break;
      pieces.push(next.value);
      ready += next.value.length;
    }
    input.bytes = Buffer.concat(pieces);
    input.at = 0;
  }
  /** Also makes ready the marker and the sizes that may follow. */
  async function sized(): Promise<Buffer> {
    const size = readSize(input);
    if (size > MOST_BLOCK_BYTES) throw input.damaged(`a block or a header is longer than ${MOST_BLOCK_BYTES} bytes`);
    await fill(size + MARKER_BYTES + BLOCK_HEADER_BYTES);
    return input.take(size);
  }
  async function readMetadata(): Promise<Map<string, string>> {
    await fill(MAGIC.length + 2 * BLOCK_HEADER_BYTES);
    if (!MAGIC.equals(input.take(Math.min(MAGIC.length, input.remaining))))
      throw input.damaged("it does not start as one does");
    const entries = new Map<string, string>();
    for (let count = readSize(input); count !== 0; count = readSize(input)) {
      if (count < 0) input.zigzag();
      for (let i = Math.abs(count); i > 0; i--) entries.set(String(await sized()), String(await sized()));
    }
    return entries;
  }
  async function* blocks(marker: Buffer, codecName: string): AsyncIterable<Block> {
    const codec = await avroCodec(codecName);
    for (await fill(BLOCK_HEADER_BYTES); input.remaining > 0; ) {
      const count = readSize(input);
      const packed = await sized();
      if (count < 0 || count >= 2 ** 31) throw input.damaged("a block's count of records is wrong");
      if (!marker.equals(input.take(MARKER_BYTES))) throw input.damaged("a block does not end with the file's marker");
      yield { count, input: new ByteReader(await codec.expand(packed), SUBJECT) };
    }
  }

  try {
    const metadata = await readMetadata();
    const marker = input.take(MARKER_BYTES);
    const schema = parseAvroSchema(metadata.get("avro.schema") ?? "");
    return { schema, metadata, close, blocks: () => blocks(marker, metadata.get("avro.codec") ?? "null") };
  } catch (error) {
    await close();
    throw error;
  }
}

/** Makes the bytes of a file. Encode each record into `record`, then call `endRecord`. */
export class ContainerWriter {
  readonly record = new ByteWriter();
  private readonly file = new ByteWriter();
  private readonly marker = randomBytes(MARKER_BYTES);
  private count = 0;

  /** `metadata` must have `avro.schema`, and `avro.codec` must name the codec. */
  constructor(
    metadata: Readonly<Record<string, string>>,
    private readonly codec: AvroCodec,
  ) {
    this.file.bytes(MAGIC);
    writeItems(this.file, Object.entries(metadata), ([key, value]) => {
      writeString(this.file, key);
      writeString(this.file, value);
    });
    this.file.bytes(this.marker);
  }

  endRecord(): void {
    this.count++;
    if (this.record.length >= WRITTEN_BLOCK_BYTES) this.endBlock();
  }

  /** The file's next bytes, up to the last record. The file is whole after any call. */
  take(): Buffer {
    this.endBlock();
    return this.file.take();
  }

  private endBlock(): void {
    if (this.count === 0) return;
    this.file.zigzag(this.count);
    writeBytes(this.file, this.codec.compress(this.record.take()));
    this.file.bytes(this.marker);
    this.count = 0;
  }
}
