// Table formats know a column by a number, which Parquet stores beside its name, so that it can be renamed.
import type { SchemaTree } from "hyparquet";
import type { SqlText } from "../../../plan/plan.js";
import { childTypes, type DataType, type Field, structType } from "../../../types/data-type.js";
import type { Footer } from "./footer.js";

function idOf({ metadata }: Field): number | undefined {
  const id = metadata?.includes("parquet.field.id") ? JSON.parse(metadata)["parquet.field.id"] : undefined;
  return Number.isInteger(id) ? id : undefined;
}

/** The same footer, with each column under the name of the wanted field that has its id. */
export function namedById(footer: Footer, fields: readonly Field[]): Footer {
  const names = new Map<number | undefined, string>();
  const note = (type: DataType) => {
    if (type.kind === "struct") for (const field of type.fields) names.set(idOf(field), field.name);
    childTypes(type).forEach(note);
  };
  note(structType(fields));
  names.delete(undefined);
  const renamed = (node: SchemaTree): SchemaTree => ({
    ...node,
    element: { ...node.element, name: names.get(node.element.field_id) ?? node.element.name },
    children: node.children.map(renamed),
  });
  return { ...footer, tree: renamed(footer.tree) };
}

/** The value of DuckDB's option FIELD_IDS, if any field has an id. */
export function fieldIdsSql(type: DataType, text: SqlText, ownId?: number): string | undefined {
  const steps = type.kind === "map" ? ["key", "value"] : ["element"];
  const members = childTypes(type).flatMap((child, i) => {
    const field = type.kind === "struct" ? type.fields[i] : undefined;
    const ids = child.kind === "null" ? undefined : fieldIdsSql(child, text, field && idOf(field));
    return ids ? [`${text.string(field?.name ?? steps[i])}: ${ids}`] : [];
  });
  if (members.length === 0) return ownId === undefined ? undefined : String(ownId);
  return `{${[...(ownId === undefined ? [] : [`__duckdb_field_id: ${ownId}`]), ...members].join(", ")}}`;
}
