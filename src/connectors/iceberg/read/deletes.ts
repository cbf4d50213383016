// Each kind of delete file is an anti join: on a row's file and position, or on the values of some of its columns.
import { crc32 } from "node:zlib";
import { computed, defined } from "../../../analyzer/plan-builder.js";
import { unsupported } from "../../../errors/query-error.js";
import { createBinder } from "../../../evaluator/binder.js";
import { type Column, type Expression, newColumn } from "../../../plan/expression.js";
import type { Plan, Relation } from "../../../plan/plan.js";
import { INTEGER, LONG, STRING } from "../../../types/data-type.js";
import { decodeBitmaps } from "../../table-formats/roaring.js";
import { joinedOnPositions } from "../../table-formats/row-positions.js";
import { damagedTable } from "../errors.js";
import type { IcebergTable } from "../iceberg-table.js";
import { asNumber } from "../manifests/avro-records.js";
import { FILE } from "../manifests/avro-schemas.js";
import { type ContentFile, DELETED_PATH, DELETED_POSITION, equalityIds } from "../manifests/content-file.js";
import type { Entry } from "../manifests/reading.js";
import { type PlacedField, sparkType } from "../metadata/schemas.js";
import type { NestedField } from "../metadata/table-metadata.js";
import { TABLE_SETTINGS } from "../metadata/values.js";
import { partitionKey } from "../partitioning/partition-type.js";
import { fieldValue } from "./field-values.js";
import { type FileRows, fileRows } from "./file-rows.js";
import type { FileTask } from "./planning.js";

const { call } = createBinder(TABLE_SETTINGS);

/** The rows of the tasks' data files. They have each row's position, and the columns that `deleteKeys` asks for. */
export interface DataRows extends FileRows {
  readonly position: Column;
  readonly fields: readonly NestedField[];
  readonly columns: readonly Column[];
}

function distinctDeletes(tasks: readonly FileTask[], content: ContentFile["content"]): Entry[] {
  return [...new Set(tasks.flatMap(({ deletes }) => deletes))].filter(({ file }) => file.content === content);
}

function keysOf(file: ContentFile, table: IcebergTable): PlacedField[] {
  return equalityIds(file).map((id) => {
    const field = table.fieldById(id);
    if (field?.isSingle) return field;
    throw damagedTable(file.path, `It deletes by the field ${id}, which the table does not have.`);
  });
}

const outermost = (field: PlacedField): NestedField => field.parents[0] ?? field;

/** The columns that equality deletes compare, or that hold the fields that they compare. */
export function deleteKeys(tasks: readonly FileTask[], table: IcebergTable): NestedField[] {
  return distinctDeletes(tasks, "equalityDeletes").flatMap(({ file }) => keysOf(file, table).map(outermost));
}

export async function withoutDeleted(
  rows: DataRows,
  tasks: readonly FileTask[],
  table: IcebergTable,
  signal: AbortSignal,
): Promise<Plan> {
  let { plan } = rows;
  const byPosition = distinctDeletes(tasks, "positionDeletes");
  const listing = byPosition.filter(({ file }) => file.format !== "PUFFIN");
  if (listing.length < byPosition.length)
    plan = joinedOnPositions(plan, { file: rows.file, row: rows.position }, "anti", TABLE_SETTINGS, async function* () {
      for (const [place, { deletes }] of tasks.entries())
        if (deletes[0]?.file.format === "PUFFIN") yield [place, await vectorRows(deletes[0].file, table)];
    });
  if (listing.length > 0) {
    const { plan: right, columns } = await deletedPositions(listing, tasks, table, signal);
    plan = antiJoin(plan, right, [call("=", rows.file, columns[0]), call("=", rows.position, columns[1])]);
  }
  const groups = new Map<string, Entry[]>();
  for (const entry of distinctDeletes(tasks, "equalityDeletes")) {
    const key = `${entry.file.spec.isPartitioned} ${equalityIds(entry.file)}`;
    groups.set(key, [...(groups.get(key) ?? []), entry]);
  }
  for (const group of groups.values()) plan = await withoutEqual({ ...rows, plan }, tasks, group, table, signal);
  return plan;
}

function antiJoin(left: Plan, right: Plan, tests: readonly Expression[]): Plan {
  const condition = tests.reduce((a, b) => call("and", a, b));
  return { kind: "join", type: "anti", left, right, condition, lateral: false, buildSide: "right" };
}

/** The rows that some files of position deletes name: each one's file, as its place in `tasks`, and its position. */
export async function deletedPositions(
  deletes: readonly Entry[],
  tasks: readonly FileTask[],
  table: IcebergTable,
  signal: AbortSignal,
): Promise<Relation> {
  const columns = [newColumn("file_path", STRING, true), newColumn("pos", LONG, true)];
  const listed = await fileRows(
    deletes.map(({ file }) => file),
    { fields: [DELETED_PATH, DELETED_POSITION], columns, signal },
    table,
  );
  const [place, path, sequence] = [INTEGER, STRING, LONG].map((type) => newColumn("data_file", type, false));
  const files: Plan = {
    kind: "rows",
    columns: [place, path, sequence],
    rows: tasks.flatMap((task, i) => (task.deletes.length > 0 ? [[i, task.file.path, BigInt(task.sequence)]] : [])),
  };
  const age = defined("sequence", listed.byFile(sequencesOf(deletes), LONG));
  const condition = call("and", call("=", columns[0], path), call(">=", age.column, sequence));
  const plan: Plan = {
    kind: "join",
    type: "inner",
    left: computed(listed.plan, [age]),
    right: files,
    condition,
    lateral: false,
  };
  return { plan, columns: [place, columns[1]] };
}

function sequencesOf(entries: readonly Entry[]): bigint[] {
  return entries.map(({ sequence }) => BigInt(sequence));
}

/** The deletes compare the same fields, and are all for one partition each or all for the whole table. */
async function withoutEqual(
  rows: DataRows,
  tasks: readonly FileTask[],
  deletes: readonly Entry[],
  table: IcebergTable,
  signal: AbortSignal,
): Promise<Plan> {
  const [{ file: first }] = deletes;
  const keys = keysOf(first, table);
  const fields = rows.fields.filter(({ id }) => keys.some((key) => outermost(key).id === id));
  const columns = fields.map(({ name, type }) => newColumn(name, sparkType(type), true));
  const deleted = await fileRows(
    deletes.map(({ file }) => file),
    { fields, columns, signal },
    table,
  );
  const partitions = new Map(deletes.map(({ file }, i) => [partitionKey(file), i]));
  const terms = (side: Omit<DataRows, "position">, entries: readonly Entry[]) => [
    defined("sequence", side.byFile(sequencesOf(entries), LONG)),
    ...keys.map((key) => {
      const value = fieldValue(key.id, side.fields, side.columns);
      if (!value)
        throw unsupported(`equality deletes by ${key.path.join(".")}, a field that has been dropped from its struct`);
      return defined(key.name, value);
    }),
    ...(first.spec.isPartitioned
      ? [
          defined(
            "partition",
            side.byFile(
              entries.map(({ file }) => partitions.get(partitionKey(file)) ?? -1),
              INTEGER,
            ),
          ),
        ]
      : []),
  ];
  const [left, right] = [terms(rows, tasks), terms({ ...deleted, fields, columns }, deletes)];
  const tests = left.map(({ column }, i) => call(i === 0 ? "<" : "<=>", column, right[i].column));
  return antiJoin(computed(rows.plan, left), computed(deleted.plan, right), tests);
}

/** A deletion vector stands in a Puffin file between its length and its checksum. */
async function vectorRows(
  { path, records, details }: ContentFile,
  { context: { storage } }: IcebergTable,
): Promise<number[]> {
  const [start = 0, size = 0] = [FILE.content_offset, FILE.content_size_in_bytes].map((id) =>
    asNumber(details.get(id)),
  );
  const framed = await storage.readAll(storage.resolve(path), { start, end: start + size });
  const bytes = framed.subarray(4, -4);
  const isWhole = size > 8 && framed.length === size && crc32(bytes) === framed.readUInt32BE(size - 4);
  const rows = isWhole ? decodeBitmaps(bytes, records) : undefined;
  if (rows?.length === records) return rows;
  throw damagedTable(path, "A deletion vector in it does not match its checksum, or its count of rows.");
}
