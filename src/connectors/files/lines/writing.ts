import type { LineJob } from "../../../evaluator/line-kernel.js";
import { ByteWriter } from "../../../functions/documents/bytes/byte-writer.js";
import type { Options } from "../../../plan/relation-node.js";
import { rewrite } from "../../../storage/local/staged-files.js";
import type { Row } from "../../../types/value.js";
import type { FileContext } from "../context.js";
import type { FileWriter } from "../format.js";
import { type FileEncoder, writeRows } from "../row-writing.js";
import { type Charset, UTF8 } from "./charsets.js";
import { compressionOption, compressor } from "./compression.js";

export interface LineFormat {
  readonly extension: string;
  readonly charset: Charset;
  /** How many of the relation's columns go into the files. */
  readonly width: number;
  readonly header?: string;
  /** The first and last lines of a file that has any rows. */
  readonly around?: readonly [first: string, last: string];
  readonly separator: string | undefined;
  /** Undefined for a row that gets no line. */
  line(row: Row): string | undefined;
  /** The same lines for the pool of workers, which makes them in UTF-8. */
  readonly job?: Omit<LineJob, "ending">;
}

const MOST_WAITING = 1 << 20;
/** Each partition's file is opened once for its share of this. */
const MOST_WAITING_FOR_PARTITIONS = 16 << 20;

export function lineWriter(format: LineFormat, options: Options, context: FileContext): FileWriter {
  const compression = compressionOption(options);
  const compress = compression && compressor(compression);
  const { job, separator: ending = "\n" } = format;
  const lines = job && format.charset === UTF8 ? { ...job, ending } : undefined;
  return {
    extension: format.extension + (compression?.extension ?? ""),
    async write(request) {
      const { width } = format;
      const isPartitioned = request.relation.columns.length > width;
      const open = () => lineEncoder(format, !isPartitioned);
      const mostWaiting = isPartitioned ? MOST_WAITING_FOR_PARTITIONS : MOST_WAITING;
      const paths = await writeRows(request, { width, mostWaiting, lines, open }, context);
      if (compress) for (const path of paths) await rewrite(path, compress, context.run.signal);
    },
  };
}

/** With `keepsBuffer` two buffers take turns, which is quicker, but too much to hold for each of many partitions. */
function lineEncoder(format: LineFormat, keepsBuffer: boolean): FileEncoder {
  const { charset, header, around, line, separator: ending = "\n" } = format;
  const waiting = header === undefined ? [] : [header];
  let [bytes, spare] = [new ByteWriter(), new ByteWriter()];
  if (charset.mark) bytes.bytes(charset.mark);
  const encodeWaiting = () => {
    if (waiting.length > 0) bytes.bytes(charset.encode(waiting.splice(0).join(ending) + ending));
  };
  let hasRows = false;
  return {
    add(row) {
      const text = line(row);
      if (around && !hasRows) waiting.push(around[0]);
      hasRows = true;
      if (text !== undefined) waiting.push(text);
      return text?.length ?? 0;
    },
    addEncoded(lines, start, end) {
      encodeWaiting();
      bytes.bytes(lines, start, end);
    },
    take(isLast) {
      if (isLast && around && hasRows) waiting.push(around[1]);
      encodeWaiting();
      const taken = bytes.lend();
      [bytes, spare] = keepsBuffer ? [spare, bytes] : [new ByteWriter(), spare];
      return taken;
    },
  };
}
