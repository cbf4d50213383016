// Edits to a schema at a path such as `address.town`. Into arrays and maps it steps by `element`, `key` and `value`.
import { analysisError } from "../../../errors/query-error.js";
import type { ColumnPosition } from "../../../plan/command-parts.js";
import { type DataType, type Field, structType } from "../../../types/data-type.js";
import { quoteName, quoteType } from "../../../types/type-names.js";
import { findField } from "../table/field-notes.js";

type Path = readonly string[];

/** An array's element, and a map's key and value, as if they were fields. */
function membersOf(type: DataType): readonly Field[] | undefined {
  if (type.kind === "array") return [{ name: "element", type: type.element, nullable: type.containsNull }];
  if (type.kind !== "map") return type.kind === "struct" ? type.fields : undefined;
  return [
    { name: "key", type: type.key, nullable: false },
    { name: "value", type: type.value, nullable: type.valueContainsNull },
  ];
}

export function fieldAt(fields: readonly Field[], [name, ...rest]: Path): Field | undefined {
  const found = findField(fields, name);
  return found && rest.length > 0 ? fieldAt(membersOf(found.type) ?? [], rest) : found;
}

export function requireField(fields: readonly Field[], path: Path): Field {
  const found = fieldAt(fields, path);
  if (found) return found;
  const parameters = { objectName: quoteName(path), proposal: fields.map(({ name }) => quoteName(name)).join(", ") };
  const detail = `There is no column ${parameters.objectName}. The table has ${parameters.proposal}.`;
  throw analysisError("UNRESOLVED_COLUMN.WITH_SUGGESTION", detail, parameters);
}

/** The schema with another list of fields where the last name of `path` stands, or would stand. */
export function editSiblings(
  schema: readonly Field[],
  path: Path,
  edit: (siblings: readonly Field[]) => readonly Field[],
): readonly Field[] {
  function inside(fields: readonly Field[], depth: number): readonly Field[] {
    if (depth === path.length - 1) return edit(fields);
    const parent = requireField(schema, path.slice(0, depth + 1));
    const members = membersOf(parent.type);
    if (!members) {
      const parameters = { fieldName: quoteName(path), path: quoteName(path.slice(0, depth + 1)) };
      throw analysisError("INVALID_FIELD_NAME", `${parameters.path} has no fields.`, parameters);
    }
    const type = withMembers(parent.type, inside(members, depth + 1), members.length);
    return fields.map((field) => (field.name === parent.name ? { ...field, type } : field));
  }
  return inside(schema, 0);
}

function withMembers(type: DataType, members: readonly Field[], count: number): DataType {
  if (type.kind === "struct") return { ...type, fields: members };
  if (members.length === count && type.kind === "array") return { ...type, element: members[0].type };
  if (members.length === count && type.kind === "map") return { ...type, key: members[0].type, value: members[1].type };
  const detail = `Only a struct can gain or lose fields, unlike ${quoteType(type)}.`;
  throw analysisError("DELTA_UNSUPPORTED_DROP_NESTED_COLUMN_FROM_NON_STRUCT_TYPE", detail, { struct: quoteType(type) });
}

export function placed(siblings: readonly Field[], field: Field, position: ColumnPosition | undefined): Field[] {
  if (position === undefined) return [...siblings, field];
  if (position === "first") return [field, ...siblings];
  const previous = findField(siblings, position.after);
  if (previous) return siblings.toSpliced(siblings.indexOf(previous) + 1, 0, field);
  const parameters = {
    fieldName: quoteName(position.after),
    fields: siblings.map(({ name }) => quoteName(name)).join(", "),
  };
  throw analysisError("FIELD_NOT_FOUND", `${parameters.fieldName} is not one of ${parameters.fields}.`, parameters);
}

export function requireFreeName(siblings: readonly Field[], path: Path, op: "add" | "rename"): void {
  if (!findField(siblings, path[path.length - 1])) return;
  const parameters = { op, fieldNames: quoteName(path), struct: quoteType(structType(siblings)) };
  throw analysisError("FIELD_ALREADY_EXISTS", `There is a column ${parameters.fieldNames} already.`, parameters);
}
