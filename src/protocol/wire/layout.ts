// The library's reader and writer were a seventh of a small query's time in the server, mostly in visiting each of the
// dozens of cases of a oneof. These work from a table instead, and know the part of proto3 that our messages use.
import { type DescField, type DescMessage, ScalarType } from "@bufbuild/protobuf";
import { WireType } from "@bufbuild/protobuf/wire";

/** A message, as the reader and the writer see it. */
export type Fields = Record<string, unknown>;

export interface FieldLayout {
  readonly number: number;
  readonly name: string;
  readonly oneof: string | undefined;
  readonly isList: boolean;
  /** Whether its zero is sent too. */
  readonly hasPresence: boolean;
  readonly wireType: WireType;
  /** An enum is an INT32. */
  readonly scalar: ScalarType | undefined;
  readonly message: DescMessage | undefined;
  /** For a map, which is sent as a list of messages with these two fields. */
  readonly entry: readonly [key: FieldLayout, value: FieldLayout] | undefined;
}

export interface Layout {
  readonly byNumber: readonly (FieldLayout | undefined)[];
  /** Last first, with one member for each oneof. */
  readonly members: readonly {
    readonly name: string;
    readonly field?: FieldLayout;
    readonly cases?: Map<unknown, FieldLayout>;
  }[];
}

const { DOUBLE, FLOAT, STRING, BYTES, BOOL, INT32, INT64, UINT32, UINT64 } = ScalarType;
const WIRE_TYPES = new Map([
  [DOUBLE, WireType.Bit64],
  [FLOAT, WireType.Bit32],
  ...[STRING, BYTES].map((type) => [type, WireType.LengthDelimited] as const),
  ...[BOOL, INT32, INT64, UINT32, UINT64].map((type) => [type, WireType.Varint] as const),
]);
const IMPLICIT_PRESENCE = 2;

const layouts = new Map<DescMessage, Layout>();

export function layoutOf(schema: DescMessage): Layout {
  const known = layouts.get(schema);
  if (known) return known;
  const byNumber: FieldLayout[] = [];
  const laidOut = (field: DescField) => {
    byNumber[field.number] = fieldLayout(field);
    return byNumber[field.number];
  };
  const members = schema.members.toReversed().map((member) => ({
    name: member.localName,
    field: member.kind === "field" ? laidOut(member) : undefined,
    cases: member.kind === "oneof" ? new Map(member.fields.map((each) => [each.localName, laidOut(each)])) : undefined,
  }));
  layouts.set(schema, { byNumber, members });
  return { byNumber, members };
}

function fieldLayout(field: DescField): FieldLayout {
  const { number, localName, message } = field;
  const scalar = field.enum ? INT32 : field.scalar;
  if (field.fieldKind === "map") {
    const entry = [single(1, "key", field.mapKey, undefined), single(2, "value", scalar, message)] as const;
    return { ...single(number, localName, undefined, undefined), entry };
  }
  const [isList, hasPresence] = [field.fieldKind === "list", field.presence !== IMPLICIT_PRESENCE];
  return { ...single(number, localName, scalar, message), oneof: field.oneof?.localName, isList, hasPresence };
}

function single(number: number, name: string, scalar?: ScalarType, message?: DescMessage): FieldLayout {
  const wireType = scalar === undefined ? WireType.LengthDelimited : WIRE_TYPES.get(scalar);
  if (wireType === undefined) throw new Error(`The field ${name} has a type that no message had before.`);
  return {
    number,
    name,
    oneof: undefined,
    isList: false,
    hasPresence: true,
    wireType,
    scalar,
    message,
    entry: undefined,
  };
}
