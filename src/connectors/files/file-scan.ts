import { basename } from "node:path";
import { createBinder } from "../../evaluator/binder.js";
import type { Binder } from "../../functions/definition.js";
import { literal } from "../../functions/literal.js";
import { type Column, type Expression, newColumn } from "../../plan/expression.js";
import type { Definition, Plan } from "../../plan/plan.js";
import { usedColumns } from "../../plan/references.js";
import { uriOf, uriPath } from "../../storage/paths.js";
import {
  arrayType,
  type DataType,
  type Field,
  field,
  INTEGER,
  LONG,
  STRING,
  structType,
  TIMESTAMP,
} from "../../types/data-type.js";
import type { Row, Value } from "../../types/value.js";
import type { Scan, ScanRequest } from "../connector.js";
import { nameKey } from "./column-names.js";
import { comparisonsIn } from "./comparisons.js";
import type { FileContext } from "./context.js";
import { totalSize } from "./engine-paths.js";
import type { FileReader, Format } from "./format.js";
import type { DataFile } from "./listing.js";

export interface ValuedFile extends DataFile {
  /** A value for each partition field. */
  readonly values: Row;
  /** What `RowPositions` calls it. */
  readonly number?: number;
}

/** Columns that say where a row is stored: its file's `number`, an INT, and its place there, a BIGINT. */
export interface RowPositions {
  readonly file: Column;
  readonly row: Column;
}

interface FileScan extends Scan {
  plan(request: ScanRequest, positions?: RowPositions): Promise<Plan>;
}

export interface FileSet {
  readonly format: Format;
  readonly reader: FileReader;
  readonly files: readonly ValuedFile[];
  readonly dataFields: readonly Field[];
  readonly partitionFields: readonly Field[];
}

type FileFact = readonly [name: string, type: DataType, of: (file: ValuedFile) => Value];

const METADATA: readonly FileFact[] = [
  ["file_path", STRING, ({ path }) => uriOf(path)],
  ["file_name", STRING, ({ path }) => uriPath(basename(path))],
  ["file_size", LONG, ({ size }) => BigInt(size)],
  ["file_block_start", LONG, () => 0n],
  ["file_block_length", LONG, ({ size }) => BigInt(size)],
  ["file_modification_time", TIMESTAMP, ({ modified }) => modified],
];

const ORIGIN: readonly FileFact[] = [
  ["input_file_name", STRING, ({ path }) => uriOf(path, "file://")],
  ["input_file_block_start", LONG, () => 0n],
  ["input_file_block_length", LONG, ({ size }) => BigInt(size)],
];

/** `schema` has the set's data and partition fields, in any order. */
export function fileScan(set: FileSet, schema: readonly Field[], context: FileContext): FileScan {
  const names = schema.map(({ name }) => name);
  const places = new Map(names.map((name, i) => [nameKey(name, context.settings), i]));
  const placeOf = ({ name }: Field) => places.get(nameKey(name, context.settings)) ?? -1;
  const partitionPlaces = set.partitionFields.map(placeOf);
  // A folder's value wins over a column of the same name in the files.
  const dataPlaces = set.dataFields.map(placeOf).map((place) => (partitionPlaces.includes(place) ? -1 : place));
  return {
    files: set.files.map(({ path }) => path),
    bytes: totalSize(set.files),
    metadata: [metadataField(set.format, names)],
    origin: ORIGIN.map(([name, type]) => field(name, type, false)),
    async plan(request, positions) {
      const { columns, filters, signal } = request;
      const used = new Set(request.used.map((place) => columns[place]));
      const running = { ...context, run: { ...context.run, signal } };
      const partition = partitionPlaces.map((place) => columns[place]);
      const files = await matchingFiles(set.files, partition, filters, running);
      if (positions) used.add(positions.file).add(positions.row);
      if (files.length === 0) return { kind: "rows", columns: [...used], rows: [] };
      const [metadata, ...origin] = columns.slice(schema.length);
      const data = dataPlaces.map((place) => columns[place]);
      return readPlan({ ...set, files }, { data, partition, origin, metadata, positions, used }, request, context);
    },
  };
}

/** The columns of a scan, by where their values come from. */
interface ScanColumns {
  /** One for each data field that is not hidden by a partition column. */
  readonly data: readonly (Column | undefined)[];
  readonly partition: readonly Column[];
  readonly origin: readonly Column[];
  readonly metadata: Column;
  readonly positions?: RowPositions;
  readonly used: ReadonlySet<Column>;
}

function metadataField(format: Format, taken: readonly string[]): Field {
  const fields = METADATA.map(([name, type]) => field(name, type, false));
  if (format.numbersRows) fields.push(field("row_index", LONG, false));
  let name = "_metadata";
  while (taken.some((other) => other.toLowerCase() === name)) name = `_${name}`;
  const metadata = '{"__file_source_metadata_col":true,"__metadata_col":"_metadata"}';
  return { name, type: structType(fields), nullable: false, metadata };
}

/** The files whose partition can meet the conditions, largest first as Spark reads them. */
export async function matchingFiles(
  files: readonly ValuedFile[],
  partition: readonly Column[],
  conditions: readonly Expression[],
  { executor, run }: FileContext,
): Promise<ValuedFile[]> {
  const ids = new Set(partition.map(({ id }) => id));
  const decidable = conditions.filter((condition) => [...usedColumns(condition).keys()].every((id) => ids.has(id)));
  let kept = files;
  if (ids.size > 0 && decidable.length > 0) {
    const index = newColumn("file", INTEGER, false);
    const all: Plan = {
      kind: "rows",
      columns: [index, ...partition],
      rows: files.map(({ values }, i) => [i, ...values]),
    };
    const plan = decidable.reduce<Plan>((input, condition) => ({ kind: "filter", input, condition }), all);
    kept = (await executor.collect({ plan, columns: [index] }, { ...run, engine: "auto" })).map(
      ([i]) => files[Number(i)],
    );
  }
  return kept.toSorted((a, b) => b.size - a.size);
}

async function readPlan(
  { format, reader, files, dataFields }: FileSet,
  { data, partition, origin, metadata, positions, used: needed }: ScanColumns,
  { filters, isLimited, signal }: ScanRequest,
  { settings }: FileContext,
): Promise<Plan> {
  const binder = createBinder(settings);
  const used = data.flatMap((column, i) => (column && needed.has(column) ? [i] : []));
  const columns = used.flatMap((i) => data[i] ?? []);
  const fileIndex = newColumn("file_index", INTEGER, false);
  const rowIndex =
    positions?.row ?? (format.numbersRows && needed.has(metadata) ? newColumn("row_index", LONG, false) : undefined);
  const input = await reader.read({
    files,
    fields: dataFields,
    used,
    columns,
    comparisons: comparisonsIn(filters, columns),
    isLimited,
    fileIndex,
    rowIndex,
    signal,
  });

  const perFile = ([, type, of]: FileFact) => valueByFile(files.map(of), type, fileIndex, binder);
  const valueFor = (column: Column): Expression => {
    if (column === positions?.file) return perFile(["file", INTEGER, ({ number }) => number ?? null]);
    if (origin.includes(column)) return perFile(ORIGIN[origin.indexOf(column)]);
    if (column !== metadata)
      return perFile([column.display, column.type, ({ values }) => values[partition.indexOf(column)]]);
    const members = METADATA.flatMap((fact) => [literal(fact[0], STRING), perFile(fact)]);
    return binder.call(
      "named_struct",
      ...members,
      ...(format.numbersRows && rowIndex ? [literal("row_index", STRING), rowIndex] : []),
    );
  };
  const read = new Set([...columns, rowIndex]);
  const definitions = [...needed]
    .filter((column) => !read.has(column))
    .map((column): Definition => ({ column, expression: valueFor(column) }));
  return definitions.length > 0 ? { kind: "compute", input, definitions } : input;
}

/** For each row, the one of `values` that stands at its file's place. */
export function valueByFile(values: Row, type: DataType, fileIndex: Column, binder: Binder): Expression {
  if (values.every((value) => value === values[0])) return literal(values[0], type);
  const list = { kind: "literal", type: arrayType(type), value: values, nullable: false, display: "files" } as const;
  return binder.call("get", list, fileIndex);
}
