import { analysisError } from "../../../errors/query-error.js";
import { numericRank } from "../../../types/cast-rules.js";
import { childTypes, type DataType, type Field, isIntegral, isNested, sameType } from "../../../types/data-type.js";
import { wholeDigits } from "../../../types/decimal.js";
import { typeToJson } from "../../../types/type-json.js";
import { quoteType } from "../../../types/type-names.js";
import { findField } from "../../table-formats/field-paths.js";
import { notesOf, TYPE_CHANGES, withNotes } from "./field-notes.js";

export interface Merging {
  /** Whether a column may take a wider type, as `delta.enableTypeWidening` allows. */
  readonly widens?: boolean;
  /** Whether a column keeps its type whatever comes, since the values will be cast. */
  readonly casts?: boolean;
}

const isSmallInteger = (type: DataType) => isIntegral(type) && type.kind !== "long";

/** Whether files of one type can be read as another. */
export function canWiden(from: DataType, to: DataType): boolean {
  if (isIntegral(from) && isIntegral(to)) return numericRank(from) < numericRank(to);
  if (to.kind === "double") return from.kind === "float" || isSmallInteger(from);
  if (to.kind !== "decimal") return from.kind === "date" && to.kind === "timestampNtz";
  if (isIntegral(from)) return wholeDigits(to) >= (from.kind === "long" ? 20 : 10);
  return (
    from.kind === "decimal" && !sameType(from, to) && to.scale >= from.scale && wholeDigits(to) >= wholeDigits(from)
  );
}

/** A table's fields, and after them, at each depth, the incoming ones that it lacks. Unchanged fields stay the same objects. */
export function mergeFields(
  current: readonly Field[],
  incoming: readonly Field[],
  how: Merging = {},
): readonly Field[] {
  const merged = current.map((field) => {
    const other = findField(incoming, field.name);
    if (!other) return field;
    const type = mergeTypes(field.type, other.type, how);
    if (type) return type === field.type ? field : withType(field, type, how.widens);
    const detail = `${field.name} is ${quoteType(field.type)} in the table, and ${quoteType(other.type)} in the data.`;
    throw analysisError("DELTA_FAILED_TO_MERGE_FIELDS", detail, { currentField: field.name, updateField: other.name });
  });
  const added = incoming.filter(({ name }) => !findField(current, name));
  return added.length === 0 && merged.every((field, i) => field === current[i]) ? current : [...merged, ...added];
}

function mergeTypes(current: DataType, incoming: DataType, how: Merging): DataType | undefined {
  if (current.kind === "struct" && incoming.kind === "struct") {
    const fields = mergeFields(current.fields, incoming.fields, how);
    return fields === current.fields ? current : { ...current, fields };
  }
  if (isNested(current) && current.kind === incoming.kind) {
    const [first, second] = childTypes(current).map((child, i) => mergeTypes(child, childTypes(incoming)[i], how));
    if (current.kind === "array")
      return first && (first === current.element ? current : { ...current, element: first });
    if (current.kind !== "map" || !first || !second) return undefined;
    return first === current.key && second === current.value ? current : { ...current, key: first, value: second };
  }
  if (incoming.kind === "null" || sameType(current, incoming)) return current;
  if (current.kind === "null" || (how.widens && canWiden(current, incoming))) return incoming;
  if (how.casts && !isNested(current) && !isNested(incoming)) return current;
  // Parquet stores these three alike.
  if (isSmallInteger(current) && isSmallInteger(incoming)) return canWiden(current, incoming) ? incoming : current;
  return undefined;
}

/** With `notes`, the field says what was widened, so that readers know that older files hold another type. */
export function withType(field: Field, type: DataType, notes = false): Field {
  const changes = notes ? typeChanges(field.type, type, []) : [];
  if (changes.length === 0) return { ...field, type };
  const earlier = notesOf(field)[TYPE_CHANGES];
  return withNotes({ ...field, type }, { [TYPE_CHANGES]: [...(Array.isArray(earlier) ? earlier : []), ...changes] });
}

function typeChanges(from: DataType, to: DataType, path: readonly string[]): object[] {
  const steps = from.kind === "array" ? ["element"] : from.kind === "map" ? ["key", "value"] : [];
  if (steps.length > 0)
    return steps.flatMap((step, i) => typeChanges(childTypes(from)[i], childTypes(to)[i], [...path, step]));
  if (!canWiden(from, to)) return [];
  const [fromType, toType] = [from, to].map((type) => JSON.parse(typeToJson(type)));
  return [{ toType, fromType, fieldPath: path.join(".") || undefined }];
}
