import type { Options } from "../../../plan/relation-node.js";
import { rewrite } from "../../../storage/local/staged-files.js";
import type { Field } from "../../../types/data-type.js";
import type { Row } from "../../../types/value.js";
import type { FileContext } from "../context.js";
import type { FileWriter, WriteRequest } from "../format.js";
import { type FileEncoder, writeRows } from "../row-writing.js";
import type { Charset } from "./charsets.js";
import { compressionOption, compressor } from "./compression.js";
import { appendLines, type LineFunction, withLines } from "./computed-lines.js";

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
  /** The same lines from a function, if they are in UTF-8 and end with a line feed. */
  readonly computed?: { readonly fields: readonly Field[]; readonly lineOf: LineFunction };
}

export function lineWriter(format: LineFormat, options: Options, context: FileContext): FileWriter {
  const compression = compressionOption(options);
  const compress = compression && compressor(compression);
  return {
    extension: format.extension + (compression?.extension ?? ""),
    async write(request) {
      const paths = await writeLines(format, request, context);
      if (compress) for (const path of paths) await rewrite(path, compress, context.run.signal);
    },
  };
}

async function writeLines(format: LineFormat, request: WriteRequest, context: FileContext): Promise<string[]> {
  const { computed, header } = format;
  if (!computed) return writeRows(request, { width: format.width, open: () => lineEncoder(format) }, context);
  const relation = withLines(request.relation, computed.fields, computed.lineOf, context);
  if (relation.columns.length > 1 || request.maxRowsPerFile !== undefined) {
    const line = ([ended]: Row) => String(ended).slice(0, -1) || undefined;
    return writeRows({ ...request, relation }, { width: 1, open: () => lineEncoder({ ...format, line }) }, context);
  }
  const path = request.newFile([]);
  await appendLines(path, header === undefined ? "" : `${header}\n`, relation, context);
  return [path];
}

function lineEncoder({ charset, header, around, line, separator: ending = "\n" }: LineFormat): FileEncoder {
  const waiting = header === undefined ? [] : [header];
  const marks = charset.mark ? [charset.mark] : [];
  let hasRows = false;
  return {
    add(row) {
      const text = line(row);
      if (around && !hasRows) waiting.push(around[0]);
      hasRows = true;
      if (text !== undefined) waiting.push(text);
      return text?.length ?? 0;
    },
    take(isLast) {
      if (isLast && around && hasRows) waiting.push(around[1]);
      const text = waiting.length > 0 ? [charset.encode(waiting.splice(0).join(ending) + ending)] : [];
      return Buffer.concat([...marks.splice(0), ...text]);
    },
  };
}
