import { analysisError, unclassifiedError, unsupported } from "../../../errors/query-error.js";
import type { DeltaActionOf } from "../../../plan/delta-command.js";
import { joinPath, qualified } from "../../../storage/paths.js";
import type { AddFile } from "../log/actions.js";
import { COLUMN_MAPPING } from "../table/properties.js";
import { fileStatistics } from "../write/statistics.js";
import { OptimisticTransaction } from "../write/transaction.js";
import { describeParquet, type ParquetTable } from "./parquet-tables.js";
import { flagSetting } from "./settings.js";

/** Gives a folder of Parquet files a log, unless it has one. No data is read or moved. */
export async function convert(
  table: ParquetTable,
  action: DeltaActionOf<"convert">,
  catalogTable?: string,
): Promise<void> {
  const { log } = table;
  const { storage } = log.context;
  if (!(await storage.status(log.path)))
    throw unclassifiedError("JavaException", `${qualified(log.path)} does not exist.`);
  if (await log.latest()) return;
  if (await storage.status(joinPath(log.path, "_spark_metadata")))
    throw unsupported("converting the output of a stream's file sink to Delta");
  await storage.recover(log.path);
  const { metadata, files } = await describeParquet(table);
  const transaction = new OptimisticTransaction(log, undefined);
  transaction.updateMetadata(metadata);
  const mode = transaction.table.property(COLUMN_MAPPING);
  if (mode !== "none") {
    const parameters = { config: "spark.databricks.delta.properties.defaults.columnMapping.mode", mode };
    const detail = "A table cannot map its columns until it has been converted.";
    throw analysisError("DELTA_CONVERSION_UNSUPPORTED_COLUMN_MAPPING", detail, parameters);
  }
  const collectStats = action.collectStats && flagSetting(log, "stats.collect", true);
  const add: AddFile[] = [];
  for (const file of files) {
    const status = collectStats && (await storage.status(log.resolve(file.path)));
    add.push(status ? { ...file, stats: (await fileStatistics(status, transaction.table, storage)).stats } : file);
  }
  const parameters = {
    catalogTable,
    numFiles: String(add.length),
    partitionedBy: JSON.stringify(action.partitionBy?.map(({ name }) => name) ?? []),
    collectStats: String(collectStats),
    sourceFormat: "parquet",
  };
  await transaction.commit(
    { add },
    { name: "CONVERT", parameters, metrics: { numConvertedFiles: add.length }, isTakeover: true },
  );
}
