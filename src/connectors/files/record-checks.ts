import { analysisError } from "../../errors/query-error.js";
import { type BadRecords, contentFields, type Parsed, recordSettler } from "../../functions/documents/records.js";
import { type Field, structType } from "../../types/data-type.js";
import { quoteName, quoteType } from "../../types/type-names.js";
import type { Row } from "../../types/value.js";

/** Whether a record is bad depends on the other columns that are read, so it cannot be asked with none. */
export function checkNotOnlyCorrupt(used: readonly Field[], { column }: BadRecords): void {
  if (used.length !== 1 || used[0].name !== column) return;
  const detail = `A query of files cannot use ${quoteName(column)} alone. Use another column too, or cache or save the rows first.`;
  throw analysisError("UNSUPPORTED_FEATURE.QUERY_ONLY_CORRUPT_RECORD_COLUMN", detail);
}

/** With the option `singleVariantColumn`, which names `column`, a whole record is one variant. */
export function checkSingleVariant(fields: readonly Field[], column: string | undefined, badRecords: BadRecords): void {
  const [only, ...others] = contentFields(fields, badRecords);
  if (column === undefined || (only?.name === column && only.type.kind === "variant" && others.length === 0)) return;
  const schema = quoteType(structType(fields));
  const detail = `With singleVariantColumn the schema must be that one variant, not ${schema}.`;
  throw analysisError("INVALID_SINGLE_VARIANT_COLUMN", detail, { schema });
}

/** The rows of a record, as the mode says. As in Spark, one that a filter rejects is not held to be malformed. */
export function filteringSettler(
  fields: readonly Field[],
  badRecords: BadRecords,
  rejects: (row: Row) => boolean,
): (parsed: Parsed, text: string | null) => readonly Row[] {
  const settle = recordSettler(fields, badRecords);
  const keep = recordSettler(fields, { ...badRecords, mode: "PERMISSIVE" });
  return (parsed, text) => {
    const rows = keep(parsed, text);
    const wanted = rows.some(rejects) ? rows.filter((row) => !rejects(row)) : rows;
    return parsed.fault && wanted.length > 0 && badRecords.mode !== "PERMISSIVE" ? settle(parsed, text) : wanted;
  };
}
