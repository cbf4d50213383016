import { randomInt, randomUUID } from "node:crypto";
import { integerOption } from "../../../functions/documents/options.js";
import type { Relation } from "../../../plan/plan.js";
import type { Options } from "../../../plan/relation-node.js";
import { fileError } from "../../../storage/errors.js";
import { joinPath } from "../../../storage/paths.js";
import type { Field } from "../../../types/data-type.js";
import { parseTimestamp } from "../../../types/datetime/text.js";
import { writeFailure } from "../../files/file-errors.js";
import { format } from "../../files/parquet/format.js";
import { withKeyText } from "../../files/part-files.js";
import { partitionFolder } from "../../files/partition-names.js";
import { publishDataFiles } from "../../table-formats/data-files.js";
import type { AddFile, PartitionValues } from "../log/actions.js";
import type { DeltaLog } from "../log/delta-log.js";
import { encodePath } from "../log/paths.js";
import { hasFeature } from "../table/features.js";
import { COLUMN_MAPPING, PREFIX_LENGTH, RANDOM_PREFIXES, WRITES_PARTITION_COLUMNS } from "../table/properties.js";
import type { TableState } from "../table/table-state.js";
import { fileStatistics, isoTimestamp } from "./statistics.js";

export interface FileOptions {
  /** The writer's own, such as `compression` and `maxRecordsPerFile`. */
  readonly options?: Options;
  /** For the change feed: the rows have one more column, which says what happened to each. */
  readonly changeType?: Field;
  /** Whether the rows of each partition must stay in their order. */
  readonly keepsOrder?: boolean;
}

/** One letter case, for disks that take two for the same. */
const PREFIX_LETTERS = "abcdefghijklmnopqrstuvwxyz0123456789";

/**
 * Stores rows that have a table's columns, in its order and of its types, as Parquet files in its folder. No reader
 * sees them until a commit adds them. `onFile` is told of each before it appears.
 */
export async function writeDataFiles(
  rows: Relation,
  table: TableState,
  log: DeltaLog,
  { options = {}, changeType, keepsOrder }: FileOptions,
  onFile: (path: string) => void,
): Promise<AddFile[]> {
  const { settings } = log.context;
  const { partitionPlaces, physicalSchema } = table;
  const holdsPartitions =
    table.property(WRITES_PARTITION_COLUMNS) || hasFeature(table.protocol, "materializePartitionColumns");
  const isStored = (_: unknown, i: number) => holdsPartitions || !partitionPlaces.includes(i);
  const fields = [...physicalSchema, ...(changeType ? [changeType] : [])].filter(isStored);
  const keys = [...partitionPlaces.map((i) => rows.columns[i]), ...(rows.partitions ? [rows.partitions.id] : [])];
  const relation = withKeyText(
    { plan: rows.plan, columns: rows.columns.filter(isStored) },
    keys,
    { timezone: "UTC" },
    settings,
  );
  const writer = await format.writer(fields, { compression: options.compression }, log.context);
  const limit = integerOption(
    options,
    "maxRecordsPerFile",
    Number(settings.overrides["spark.sql.files.maxRecordsPerFile"] ?? 0),
  );
  const made = new Map<string, PartitionValues>();
  const newFile = (texts: readonly (string | null)[]) => {
    const folder = folderFor(table, texts.slice(0, partitionPlaces.length));
    const task = (texts[partitionPlaces.length] ?? "0").padStart(5, "0");
    const name = `${changeType ? "cdc" : "part"}-${task}-${randomUUID()}${keys.length > 0 ? "." : "-"}c000${writer.extension}`;
    const path = [changeType && "_change_data", folder, name].filter(Boolean).join("/");
    made.set(path, partitionValues(table, texts));
    onFile(joinPath(log.path, path));
    return path;
  };
  const request = {
    relation,
    keyTypes: keys.map(({ type }) => type),
    newFile,
    keepsOrder: keepsOrder || !!rows.partitions,
    maxRowsPerFile: limit > 0 ? limit : undefined,
  };
  try {
    await publishDataFiles(log.path, writer, request, log.context);
    return await describedFiles(made, table, log);
  } catch (error) {
    throw writeFailure(error, log.path, { isUnchanged: true });
  }
}

/** With column mapping a column may be renamed, so folders cannot bear its name. */
function folderFor(table: TableState, texts: readonly (string | null)[]): string {
  if (table.property(COLUMN_MAPPING) === "none" && !table.property(RANDOM_PREFIXES))
    return partitionFolder(table.metadata.partitionColumns, texts);
  const letter = () => PREFIX_LETTERS[randomInt(PREFIX_LETTERS.length)];
  return Array.from({ length: table.property(PREFIX_LENGTH) }, letter).join("");
}

function partitionValues(
  { partitionPlaces, physicalSchema }: TableState,
  texts: readonly (string | null)[],
): PartitionValues {
  return Object.fromEntries(
    partitionPlaces.map((place, i) => {
      const [{ name, type }, text] = [physicalSchema[place], texts[i]];
      const instant = text && type.kind === "timestamp" ? parseTimestamp(text, "UTC") : undefined;
      return [name, instant === undefined ? text || null : `${isoTimestamp(instant, 6)}Z`];
    }),
  );
}

/** A file with no rows is deleted. */
async function describedFiles(made: ReadonlyMap<string, PartitionValues>, table: TableState, log: DeltaLog) {
  const { storage } = log.context;
  const files: AddFile[] = [];
  for (const [relative, values] of made) {
    const path = joinPath(log.path, relative);
    const status = await storage.status(path);
    if (!status) throw fileError("ENOENT", `${path} was deleted before it could be committed.`, path);
    const { rows, stats } = await fileStatistics(status, table, storage);
    if (rows === 0) {
      await storage.delete(path);
      continue;
    }
    const [size, modificationTime] = [status.size, Number(status.modified / 1000n)];
    files.push({
      path: encodePath(relative),
      partitionValues: values,
      size,
      modificationTime,
      dataChange: true,
      stats,
    });
  }
  return files;
}
