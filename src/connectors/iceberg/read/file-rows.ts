// Reads Parquet files by field id. A column that a file lacks is NULL, or has its default or its partition's value.
import { computed } from "../../../analyzer/plan-builder.js";
import { unsupported } from "../../../errors/query-error.js";
import { createBinder } from "../../../evaluator/binder.js";
import { type Column, columnFor, type Expression, newColumn } from "../../../plan/expression.js";
import type { Definition, Plan } from "../../../plan/plan.js";
import { mapConcurrently } from "../../../storage/concurrency.js";
import { BOOLEAN, type DataType, INTEGER, STRING } from "../../../types/data-type.js";
import type { Row } from "../../../types/value.js";
import type { ScanRequest } from "../../connector.js";
import { comparisonsIn } from "../../files/comparisons.js";
import { valueByFile } from "../../files/file-scan.js";
import { namedById } from "../../files/parquet/field-ids.js";
import { readFooter } from "../../files/parquet/footer.js";
import { ParquetReader } from "../../files/parquet/reader.js";
import { type Stored, type StoredStruct, storedSchema } from "../../files/parquet/stored-type.js";
import type { IcebergTable } from "../iceberg-table.js";
import { FILE } from "../manifests/avro-schemas.js";
import type { ContentFile } from "../manifests/content-file.js";
import { allFields, sparkField } from "../metadata/schemas.js";
import type { NestedField } from "../metadata/table-metadata.js";
import { initialDefault, TABLE_SETTINGS } from "../metadata/values.js";
import { idsIn, NAME_MAPPING, withMappedIds } from "./name-mapping.js";

export interface FileRows {
  readonly plan: Plan;
  /** The place of a row's file in the list. */
  readonly file: Column;
  /** For each row, the one of `values` that belongs to its file. */
  byFile(values: Row, type: DataType): Expression;
}

export interface FileRowsRequest
  extends Pick<ScanRequest, "signal">,
    Partial<Pick<ScanRequest, "filters" | "isLimited">> {
  readonly fields: readonly NestedField[];
  /** One for each field. */
  readonly columns: readonly Column[];
  readonly position?: Column;
}

/** Iceberg has only ever used the Gregorian calendar. */
const READ_OPTIONS = { datetimerebasemode: "CORRECTED", int96rebasemode: "CORRECTED" };

export async function fileRows(
  files: readonly ContentFile[],
  request: FileRowsRequest,
  table: IcebergTable,
): Promise<FileRows> {
  const { fields, position, signal, filters = [], isLimited = false } = request;
  const binder = createBinder(TABLE_SETTINGS);
  const file = newColumn("file", INTEGER, false);
  const byFile = (values: Row, type: DataType) => valueByFile(values, type, file, binder);
  const paths = files.map((each) => readablePath(each, table));
  const withIds = withMappedIds(table);
  const lacking = await lackingFields(paths, fields, withIds, table);
  const definitions: Definition[] = [];
  const columns = request.columns.map((column, i) => {
    const lacks = lacking.map((ids) => ids.has(fields[i].id));
    if (!lacks.includes(true)) return column;
    const stored = columnFor({ ...column, nullable: true });
    const fallback = byFile(
      files.map((each) => valueIfMissing(fields[i], each)),
      column.type,
    );
    definitions.push({ column, expression: binder.call("when", byFile(lacks, BOOLEAN), fallback, stored) });
    return stored;
  });
  const wanted = fields.map((field) => sparkField(field, true));
  const context = { ...table.context, settings: TABLE_SETTINGS };
  const reader = new ParquetReader(READ_OPTIONS, context, (stored) => namedById(withUuids(withIds(stored)), wanted));
  const plan = await reader.read({
    files: files.map(({ size }, i) => ({ path: paths[i], size, modified: 0n })),
    fields: wanted,
    used: fields.map((_, i) => i),
    columns,
    comparisons: comparisonsIn(filters, columns),
    isLimited,
    fileIndex: file,
    rowIndex: position,
    signal,
  });
  return { plan: computed(plan, definitions), file, byFile };
}

function readablePath({ format, path, details }: ContentFile, { context }: IcebergTable): string {
  if (format !== "PARQUET") throw unsupported(`Iceberg tables with files in the format ${format}, but only in PARQUET`);
  if (details.get(FILE.key_metadata)) throw unsupported("encrypted Iceberg tables");
  return context.storage.resolve(path);
}

/** For each file, the ids of the columns that it lacks and that need not be NULL there. Most tables have none. */
async function lackingFields(
  paths: readonly string[],
  fields: readonly NestedField[],
  withIds: (stored: StoredStruct) => StoredStruct,
  table: IcebergTable,
): Promise<Set<number>[]> {
  // The files of a table that was taken over from Hive have a name mapping, and no partition columns.
  const imported = table.property(NAME_MAPPING) === undefined ? [] : table.specs.flatMap((spec) => spec.fields);
  const candidates = allFields(fields).filter(
    (field) =>
      (field["initial-default"] ?? null) !== null ||
      (field.parents.length === 0 && imported.some((each) => isIdentityOf(field, each))),
  );
  if (candidates.length === 0) return [];
  return mapConcurrently(paths, async (path) => {
    const present = idsIn(withIds(storedSchema(await readFooter(path, table.context.storage), TABLE_SETTINGS)));
    const missing = candidates.filter(
      ({ id, parents }) => !present.has(id) && parents.every((parent) => present.has(parent.id)),
    );
    const nested = missing.find(({ parents }) => parents.length > 0);
    if (nested) throw unsupported(`the default value of ${nested.path.join(".")}, a field inside an Iceberg column`);
    return new Set(missing.map(({ id }) => id));
  });
}

function isIdentityOf({ id }: NestedField, partition: ContentFile["spec"]["fields"][number]): boolean {
  return partition.transform === "identity" && partition["source-id"] === id;
}

function valueIfMissing(field: NestedField, { spec, partition }: ContentFile) {
  const place = spec.fields.findIndex((each) => isIdentityOf(field, each));
  return place < 0 ? initialDefault(field) : partition[place];
}

/** Spark reads a UUID as text in an Iceberg table, and not at all elsewhere. */
function withUuids(struct: StoredStruct): StoredStruct {
  const visit = (stored: Stored): Stored => {
    if (stored.kind === "array") return { ...stored, element: visit(stored.element) };
    if (stored.kind === "map") return { ...stored, key: visit(stored.key), value: visit(stored.value) };
    if (stored.kind === "struct") return withUuids(stored);
    const isUuid = stored.kind === "unreadable" && stored.annotation.endsWith("(UUID)");
    return isUuid ? { kind: "leaf", type: STRING, physical: "FIXED_LEN_BYTE_ARRAY", form: "uuid" } : stored;
  };
  return { ...struct, fields: struct.fields.map((field) => ({ ...field, stored: visit(field.stored) })) };
}
