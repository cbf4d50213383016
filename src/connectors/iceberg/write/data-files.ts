import { computed, defined, projected } from "../../../analyzer/plan-builder.js";
import { unsupported } from "../../../errors/query-error.js";
import { createBinder } from "../../../evaluator/binder.js";
import { literal } from "../../../functions/literal.js";
import type { Expression, SortKey } from "../../../plan/expression.js";
import type { Plan, Relation } from "../../../plan/plan.js";
import type { Options } from "../../../plan/relation-node.js";
import { mapConcurrently } from "../../../storage/concurrency.js";
import { fileError } from "../../../storage/errors.js";
import { asNullable, type Field, membersOf, STRING, structType } from "../../../types/data-type.js";
import { typeToJson } from "../../../types/type-json.js";
import type { Row } from "../../../types/value.js";
import { writeFailure } from "../../files/file-errors.js";
import type { WriteRequest } from "../../files/format.js";
import { parquetWriter } from "../../files/parquet/writer.js";
import { publishDataFiles } from "../../table-formats/data-files.js";
import { validationError } from "../errors.js";
import type { IcebergTable } from "../iceberg-table.js";
import type { ById } from "../manifests/avro-records.js";
import { FILE } from "../manifests/avro-schemas.js";
import { type ContentFile, contentFile } from "../manifests/content-file.js";
import { byId, partitionRecord } from "../manifests/writing.js";
import { allFields, sparkField } from "../metadata/schemas.js";
import type { NestedField, SortField } from "../metadata/table-metadata.js";
import { fromText, TABLE_SETTINGS } from "../metadata/values.js";
import { type BoundSpec, partitionFolder } from "../partitioning/partition-type.js";
import { transformed } from "../partitioning/transforms.js";
import { fieldValue } from "../read/field-values.js";
import { fileMetrics } from "./metrics.js";
import type { IcebergTransaction } from "./transaction.js";

const { call, cast } = createBinder(TABLE_SETTINGS);

export interface DataFileOptions {
  /** The writer's own, such as `compression-codec`. */
  readonly options?: Options;
  /** In place of the table's. */
  readonly order?: readonly SortField[];
  readonly maxRowsPerFile?: number;
}

/** Stores rows that have the table's columns, in its order and of its types, with a file for each partition. */
export async function writeDataFiles(
  rows: Relation,
  transaction: IcebergTransaction,
  { options = {}, order, maxRowsPerFile }: DataFileOptions = {},
): Promise<ContentFile[]> {
  const { table } = transaction;
  const { fields } = table.schema;
  const spec = options["output-spec-id"] === undefined ? table.spec : table.specById(Number(options["output-spec-id"]));
  const checked = projected(
    rows.plan,
    rows.columns.map((column, i) => defined(column.display, notNull(column, sparkField(fields[i])))),
  );
  const termOf = ({ transform, "source-id": id }: Pick<SortField, "transform" | "source-id">) => {
    const source = transform === "void" ? literal(null, STRING) : fieldValue(id, fields, checked.columns);
    if (!source)
      throw validationError(`${table.name} is partitioned or sorted by the field ${id}, which it no longer has.`);
    return transformed(source, transform);
  };
  const keys = (order ?? table.sortOrder.fields).map(
    (field): SortKey => ({
      expression: termOf(field),
      ascending: field.direction === "asc",
      nullsFirst: field["null-order"] === "nulls-first",
    }),
  );
  const sortedBy = keys.map(({ expression }) => defined("key", expression));
  const input = computed(checked.plan, sortedBy);
  const sorted: Plan =
    keys.length > 0
      ? { kind: "sort", input, keys: keys.map((key, i) => ({ ...key, expression: sortedBy[i].column })) }
      : input;
  // Elsewhere Spark shuffles the rows, and the query's own partitions are lost.
  const task = spec.isPartitioned || keys.length > 0 ? undefined : rows.partitions?.id;
  const fileKeys = [...spec.fields.map(termOf), ...(task ? [task] : [])];
  const texts = fileKeys.map((key) => defined("key", keyText(key)));
  const relation = {
    plan: computed(sorted, texts),
    columns: [...checked.columns, ...texts.map(({ column }) => column)],
  };
  const details = byId([FILE.sort_order_id, order ? 0 : table.sortOrder["order-id"]]);
  const describe = (values: readonly (string | null)[]): NewFile => ({
    spec,
    partition: spec.fields.map(({ type }, i) => (values[i] ? fromText(values[i].slice(1), type) : null)),
    details,
  });
  const keyTypes = fileKeys.map(({ type }) => type);
  const request = { relation, keyTypes, keepsOrder: keys.length > 0 || task !== undefined, maxRowsPerFile };
  return writeFiles(request, { fields, options, describe }, transaction);
}

/** The writer takes an empty key for NULL, so every other starts with a letter. */
function keyText(key: Expression): Expression {
  return call("concat", literal("v", STRING), key.type.kind === "binary" ? call("hex", key) : cast(key, STRING));
}

function notNull(value: Expression, column: Field): Expression {
  const forbidsNulls = ({ type, nullable }: Field, isKey: boolean): boolean =>
    (!nullable && !isKey) || membersOf(type).some((member, i) => forbidsNulls(member, type.kind === "map" && i === 0));
  const typed = cast(value, asNullable(column.type));
  return forbidsNulls(column, false)
    ? call("assert_not_null", typed, literal(typeToJson(structType([column])), STRING))
    : typed;
}

export interface NewFile {
  readonly spec: BoundSpec;
  readonly partition: Row;
  /** For its manifest, in place of what the footer says. */
  readonly details: ById;
}

interface FileKind {
  readonly fields: readonly NestedField[];
  readonly options?: Options;
  readonly suffix?: string;
  /** The file for the rows that have these keys. */
  describe(keys: readonly (string | null)[]): NewFile;
}

export async function writeFiles(
  request: Omit<WriteRequest, "scratch" | "newFile">,
  { fields, options = {}, suffix = "", describe }: FileKind,
  transaction: IcebergTransaction,
): Promise<ContentFile[]> {
  const { table } = transaction;
  const { context } = table;
  const writer = writerFor(fields, options, table);
  const folder = table.folder("data");
  const made: (NewFile & { readonly location: string })[] = [];
  function newFile(keys: readonly (string | null)[]): string {
    const file = describe(keys);
    const path = [
      file.spec.isPartitioned && partitionFolder(file),
      `00000-0-${transaction.nextName()}${suffix}.parquet`,
    ]
      .filter(Boolean)
      .join("/");
    made.push({ ...file, location: `${folder}/${path}` });
    transaction.track(`${folder}/${path}`);
    return path;
  }
  try {
    await publishDataFiles(context.storage.resolve(folder), writer, { ...request, newFile }, context);
    const files = await mapConcurrently(made, async ({ location, spec, partition, details }) => {
      const status = await context.storage.status(context.storage.resolve(location));
      if (!status) throw fileError("ENOENT", `${location} was deleted before it could be committed.`, location);
      const own = byId(
        [FILE.file_path, location],
        [FILE.file_format, "PARQUET"],
        [FILE.partition, partitionRecord(spec, partition)],
        [FILE.file_size_in_bytes, status.size],
      );
      const file = contentFile(new Map([...(await fileMetrics(status, fields, table)), ...own, ...details]), spec);
      if (file.records === 0) await context.storage.delete(status.path);
      return file;
    });
    return files.filter(({ records }) => records > 0);
  } catch (error) {
    throw writeFailure(error, folder, { isUnchanged: true });
  }
}

function writerFor(fields: readonly NestedField[], options: Options, table: IcebergTable) {
  table.requireWritable();
  const format = options["write-format"] ?? table.property("write.format.default") ?? "parquet";
  if (format.toLowerCase() !== "parquet")
    throw unsupported(`writing Iceberg data files as ${format}, but only as Parquet`);
  const unwritable = allFields(fields).find(({ type }) => typeof type === "string" && /^(uuid|fixed)/.test(type));
  if (unwritable) throw unsupported(`writing Iceberg columns of the type ${unwritable.type}`);
  const compression =
    options["compression-codec"] ??
    table.context.settings.overrides["spark.sql.iceberg.compression-codec"] ??
    table.property("write.parquet.compression-codec") ??
    "zstd";
  const stored = fields.map((field) => sparkField(field, true));
  return parquetWriter(stored, { compression }, { ...table.context, settings: TABLE_SETTINGS });
}
