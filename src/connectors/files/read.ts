import { analysisError, unsupported } from "../../errors/query-error.js";
import { timeZoneOption } from "../../functions/documents/options.js";
import type { FileReadNode, Options } from "../../plan/relation-node.js";
import { asNullable, containsType, type Field, field, STRING, structType } from "../../types/data-type.js";
import { isEnabled, type Settings } from "../../types/settings.js";
import type { StoredTable } from "../connector.js";
import { checkDistinctFields, checkDistinctNames, indexOfName } from "./column-names.js";
import type { FileContext } from "./context.js";
import { discover, type Layout, type PartitionedFile } from "./discovery.js";
import type { FileSet, ValuedFile } from "./file-scan.js";
import type { Format } from "./format.js";
import { hasSinkLog, rootsOf } from "./listing.js";
import { partitionFolder } from "./partition-names.js";
import { inferPartitionType, partitionValueReader } from "./partition-values.js";
import { checkTypes } from "./registry.js";

type Source = Omit<FileReadNode, "kind" | "format">;

/** The files that a reader names, with their schema. `roots` are the paths that its patterns stand for. */
export async function discoverFileSet(
  format: Format,
  node: Source,
  context: FileContext,
): Promise<FileSet & { readonly roots: readonly string[] }> {
  const { settings } = context;
  const { options, schema } = node;
  if (schema && containsType(structType(schema), (type) => type.kind === "string" && type.bound !== undefined))
    throw analysisError(
      "UNSUPPORTED_CHAR_OR_VARCHAR_AS_STRING",
      "CHAR and VARCHAR are for tables only. Use STRING here.",
    );
  const roots = await rootsOf(pathsOf(node), context);
  const layout = await discover(roots, options, context);
  const reader = await format.reader(options, context);
  const partitionFields = partitionFieldsOf(layout, schema ?? [], settings);
  const found = schema ? without(schema, layout.partitionNames, settings) : await reader.inferSchema(layout.files);
  if (!found) {
    const detail = `There are no ${format.name} files to take a schema from. Give one with schema().`;
    throw analysisError("UNABLE_TO_INFER_SCHEMA", detail, { format: format.name });
  }
  const dataFields = nullableFields(found);
  checkDistinctFields(structType(dataFields), settings);
  checkTypes(format, dataFields, "read", context.settings);
  reader.checkSchema?.(dataFields);
  const files = withValues(layout.files, partitionFields, options, settings);
  return { format, reader, files, dataFields, partitionFields, roots };
}

/** Partition columns come last, but for those that the files hold too. */
export function schemaOf({ dataFields, partitionFields }: FileSet, settings: Settings): Field[] {
  const names = partitionFields.map(({ name }) => name);
  const placed = dataFields.map((member) => partitionFields[indexOfName(names, member.name, settings)] ?? member);
  return [...new Set([...placed, ...partitionFields])].map((member) => ({ ...member, nullable: true }));
}

export async function tableFileSet(format: Format, table: StoredTable, context: FileContext): Promise<FileSet> {
  const { settings } = context;
  const { fields, partitionBy, options } = table;
  const names = fields.map(({ name }) => name);
  const partitionFields = partitionBy.map((name) => fields[indexOfName(names, name, settings)]);
  const files = withValues(await tableFiles(table, context), partitionFields, options, settings);
  const dataFields = nullableFields(without(fields, partitionBy, settings));
  return { format, reader: await format.reader(options, context), files, dataFields, partitionFields };
}

/** The values, as text, of each partition of a table that has files. */
export async function listPartitions(
  table: StoredTable,
  context: FileContext,
): Promise<(readonly (string | null)[])[]> {
  return [...new Set((await tableFiles(table, context)).map(({ partition }) => partition))].filter(
    (values) => values.length > 0,
  );
}

async function tableFiles(
  { path, partitionBy, options, partitions }: StoredTable,
  context: FileContext,
): Promise<readonly PartitionedFile[]> {
  const root = context.storage.resolve(path);
  await context.storage.recover(root);
  const { files, partitionNames } = await discover([root], options, context);
  const matches = partitionBy.every((name, i) => indexOfName(partitionNames, name, context.settings) === i);
  if (partitionBy.length === partitionNames.length && matches) {
    // A stream that writes to the table lists its files in a log, and tells the catalog of no partition.
    if (!partitions || partitionBy.length === 0 || (await hasSinkLog(root, context))) return files;
    return files.filter(({ partition }) => partitions.has(partitionFolder(partitionBy, partition)));
  }
  if (partitionNames.length === 0) return [];
  throw unsupported(
    `a table whose folders are partitioned by other columns (${partitionNames.join(", ")}) than its own`,
  );
}

export function pathsOf({ paths, options }: Source): readonly string[] {
  if (options.path === undefined) return paths;
  if (paths.length === 0) return [options.path];
  throw analysisError("_LEGACY_ERROR_TEMP_1306", "Give paths either in the path option or to load(), not both.", {
    config: "spark.sql.legacy.pathOptionBehavior.enabled",
  });
}

function without(fields: readonly Field[], names: readonly string[], settings: Settings): Field[] {
  return fields.filter(({ name }) => indexOfName(names, name, settings) < 0);
}

export function nullableFields(fields: readonly Field[]): Field[] {
  return fields.map((member) => ({ ...member, type: asNullable(member.type), nullable: true }));
}

function partitionFieldsOf(
  { partitions, partitionNames }: Layout,
  given: readonly Field[],
  settings: Settings,
): Field[] {
  checkDistinctNames(partitionNames, settings);
  const infers = isEnabled(settings, "spark.sql.sources.partitionColumnTypeInference.enabled", true);
  const names = given.map(({ name }) => name);
  return partitionNames.map((name, i) => {
    const inferred = () =>
      infers ? inferPartitionType(new Set(partitions.map((values) => values[i])), settings) : STRING;
    return given[indexOfName(names, name, settings)] ?? field(name, inferred());
  });
}

export function withValues(
  files: readonly PartitionedFile[],
  fields: readonly Field[],
  options: Options,
  settings: Settings,
): ValuedFile[] {
  const zoned = { ...settings, timeZone: timeZoneOption(options, settings) };
  const readers = fields.map((member) => partitionValueReader(member, zoned));
  return files.map((file) => ({ ...file, values: readers.map((read, i) => read(file.partition[i])) }));
}
