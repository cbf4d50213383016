// Files that were added to a table as they were have no field ids. A table property gives the id for each name.
import { unsupported } from "../../../errors/query-error.js";
import type { Stored, StoredStruct } from "../../files/parquet/stored-type.js";
import type { IcebergTable } from "../iceberg-table.js";

export const NAME_MAPPING = "schema.name-mapping.default";

interface MappedField {
  readonly names: readonly string[];
  readonly "field-id"?: number;
  readonly fields?: readonly MappedField[];
}

/** No field of a table has it. */
const UNMAPPED = -1;

function nameMappingOf(table: IcebergTable): readonly MappedField[] | undefined {
  const text = table.property(NAME_MAPPING);
  return text === undefined ? undefined : JSON.parse(text);
}

export function withMappedIds(table: IcebergTable): (stored: StoredStruct) => StoredStruct {
  return (stored) => {
    if (stored.fields.some(({ id }) => id !== undefined)) return stored;
    const mapping = nameMappingOf(table);
    if (!mapping) throw unsupported(`Iceberg data files that have no field ids, unless the table has ${NAME_MAPPING}`);
    return mappedStruct(stored, mapping);
  };
}

const named = (mapping: readonly MappedField[], name: string) => mapping.find(({ names }) => names.includes(name));

function mappedStruct(struct: StoredStruct, mapping: readonly MappedField[]): StoredStruct {
  const fields = struct.fields.map(({ name, stored }) => {
    const found = named(mapping, name);
    return { name, id: found?.["field-id"] ?? UNMAPPED, stored: mapped(stored, found?.fields) };
  });
  return { ...struct, fields };
}

function mapped(stored: Stored, mapping: readonly MappedField[] = []): Stored {
  const inner = (child: Stored, name: string) => mapped(child, named(mapping, name)?.fields);
  if (stored.kind === "array") return { ...stored, element: inner(stored.element, "element") };
  if (stored.kind === "map") return { ...stored, key: inner(stored.key, "key"), value: inner(stored.value, "value") };
  return stored.kind === "struct" ? mappedStruct(stored, mapping) : stored;
}

/** The ids of the struct fields that a file has, at every depth. */
export function idsIn(stored: Stored, found = new Set<number | undefined>()): Set<number | undefined> {
  if (stored.kind === "array") idsIn(stored.element, found);
  if (stored.kind === "map") idsIn(stored.value, idsIn(stored.key, found));
  if (stored.kind === "struct") for (const field of stored.fields) idsIn(field.stored, found.add(field.id));
  return found;
}
