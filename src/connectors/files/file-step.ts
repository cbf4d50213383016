import { basename } from "node:path";
import { createBinder } from "../../evaluator/binder.js";
import { literal } from "../../functions/literal.js";
import { type Column, type Expression, newColumn } from "../../plan/expression.js";
import type { Definition, Need, Plan, Relation, RowSource } from "../../plan/plan.js";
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
import { indexOfName } from "./column-names.js";
import { comparisonsIn } from "./comparisons.js";
import type { FileContext } from "./context.js";
import type { FileReader, Format } from "./format.js";
import type { DataFile } from "./listing.js";

/** Partition columns come last, but for those that the files hold too. */
export interface FileRelation extends Relation {
  /** `_metadata`, which the plan defines but `*` leaves out. */
  readonly metadata: Column;
  readonly partitionColumns: readonly string[];
}

export interface ValuedFile extends DataFile {
  /** A value for each partition field. */
  readonly values: Row;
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

/** The columns of a file step, by where their values come from. */
interface StepColumns {
  readonly data: readonly Column[];
  readonly partition: readonly Column[];
  readonly origin: readonly Column[];
  readonly metadata: Column;
}

/** A relation over files. No file is opened until a query runs and says which columns and partitions it needs. */
export function fileRelation(set: FileSet, context: FileContext): FileRelation {
  const columnFor = ({ name, type, metadata }: Field) => newColumn(name, type, true, metadata);
  const [data, partition] = [set.dataFields.map(columnFor), set.partitionFields.map(columnFor)];
  const partitionColumns = set.partitionFields.map(({ name }) => name);
  // A folder's value wins over a column of the same name in the files.
  const placed = data.map(
    (column) => partition[indexOfName(partitionColumns, column.display, context.settings)] ?? column,
  );
  const visible = [...new Set([...placed, ...partition])];
  const origin = ORIGIN.map(([name, type]) => newColumn(name, type, false));
  const metadata = metadataColumn(set.format, visible);
  const columns = [...visible, metadata, ...origin];

  const narrow: RowSource["narrow"] = async (need, signal) => {
    const running = { ...context, run: { ...context.run, signal } };
    const files = await matchingFiles(set.files, partition, need.conditions, running);
    if (files.length === 0) return { kind: "rows", columns, rows: [] };
    const parts = { data, partition, origin, metadata };
    return readPlan({ ...set, files }, parts, columns, need, running);
  };
  const source: RowSource = {
    description: `${set.format.name} files`,
    files: set.files.map(({ path }) => path),
    bytes: set.files.reduce((total, { size }) => total + size, 0),
    origin,
    narrow,
    async *produce(_inputs, signal) {
      const run = { ...context.run, signal };
      const plan = await narrow(
        { columns: new Set(columns.map(({ id }) => id)), conditions: [], isLimited: false },
        signal,
      );
      yield* context.executor.run({ plan, columns }, run);
    },
  };
  return { plan: { kind: "external", columns, inputs: [], source }, columns: visible, metadata, partitionColumns };
}

function metadataColumn(format: Format, visible: readonly Column[]): Column {
  const fields = METADATA.map(([name, type]) => field(name, type, false));
  if (format.numbersRows) fields.push(field("row_index", LONG, false));
  let name = "_metadata";
  while (visible.some(({ display }) => display.toLowerCase() === name)) name = `_${name}`;
  return newColumn(name, structType(fields), false, '{"__file_source_metadata_col":true,"__metadata_col":"_metadata"}');
}

/** The files whose partition can meet the conditions, largest first as Spark reads them. */
async function matchingFiles(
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
  { data, partition, origin, metadata }: StepColumns,
  all: readonly Column[],
  { columns: needed, conditions, isLimited }: Need,
  { settings, run }: FileContext,
): Promise<Plan> {
  const binder = createBinder(settings);
  const used = data.flatMap(({ id }, i) => (needed.has(id) ? [i] : []));
  const columns = used.map((i) => data[i]);
  const fileIndex = newColumn("file_index", INTEGER, false);
  const rowIndex = format.numbersRows && needed.has(metadata.id) ? newColumn("row_index", LONG, false) : undefined;
  const input = await reader.read({
    files,
    fields: dataFields,
    used,
    columns,
    comparisons: comparisonsIn(conditions, columns),
    isLimited,
    fileIndex,
    rowIndex,
    signal: run.signal,
  });

  const perFile = ([, type, of]: FileFact): Expression => {
    const values = files.map(of);
    if (values.every((value) => value === values[0])) return literal(values[0], type);
    return binder.call(
      "get",
      { kind: "literal", type: arrayType(type), value: values, nullable: false, display: "files" },
      fileIndex,
    );
  };
  const valueFor = (column: Column): Expression => {
    if (!needed.has(column.id)) return literal(null, column.type);
    if (origin.includes(column)) return perFile(ORIGIN[origin.indexOf(column)]);
    if (column !== metadata)
      return perFile([column.display, column.type, ({ values }) => values[partition.indexOf(column)]]);
    const members = METADATA.flatMap((fact) => [literal(fact[0], STRING), perFile(fact)]);
    return binder.call("named_struct", ...members, ...(rowIndex ? [literal("row_index", STRING), rowIndex] : []));
  };
  const read = new Set(columns);
  const definitions = all
    .filter((column) => !read.has(column))
    .map((column): Definition => ({ column, expression: valueFor(column) }));
  return { kind: "compute", input, definitions };
}
