// In JSON, Spark gives a field's strings the plain type, and lists their collations in the field's metadata by path:
// {"__COLLATIONS": {"tags.element": "icu.de_CI"}}. Readers that know no collations can then still read the schema.
import type { DataType } from "../data-type.js";
import { collationsIn, isCollated, withCollation } from "./collated-types.js";
import { collationNamed, specOf } from "./names.js";

export const COLLATIONS_KEY = "__COLLATIONS";

/** Stops at structs, whose fields have metadata of their own. */
function mapStrings(type: DataType, path: string, change: (type: DataType, path: string) => DataType): DataType {
  if (type.kind === "array") return { ...type, element: mapStrings(type.element, `${path}.element`, change) };
  if (type.kind !== "map") return type.kind === "string" ? change(type, path) : type;
  return {
    ...type,
    key: mapStrings(type.key, `${path}.key`, change),
    value: mapStrings(type.value, `${path}.value`, change),
  };
}

/** Moves a field's collations from its type to its metadata. */
export function storedField(name: string, type: DataType, metadata: string): { type: DataType; metadata: string } {
  const paths = new Map<string, string>();
  const plain = mapStrings(type, name, (string, path) => {
    const [collation] = collationsIn(string);
    if (isCollated(string)) paths.set(path, `${specOf(collation).locale ? "icu" : "spark"}.${collation}`);
    return withCollation(string, undefined);
  });
  if (paths.size === 0) return { type: plain, metadata };
  const others = metadata.trim().slice(1, -1).trim();
  const entry = `"${COLLATIONS_KEY}":${JSON.stringify(Object.fromEntries(paths))}`;
  return { type: plain, metadata: `{${others}${others && ","}${entry}}` };
}

/** The other way round. The rest of the metadata stays as it was written. */
export function restoredField(name: string, type: DataType, metadata: string): { type: DataType; metadata: string } {
  const paths = new Map(Object.entries(JSON.parse(metadata)[COLLATIONS_KEY] ?? {}));
  const collated = mapStrings(type, name, (string, path) => {
    const stored = paths.get(path);
    return stored === undefined ? string : withCollation(string, collationNamed(String(stored).replace(/^\w+\./, "")));
  });
  const entry = String.raw`"${COLLATIONS_KEY}"\s*:\s*\{(?:"(?:[^"\\]|\\.)*"|[^"}])*\}`;
  return { type: collated, metadata: metadata.replace(new RegExp(String.raw`,\s*${entry}|${entry}\s*,?`), "") };
}
