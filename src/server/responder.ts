import { create, type MessageInitShape } from "@bufbuild/protobuf";
import { type ExecutePlanRequest, ExecutePlanResponseSchema } from "../../gen/spark/connect/base_pb.js";
import { halves, regroup, rowCount } from "../arrow/regroup.js";
import { writeArrow } from "../arrow/write.js";
import { encodeType } from "../protocol/data-type.js";
import type { Batch } from "../types/batch.js";
import { type Field, structType } from "../types/data-type.js";
import { requireTimeTypeFor } from "../types/datetime/time-of-day.js";
import { letOthersIn } from "../types/turns.js";
import type { ClientSession, Execution } from "./client-session.js";

export type ResponseInit = Omit<MessageInitShape<typeof ExecutePlanResponseSchema>, "$typeName" | "$unknown">;

/** Each response costs the client a call to release it, so batches are large. */
const BATCH_BYTES = 3.5 * 2 ** 20;
/** gRPC clients refuse a message over 4 MiB by default. The rest is room for the schema and the ids. */
const MAX_BATCH_BYTES = 3.75 * 2 ** 20;
const MAX_CHUNK_BYTES = 100 << 20;
const MIN_CHUNK_BYTES = 1024;

/** Sends the responses of one operation. */
export class Responder {
  rowCount = 0;
  private readonly chunkBytes: number;

  constructor(
    readonly client: ClientSession,
    readonly operation: Execution,
    options: ExecutePlanRequest["requestOptions"],
  ) {
    const [chunking] = options.flatMap(({ requestOption }) =>
      requestOption.case === "resultChunkingOptions" ? [requestOption.value] : [],
    );
    const preferred = Math.max(MIN_CHUNK_BYTES, Number(chunking?.preferredArrowChunkSize || MAX_CHUNK_BYTES));
    this.chunkBytes = chunking?.allowArrowBatchChunking
      ? Math.min(preferred, MAX_CHUNK_BYTES)
      : Number.POSITIVE_INFINITY;
  }

  send(body: ResponseInit, bytes?: number): Promise<void> {
    const { id: operationId, nextIndex } = this.operation;
    const response = create(ExecutePlanResponseSchema, {
      ...body,
      ...this.client.ids,
      operationId,
      responseId: String(nextIndex),
    });
    return this.operation.emit(response, bytes);
  }

  /** The schema shares a response with the first batch, and there is a batch even when there are no rows. */
  async sendRows(fields: readonly Field[], batches: AsyncIterable<Batch>): Promise<void> {
    let schema: ResponseInit["schema"] = encodeType(structType(fields));
    const { settings } = this.client.session;
    const { timeZone } = settings;
    requireTimeTypeFor(structType(fields), settings);
    const types = fields.map(({ type }) => type);
    const sendGroup = async (group: readonly Batch[]): Promise<void> => {
      await letOthersIn();
      const [stream, length] = [writeArrow(fields, group, timeZone), rowCount(group)];
      if (stream.length > MAX_BATCH_BYTES && length > 1) {
        for (const half of halves(group, types)) await sendGroup(half);
      } else {
        await this.sendBatch(stream, length, schema);
        schema = undefined;
      }
    };
    for await (const group of regroup(batches, BATCH_BYTES)) {
      await sendGroup(group);
      for (const batch of group) batch.free?.();
    }
    if (schema) await this.sendBatch(writeArrow(fields, [], timeZone), 0, schema);
  }

  private async sendBatch(stream: Uint8Array, length: number, schema: ResponseInit["schema"]): Promise<void> {
    await letOthersIn();
    const position = { rowCount: BigInt(length), startOffset: BigInt(this.rowCount) };
    const size = Math.min(this.chunkBytes, stream.length);
    const count = Math.ceil(stream.length / size);
    for (let i = 0; i < count; i++) {
      const data = stream.subarray(i * size, (i + 1) * size);
      const chunk = count > 1 && { chunkIndex: BigInt(i), numChunksInBatch: BigInt(count) };
      const responseType = { case: "arrowBatch", value: { ...position, ...chunk, data } } as const;
      await this.send({ responseType, schema: i === 0 ? schema : undefined }, data.length);
    }
    this.rowCount += length;
  }

  /** Tells the client, until the returned function is called, that the operation still runs, and how far it is. */
  reportProgress(intervalMs: number): () => void {
    const { operation } = this;
    let lastIndex = operation.nextIndex;
    const timer = setInterval(async () => {
      const value = progressMessage(await this.client.session.runtime.executor.progress(operation.signal));
      // A client that cannot reattach may expect a single response. One that is getting rows needs no news.
      const isQuiet = operation.reattachable && operation.nextIndex === lastIndex && operation.isCaughtUp;
      if (isQuiet) this.send({ responseType: { case: "executionProgress", value } }).catch(() => clearInterval(timer));
      lastIndex = operation.nextIndex;
    }, intervalMs).unref();
    return () => clearInterval(timer);
  }
}

/** Clients count tasks, so each hundredth of the work stands for one. Work of unknown size is a single task. */
function progressMessage(share: number | undefined) {
  const [all, done] = share === undefined ? [1, 0] : [100, Math.min(Math.floor(share * 100), 99)];
  return { stages: [{ stageId: 0n, numTasks: BigInt(all), numCompletedTasks: BigInt(done) }], numInflightTasks: 1n };
}
