import { isUnexplained } from "../../errors/execution-errors.js";
import type { SqlText } from "../../plan/plan.js";
import { containsType, LONG } from "../../types/data-type.js";
import type { Settings } from "../../types/settings.js";
import type { FileContext } from "../context.js";
import { totalSize } from "../engine-paths.js";
import type { ReadRequest } from "../format.js";
import { findMember } from "./conversions.js";
import { type Footer, readFooter } from "./footer.js";
import { type Group, groupSource } from "./scan-sql.js";
import type { Stored, StoredStruct } from "./stored-type.js";

/** Only the evaluator holds strings that are not UTF-8, so there is no use in looking for them in more data than this. */
const MOST_SEARCHED_BYTES = 64 << 10;

/** The columns that a search found valid. A file that changes gets a new footer, and so a new search. */
const soundColumns = new WeakMap<Footer, readonly number[]>();

/** DuckDB lacks Hadoop's LZ4. It takes a variant that holds null for SQL's NULL, and a damaged one stops it for good. */
export function needsOwnReader(
  footer: Footer,
  stored: StoredStruct,
  request: ReadRequest,
  settings: Settings,
): boolean {
  return (
    footer.codecs.has("LZ4") ||
    usedPlaces(stored, request, settings).some(({ at }) => hasVariant(stored.fields[at].stored))
  );
}

export async function hasInvalidStrings(
  { stored, files }: Group,
  request: ReadRequest,
  context: FileContext,
): Promise<boolean> {
  const texts = usedPlaces(stored, request, context.settings).filter(({ type }) =>
    containsType(type, ({ kind }) => kind === "string"),
  );
  if (texts.length === 0 || totalSize(request.files) > MOST_SEARCHED_BYTES) return false;
  const footers = await Promise.all(files.map(({ path }) => readFooter(path)));
  if (footers.every((footer) => texts.every(({ at }) => soundColumns.get(footer)?.includes(at)))) return false;
  const places = texts.map(({ at }) => at);
  const search = (text: SqlText) =>
    `SELECT max(hash(${places.map((at) => `s${at}`)})) & 1 FROM ${groupSource(stored, files, text)}`;
  try {
    await context.executor.queryEngine(search, [LONG], { signal: request.signal });
  } catch (error) {
    // Any other fault is for the query itself to meet.
    return isInvalidStringError(error);
  }
  for (const footer of footers) soundColumns.set(footer, [...new Set(places.concat(soundColumns.get(footer) ?? []))]);
  return false;
}

export function isInvalidStringError(error: unknown): boolean {
  return isUnexplained(error) && error.detail.includes("Invalid string encoding");
}

/** Where the file holds those of the used columns that it has. */
function usedPlaces(stored: StoredStruct, { fields, used }: ReadRequest, settings: Settings) {
  return used
    .map((i) => ({ type: fields[i].type, at: findMember(stored, fields[i].name, settings) }))
    .filter(({ at }) => at >= 0);
}

function hasVariant(stored: Stored): boolean {
  if (stored.kind === "array") return hasVariant(stored.element);
  if (stored.kind === "map") return hasVariant(stored.key) || hasVariant(stored.value);
  return (
    stored.kind === "variant" || (stored.kind === "struct" && stored.fields.some((member) => hasVariant(member.stored)))
  );
}
