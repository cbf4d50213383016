import {
  create,
  type DescField,
  type DescMessage,
  fromBinary,
  type Message,
  type MessageShape,
  mergeFromBinary,
} from "@bufbuild/protobuf";
import { BinaryReader, WireType } from "@bufbuild/protobuf/wire";
import { limitExceeded, QueryError } from "../errors/query-error.js";
import { invalidPlan } from "./invalid-plan.js";
import { KnownRelations } from "./known-relations.js";

/** A DataFrame step nests two messages, and so does an operator in an expression. */
const MAX_MESSAGE_DEPTH = 20_000;

/** The library decodes by recursion, which is safe to this depth. */
const OPTIONS = { recursionLimit: 500, readUnknownFields: false };
/** A level of nesting takes at least two bytes, so a message this small cannot be too deep for the library. */
const SMALL_BYTES = OPTIONS.recursionLimit;

interface Part {
  readonly schema: DescMessage;
  readonly message: Message;
  readonly bytes: Uint8Array;
  readonly depth: number;
}

/** Decodes a message from a client, however deeply it nests. Its large relations may be shared: never change one. */
export function decodeMessage<D extends DescMessage>(
  schema: D,
  bytes: Uint8Array,
  known = new KnownRelations(),
): MessageShape<D> {
  try {
    if (bytes.length <= SMALL_BYTES) return fromBinary(schema, bytes, OPTIONS);
    const message = create(schema);
    const parts: Part[] = [{ schema, message, bytes, depth: 1 }];
    known.decoding(bytes, () => {
      for (const part of parts) decodeLevel(part, parts, known);
    });
    return message;
  } catch (error) {
    if (error instanceof QueryError) throw error;
    const errorMsg = `The request holds a malformed ${schema.name}.`;
    throw invalidPlan("CANNOT_PARSE", errorMsg, { errorMsg });
  }
}

/** Decodes the fields of one message, except that large nested messages are attached empty and left for later. */
function decodeLevel({ schema, message, bytes, depth }: Part, later: Part[], known: KnownRelations): void {
  if (depth > MAX_MESSAGE_DEPTH) throw limitExceeded("The nesting of the plan's messages", MAX_MESSAGE_DEPTH);
  const reader = new BinaryReader(bytes);
  const singles: [DescField, Message][] = [];
  let decoded = 0;
  const decodeUpTo = (end: number) => {
    if (end > decoded) mergeFromBinary(schema, message, bytes.subarray(decoded, end), OPTIONS);
  };
  while (reader.pos < reader.len) {
    const start = reader.pos;
    const [number, wireType] = reader.tag();
    const body = wireType === WireType.LengthDelimited ? reader.bytes() : reader.skip(wireType, number);
    const isLarge = wireType === WireType.LengthDelimited && body.length > SMALL_BYTES;
    const field = isLarge ? schema.fields.find((field) => field.number === number) : undefined;
    if (!field?.message || field.fieldKind === "map") continue;
    decodeUpTo(start);
    decoded = reader.pos;
    const fresh = create(field.message);
    const child = field.message.typeName === "spark.connect.Relation" ? known.intern(body, fresh) : fresh;
    if (child === fresh) later.push({ schema: field.message, message: child, bytes: body, depth: depth + 1 });
    if (field.fieldKind === "list") Reflect.get(message, field.localName).push(child);
    else singles.push([field, child]);
  }
  decodeUpTo(bytes.length);
  // These come last, or a field that is sent twice would be merged into a shared message.
  for (const [{ oneof, localName }, value] of singles)
    Reflect.set(message, oneof?.localName ?? localName, oneof ? { case: localName, value } : value);
}
