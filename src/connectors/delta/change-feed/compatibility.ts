import { childTypes, type DataType, type Field, isNested, sameType } from "../../../types/data-type.js";
import { findField } from "../../table-formats/field-paths.js";
import { allFields } from "../table/field-notes.js";
import { COLUMN_MAPPING } from "../table/properties.js";
import type { TableState } from "../table/table-state.js";

/** Whether the rows of one definition of a table are whole under another, which may only have added columns. */
export function readsAs(stored: TableState, reader: TableState): boolean {
  const samePartitions = stored.metadata.partitionColumns.join("\0") === reader.metadata.partitionColumns.join("\0");
  return samePartitions && hasFields(reader.schema, stored.schema) && !renamesOrDrops(stored, reader);
}

function hasFields(reader: readonly Field[], stored: readonly Field[]): boolean {
  return stored.every(({ name, type, nullable }) => {
    const found = findField(reader, name);
    return found?.name === name && (found.nullable || !nullable) && holds(found.type, type);
  });
}

function holds(reader: DataType, stored: DataType): boolean {
  if (reader.kind === "struct" && stored.kind === "struct") return hasFields(reader.fields, stored.fields);
  if (isNested(reader) && reader.kind === stored.kind)
    return childTypes(reader).every((child, i) => holds(child, childTypes(stored)[i]));
  return stored.kind === "null" || sameType(reader, stored);
}

/** Whether column mapping has renamed or dropped a column or field since `older`. */
export function renamesOrDrops(older: TableState, newer: TableState): boolean {
  if (newer.property(COLUMN_MAPPING) === "none") return older.property(COLUMN_MAPPING) !== "none";
  const pairs = ({ schema, physicalSchema }: TableState) => {
    const physical = allFields(physicalSchema);
    return allFields(schema).map(({ path }, i) => JSON.stringify([path, physical[i].path]));
  };
  const kept = new Set(pairs(newer));
  return !pairs(older).every((pair) => kept.has(pair));
}
