import { analysisError, unsupported } from "../../errors/query-error.js";
import type { Options } from "../../plan/relation-node.js";
import { qualified } from "../../storage/paths.js";
import { structType } from "../../types/data-type.js";
import { isEnabled } from "../../types/settings.js";
import { typeToJson } from "../../types/type-json.js";
import { quoteName } from "../../types/type-names.js";
import type { Scan, TableProvider } from "../connector.js";
import { findField } from "../table-formats/field-paths.js";
import { readsChangeFeed } from "./change-feed/options.js";
import { describe } from "./ddl/description.js";
import { DeltaLog } from "./log/delta-log.js";
import { lastOwnCommit } from "./log/own-commits.js";
import type { Snapshot } from "./log/snapshot.js";
import { enclosingTable, filesInPartition } from "./read/partition-paths.js";
import { scanFiles } from "./read/scan.js";
import { pastSnapshot } from "./read/time-travel.js";
import { TableState } from "./table/table-state.js";
import { alignedRows } from "./write/alignment.js";
import { OptimisticTransaction } from "./write/transaction.js";
import { beginWrite } from "./write/write-rows.js";

/** The table at the version that the options ask for, or else at its latest. Undefined if the folder holds none. */
export async function openTable(log: DeltaLog, options: Options): Promise<TableProvider | undefined> {
  const past = await pastSnapshot(log, options);
  const snapshot = past ?? (await log.latest());
  if (!snapshot) return undefined;
  const readStream = async () => (await import("./streaming/provider.js")).openStream(log, options);
  if (!readsChangeFeed(options)) return { ...providerOf(log, snapshot, options, past !== undefined), readStream };
  if (past) throw analysisError("DELTA_UNSUPPORTED_TIME_TRAVEL_VIEWS", "The change feed takes a start and an end.");
  return { ...(await (await import("./change-feed/provider.js")).openChangeFeed(log, snapshot, options)), readStream };
}

/** The rows of one partition, if the log's folder is that of a partition. */
export async function openPartition(folder: DeltaLog, options: Options): Promise<TableProvider | undefined> {
  const { log, parts = [] } = (await enclosingTable(folder)) ?? {};
  if (!log || readsChangeFeed(options)) return undefined;
  const snapshot = (await pastSnapshot(log, options)) ?? (await log.requireLatest());
  const { description, schema, partitionBy } = providerOf(log, snapshot, options, true);
  const files = filesInPartition(snapshot, parts, log);
  return { description, schema, partitionBy, scan: async () => scanFiles(files, snapshot, log) };
}

function providerOf(log: DeltaLog, snapshot: Snapshot, options: Options, isPast: boolean): TableProvider {
  const { settings } = log.context;
  return {
    // With the version in it, rows that were cached from another are not taken for these.
    description: `Delta table ${qualified(log.path)}, version ${snapshot.version}`,
    schema: snapshot.visibleSchema,
    partitionBy: snapshot.partitionPlaces.map((i) => snapshot.schema[i].name),
    acceptsAnySchema: true,

    async scan() {
      if (snapshot.schema.length > 0)
        return isPast ? scanFiles(snapshot.files, snapshot, log) : followingScan(log, snapshot);
      const tableName = `delta.${quoteName(log.path)}`;
      throw analysisError("DELTA_READ_TABLE_WITHOUT_COLUMNS", `${tableName} has no columns yet.`, { tableName });
    },

    describe: () => describe(snapshot),
    alter: async (change, name) =>
      (await import("./ddl/alter.js")).alterTable(new OptimisticTransaction(log, snapshot), change, name),
    truncate: async () => (await import("./ddl/alter.js")).truncateTable(new OptimisticTransaction(log, snapshot)),

    async refresh(context) {
      const current = new DeltaLog(log.path, context);
      return providerOf(current, isPast ? snapshot : await current.requireLatest(), options, isPast);
    },

    async write({ mode, matching, replaceWhere, readsTarget }) {
      const transaction = new OptimisticTransaction(log, snapshot);
      if (readsTarget) await transaction.filterFiles();
      const casts =
        matching !== undefined ||
        isEnabled(settings, "spark.databricks.delta.dml.insert.dfByName.allowImplicitCasts", true);
      const write = { mode: mode === "append" ? "Append" : "Overwrite", options, replaceWhere, casts } as const;
      return beginWrite(transaction, write, (rows) => alignedRows(rows, snapshot.schema, matching, settings));
    },

    async rowLevel(info) {
      if (isPast) throw unsupported(`${info.operation} on an earlier version of a Delta table`);
      return new (await import("./row-changes/operation.js")).DeltaRowChange(log, snapshot, info);
    },

    writeStream: async (info) => (await import("./streaming/sink.js")).deltaSink(log, info),
  };
}

/** A later query that reuses the plan, as through a temporary view, sees the rows that the table has by then. */
function followingScan(log: DeltaLog, snapshot: Snapshot): Scan {
  const scan = scanFiles(snapshot.files, snapshot, log);
  return {
    ...scan,
    revision: () => lastOwnCommit(log.path),
    async plan(request) {
      const { signal } = request;
      if (signal === log.context.run.signal) return scan.plan(request);
      const current = log.during(signal);
      const latest = await current.requireLatest();
      requireSameColumns(snapshot, latest);
      return scanFiles(latest.files, new TableState(latest.protocol, snapshot.metadata), current).plan(request);
    },
  };
}

/** Columns may have been added. */
function requireSameColumns(old: TableState, latest: TableState): void {
  if (old.metadata === latest.metadata) return;
  const isKept = old.physicalSchema.every(({ name, type }) => {
    const now = findField(latest.physicalSchema, name);
    return now && typeToJson(now.type) === typeToJson(type);
  });
  if (isKept && old.metadata.partitionColumns.join() === latest.metadata.partitionColumns.join()) return;
  const schemaDiff = typeToJson(structType(latest.visibleSchema));
  const detail = "The Delta table's columns have changed since this DataFrame or view was made. Make it again.";
  throw analysisError("DELTA_SCHEMA_CHANGE_SINCE_ANALYSIS", detail, { schemaDiff, legacyFlagMessage: "" });
}
