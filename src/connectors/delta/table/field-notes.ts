// Delta keeps much of a column's definition in its field's metadata, which is JSON text with 64-bit integers in it.
import { parse, stringify } from "lossless-json";
import type { DataType, Field } from "../../../types/data-type.js";

export const PHYSICAL_NAME = "delta.columnMapping.physicalName";
export const COLUMN_ID = "delta.columnMapping.id";
export const GENERATION = "delta.generationExpression";
export const INVARIANT = "delta.invariants";
export const TYPE_CHANGES = "delta.typeChanges";
export const DEFAULT = "CURRENT_DEFAULT";
export const DECLARED_TYPE = "__CHAR_VARCHAR_TYPE_STRING";

export function notesOf({ metadata }: Field): Record<string, unknown> {
  return metadata ? Object(parse(metadata)) : {};
}

/** A string, a number or a boolean, as text. */
export function noteOf(field: Field, key: string): string | undefined {
  const note = field.metadata?.includes(key) ? notesOf(field)[key] : undefined;
  return note === undefined || note === null ? undefined : String(note);
}

/** A note that is undefined is removed. */
export function withNotes(field: Field, notes: Readonly<Record<string, unknown>>): Field {
  const metadata = stringify({ ...notesOf(field), ...notes });
  return { ...field, metadata: metadata === "{}" ? undefined : metadata };
}

export function withoutNotes(field: Field, drops: (key: string) => boolean): Field {
  const keys = Object.keys(notesOf(field)).filter(drops);
  return keys.length === 0 ? field : withNotes(field, Object.fromEntries(keys.map((key) => [key, undefined])));
}

/** Changes the fields at every depth: first those of a struct, and then those inside them. */
export function mapFields(fields: readonly Field[], change: (field: Field) => Field): Field[] {
  const inside = (type: DataType): DataType => {
    if (type.kind === "struct") return { ...type, fields: mapFields(type.fields, change) };
    if (type.kind === "array") return { ...type, element: inside(type.element) };
    return type.kind === "map" ? { ...type, key: inside(type.key), value: inside(type.value) } : type;
  };
  return fields.map(change).map((field) => ({ ...field, type: inside(field.type) }));
}

export interface NestedField {
  /** The steps into arrays and maps are `element`, `key` and `value`. */
  readonly path: readonly string[];
  readonly field: Field;
}

/** The fields at every depth, each before those inside it. */
export function allFields(fields: readonly Field[], parent: readonly string[] = []): NestedField[] {
  const inside = (type: DataType, path: readonly string[]): NestedField[] => {
    if (type.kind === "struct") return allFields(type.fields, path);
    if (type.kind === "array") return inside(type.element, [...path, "element"]);
    return type.kind === "map"
      ? [...inside(type.key, [...path, "key"]), ...inside(type.value, [...path, "value"])]
      : [];
  };
  return fields.flatMap((field) => {
    const path = [...parent, field.name];
    return [{ path, field }, ...inside(field.type, path)];
  });
}
