import { create, type DescMessage, type MessageShape } from "@bufbuild/protobuf";
import { scalarZeroValue } from "@bufbuild/protobuf/reflect";
import { WireType } from "@bufbuild/protobuf/wire";
import { limitExceeded, QueryError } from "../../errors/query-error.js";
import { invalidPlan } from "../invalid-plan.js";
import { KnownRelations } from "./known-relations.js";
import { type FieldLayout, type Fields, type Layout, layoutOf } from "./layout.js";
import { WireReader } from "./reader.js";

/** A DataFrame step nests two messages, and so does an operator in an expression. */
const MAX_MESSAGE_DEPTH = 20_000;
/** A level of nesting takes at least two bytes, so a message this small is safe to decode by recursion. */
const SMALL_BYTES = 500;

/** A large message, which is attached empty and decoded later. */
interface Part {
  readonly schema: DescMessage;
  readonly message: Fields;
  readonly start: number;
  readonly end: number;
  readonly depth: number;
}

/** Decodes a message from a client, however deeply it nests. Its large relations may be shared: never change one. */
export function decodeMessage<D extends DescMessage>(
  schema: D,
  bytes: Uint8Array,
  known = new KnownRelations(),
): MessageShape<D> {
  const message = create(schema);
  try {
    known.decoding(bytes, () => new Decoder(bytes, known).decode(schema, message));
    return message;
  } catch (error) {
    if (error instanceof QueryError) throw error;
    const errorMsg = `The request holds a malformed ${schema.name}.`;
    throw invalidPlan("CANNOT_PARSE", errorMsg, { errorMsg });
  }
}

/** Unknown fields are dropped. Of a message field that is sent twice, the last counts. */
class Decoder extends WireReader {
  private readonly parts: Part[] = [];
  private depth = 0;

  constructor(
    bytes: Uint8Array,
    private readonly known: KnownRelations,
  ) {
    super(bytes);
  }

  decode(root: DescMessage, into: Fields): void {
    this.parts.push({ schema: root, message: into, start: 0, end: this.end, depth: 1 });
    for (const { schema, message, start, end, depth } of this.parts) {
      if (depth > MAX_MESSAGE_DEPTH) throw limitExceeded("The nesting of the plan's messages", MAX_MESSAGE_DEPTH);
      this.at = start;
      this.depth = depth;
      this.fields(layoutOf(schema).byNumber, message, end);
    }
  }

  private fields(byNumber: Layout["byNumber"], message: Fields, end: number): void {
    const outerEnd = this.end;
    this.end = end;
    while (this.at < end) {
      const tag = this.uint32();
      const field = byNumber[tag >>> 3];
      if (tag < 8) throw new RangeError("No field has the number 0.");
      if (field?.wireType === (tag & 7)) this.field(field, message);
      else if (field?.isList && (tag & 7) === WireType.LengthDelimited) this.packed(field, message);
      else if (field) throw new RangeError("A field has the wrong type.");
      else this.skip(tag & 7);
    }
    this.end = outerEnd;
  }

  private field(field: FieldLayout, message: Fields): void {
    const { name, oneof, entry } = field;
    if (entry) {
      const { key = "", value = zeroOf(entry[1]) } = this.entry(entry);
      // A key may be `__proto__`.
      Object.defineProperty(message[name], String(key), {
        value,
        enumerable: true,
        writable: true,
        configurable: true,
      });
      return;
    }
    const value = field.message ? this.message(field.message) : this.scalar(field.scalar);
    if (field.isList) (message[name] as unknown[]).push(value);
    else if (oneof) message[oneof] = { case: name, value };
    else message[name] = value;
  }

  private entry([key, value]: NonNullable<FieldLayout["entry"]>): Fields {
    const entry = {};
    this.fields([undefined, key, value], entry, this.lengthEnd());
    return entry;
  }

  private packed(field: FieldLayout, message: Fields): void {
    const outerEnd = this.end;
    for (this.end = this.lengthEnd(); this.at < this.end; ) this.field(field, message);
    this.end = outerEnd;
  }

  private message(schema: DescMessage): Fields {
    const end = this.lengthEnd();
    const start = this.at;
    const fresh = create(schema);
    if (end - start <= SMALL_BYTES) {
      this.fields(layoutOf(schema).byNumber, fresh, end);
      return fresh;
    }
    const bytes = this.take(end);
    const message = schema.typeName === "spark.connect.Relation" ? this.known.intern(bytes, fresh) : fresh;
    if (message === fresh) this.parts.push({ schema, message, start, end, depth: this.depth + 1 });
    return message;
  }
}

function zeroOf({ message, scalar }: FieldLayout): unknown {
  return message ? create(message) : scalar && scalarZeroValue(scalar, false);
}
