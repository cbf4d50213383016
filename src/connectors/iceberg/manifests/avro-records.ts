// Manifests are Avro files whose fields are known by their ids, since writers differ in what they call them.
import { internalError } from "../../../errors/query-error.js";
import * as encoding from "../../../functions/documents/avro/encoding.js";
import { type AvroSchema, type Json, parseAvroSchema } from "../../../functions/documents/avro/schema.js";
import type { ByteReader } from "../../../functions/documents/bytes/byte-reader.js";
import type { ByteWriter } from "../../../functions/documents/bytes/byte-writer.js";
import { signedBytes } from "../../../types/integers.js";
import { avroCodec } from "../../files/avro/codecs.js";
import { ContainerWriter, openContainer } from "../../files/avro/container.js";

export type Datum = null | boolean | number | bigint | string | Uint8Array | readonly Datum[] | ById;

/** A record by its fields' ids, or a map by the ids of the table's columns. */
export type ById = ReadonlyMap<number, Datum | undefined>;

export interface AvroFile {
  readonly metadata: ReadonlyMap<string, string>;
  readonly records: readonly ById[];
}

export async function readRecords(source: AsyncIterable<Buffer>): Promise<AvroFile> {
  const container = await openContainer(source);
  try {
    const [read, records] = [reader(container.schema), [] as ById[]];
    for await (const { count, input } of container.blocks())
      for (let i = 0; i < count; i++) records.push(asById(read(input)) ?? new Map());
    return { metadata: container.metadata, records };
  } finally {
    await container.close();
  }
}

export async function encodeRecords(
  schema: Json,
  metadata: Readonly<Record<string, string>>,
  records: readonly ById[],
) {
  const text = JSON.stringify(schema);
  const file = new ContainerWriter(
    { ...metadata, "avro.schema": text, "avro.codec": "deflate" },
    await avroCodec("deflate"),
  );
  const parsed = parseAvroSchema(text);
  for (const record of records) {
    write(file.record, record, parsed);
    file.endRecord();
  }
  return file.take();
}

export const asById = (datum: Datum | undefined): ById | undefined => (datum instanceof Map ? datum : undefined);
export const asList = (datum: Datum | undefined): readonly Datum[] | undefined =>
  Array.isArray(datum) ? datum : undefined;
export const asBytes = (datum: Datum | undefined) => (datum instanceof Uint8Array ? datum : undefined);
export const asText = (datum: Datum | undefined) => (typeof datum === "string" ? datum : undefined);
export const asBigint = (datum: Datum | undefined) => (typeof datum === "bigint" ? datum : undefined);
export const asNumber = (datum: Datum | undefined) =>
  typeof datum === "number" || typeof datum === "bigint" ? Number(datum) : undefined;

/** Avro's own maps have strings for keys, so Iceberg's are arrays of pairs. */
function pairOf(items: AvroSchema): readonly AvroSchema[] | undefined {
  const isPair = items.kind === "record" && items.fields.map(({ name }) => name).join() === "key,value";
  return isPair ? items.fields.map(({ schema }) => schema) : undefined;
}

function reader(schema: AvroSchema): (input: ByteReader) => Datum {
  switch (schema.kind) {
    case "boolean":
      return (input) => input.byte() !== 0;
    case "int":
      return (input) => input.zigzag();
    case "long":
      return (input) => input.bigint(input.zigzag());
    case "float":
      return (input) => input.take(4).readFloatLE();
    case "double":
      return (input) => input.take(8).readDoubleLE();
    case "string":
      return encoding.readString;
    case "bytes":
      return encoding.readBytes;
    case "fixed":
      return (input) => input.take(schema.size);
    case "union": {
      const branches = schema.branches.map(reader);
      return (input) => encoding.readChoice(input, branches)(input);
    }
    case "record": {
      const members = schema.fields.map(
        (field) => [Number(field.properties["field-id"]), reader(field.schema)] as const,
      );
      return (input) => new Map(members.map(([id, read]) => [id, read(input)]));
    }
    case "array": {
      const pair = pairOf(schema.items);
      const [first, second] = (pair ?? [schema.items]).map(reader);
      const areEmpty = encoding.isEmpty(schema.items);
      return (input) => {
        const items: Datum[] | Map<number, Datum> = pair ? new Map() : [];
        encoding.readItems(input, areEmpty, () =>
          Array.isArray(items) ? items.push(first(input)) : items.set(Number(first(input)), second(input)),
        );
        return items;
      };
    }
    case "null":
    case "enum":
    case "map": {
      const skip = encoding.skipper(schema);
      return (input) => {
        skip(input);
        return null;
      };
    }
  }
}

/** Our own schemas have no unions but those of null and one other type. */
function write(output: ByteWriter, datum: Datum | undefined, schema: AvroSchema): void {
  if (schema.kind === "union") {
    const isNull = datum === null || datum === undefined;
    output.zigzag(isNull ? 0 : 1);
    if (!isNull) write(output, datum, schema.branches[1]);
  } else if (schema.kind === "record" && datum instanceof Map) {
    for (const field of schema.fields) write(output, datum.get(Number(field.properties["field-id"])), field.schema);
  } else if (schema.kind === "array" && datum instanceof Map) {
    const pair = pairOf(schema.items) ?? [];
    encoding.writeItems(output, [...datum], (entry) => {
      for (const [i, part] of pair.entries()) write(output, entry[i], part);
    });
  } else if (schema.kind === "array" && Array.isArray(datum))
    encoding.writeItems(output, datum, (item) => write(output, item, schema.items));
  else if (typeof datum === "string") encoding.writeString(output, datum);
  else if (typeof datum === "boolean") output.byte(Number(datum));
  else if (datum instanceof Uint8Array) encoding.writeBytes(output, datum);
  else if (typeof datum !== "number" && typeof datum !== "bigint")
    throw internalError(`A manifest lacks a ${schema.kind}.`);
  else if (schema.kind === "fixed") output.bytes(signedBytes(BigInt(datum), schema.size));
  else if (schema.kind === "float" || schema.kind === "double") output[schema.kind](Number(datum));
  else output.zigzag(datum);
}
