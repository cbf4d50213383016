import { takesTableNames } from "../../catalog/source-tables.js";
import { indexOfName } from "../../connectors/files/column-names.js";
import { loadConnector, sourceName } from "../../connectors/registry.js";
import type { StreamWriteInfo } from "../../connectors/stream.js";
import { notStreamed } from "../../connectors/stream-reads.js";
import { analysisError, unsupported } from "../../errors/query-error.js";
import type { StreamWrite } from "../../plan/stream-write.js";
import { isEnabled } from "../../types/settings.js";
import { clientBatchSink } from "./client-batches.js";
import { consoleSink } from "./console.js";
import { memorySink } from "./memory.js";
import type { OpenSink, SinkContext } from "./sink.js";

const LEGACY_PATHS = "spark.sql.legacy.pathOptionBehavior.enabled";

export async function openSink(write: StreamWrite, given: StreamWriteInfo, host: SinkContext): Promise<OpenSink> {
  const { sink, clusterBy } = write;
  const { context } = host;
  const info = { ...given, partitionBy: given.partitionBy.map((name) => columnNamed(name, given, host)) };
  const format =
    "function" in sink ? sink.kind : sourceName("format" in sink ? sink.format : undefined, context.settings);
  const requireUnpartitioned = (operation: string) => {
    if (info.partitionBy.length > 0)
      throw analysisError("_LEGACY_ERROR_TEMP_1197", `The sink ${operation} takes no partitionBy().`, { operation });
  };
  switch (sink.kind) {
    case "table":
      return (await import("./table.js")).tableSink(sink.name, format, clusterBy, info, host);
    case "foreach":
      requireUnpartitioned(sink.kind);
      return (await import("./foreach.js")).foreachSink(sink.function, host);
    case "foreachBatch":
      requireUnpartitioned(sink.kind);
      if (!sink.function) return clientBatchSink(host);
      return (await import("./foreach-batch.js")).foreachBatchSink(sink.function, host);
    case "format":
      break;
  }
  if (format.toLowerCase() === "console") return consoleSink(info, context);
  if (format.toLowerCase() === "memory" && !context.python?.dataSources.has("memory")) {
    requireUnpartitioned("memory");
    return memorySink(write.name, info, host);
  }
  const { path: optionPath, ...options } = info.options;
  if (sink.path !== undefined && optionPath !== undefined && !isEnabled(context.settings, LEGACY_PATHS)) {
    const detail = "Give the path either as an option or to start(), not both.";
    throw analysisError("_LEGACY_ERROR_TEMP_1188", detail, { method: "start", config: LEGACY_PATHS });
  }
  if (clusterBy.length > 0 && format.toLowerCase() === "delta") throw unsupported("clusterBy() on a stream to a path");
  if (takesTableNames(format, context.settings, host.session.catalog))
    return (await import("./table.js")).sourceTableSink(sink.path ?? optionPath, { ...info, options }, host);
  const connector = await loadConnector(format, context);
  if (!connector.writeStream) throw notStreamed(format, "writing");
  const opened = await connector.writeStream({ ...info, options, path: sink.path ?? optionPath }, context);
  return Object.assign(opened, { isTransient: format.toLowerCase() === "noop" });
}

function columnNamed(columnName: string, { fields }: StreamWriteInfo, { context }: SinkContext): string {
  const names = fields.map(({ name }) => name);
  const found = names[indexOfName(names, columnName, context.settings)];
  if (found !== undefined) return found;
  const validColumnNames = names.join(", ");
  const detail = `Cannot partition by ${columnName}, which is not among ${validColumnNames}.`;
  throw analysisError("_LEGACY_ERROR_TEMP_1196", detail, { columnType: "Partition", columnName, validColumnNames });
}
