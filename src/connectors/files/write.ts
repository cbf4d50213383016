import { cancelled } from "../../errors/execution-errors.js";
import { analysisError } from "../../errors/query-error.js";
import { booleanOption, choiceOption } from "../../functions/documents/options.js";
import type { SaveMode } from "../../plan/command.js";
import type { Relation } from "../../plan/plan.js";
import type { Options } from "../../plan/relation-node.js";
import type { Transaction } from "../../plan/write.js";
import { errorCode } from "../../storage/errors.js";
import { append } from "../../storage/local/staged-files.js";
import { qualified } from "../../storage/paths.js";
import { containsType, type Field, structType } from "../../types/data-type.js";
import type { Settings } from "../../types/settings.js";
import { typeName } from "../../types/type-names.js";
import type { StoredTable, WriteInfo } from "../connector.js";
import { checkDistinctNames, indexOfName } from "./column-names.js";
import type { FileContext } from "./context.js";
import { writeFailure } from "./file-errors.js";
import type { Format } from "./format.js";
import { writePartFiles } from "./part-files.js";
import { requireOwnFolders } from "./partition-folders.js";
import { partitionFolder, requirePartitionType } from "./partition-names.js";
import { checkTypes } from "./registry.js";

/** An option, and a setting of the session or of Hadoop. */
export const MARKS_SUCCESS = "mapreduce.fileoutputcommitter.marksuccessfuljobs";

export interface FileWrite extends Pick<WriteInfo, "staticPartition">, Pick<StoredTable, "companion"> {
  readonly path: string;
  readonly mode: SaveMode;
  /** Those of the rows, the partition columns among them. */
  readonly fields: readonly Field[];
  readonly partitionBy: readonly string[];
  readonly options: Options;
  /** Told the path of each data file, relative to the target. */
  onFile?(path: string): void;
}

/** Files are made in a staging folder, and published together at the commit. */
export async function beginWrite(
  format: Format,
  write: FileWrite,
  context: FileContext,
): Promise<Transaction | undefined> {
  const { settings, storage } = context;
  const { mode, partitionBy, options } = write;
  const target = storage.resolve(write.path);
  const keyPlaces = partitionPlaces(write.fields, partitionBy, settings);
  const fields = write.fields.filter((_, i) => !keyPlaces.includes(i));
  checkFields(format, fields, settings);
  const writer = await format.writer(fields, options, context);
  const isDynamic = isDynamicOverwrite(write, settings) && mode === "overwrite";
  const marksByDefault = settings.overrides[MARKS_SUCCESS] ?? settings.overrides[`spark.hadoop.${MARKS_SUCCESS}`];
  const marksSuccess = booleanOption(options, MARKS_SUCCESS, marksByDefault?.toLowerCase() !== "false") && !isDynamic;
  const ifAbsent = mode === "errorIfExists" || mode === "ignore";
  const fail = (error: unknown): never => {
    throw writeFailure(error, target, { isUnchanged: true });
  };

  await storage.recover(target).catch(fail);
  if (ifAbsent && (await storage.status(target).catch(fail))) return whenTaken(target, mode);
  const staging = await storage.stage(target).catch(fail);
  const written = new Set<string>();

  async function writeRows({ plan, columns, partitions }: Relation): Promise<void> {
    const data = columns.filter((_, i) => !keyPlaces.includes(i));
    const keys = [...keyPlaces.map((i) => columns[i]), ...(partitions ? [partitions.id] : [])];
    const folders = await writePartFiles({ plan, columns: data }, keys, writer, staging, write, settings);
    for (const folder of folders) written.add(folder);
  }

  async function commit(): Promise<void> {
    if (marksSuccess) await append(staging.newFile("_SUCCESS"), Buffer.of());
    const fixed = partitionFolder(partitionBy, write.staticPartition ?? []);
    const folders = [...written].filter(Boolean);
    const replaced = mode !== "overwrite" ? [] : isDynamic ? folders : [fixed];
    if (!replaced.includes("")) await requireOwnFolders(target, [...folders, fixed], storage);
    if (context.run.signal.aborted) throw cancelled();
    await staging.commit({ replaced, ifAbsent, companion: () => write.companion?.(folders) }).catch((error) => {
      // Another writer may have made the folder meanwhile.
      if (!ifAbsent || errorCode(error) !== "EEXIST") throw error;
      whenTaken(target, mode);
    });
    await staging.close();
  }
  return {
    write: (rows) => writeRows(rows).catch(fail),
    commit: () => commit().catch(fail),
    abort: () => staging.close(),
  };
}

function whenTaken(target: string, mode: SaveMode): undefined {
  if (mode === "ignore") return;
  const outputPath = qualified(target);
  throw analysisError("PATH_ALREADY_EXISTS", `${outputPath} already exists. Use the mode "overwrite" to replace it.`, {
    outputPath,
  });
}

/** With `partitionOverwriteMode`, an option or a setting, an overwrite replaces only the partitions that get rows. */
export function isDynamicOverwrite(
  { options, partitionBy, staticPartition = [] }: Pick<FileWrite, "options" | "partitionBy" | "staticPartition">,
  settings: Settings,
): boolean {
  const partitionoverwritemode =
    options.partitionoverwritemode ?? settings.overrides["spark.sql.sources.partitionOverwriteMode"];
  const mode = choiceOption({ partitionoverwritemode }, "partitionOverwriteMode", ["STATIC", "DYNAMIC"]);
  return mode === "DYNAMIC" && staticPartition.length < partitionBy.length;
}

function partitionPlaces(fields: readonly Field[], names: readonly string[], settings: Settings): number[] {
  checkDistinctNames(names, settings);
  const available = fields.map(({ name }) => name);
  const found = names.map((col) => {
    const place = indexOfName(available, col, settings);
    if (place < 0) {
      const schemaCatalog = typeName(structType(fields));
      const detail = `Cannot partition by ${col}, which is not in ${schemaCatalog}.`;
      throw analysisError("_LEGACY_ERROR_TEMP_1155", detail, { col, schemaCatalog });
    }
    requirePartitionType(fields[place].type);
    return place;
  });
  if (found.length === 0 || found.length < fields.length) return found;
  throw analysisError("ALL_PARTITION_COLUMNS_NOT_ALLOWED", "Partitioning by every column leaves none for the files.");
}

function checkFields(format: Format, fields: readonly Field[], settings: Settings): void {
  if (containsType(structType(fields), (type) => type.kind === "struct" && type.fields.length === 0)) {
    const detail = `${format.name} files cannot hold a row or a struct with no fields.`;
    throw analysisError("EMPTY_SCHEMA_NOT_SUPPORTED_FOR_DATASOURCE", detail, { format: format.name });
  }
  checkTypes(format, fields, "write", settings);
  // Spark lets the fields of a struct repeat a name, although it cannot read them back.
  if (!format.repeatsNames)
    checkDistinctNames(
      fields.map(({ name }) => name),
      settings,
    );
}
