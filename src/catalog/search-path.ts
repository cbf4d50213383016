import { analysisError, parseError, unsupported } from "../errors/query-error.js";
import { parsePath } from "../parser/index.js";
import type { PathElement } from "../plan/command-parts.js";
import { isEnabled, type Settings } from "../types/settings.js";
import { quoteIfNeeded } from "../types/type-names.js";
import { CATALOG_NAME, type Name } from "./entries.js";

/** A place where unqualified names are looked for. CURRENT_SCHEMA follows USE. */
export type PathEntry = Name | "CURRENT_SCHEMA";

export const BUILT_IN: Name = ["system", "builtin"];
export const SESSION: Name = ["system", "session"];
export const STANDARD_PATH: readonly PathEntry[] = [BUILT_IN, SESSION, "CURRENT_SCHEMA"];

export function hasPaths(settings: Settings): boolean {
  return isEnabled(settings, "spark.sql.path.enabled");
}

export function defaultPath(settings: Settings): readonly PathEntry[] {
  const text = settings.overrides["spark.sql.defaultPath"]?.trim();
  return text ? expanded(parsePath(text), STANDARD_PATH, []) : STANDARD_PATH;
}

/** The entries that SET PATH stands for. */
export function chosenPath(elements: readonly PathElement[], current: readonly PathEntry[], settings: Settings) {
  const entries = expanded(elements, defaultPath(settings), current);
  const texts = entries.map((entry) =>
    entry === "CURRENT_SCHEMA" ? "current_schema" : entry.map(quoteIfNeeded).join("."),
  );
  const keys = texts.map((text) => (settings.caseSensitive ? text : text.toLowerCase()));
  const pathEntry = texts.find((_, i) => keys.indexOf(keys[i]) < i);
  if (pathEntry === undefined) return entries;
  throw analysisError("DUPLICATE_SQL_PATH_ENTRY", `The path has ${pathEntry} twice.`, { pathEntry });
}

function expanded(elements: readonly PathElement[], standard: readonly PathEntry[], current: readonly PathEntry[]) {
  return elements.flatMap((element): readonly PathEntry[] => {
    if (element === "DEFAULT_PATH") return standard;
    if (element === "PATH") return current;
    if (element === "SYSTEM_PATH") return [BUILT_IN];
    if (element === "CURRENT_SCHEMA" || element.length > 1) return [element];
    const detail = `A database on the path needs its catalog, as in ${CATALOG_NAME}.${element[0]}.`;
    throw parseError("INVALID_SQL_PATH_SCHEMA_REFERENCE", detail, { qualifiedName: element[0] });
  });
}

export function placesOf(entries: readonly PathEntry[], current: Name): Name[] {
  return entries.map((entry) => (entry === "CURRENT_SCHEMA" ? current : entry));
}

/** Operators are calls of built-in functions here, so no path can hide those. */
export function requireBuiltIns(entries: readonly PathEntry[]): void {
  if (entries.some((entry) => entry !== "CURRENT_SCHEMA" && isPlace(entry, BUILT_IN))) return;
  throw unsupported("a path without system.builtin");
}

export function isPlace(name: Name, place: Name): boolean {
  return name.length === place.length && name.every((part, i) => part.toLowerCase() === place[i]);
}
