import type { StructType } from "../../../types/data-type.js";
import { VERSION_NOTE } from "../../../types/datetime/rebase.js";
import { hostZone } from "../../../types/datetime/zones.js";
import { SPARK_VERSION } from "../../../types/settings.js";
import type { Row } from "../../../types/value.js";
import type { BlockCodec } from "../blocks/codecs.js";
import type { FileEncoder } from "../row-writing.js";
import { ColumnWriter, type WrittenFile } from "./column-writer.js";
import * as orc from "./messages.js";
import { encodeMessage } from "./protobuf.js";
import { type Chunking, inChunks } from "./streams.js";

const BLOCK_BYTES = 256 << 10;
const FORMAT_VERSION = [0, 12];
/** Tells readers that the writer has none of the faults that they allow for in early releases of Java's. */
const WRITER_VERSION = 9;

/** Makes a stripe of the rows that wait, each time that it is asked for bytes. */
export class OrcEncoder implements FileEncoder {
  private readonly file: WrittenFile = { columns: [], timeZone: hostZone(), bytes: 0 };
  private readonly root: ColumnWriter;
  private readonly chunking: Chunking;
  private readonly stripes: Buffer[] = [];
  private offset = 0;
  private rows = 0;
  private waitingRows = 0;

  constructor(
    type: StructType,
    private readonly compression: orc.Compression,
    codec: BlockCodec | undefined,
  ) {
    this.root = new ColumnWriter(type, this.file);
    this.chunking = { codec, blockSize: BLOCK_BYTES };
  }

  add(row: Row): number {
    this.file.bytes = 0;
    this.root.add(row);
    this.waitingRows++;
    return this.file.bytes;
  }

  take(isLast: boolean): Uint8Array {
    const header = Buffer.from(this.offset === 0 ? orc.MAGIC : "");
    this.offset += header.length;
    return Buffer.concat([header, ...(this.waitingRows > 0 ? this.stripe() : []), ...(isLast ? this.tail() : [])]);
  }

  private stripe(): Buffer[] {
    const { columns, timeZone } = this.file;
    const streams = columns.flatMap((column) =>
      column.takeStreams().map(([kind, plain]) => ({ id: column.id, kind, bytes: inChunks(plain, this.chunking) })),
    );
    const message = encodeMessage({
      [orc.STRIPE_FOOTER.streams]: streams.map(({ id, kind, bytes }) =>
        encodeMessage({
          [orc.STREAM.kind]: orc.STREAM_KINDS[kind],
          [orc.STREAM.column]: id,
          [orc.STREAM.length]: bytes.length,
        }),
      ),
      [orc.STRIPE_FOOTER.encodings]: columns.map(() =>
        encodeMessage({ [orc.ENCODING.kind]: orc.ENCODINGS.indexOf("direct") }),
      ),
      [orc.STRIPE_FOOTER.timeZone]: timeZone,
    });
    const footer = inChunks(message, this.chunking);
    const dataLength = streams.reduce((total, { bytes }) => total + bytes.length, 0);
    this.stripes.push(
      encodeMessage({
        [orc.STRIPE.offset]: this.offset,
        [orc.STRIPE.indexLength]: 0,
        [orc.STRIPE.dataLength]: dataLength,
        [orc.STRIPE.footerLength]: footer.length,
        [orc.STRIPE.rows]: this.waitingRows,
      }),
    );
    this.offset += dataLength + footer.length;
    this.rows += this.waitingRows;
    this.waitingRows = 0;
    return [...streams.map(({ bytes }) => bytes), footer];
  }

  private tail(): Buffer[] {
    const { columns } = this.file;
    const message = encodeMessage({
      [orc.FOOTER.headerLength]: orc.MAGIC.length,
      [orc.FOOTER.contentLength]: this.offset,
      [orc.FOOTER.stripes]: this.stripes,
      [orc.FOOTER.types]: columns.map((column) => column.typeMessage()),
      [orc.FOOTER.metadata]: encodeMessage({ [orc.PAIR.key]: VERSION_NOTE, [orc.PAIR.value]: SPARK_VERSION }),
      [orc.FOOTER.rows]: this.rows,
      [orc.FOOTER.statistics]: columns.map((column) => column.statisticsMessage()),
      [orc.FOOTER.rowIndexStride]: 0,
      [orc.FOOTER.calendar]: orc.CALENDARS.julian,
    });
    const footer = inChunks(message, this.chunking);
    const postscript = encodeMessage({
      [orc.POSTSCRIPT.footerLength]: footer.length,
      [orc.POSTSCRIPT.compression]: orc.COMPRESSIONS.indexOf(this.compression),
      [orc.POSTSCRIPT.blockSize]: BLOCK_BYTES,
      [orc.POSTSCRIPT.version]: FORMAT_VERSION,
      [orc.POSTSCRIPT.writerVersion]: WRITER_VERSION,
      [orc.POSTSCRIPT.magic]: orc.MAGIC,
    });
    return [footer, postscript, Buffer.of(postscript.length)];
  }
}
