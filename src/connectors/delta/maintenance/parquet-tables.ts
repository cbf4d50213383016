// Describes a folder of Parquet files as a Delta table would, for CONVERT TO DELTA and CLONE.
import { analysisError, isDataError, type QueryError } from "../../../errors/query-error.js";
import { parentOf, qualified } from "../../../storage/paths.js";
import { asNullable, type Field } from "../../../types/data-type.js";
import { letOthersIn } from "../../../types/turns.js";
import { quoteName, typeName } from "../../../types/type-names.js";
import { type DataFile, filesUnder } from "../../files/listing.js";
import { format } from "../../files/parquet/format.js";
import { parsePartitionPart } from "../../files/partition-names.js";
import { partitionValueReader } from "../../files/partition-values.js";
import { findField } from "../../table-formats/field-paths.js";
import { deltaError } from "../errors.js";
import type { AddFile, Metadata, PartitionValues, TextMap } from "../log/actions.js";
import type { DeltaLog } from "../log/delta-log.js";
import { encodePath } from "../log/paths.js";
import { newMetadata } from "../table/definition.js";
import { mergeFields } from "../table/schema-merging.js";

export interface ParquetTable {
  /** It stands for the folder, which has no log. */
  readonly log: DeltaLog;
  readonly partitionBy: readonly Field[];
  /** What the catalog says, for a table in it. Files outside the partitions that it lists are not the table's. */
  readonly partitions?: readonly string[];
  readonly properties?: TextMap;
}

/** The files' schemas are merged, and the partition columns come last. */
export async function describeParquet(table: ParquetTable): Promise<{ metadata: Metadata; files: AddFile[] }> {
  const { log, partitionBy, partitions, properties: configuration } = table;
  const { context } = log;
  const relative = (path: string) => path.slice(log.path.length + 1).replaceAll("\\", "/");
  const listed = partitionBy.length > 0 && partitions && new Set(partitions);
  const found = (await filesUnder(log.path, context)).filter(
    ({ path }) => !listed || listed.has(relative(parentOf(path))),
  );
  if (found.length === 0)
    throw deltaError("DELTA_EMPTY_DIRECTORY", `There are no files in ${log.path}.`, { directory: log.path });
  const reader = await format.reader({}, context);
  let merged: readonly Field[] = [];
  const files: AddFile[] = [];
  for (const file of found) {
    const partitionValues = valuesOf(file, relative(file.path), table);
    const own = (await reader.inferSchema([file])) ?? [];
    merged = mergeFields(
      merged,
      own.map(({ name, type }) => ({ name, type: asNullable(type), nullable: true })),
    );
    const [path, modificationTime] = [encodePath(relative(file.path)), Number(file.modified / 1000n)];
    files.push({ path, partitionValues, size: file.size, modificationTime, dataChange: true });
    await letOthersIn();
  }
  // A partition column that the files hold too keeps its place.
  const inFiles = merged.map((field) => findField(partitionBy, field.name) ?? field);
  const fields = [...inFiles, ...partitionBy.filter((field) => !inFiles.includes(field))];
  const partitionColumns = partitionBy.map(({ name }) => name);
  return { metadata: newMetadata({ fields, partitionColumns, configuration }, context.settings), files };
}

function valuesOf(file: DataFile, relative: string, { partitionBy, log }: ParquetTable): PartitionValues {
  const parts = relative
    .split("/")
    .slice(0, -1)
    .flatMap((name) => parsePartitionPart(name) ?? []);
  const path = qualified(file.path);
  if (parts.length !== partitionBy.length) throw otherPartitionCount(path, parts, partitionBy);
  return Object.fromEntries(
    partitionBy.map((field, i) => {
      const { name, value } = parts[i];
      if (name.toLowerCase() !== field.name.toLowerCase()) {
        const parameters = { expectedCol: quoteName(field.name), parsedCol: quoteName(name), path };
        const detail = `${path} has the partition column ${parameters.parsedCol}, and not ${parameters.expectedCol}.`;
        throw analysisError("DELTA_UNEXPECTED_PARTITION_COLUMN_FROM_FILE_NAME", detail, parameters);
      }
      try {
        partitionValueReader(field, log.context.settings)(value);
      } catch (error) {
        if (!isDataError(error)) throw error;
        throw deltaError("DELTA_FAILED_CAST_PARTITION_VALUE", error.detail, {
          value: value ?? "",
          dataType: typeName(field.type),
        });
      }
      return [field.name, value];
    }),
  );
}

type Named = readonly { readonly name: string }[];

function otherPartitionCount(path: string, parsed: Named, expected: Named): QueryError {
  const [parsedCols, expectedCols] = [parsed, expected].map(
    (all) => `[${all.map(({ name }) => quoteName(name)).join(", ")}]`,
  );
  const detail = `${path} has the partition columns ${parsedCols}, but PARTITIONED BY gives ${expectedCols}.`;
  return analysisError("DELTA_UNEXPECTED_NUM_PARTITION_COLUMNS_FROM_FILE_NAME", detail, {
    expectedColsSize: String(expected.length),
    expectedCols,
    parsedColsSize: String(parsed.length),
    parsedCols,
    path,
  });
}
