import { type DescField, type DescMessage, ScalarType } from "@bufbuild/protobuf";
import { kindOf } from "./values/input.js";

const checked = new WeakSet<object>();

/**
 * Throws a TypeError if a field of a new message holds a value of the wrong kind. Arguments go into messages as they
 * are, the compiler does not check callers in JavaScript, and a local session's messages are never encoded.
 * @internal
 */
export function checkedMessage<Message extends object>(schema: DescMessage, message: Message): Message {
  // A message is shared by all that are built on it, so each is looked at once.
  if (checked.has(message)) return message;
  for (const member of schema.members) {
    const held = Reflect.get<object, string>(message, member.localName);
    const field = member.kind === "oneof" ? member.fields.find(({ localName }) => localName === held?.case) : member;
    const value = member.kind === "oneof" ? held?.value : held;
    if (!field || ((value ?? undefined) === undefined && member.kind !== "oneof")) continue;
    const isMany = field.fieldKind === "list" || field.fieldKind === "map";
    if (
      isMany &&
      (typeof value !== "object" || value === null || Array.isArray(value) !== (field.fieldKind === "list"))
    )
      throw wrongArgument(field, field.fieldKind === "list" ? "an array" : "an object", value);
    for (const item of isMany ? Object.values(value) : [value]) checkValue(field, item);
  }
  checked.add(message);
  return message;
}

function checkValue(field: DescField, value: unknown): void {
  if (field.message) {
    if (typeof value !== "object" || value === null) throw wrongArgument(field, "an object", value);
    checkedMessage(field.message, value);
    return;
  }
  const [wanted, fits] = expectation(field.scalar ?? ScalarType.INT32, value);
  if (!fits) throw wrongArgument(field, wanted, value);
}

function expectation(type: ScalarType, value: unknown): [wanted: string, fits: boolean] {
  switch (type) {
    case ScalarType.STRING:
      return ["a string", typeof value === "string"];
    case ScalarType.BOOL:
      return ["a boolean", typeof value === "boolean"];
    case ScalarType.BYTES:
      return ["bytes", value instanceof Uint8Array];
    case ScalarType.DOUBLE:
    case ScalarType.FLOAT:
      return ["a number", typeof value === "number"];
    case ScalarType.INT32:
      return ["an integer of 32 bits", typeof value === "number" && (value | 0) === value];
    default:
      return ["an integer", typeof value === "bigint" || Number.isSafeInteger(value)];
  }
}

function wrongArgument({ localName }: DescField, wanted: string, value: unknown): TypeError {
  return new TypeError(`The argument for ${localName} must be ${wanted}, not ${kindOf(value)}.`);
}
