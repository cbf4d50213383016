import { cancelled } from "../../../errors/execution-errors.js";
import { mapConcurrently } from "../../../storage/concurrency.js";
import type { FileContext } from "../context.js";
import { localFiles } from "../engine-paths.js";
import { fileBytes } from "../lines/bytes.js";
import { compressionOf } from "../lines/compression.js";
import type { DataFile } from "../listing.js";

// These two bound what the copies take of the temporary folder's disk.
export const MOST_COMPRESSED_BYTES = 1 << 30;
const MOST_EXPANSION = 40;

/**
 * The files as text on the local disk, for as long as `until` has not aborted. Undefined if one cannot be decompressed
 * there. Our own reader then streams it, and reports any damage.
 */
export async function plainCopies(
  files: readonly DataFile[],
  context: FileContext,
  until: AbortSignal,
): Promise<DataFile[] | undefined> {
  const { storage } = context;
  const copies = await mapConcurrently(files, async (file) => {
    if (!compressionOf(file.path)) return (await localFiles([file], context, until))[0];
    const text = () => upTo(MOST_EXPANSION * file.size, fileBytes(file.path, storage));
    return storage.recodedCopy(file.path, text, until).then(
      ({ path, bytes }) => ({ ...file, path, size: bytes }),
      () => undefined,
    );
  });
  if (until.aborted) throw cancelled();
  return copies.every((copy) => copy !== undefined) ? copies : undefined;
}

async function* upTo(mostBytes: number, chunks: AsyncIterable<Buffer>): AsyncIterable<Buffer> {
  let bytes = 0;
  for await (const chunk of chunks) {
    bytes += chunk.length;
    if (bytes > mostBytes) throw new RangeError("The file expands too much to be copied.");
    yield chunk;
  }
}
