// Table formats know a column by a number, which Parquet stores beside its name, so that it can be renamed.
import type { SqlText } from "../../../plan/plan.js";
import { childTypes, type DataType, type Field, structType } from "../../../types/data-type.js";
import type { Stored, StoredStruct } from "./stored-type.js";

export const FIELD_ID = "parquet.field.id";
/** The ids of a field's elements, keys and values, by paths such as `tags.element`. */
export const NESTED_IDS = "parquet.field.nested.ids";

function idOf({ name, metadata }: Field, path = name): number | undefined {
  const notes = metadata?.includes("parquet.field.") ? JSON.parse(metadata) : {};
  const id = path === name ? notes[FIELD_ID] : notes[NESTED_IDS]?.[path];
  return Number.isInteger(id) ? id : undefined;
}

/** The same columns, each under the name of the wanted field that has its id. One with another id matches no name. */
export function namedById(stored: StoredStruct, fields: readonly Field[]): StoredStruct {
  const names = new Map<number | undefined, string>();
  const note = (type: DataType) => {
    if (type.kind === "struct") for (const field of type.fields) names.set(idOf(field), field.name);
    childTypes(type).forEach(note);
  };
  note(structType(fields));
  const struct = (parent: StoredStruct): StoredStruct => ({
    ...parent,
    fields: parent.fields.map(({ name, id, stored: child }) => ({
      name: id === undefined ? name : (names.get(id) ?? `\0${id}`),
      id,
      stored: renamed(child),
    })),
  });
  const renamed = (node: Stored): Stored => {
    if (node.kind === "array") return { ...node, element: renamed(node.element) };
    if (node.kind === "map") return { ...node, key: renamed(node.key), value: renamed(node.value) };
    return node.kind === "struct" ? struct(node) : node;
  };
  return struct(stored);
}

/** The value of DuckDB's option FIELD_IDS, if any field has an id. `path` leads to the type from `owner`. */
export function fieldIdsSql(type: DataType, text: SqlText, owner?: Field, path = owner?.name): string | undefined {
  const steps = type.kind === "map" ? ["key", "value"] : ["element"];
  const members = childTypes(type).flatMap((child, i) => {
    const field = type.kind === "struct" ? type.fields[i] : undefined;
    const ids = child.kind !== "null" && fieldIdsSql(child, text, field ?? owner, field?.name ?? `${path}.${steps[i]}`);
    return ids ? [`${text.string(field?.name ?? steps[i])}: ${ids}`] : [];
  });
  const ownId = owner && idOf(owner, path);
  if (members.length === 0) return ownId === undefined ? undefined : String(ownId);
  return `{${[...(ownId === undefined ? [] : [`__duckdb_field_id: ${ownId}`]), ...members].join(", ")}}`;
}
