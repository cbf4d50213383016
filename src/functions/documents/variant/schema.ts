import {
  arrayType,
  type DataType,
  DOUBLE,
  field,
  isFloating,
  isNumeric,
  isTimestamp,
  NULL,
  STRING,
  VARIANT,
} from "../../../types/data-type.js";
import { quoteIfNeeded, typeSql } from "../../../types/type-names.js";
import type { VariantValue } from "../../../types/value.js";
import { mergeInferred, sortedStruct } from "../inferred-types.js";
import { openVariant } from "./reader.js";

/** Spark has no type for a UUID, so this object stands for one. */
const UUID: DataType = { ...STRING };

/** Finds the type that all the variants have, as text. */
export const VARIANT_SCHEMA = {
  start: (): DataType => NULL,
  add: (type: DataType, variant: VariantValue) => mergeInferred(type, typeOf(variant), clash),
  finish: ([type]: readonly DataType[]) => schemaText(type),
};

export function variantSchema(variant: VariantValue): string {
  return schemaText(commonType([variant]));
}

function commonType(variants: readonly VariantValue[]): DataType {
  return variants.reduce(VARIANT_SCHEMA.add, NULL);
}

function clash(a: DataType, b: DataType): DataType {
  if (isNumeric(a) && isNumeric(b) && (isFloating(a) || isFloating(b))) return DOUBLE;
  return (a.kind === "date" || b.kind === "date" ? [a, b].find(isTimestamp) : undefined) ?? VARIANT;
}

function typeOf(variant: VariantValue): DataType {
  const node = openVariant(variant);
  switch (node.kind) {
    case "null":
      return NULL;
    case "uuid":
      return UUID;
    case "scalar":
      return node.type;
    case "array":
      return arrayType(commonType(node.items));
    case "object":
      return sortedStruct(node.items.map((item, i) => field(node.names[i], typeOf(item))));
  }
}

function schemaText(type: DataType): string {
  if (type.kind === "array") return `ARRAY<${schemaText(type.element)}>`;
  if (type.kind !== "struct") return type === UUID ? "UUID" : typeSql(type);
  return `OBJECT<${type.fields.map((member) => `${quoteIfNeeded(member.name)}: ${schemaText(member.type)}`).join(", ")}>`;
}
