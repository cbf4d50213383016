import type { ExecutePlanResponse } from "../../../gen/spark/connect/base_pb.js";
import { isCompressed, readArrow } from "../../arrow/read.js";
import type { Batch } from "../../types/batch.js";
import type { Field } from "../../types/data-type.js";
import { clientError, withSparkErrors } from "../spark-error.js";

const END_OF_STREAM = Buffer.from([255, 255, 255, 255, 0, 0, 0, 0]);
/** Each message of an IPC stream starts with a marker and its size, four bytes each. */
const MESSAGE_PREFIX_BYTES = 8;

/** The result as Arrow IPC streams, with chunks joined. It fails if rows are missing or come twice. */
export async function* arrowStreams(responses: AsyncIterable<ExecutePlanResponse>): AsyncGenerator<Uint8Array> {
  let rowCount = 0n;
  let chunks: Uint8Array[] = [];
  for await (const { responseType } of responses) {
    if (responseType.case !== "arrowBatch") continue;
    const { data, startOffset = rowCount, chunkIndex = 0n, numChunksInBatch = 1n } = responseType.value;
    if (startOffset !== rowCount || Number(chunkIndex) !== chunks.length) {
      throw clientError("MALFORMED_RESPONSE", `After ${rowCount} rows the server sent a batch out of order.`);
    }
    if (chunks.push(data) < numChunksInBatch) continue;
    yield chunks.length === 1 ? data : Buffer.concat(chunks);
    rowCount += responseType.value.rowCount;
    chunks = [];
  }
  if (chunks.length > 0) throw clientError("MALFORMED_RESPONSE", "The result ended in the middle of a batch.");
}

export async function* resultBatches(
  responses: AsyncIterable<ExecutePlanResponse>,
): AsyncGenerator<{ fields: readonly Field[]; batch: Batch }> {
  for await (const stream of arrowStreams(responses)) {
    if (isCompressed(stream)) (await import("./compression.js")).addArrowCodecs();
    const { fields, batches } = withSparkErrors(() => readArrow(stream));
    for (const batch of batches) yield { fields, batch };
  }
}

/** Joins streams that have one schema, and leaves their batches as they are. */
export function joinArrowStreams(streams: readonly Uint8Array[]): Uint8Array {
  const parts = streams.map((stream, i) => {
    const bytes = Buffer.from(stream.buffer, stream.byteOffset, stream.length);
    const start = i === 0 ? 0 : MESSAGE_PREFIX_BYTES + bytes.readUInt32LE(4);
    const isEnded = bytes.subarray(-END_OF_STREAM.length).equals(END_OF_STREAM);
    return bytes.subarray(start, isEnded ? -END_OF_STREAM.length : undefined);
  });
  return new Uint8Array(Buffer.concat([...parts, END_OF_STREAM]));
}
