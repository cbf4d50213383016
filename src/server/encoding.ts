import { type DescField, type DescMessage, isMessage, type MessageShape, toBinary } from "@bufbuild/protobuf";
import { BinaryWriter, WireType } from "@bufbuild/protobuf/wire";
import {
  ExecutePlanResponse_ArrowBatchSchema as ArrowBatchSchema,
  type ExecutePlanResponse,
  ExecutePlanResponseSchema,
} from "../../gen/spark/connect/base_pb.js";

export function encode<D extends DescMessage>(schema: D, message: MessageShape<D>): Buffer {
  const bytes = (isMessage(message, ExecutePlanResponseSchema) && withRows(message)) || toBinary(schema, message);
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** The library would copy a batch's megabytes three times, and collecting those copies slows a download. */
function withRows(response: ExecutePlanResponse): Uint8Array | undefined {
  if (response.responseType.case !== "arrowBatch") return undefined;
  const batch = response.responseType.value;
  const rest = toBinary(ExecutePlanResponseSchema, { ...response, responseType: { case: undefined } });
  const position = toBinary(ArrowBatchSchema, { ...batch, data: new Uint8Array(0) });
  const dataHeader = header(ArrowBatchSchema.field.data, batch.data.length);
  const size = position.length + dataHeader.length + batch.data.length;
  const batchHeader = header(ExecutePlanResponseSchema.field.arrowBatch, size);
  return Buffer.concat([rest, batchHeader, position, dataHeader, batch.data]);
}

function header({ number }: DescField, size: number): Uint8Array {
  return new BinaryWriter().tag(number, WireType.LengthDelimited).uint32(size).finish();
}
