import { runtimeError, unsupported } from "../../../errors/query-error.js";
import { encodeArray, type Member, VariantBuilder } from "../../../functions/documents/variant/builder.js";
import { copyVariant, toVariant } from "../../../functions/documents/variant/conversions.js";
import { openVariant } from "../../../functions/documents/variant/reader.js";
import type { VariantValue } from "../../../types/value.js";
import { leafReader } from "./leaf-values.js";
import { bytesOf, elementsOf, memberOf, type Raw } from "./raw-rows.js";
import type { Stored, StoredStruct } from "./stored-type.js";

// A shredded variant keeps each part either encoded, as `value`, or in a column of its type, as `typed_value`.

interface Target {
  readonly builder: VariantBuilder;
  readonly metadata: Uint8Array;
}

/** Undefined for a field that the object lacks. */
type Part = (raw: Raw, target: Target) => Uint8Array | undefined;

const malformed = () => runtimeError("MALFORMED_VARIANT", "The parts of a shredded variant do not fit together.");

const placeOf = ({ fields }: StoredStruct, wanted: string) => fields.findIndex(({ name }) => name === wanted);

/** Puts together a variant that is not NULL. */
export function variantReader(stored: StoredStruct): (raw: Raw) => VariantValue {
  const metadataOf = (raw: Raw) => bytesOf(memberOf(raw, placeOf(stored, "metadata")));
  if (placeOf(stored, "typed_value") < 0)
    return (raw) => ({ value: bytesOf(memberOf(raw, placeOf(stored, "value"))), metadata: metadataOf(raw) });
  const read = partReader(stored);
  return (raw) => {
    const builder = new VariantBuilder();
    return builder.finish(required(read(raw, { builder, metadata: metadataOf(raw) })));
  };
}

function required(value: Uint8Array | undefined): Uint8Array {
  if (value) return value;
  throw malformed();
}

function partReader(stored: Stored): Part {
  if (stored.kind !== "struct") throw malformed();
  const [valueAt, typedAt] = [placeOf(stored, "value"), placeOf(stored, "typed_value")];
  const readTyped = typedAt < 0 ? undefined : typedReader(stored.fields[typedAt].stored);
  return (raw, target) => {
    const [value, typed] = [memberOf(raw, valueAt), memberOf(raw, typedAt) ?? null];
    const encoded = value ? { value: bytesOf(value), metadata: target.metadata } : undefined;
    if (readTyped && typed !== null) return readTyped(typed, target, encoded);
    return encoded && copyVariant(encoded, target.builder);
  };
}

function typedReader(stored: Stored): (raw: Raw, target: Target, rest?: VariantValue) => Uint8Array {
  if (stored.kind === "leaf") {
    const [read, encode] = [leafReader(stored), toVariant(stored.type)];
    return (raw) => encode(read(raw)).value;
  }
  if (stored.kind === "array") {
    const read = partReader(stored.element);
    return (raw, target) => encodeArray(elementsOf(raw, stored.levels).map((item) => required(read(item, target))));
  }
  if (stored.kind !== "struct") throw unsupported("Parquet variants that are shredded into a type that Spark lacks");
  const readers = stored.fields.map((member) => partReader(member.stored));
  return (raw, target, rest) => {
    const members = stored.fields.flatMap(({ name }, i): Member[] => {
      const value = readers[i](memberOf(raw, i), target);
      return value ? [[target.builder.name(name), value]] : [];
    });
    return target.builder.object([...members, ...(rest ? copiedMembers(rest, target.builder) : [])]);
  };
}

function copiedMembers(variant: VariantValue, builder: VariantBuilder): Member[] {
  const node = openVariant(variant);
  if (node.kind !== "object") throw malformed();
  return node.names.map((name, i) => [builder.name(name), copyVariant(node.items[i], builder)]);
}
