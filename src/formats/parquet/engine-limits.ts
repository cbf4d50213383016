import { isUnexplained } from "../../errors/execution-errors.js";
import type { SqlText } from "../../plan/plan.js";
import { containsType, LONG } from "../../types/data-type.js";
import type { FileContext } from "../context.js";
import { totalSize } from "../engine-paths.js";
import type { ReadRequest } from "../format.js";
import { findMember } from "./conversions.js";
import { type Group, groupSource } from "./scan-sql.js";
import type { Stored } from "./stored-type.js";

/** Only the evaluator holds strings that are not UTF-8, so there is no use in looking for them in more data than this. */
const MOST_SEARCHED_BYTES = 64 << 10;

/** Whether DuckDB reads the used columns of these files as Spark does. */
export async function suitsEngine(group: Group, request: ReadRequest, context: FileContext): Promise<boolean> {
  const { stored, files } = group;
  if (group.hasHadoopLz4) return false;
  const used = request.used
    .map((i) => ({ ...request.fields[i], at: findMember(stored, request.fields[i].name, context.settings) }))
    .filter(({ at }) => at >= 0);
  // DuckDB takes a variant that holds null for SQL's NULL, so a column must have only one of the two.
  for (const { at } of used) {
    const column = stored.fields[at].stored;
    if (!hasAbsentVariants(column)) continue;
    if (column.kind !== "variant") return false;
    const query = (text: SqlText) => `SELECT count(*) FILTER (s${at} IS NULL) FROM ${groupSource(stored, files, text)}`;
    const [[nulls]] = await context.executor.queryEngine(query, [LONG], { signal: request.signal });
    if (Number(nulls) !== (column.absent ?? 0) * files.length) return false;
  }
  const texts = used.filter(({ type }) => containsType(type, ({ kind }) => kind === "string")).map(({ at }) => at);
  if (texts.length === 0 || totalSize(request.files) > MOST_SEARCHED_BYTES) return true;
  const search = (text: SqlText) =>
    `SELECT max(hash(${texts.map((at) => `s${at}`)})) & 1 FROM ${groupSource(stored, files, text)}`;
  // Any other fault is for the query itself to meet.
  return context.executor.queryEngine(search, [LONG], { signal: request.signal }).then(
    () => true,
    (error) => !isInvalidStringError(error),
  );
}

function hasAbsentVariants(stored: Stored): boolean {
  if (stored.kind === "variant") return stored.absent !== 0;
  if (stored.kind === "array") return hasAbsentVariants(stored.element);
  if (stored.kind === "map") return hasAbsentVariants(stored.value);
  return stored.kind === "struct" && stored.fields.some((member) => hasAbsentVariants(member.stored));
}

export function isInvalidStringError(error: unknown): boolean {
  return isUnexplained(error) && error.detail.includes("Invalid string encoding");
}
