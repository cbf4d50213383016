import { containsType, isSpatial } from "../../../types/data-type.js";
import type { Settings } from "../../../types/settings.js";
import type { ReadRequest } from "../format.js";
import { findMember } from "./conversions.js";
import type { Footer } from "./footer.js";
import type { Stored, StoredStruct } from "./stored-type.js";

/**
 * DuckDB lacks Hadoop's LZ4 and instants in nanoseconds. It takes a variant that holds null for SQL's NULL, and a
 * damaged one stops it for good. It does not check shapes as Spark does.
 */
export function needsOwnReader(
  footer: Footer,
  stored: StoredStruct,
  { fields, used }: ReadRequest,
  settings: Settings,
): boolean {
  const members = used.map((i) => stored.fields[findMember(stored, fields[i].name, settings)]);
  const hasShapes = used.some((i) => containsType(fields[i].type, isSpatial));
  return footer.codecs.has("LZ4") || hasShapes || members.some((member) => member && isMisread(member.stored));
}

function isMisread(stored: Stored): boolean {
  if (stored.kind === "leaf") return stored.isZonedNanos === true;
  if (stored.kind === "array") return isMisread(stored.element);
  if (stored.kind === "map") return isMisread(stored.key) || isMisread(stored.value);
  return (
    stored.kind === "variant" || (stored.kind === "struct" && stored.fields.some((member) => isMisread(member.stored)))
  );
}
