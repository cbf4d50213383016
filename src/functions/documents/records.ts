import { analysisError, type QueryError, sparkException } from "../../errors/query-error.js";
import type { Options } from "../../plan/relation-node.js";
import type { Field } from "../../types/data-type.js";
import type { Settings } from "../../types/settings.js";
import { quoteName, quoteType } from "../../types/type-names.js";
import type { Row } from "../../types/value.js";
import type { Malformed } from "./malformed.js";

/** What to do with a record that does not fit the schema. */
export interface BadRecords {
  readonly mode: "PERMISSIVE" | "DROPMALFORMED" | "FAILFAST";
  /** The column, if the schema has it, that gets such a record's text. */
  readonly column: string;
}

export function badRecordsOption(options: Options, settings: Settings): BadRecords {
  const mode = options.mode?.toUpperCase();
  return {
    // Spark takes a mode that it does not know for the default.
    mode: mode === "DROPMALFORMED" || mode === "FAILFAST" ? mode : "PERMISSIVE",
    column:
      options.columnnameofcorruptrecord ??
      settings.overrides["spark.sql.columnNameOfCorruptRecord"] ??
      "_corrupt_record",
  };
}

export function cannotDrop(functionName: string): QueryError {
  const funcName = quoteName(functionName);
  const detail = `${funcName} must give a value for each row, so it cannot drop malformed ones.`;
  return analysisError("PARSE_MODE_UNSUPPORTED", detail, { funcName, mode: "DROPMALFORMED" });
}

/** The rows of one record. With a fault, they hold what could still be read, and there may be none. */
export interface Parsed {
  readonly rows: readonly Row[];
  readonly fault?: Malformed;
}

export function checkCorruptColumn(fields: readonly Field[], { column }: BadRecords): void {
  const type = fields.find(({ name }) => name === column)?.type;
  if (!type || type.kind === "string") return;
  const [columnName, actualType] = [quoteName(column), quoteType(type)];
  const detail = `${columnName} holds the text of bad records, so it must be a string and not ${actualType}.`;
  throw analysisError("INVALID_CORRUPT_RECORD_TYPE", detail, { columnName, actualType });
}

/** The fields that come from a record's contents. */
export function contentFields(fields: readonly Field[], { column }: BadRecords): Field[] {
  return fields.filter(({ name }) => name !== column);
}

/** Turns what a parser of `contentFields` gave into rows of all the fields, as the mode says. */
export function recordSettler(
  fields: readonly Field[],
  badRecords: BadRecords,
): (parsed: Parsed, text: string | null) => readonly Row[] {
  const at = fields.findIndex(({ name }) => name === badRecords.column);
  const nulls = contentFields(fields, badRecords).map(() => null);
  const withText = (rows: readonly Row[], text: string | null) =>
    at < 0 ? rows : rows.map((row) => row.toSpliced(at, 0, text));
  return ({ rows, fault }, text) => {
    if (!fault) return withText(rows, null);
    if (badRecords.mode === "FAILFAST") throw fault.explain?.(text ?? "") ?? malformedRecord(text ?? "", fault.reason);
    return badRecords.mode === "DROPMALFORMED" ? [] : withText(rows.length > 0 ? rows : [nulls], text);
  };
}

export function malformedRecord(badRecord: string, reason: string): QueryError {
  const detail = `A record is malformed (${reason}): ${badRecord.slice(0, 200)}`;
  return sparkException("MALFORMED_RECORD_IN_PARSING.WITHOUT_SUGGESTION", detail, {
    badRecord,
    failFastMode: "FAILFAST",
  });
}
