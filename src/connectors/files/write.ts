import { randomUUID } from "node:crypto";
import { cancelled } from "../../errors/execution-errors.js";
import { analysisError } from "../../errors/query-error.js";
import { createBinder } from "../../evaluator/binder.js";
import { booleanOption, choiceOption, integerOption } from "../../functions/documents/options.js";
import { type Column, newColumn } from "../../plan/expression.js";
import type { Relation } from "../../plan/plan.js";
import type { Options } from "../../plan/relation-node.js";
import { errorCode } from "../../storage/errors.js";
import type { Companion, Staging } from "../../storage/file-system.js";
import { append } from "../../storage/local/staged-files.js";
import { qualified } from "../../storage/paths.js";
import { containsType, type Field, STRING, structType } from "../../types/data-type.js";
import type { Settings } from "../../types/settings.js";
import { typeName } from "../../types/type-names.js";
import { checkDistinctNames, indexOfName } from "./column-names.js";
import type { FileContext } from "./context.js";
import { writeFailure } from "./file-errors.js";
import type { FileWriter, Format } from "./format.js";
import { requireOwnFolders } from "./partition-folders.js";
import { partitionFolder, requirePartitionType } from "./partition-names.js";
import { checkTypes, loadFormat } from "./registry.js";

export interface FileWrite {
  /** By default `spark.sql.sources.default`. */
  readonly format?: string;
  readonly path: string;
  readonly mode: "append" | "overwrite" | "errorIfExists" | "ignore";
  /** Names of the relation's columns. */
  readonly partitionBy: readonly string[];
  /** With `partitionOverwriteMode`, here or in the session, an overwrite replaces only the partitions that get rows. */
  readonly options: Options;
  /** The values, as text, of the first partition columns in INSERT OVERWRITE … PARTITION: only that folder is replaced. */
  readonly staticPartition?: readonly (string | null)[];
  /** What changes together with the files, given the partition folders that get any. */
  readonly companion?: (written: readonly string[]) => Companion | undefined;
}

/**
 * Writes a relation's rows, and gives the partition folders that got any. The rows become visible only once all are
 * written, so the relation may read the same folder.
 */
export async function writeFiles(relation: Relation, write: FileWrite, context: FileContext): Promise<string[]> {
  const { settings, storage } = context;
  const format = await loadFormat(write.format, settings);
  const target = storage.resolve(write.path);
  const partitionColumns = partitionColumnsOf(relation, write.partitionBy, settings);
  const dataColumns = relation.columns.filter((column) => !partitionColumns.includes(column));
  const fields = dataColumns.map(fieldOf);
  checkFields(format, fields, settings);
  const writer = await format.writer(fields, write.options, context);
  const keepsOtherPartitions = isDynamic(write, settings);
  const marksSuccess =
    booleanOption(write.options, "mapreduce.fileoutputcommitter.marksuccessfuljobs", true) &&
    !(keepsOtherPartitions && write.mode === "overwrite");

  const ifAbsent = write.mode === "errorIfExists" || write.mode === "ignore";
  let staging: Staging | undefined;
  try {
    await storage.recover(target);
    if (ifAbsent && (await storage.status(target))) return whenTaken(target, write.mode);
    staging = await storage.stage(target);
    const keys = [...partitionColumns, ...(relation.partitions ? [relation.partitions.id] : [])];
    const rows = withKeyText({ plan: relation.plan, columns: dataColumns }, keys, write.options, settings);
    const written = await stage(rows, dataColumns, writer, staging, write, settings);
    if (marksSuccess) await append(staging.newFile("_SUCCESS"), Buffer.of());
    const fixed = partitionFolder(write.partitionBy, write.staticPartition ?? []);
    const replaced = write.mode !== "overwrite" ? [] : keepsOtherPartitions ? written : [fixed];
    if (!replaced.includes("")) await requireOwnFolders(target, [...written, fixed], storage);
    if (context.run.signal.aborted) throw cancelled();
    await staging.commit({ replaced, ifAbsent, companion: () => write.companion?.(written) });
    return written;
  } catch (error) {
    // Another writer may have made the folder meanwhile.
    if (ifAbsent && errorCode(error) === "EEXIST" && (await storage.status(target)))
      return whenTaken(target, write.mode);
    throw writeFailure(error, target, { isUnchanged: true });
  } finally {
    await staging?.close();
  }
}

function fieldOf({ display, type, nullable, metadata }: Column): Field {
  return { name: display, type, nullable, metadata };
}

function whenTaken(target: string, mode: FileWrite["mode"]): [] {
  if (mode === "ignore") return [];
  const outputPath = qualified(target);
  throw analysisError("PATH_ALREADY_EXISTS", `${outputPath} already exists. Use the mode "overwrite" to replace it.`, {
    outputPath,
  });
}

function isDynamic({ options, partitionBy, staticPartition = [] }: FileWrite, settings: Settings): boolean {
  const partitionoverwritemode =
    options.partitionoverwritemode ?? settings.overrides["spark.sql.sources.partitionOverwriteMode"];
  const mode = choiceOption({ partitionoverwritemode }, "partitionOverwriteMode", ["STATIC", "DYNAMIC"]);
  return mode === "DYNAMIC" && staticPartition.length < partitionBy.length;
}

function partitionColumnsOf({ columns }: Relation, names: readonly string[], settings: Settings): Column[] {
  checkDistinctNames(names, settings);
  const available = columns.map(({ display }) => display);
  const found = names.map((col) => {
    const column = columns[indexOfName(available, col, settings)];
    if (!column) {
      const schemaCatalog = typeName(structType(columns.map(fieldOf)));
      const detail = `Cannot partition by ${col}, which is not in ${schemaCatalog}.`;
      throw analysisError("_LEGACY_ERROR_TEMP_1155", detail, { col, schemaCatalog });
    }
    requirePartitionType(column.type);
    return column;
  });
  if (found.length === 0 || found.length < columns.length) return found;
  throw analysisError("ALL_PARTITION_COLUMNS_NOT_ALLOWED", "Partitioning by every column leaves none for the files.");
}

function checkFields(format: Format, fields: readonly Field[], settings: Settings): void {
  if (containsType(structType(fields), (type) => type.kind === "struct" && type.fields.length === 0)) {
    const detail = `${format.name} files cannot hold a row or a struct with no fields.`;
    throw analysisError("EMPTY_SCHEMA_NOT_SUPPORTED_FOR_DATASOURCE", detail, { format: format.name });
  }
  checkTypes(format, fields, "write");
  // Spark lets the fields of a struct repeat a name, although it cannot read them back.
  if (!format.repeatsNames)
    checkDistinctNames(
      fields.map(({ name }) => name),
      settings,
    );
}

function withKeyText(data: Relation, keys: readonly Column[], options: Options, settings: Settings): Relation {
  if (keys.length === 0) return data;
  const binder = createBinder({ ...settings, timeZone: options.timezone ?? settings.timeZone });
  const definitions = keys.map((source) => ({
    column: newColumn(source.display, STRING, true),
    expression: binder.cast(source, STRING),
  }));
  const columns = [...data.columns, ...definitions.map(({ column }) => column)];
  return { plan: { kind: "compute", input: data.plan, definitions }, columns };
}

/**
 * Writes all files into the staging folder. Gives the partition folders that got any. After the data
 * come the partition columns and then, if the query asks for partitions of its own, the number of the task that Spark
 * would give the row to.
 */
async function stage(
  relation: Relation,
  data: readonly Column[],
  writer: FileWriter,
  staging: Staging,
  { partitionBy, options }: FileWrite,
  settings: Settings,
): Promise<string[]> {
  const job = randomUUID();
  const folders = new Set<string>();
  const counts = new Map<string, number>();
  const stemOf = (folder: string, task: string | null) =>
    `${folder && `${folder}/`}part-${(task ?? "0").padStart(5, "0")}-${job}${folder ? "." : "-"}c`;
  const newFile = (keys: readonly (string | null)[]) => {
    const folder = partitionFolder(partitionBy, keys.slice(0, partitionBy.length));
    const stem = stemOf(folder, keys[partitionBy.length]);
    const count = counts.get(stem) ?? 0;
    counts.set(stem, count + 1);
    folders.add(folder);
    return staging.newFile(`${stem}${String(count).padStart(3, "0")}${writer.extension}`);
  };
  const limit = integerOption(
    options,
    "maxRecordsPerFile",
    Number(settings.overrides["spark.sql.files.maxRecordsPerFile"] ?? 0),
  );
  const { scratch } = staging;
  const keepsOrder = relation.columns.length > data.length + partitionBy.length;
  await writer.write({ relation, scratch, newFile, keepsOrder, maxRowsPerFile: limit > 0 ? limit : undefined });
  // Spark's first task makes a file even for no rows.
  if (partitionBy.length === 0 && !counts.has(stemOf("", null)))
    await writer.write({
      relation: { columns: data, plan: { kind: "rows", columns: data, rows: [] } },
      scratch,
      newFile,
    });
  return [...folders];
}
