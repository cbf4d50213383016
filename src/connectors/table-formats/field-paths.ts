// Finds a field at a path such as `address.town`. Into arrays and maps it steps by `element`, `key` and `value`.
import { analysisError } from "../../errors/query-error.js";
import type { ColumnPosition } from "../../plan/command-parts.js";
import { type Field, membersOf, structType } from "../../types/data-type.js";
import { quoteName, quoteType } from "../../types/type-names.js";

type Path = readonly string[];
type Named = { readonly name: string };

/** Letter case is ignored, whatever the session does. */
export function findField<F extends Named>(fields: readonly F[], name: string): F | undefined {
  const wanted = name.toLowerCase();
  return fields.find((field) => field.name.toLowerCase() === wanted);
}

export function fieldAt(fields: readonly Field[], [name, ...rest]: Path): Field | undefined {
  const found = findField(fields, name);
  return found && rest.length > 0 ? fieldAt(membersOf(found.type), rest) : found;
}

export function requireField(fields: readonly Field[], path: Path): Field {
  const found = fieldAt(fields, path);
  if (found) return found;
  const parameters = { objectName: quoteName(path), proposal: fields.map(({ name }) => quoteName(name)).join(", ") };
  const detail = `There is no column ${parameters.objectName}. The table has ${parameters.proposal}.`;
  throw analysisError("UNRESOLVED_COLUMN.WITH_SUGGESTION", detail, parameters);
}

export function placed<F extends Named>(siblings: readonly F[], field: F, position: ColumnPosition | undefined): F[] {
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
