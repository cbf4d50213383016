import { parse } from "lossless-json";
import { converter } from "../../../functions/cast/converter.js";
import type { Column, Expression } from "../../../plan/expression.js";
import { type DataType, type Field, isFloating, isIntegral, isTimestamp, STRING } from "../../../types/data-type.js";
import { DEFAULT_SETTINGS } from "../../../types/settings.js";
import type { Value } from "../../../types/value.js";
import { predicateOf } from "../../table-formats/predicates.js";
import { mayMatch, type ValueRange } from "../../table-formats/skipping.js";
import type { AddFile } from "../log/actions.js";
import { noteOf, TYPE_CHANGES } from "../table/field-notes.js";
import type { TableState } from "../table/table-state.js";

/** Numbers are kept as their digits. */
interface Statistics {
  readonly numRecords?: string;
  readonly minValues?: unknown;
  readonly maxValues?: unknown;
  readonly nullCount?: unknown;
}

const parsed = new WeakMap<AddFile, Statistics>();

function statisticsOf(file: AddFile): Statistics {
  let statistics = parsed.get(file);
  try {
    statistics ??= Object(parse(file.stats ?? "{}", undefined, (digits) => digits));
  } catch {
    // Statistics are a hint, so ones that cannot be read skip nothing.
  }
  parsed.set(file, statistics ?? {});
  return statistics ?? {};
}

/** The rows in a file, counting any that its deletion vector deletes. */
export function recordCount(file: AddFile): number | undefined {
  const count = statisticsOf(file).numRecords;
  return typeof count === "string" ? Number(count) : undefined;
}

/** `columns` stand for the fields of the table's schema. */
export function withoutSkipped(
  files: readonly AddFile[],
  table: TableState,
  columns: readonly Column[],
  filters: readonly Expression[],
): readonly AddFile[] {
  if (filters.length === 0) return files;
  const predicate = predicateOf(filters, columns, (places) => leafAt(places, table));
  return files.filter((file) => mayMatch(predicate, (leaf) => [rangeOf(leaf, statisticsOf(file))]));
}

/** A column, or a field of one, whose statistics stand under `path`. */
interface Leaf {
  readonly path: readonly string[];
  readonly type: DataType;
  /** Reads a bound, or gives NULL. */
  read(text: Value): Value;
}

function leafAt(places: readonly number[], { schema, physicalSchema }: TableState): Leaf | undefined {
  const logical = fieldsAlong(schema, places).at(-1);
  if (!logical) return undefined;
  const { type } = logical;
  // The digits of a FLOAT mean another number once its column has become a DOUBLE.
  const isUsable = hasBounds(type) && !(isFloating(type) && noteOf(logical, TYPE_CHANGES) !== undefined);
  const read = isUsable ? converter(STRING, type, { ...DEFAULT_SETTINGS, timeZone: "UTC" }, "try") : () => null;
  return { path: fieldsAlong(physicalSchema, places).map(({ name }) => name), type, read };
}

function fieldsAlong(fields: readonly Field[], [place, ...below]: readonly number[]): Field[] {
  const field = fields[place];
  if (!field) return [];
  return [field, ...(field.type.kind === "struct" ? fieldsAlong(field.type.fields, below) : [])];
}

function hasBounds(type: DataType): boolean {
  if (type.kind === "string") return type.collation === undefined;
  return isIntegral(type) || isFloating(type) || isTimestamp(type) || type.kind === "decimal" || type.kind === "date";
}

function rangeOf({ path, type, read }: Leaf, { minValues, maxValues, nullCount, numRecords }: Statistics): ValueRange {
  const textIn = (tree: unknown) => {
    const found = path.reduce((branch, name) => Object(branch)[name], tree);
    return typeof found === "string" ? found : null;
  };
  const stated = read(textIn(maxValues));
  // Timestamps are cut to milliseconds, and some writers leave NaN out.
  const max = isTimestamp(type) && typeof stated === "bigint" ? stated + 999n : isFloating(type) ? null : stated;
  const nulls = textIn(nullCount);
  return { min: read(textIn(minValues)), max, hasNoNulls: nulls === "0", hasOnlyNulls: nulls === numRecords };
}
