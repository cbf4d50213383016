// Avro's binary encoding, where it does not depend on Spark's types.
import { reserveValues } from "../../../types/memory.js";
import { decodeUtf8, encodeUtf8, isValidUtf8 } from "../../../types/utf8.js";
import type { ByteReader } from "../bytes/byte-reader.js";
import type { ByteWriter } from "../bytes/byte-writer.js";
import type { AvroRecord, AvroSchema } from "./schema.js";

export type Skip = (input: ByteReader) => void;

/** A length, a count or an index. */
export function readSize(input: ByteReader): number {
  return input.number(input.zigzag());
}

export function readBytes(input: ByteReader): Buffer {
  return input.take(readSize(input));
}

export function readString(input: ByteReader): string {
  return decodeUtf8(input.bytes, input.skip(readSize(input)), input.at);
}

/** One of a union's branches or an enum's symbols. */
export function readChoice<T>(input: ByteReader, choices: readonly T[]): T {
  const index = readSize(input);
  if (index < 0 || index >= choices.length) throw input.damaged("the index of a union or an enum is out of range");
  return choices[index];
}

/** Calls `read` for each item of an array or a map. Items that `areEmpty` take no bytes, so nothing bounds their count. */
export function readItems(input: ByteReader, areEmpty: boolean, read: Skip): void {
  let total = 0;
  for (let written = readSize(input); written !== 0; written = readSize(input)) {
    // A negative count is followed by the block's size in bytes.
    if (written < 0) input.zigzag();
    const count = Math.abs(written);
    total += count;
    if (areEmpty) reserveValues(total);
    else if (count > input.remaining) throw input.damaged("an array or a map has more items than bytes");
    for (let i = 0; i < count; i++) read(input);
  }
}

export function writeBytes(output: ByteWriter, bytes: Uint8Array): void {
  output.zigzag(bytes.length);
  output.bytes(bytes);
}

export function writeString(output: ByteWriter, text: string): void {
  output.zigzag(isValidUtf8(text) ? Buffer.byteLength(text) : encodeUtf8(text).length);
  output.text(text);
}

export function writeItems<T>(output: ByteWriter, items: readonly T[], write: (item: T) => void): void {
  if (items.length > 0) output.zigzag(items.length);
  for (const item of items) write(item);
  output.byte(0);
}

const emptyRecords = new WeakMap<AvroRecord, boolean>();

/** Whether every value takes no bytes at all. */
export function isEmpty(schema: AvroSchema): boolean {
  if (schema.kind !== "record") return schema.kind === "null" || (schema.kind === "fixed" && schema.size === 0);
  if (!emptyRecords.has(schema)) {
    // A record may hold itself.
    emptyRecords.set(schema, false);
    const areAllEmpty = schema.fields.every((member) => isEmpty(member.schema));
    emptyRecords.set(schema, areAllEmpty);
  }
  return emptyRecords.get(schema) === true;
}

const recordSkippers = new WeakMap<AvroRecord, Skip>();

/** Passes over one value. */
export function skipper(schema: AvroSchema): Skip {
  switch (schema.kind) {
    case "null":
      return () => {};
    case "int":
    case "long":
    case "enum":
      return (input) => input.varint();
    case "boolean":
    case "float":
    case "double":
    case "fixed": {
      const size = schema.kind === "fixed" ? schema.size : { boolean: 1, float: 4, double: 8 }[schema.kind];
      return (input) => input.skip(size);
    }
    case "bytes":
    case "string":
      return (input) => input.skip(readSize(input));
    case "array": {
      const [skip, areEmpty] = [skipper(schema.items), isEmpty(schema.items)];
      return (input) => readItems(input, areEmpty, skip);
    }
    case "map": {
      const skipValue = skipper(schema.values);
      const skipEntry: Skip = (input) => {
        input.skip(readSize(input));
        skipValue(input);
      };
      return (input) => readItems(input, false, skipEntry);
    }
    case "union": {
      const branches = schema.branches.map(skipper);
      return (input) => readChoice(input, branches)(input);
    }
    case "record":
      return recordSkippers.get(schema) ?? recordSkipper(schema);
  }
}

function recordSkipper(record: AvroRecord): Skip {
  const members: Skip[] = [];
  const skip: Skip = (input) => {
    for (const member of members) member(input);
  };
  recordSkippers.set(record, skip);
  for (const { schema } of record.fields) if (!isEmpty(schema)) members.push(skipper(schema));
  return skip;
}
