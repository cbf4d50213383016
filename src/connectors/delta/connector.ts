import {
  analysisError,
  illegalArgumentError,
  unsupported,
  unsupportedOperationError,
} from "../../errors/query-error.js";
import type { SaveMode } from "../../plan/command.js";
import { qualified } from "../../storage/paths.js";
import { sameType, structType } from "../../types/data-type.js";
import { quoteName } from "../../types/type-names.js";
import type { Connector } from "../connector.js";
import { DeltaLog } from "./log/delta-log.js";
import { withoutVersionSuffix } from "./read/time-travel.js";
import { checkedProperties } from "./table/properties.js";
import { openPartition, openTable } from "./table-provider.js";
import { propertiesAmong } from "./write/options.js";
import { OptimisticTransaction } from "./write/transaction.js";
import { beginWrite, type Write } from "./write/write-rows.js";

const MODES: Record<SaveMode, Write["mode"]> = {
  append: "Append",
  overwrite: "Overwrite",
  errorIfExists: "ErrorIfExists",
  ignore: "Ignore",
};

export const connector: Connector = {
  createTable: async (creation, context) => (await import("./ddl/create.js")).createTable(creation, context),

  async load(source, context) {
    if (source.paths.length > 1) throw unsupported("reading several Delta tables with one load()");
    const { path, options } = await withoutVersionSuffix(
      requirePath(source.paths[0] ?? source.options.path),
      source.options,
      context,
    );
    const log = new DeltaLog(path, context);
    const table = (await openTable(log, options)) ?? (await openPartition(log, options));
    if (!table) throw await missingTable(log);
    // A view of files passes the columns that it found before.
    if (source.schema && !sameType(structType(source.schema), structType(table.schema)))
      throw unsupportedOperationError(
        "_LEGACY_ERROR_TEMP_2242",
        "A Delta table has its own schema, and takes no other.",
        { provider: "delta" },
      );
    return table;
  },

  async save({ path, mode, partitionBy, options }, context) {
    const log = new DeltaLog(requirePath(path), context);
    const properties = checkedProperties(propertiesAmong(options), context.settings);
    const snapshot = await log.latest();
    if (snapshot && mode === "ignore") return undefined;
    if (snapshot && mode === "errorIfExists") {
      const detail = `There is a Delta table in ${log.path} already. Use the mode "append" or "overwrite".`;
      throw analysisError("DELTA_PATH_EXISTS", detail, { path: qualified(log.path) });
    }
    return beginWrite(new OptimisticTransaction(log, snapshot), {
      mode: MODES[mode],
      options,
      partitionBy,
      properties,
    });
  },

  async table(stored, context) {
    const { path, options } = await withoutVersionSuffix(stored.path, stored.options, context);
    const log = new DeltaLog(path, context);
    const table = await openTable(log, options);
    if (!table) throw await missingTable(log);
    return table;
  },

  async readStream({ paths, options, schema }, context) {
    const log = new DeltaLog(requirePath(paths[0] ?? options.path), context);
    return (await import("./streaming/provider.js")).openStream(log, options, schema);
  },

  async writeStream(target, context) {
    return (await import("./streaming/sink.js")).deltaSink(new DeltaLog(requirePath(target.path), context), target);
  },
};

function requirePath(path: string | undefined): string {
  if (path !== undefined) return path;
  throw illegalArgumentError("_LEGACY_ERROR_TEMP_2047", "A Delta table needs a path.");
}

async function missingTable({ path, context }: DeltaLog) {
  if (!(await context.storage.status(path)))
    return analysisError("PATH_NOT_FOUND", `${qualified(path)} does not exist.`, { path: qualified(path) });
  const tableName = quoteName(path);
  return analysisError("DELTA_TABLE_NOT_FOUND", `${tableName} is not a Delta table: it has no _delta_log.`, {
    tableName,
  });
}
