import { definitionOfField } from "../../catalog/columns.js";
import { CATALOG_NAME, fullName, type Name } from "../../catalog/entries.js";
import { tableNotFound } from "../../catalog/errors.js";
import { sourceTable } from "../../catalog/source-tables.js";
import { nullableFields } from "../../connectors/files/read.js";
import { requireSource } from "../../connectors/registry.js";
import type { StreamWriteInfo } from "../../connectors/stream.js";
import { notStreamed } from "../../connectors/stream-reads.js";
import { analysisError, unsupported } from "../../errors/query-error.js";
import { loadTable, wholeName } from "../../runtime/commands/catalogs.js";
import type { OpenSink, SinkContext } from "./sink.js";

/** For `format("iceberg").start(name)`, whose table must exist. */
export async function sourceTableSink(
  path: string | undefined,
  info: StreamWriteInfo,
  host: SinkContext,
): Promise<OpenSink> {
  const run = { session: host.session, signal: host.context.run.signal };
  const name = sourceTable(path, host.session.catalog);
  if (!name) throw unsupported("a stream to the path of an Iceberg table. Give the table's name");
  if (!(await loadTable(name, {}, run))) throw tableNotFound(name, host.session.catalog.searchPath());
  return tableSink(name, "iceberg", [], info, host);
}

/** For `toTable()`, which makes the table if there is none. */
export async function tableSink(
  name: Name,
  format: string,
  clusterBy: readonly string[],
  info: StreamWriteInfo,
  { session, context }: SinkContext,
): Promise<OpenSink> {
  const run = { session, signal: context.run.signal };
  const whole = wholeName(name, run);
  const entry = whole[0] === CATALOG_NAME ? session.catalog.relation(name) : undefined;
  const registered = context.python?.dataSources;
  const viewName = name.join(".");
  if (entry?.kind === "temporaryView")
    throw analysisError("_LEGACY_ERROR_TEMP_1190", `A stream cannot write to the view ${viewName}.`, { viewName });
  if (entry?.kind === "view")
    throw analysisError("_LEGACY_ERROR_TEMP_1191", `A stream cannot write to the view ${viewName}.`, { viewName });
  if (entry && requireSource(entry.format, registered) !== requireSource(format, registered)) {
    const tableName = fullName(entry).join(".");
    const detail = `The stream's format is ${format}, but that of ${tableName} is ${entry.format}.`;
    throw analysisError("_LEGACY_ERROR_TEMP_1192", detail, { source: format, tableName, provider: entry.format });
  }
  const { path: location, ...options } = info.options;
  const found = await loadTable(whole, options, run);
  if (!found) {
    const columns = nullableFields(info.fields).map(definitionOfField);
    const layout = { partitionBy: info.partitionBy, clusterBy: clusterBy.length > 0 ? clusterBy : undefined };
    const definition = { format, columns, options: {}, location, ...layout };
    await session.runCommand({ kind: "createTable", name, ifExists: "ignore", definition }, run.signal);
  }
  const table = found ?? (await loadTable(whole, options, run));
  if (!table) throw tableNotFound(whole, session.catalog.searchPath());
  if (!table.writeStream) throw notStreamed(format, "writing");
  const sink = await table.writeStream({ ...info, options });
  return {
    description: sink.description,
    countsRows: sink.countsRows,
    async addBatch(batchId, rows) {
      await sink.addBatch(batchId, rows);
      // Views and caches of the table are made anew.
      session.catalog.shared.revision++;
    },
    close: async () => sink.close?.(),
  };
}
