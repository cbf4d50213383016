import { analysisError } from "../../../errors/query-error.js";
import { type DataType, type Field, isNested, membersOf } from "../../../types/data-type.js";
import { quoteName, quoteType } from "../../../types/type-names.js";
import { requireField } from "../../table-formats/field-paths.js";

type Path = readonly string[];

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
    if (!isNested(parent.type)) {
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
