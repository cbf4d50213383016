// What the writers of CSV and JSON share when they work on whole columns.
import { QueryError } from "../../errors/query-error.js";
import type { PackedVector } from "../../types/batch.js";
import { readerOf } from "../../types/copied-vectors.js";
import type { DataType } from "../../types/data-type.js";
import type { Value } from "../../types/value.js";
import { type ColumnPrinter, isoPrinter, numberPrinter, printNothing } from "../packed/flat-texts.js";
import { inWorkspace } from "../packed/workspace.js";
import type { TextValues } from "./text-values.js";

/** Gives a string for each row, which holds until the workspace is used again; or undefined, to go row by row. */
export type PackedWriter = (column: PackedVector, length: number) => PackedVector | undefined;

export function flatPrinter(type: DataType, texts: TextValues, quote = ""): ColumnPrinter {
  if (type.kind === "string") return (workspace, column, length) => workspace.putStrings(column, length);
  if (type.kind !== "date" && type.kind !== "timestamp" && type.kind !== "timestampNtz") return numberPrinter(type);
  return texts.writesIso(type.kind) ? isoPrinter(type, texts.zone, quote) : printNothing;
}

/** Has `write` supply the texts that `print` declines. */
export function completing(print: ColumnPrinter, type: DataType, write: (value: Value) => string): ColumnPrinter {
  return (workspace, column, length) => {
    let read: ((row: number) => Value) | undefined;
    return workspace.completed(print(workspace, column, length), length, (row) => {
      read ??= readerOf(column, type, length);
      return write(read(row));
    });
  };
}

export function packedWriter(print: ColumnPrinter): PackedWriter {
  return (column, length) => {
    try {
      return inWorkspace((workspace) => workspace.strings(print(workspace, column, length), length));
    } catch (error) {
      // The value may be one that no row holds, such as an element of a list that a filter has dropped.
      if (error instanceof QueryError) return undefined;
      throw error;
    }
  };
}

/** For a struct: each of its fields has a `label` before it, and `ifNull` for its NULL or else is left out. */
export function fieldsPrinter(
  fields: readonly { print: ColumnPrinter; label: string; ifNull: string | null }[],
  [opening, separator, closing]: readonly string[],
): ColumnPrinter {
  const labels = fields.map(({ label }) => separator + label);
  const nulls = fields.map(({ ifNull }) => ifNull);
  return (workspace, { validity, copied }, length) => {
    const columns = Int32Array.from(copied?.parts ?? [], (part, i) => fields[i].print(workspace, part, length));
    return workspace.routines.joinFields(
      workspace.put(columns),
      columns.length,
      workspace.put(validity),
      length,
      workspace.putTexts([opening, separator, closing]),
      workspace.putTexts(labels),
      workspace.putTexts(nulls),
    );
  };
}
