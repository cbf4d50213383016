import type { Options } from "../../../plan/relation-node.js";
import { append, rewrite } from "../../../storage/local/staged-files.js";
import { batchRows } from "../../../types/batch.js";
import type { Row } from "../../../types/value.js";
import type { FileContext } from "../context.js";
import type { FileWriter, WriteRequest } from "../format.js";
import type { Charset } from "./charsets.js";
import { compressionOption, compressor } from "./compression.js";

export interface LineFormat {
  readonly extension: string;
  readonly charset: Charset;
  /** How many of the relation's columns go into the files. */
  readonly width: number;
  readonly header?: string;
  readonly separator: string | undefined;
  /** Undefined for a row that gets no line. */
  line(row: Row): string | undefined;
}

interface Output {
  readonly path: string;
  rows: number;
  waiting: string[];
}

/** Lines wait in memory up to this many characters, so that any number of partitions needs only one open file. */
const MOST_WAITING = 4 << 20;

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

async function writeLines(
  format: LineFormat,
  request: WriteRequest,
  { executor, run }: FileContext,
): Promise<string[]> {
  const { relation, maxRowsPerFile = Number.POSITIVE_INFINITY } = request;
  const { charset, header, width, separator: ending = "\n" } = format;
  const outputs: Output[] = [];
  const current = new Map<string, Output>();
  const open = async (key: string, partition: readonly (string | null)[]) => {
    const output = { path: request.newFile(partition), rows: 0, waiting: header === undefined ? [] : [header] };
    await append(output.path, charset.mark ?? Buffer.of());
    current.set(key, output);
    outputs.push(output);
    return output;
  };
  const flush = async () => {
    for (const { path, waiting } of outputs) {
      if (waiting.length > 0) await append(path, charset.encode(waiting.splice(0).join(ending) + ending));
    }
  };
  if (relation.columns.length === width) await open("", []);
  const types = relation.columns.map(({ type }) => type);
  let waitingLength = 0;
  for await (const batch of executor.run(relation, run)) {
    for (const row of batchRows(batch, types)) {
      const partition = row.slice(width).map((value) => (value ? String(value) : null));
      const key = partition.length === 0 ? "" : JSON.stringify(partition);
      const latest = current.get(key);
      const output = latest && latest.rows < maxRowsPerFile ? latest : await open(key, partition);
      const line = format.line(row);
      output.rows++;
      if (line !== undefined) output.waiting.push(line);
      waitingLength += line?.length ?? 0;
    }
    if (waitingLength < MOST_WAITING) continue;
    await flush();
    waitingLength = 0;
  }
  await flush();
  return outputs.map(({ path }) => path);
}
