import { runtimeError } from "../../../errors/query-error.js";
import type { DataType } from "../../../types/data-type.js";
import { quoteType } from "../../../types/type-names.js";
import type { MapValue, Row, Value, VariantValue } from "../../../types/value.js";
import { toJavaString } from "../../text/characters.js";
import { encodeArray, encodeNull, scalarEncoder, VariantBuilder } from "./builder.js";
import { openVariant, type VariantNode } from "./reader.js";
import { variantToJson } from "./to-json.js";

type Encode<T = Value> = (value: T, builder: VariantBuilder) => Uint8Array;

export function toVariant(type: DataType): (value: Value) => VariantValue {
  const encode = encoder(type);
  return (value) => {
    const builder = new VariantBuilder();
    return builder.finish(encode(value, builder));
  };
}

function encoder(type: DataType): Encode {
  const encode = presentEncoder(type) as Encode;
  return (value, builder) => (value === null ? encodeNull() : encode(value, builder));
}

function presentEncoder(type: DataType): Encode<never> {
  switch (type.kind) {
    case "variant":
      return copyVariant;
    case "array": {
      const element = encoder(type.element);
      return (items: Row, builder) => encodeArray(items.map((item) => element(item, builder)));
    }
    case "map": {
      const entry = encoder(type.value);
      return ({ keys, values }: MapValue, builder) =>
        encodeObject(
          keys.map((key) => toJavaString(String(key))),
          builder,
          (i) => entry(values[i], builder),
        );
    }
    case "struct": {
      const [names, members] = [type.fields.map(({ name }) => name), type.fields.map((member) => encoder(member.type))];
      return (row: Row, builder) => encodeObject(names, builder, (i) => members[i](row[i], builder));
    }
    default:
      return scalarEncoder(type);
  }
}

function encodeObject(
  names: readonly string[],
  builder: VariantBuilder,
  valueAt: (index: number) => Uint8Array,
): Uint8Array {
  const key = new Set(names).size < names.length ? names.find((name, i) => names.indexOf(name) < i) : undefined;
  if (key !== undefined)
    throw runtimeError("VARIANT_DUPLICATE_KEY", `A variant's object cannot have "${key}" twice.`, { key });
  return builder.object(names.map((name, i) => [builder.name(name), valueAt(i)]));
}

/** Encodes a variant anew, with its names in the builder's dictionary. */
export function copyVariant(variant: VariantValue, builder: VariantBuilder): Uint8Array {
  const node = openVariant(variant);
  if (node.kind === "array") return encodeArray(node.items.map((item) => copyVariant(item, builder)));
  return node.kind === "object"
    ? encodeObject(node.names, builder, (i) => copyVariant(node.items[i], builder))
    : variant.value;
}

export interface VariantCast {
  readonly zone: string;
  /** Otherwise a part that does not fit is NULL. */
  readonly raises: boolean;
  /** What TRY_CAST gives, and NULL if there is no such cast. */
  tryCast(value: Value, from: DataType, to: DataType): Value;
}

export function fromVariant(type: DataType, cast: VariantCast): (variant: VariantValue) => Value {
  // A part taken out of a variant leaves behind the names that only the rest used.
  if (type.kind === "variant") return toVariant(type);
  const convert = nodeConverter(type, cast);
  return (variant) => {
    const node = openVariant(variant);
    if (node.kind === "null") return null;
    const isText = type.kind === "string" && node.kind !== "scalar";
    const result = isText ? (node.kind === "uuid" ? node.text : variantToJson(variant, cast.zone)) : convert(node);
    if (result !== null || !cast.raises) return result;
    const [value, dataType] = [variantToJson(variant, cast.zone), quoteType(type)];
    const detail = `The variant ${value} cannot be cast to ${dataType}. try_variant_get gives NULL instead.`;
    throw runtimeError("INVALID_VARIANT_CAST", detail, { value, dataType });
  };
}

/** The converter gives NULL for a node that does not fit. */
function nodeConverter(type: DataType, cast: VariantCast): (node: VariantNode) => Value {
  switch (type.kind) {
    case "array": {
      const element = fromVariant(type.element, cast);
      return (node) => (node.kind === "array" ? node.items.map(element) : null);
    }
    case "map": {
      const entry = fromVariant(type.value, cast);
      return (node) => (node.kind === "object" ? { keys: node.names, values: node.items.map(entry) } : null);
    }
    case "struct": {
      const members = type.fields.map((member) => fromVariant(member.type, cast));
      return (node) => {
        if (node.kind !== "object") return null;
        const items = type.fields.map(({ name }) => node.items[node.names.indexOf(name)]);
        return items.map((item, i) => (item ? members[i](item) : null));
      };
    }
    default:
      return (node) =>
        node.kind === "scalar" && !overflowsTimestamp(node, type) ? cast.tryCast(node.value, node.type, type) : null;
  }
}

/** A plain cast of too many seconds gives the last timestamp; one from a variant fails. */
function overflowsTimestamp({ value, type }: VariantNode & { kind: "scalar" }, target: DataType): boolean {
  if (target.kind !== "timestamp" || typeof value !== "bigint" || (type.kind !== "long" && type.kind !== "decimal"))
    return false;
  const micros = (value * 1_000_000n) / 10n ** BigInt(type.kind === "decimal" ? type.scale : 0);
  return BigInt.asIntN(64, micros) !== micros;
}
