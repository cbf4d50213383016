import { analysisError } from "../../errors/query-error.js";
import { childTypes, containsType, type DataType } from "../../types/data-type.js";
import type { Settings } from "../../types/settings.js";
import { quoteName } from "../../types/type-names.js";

/** Equal for two names when the session takes them for the same. */
export function nameKey(name: string, settings: Settings): string {
  return settings.caseSensitive ? name : name.toLowerCase();
}

export function indexOfName(names: readonly string[], name: string, settings: Settings): number {
  return names.findIndex((candidate) => nameKey(candidate, settings) === nameKey(name, settings));
}

export function checkDistinctNames(names: readonly string[], settings: Settings): void {
  const seen = new Set<string>();
  for (const key of names.map((name) => nameKey(name, settings))) {
    const columnName = quoteName(key);
    if (seen.has(key))
      throw analysisError("COLUMN_ALREADY_EXISTS", `Two columns are named ${columnName}.`, { columnName });
    seen.add(key);
  }
}

/** Whether DuckDB can tell the fields of every struct in a type by their names. */
export function hasEngineNames(type: DataType): boolean {
  return !containsType(
    type,
    (part) =>
      part.kind === "struct" &&
      new Set(["", ...part.fields.map(({ name }) => name.toLowerCase())]).size <= part.fields.length,
  );
}

/** Checks every struct in a type. */
export function checkDistinctFields(type: DataType, settings: Settings): void {
  if (type.kind === "struct")
    checkDistinctNames(
      type.fields.map(({ name }) => name),
      settings,
    );
  for (const child of childTypes(type)) checkDistinctFields(child, settings);
}
