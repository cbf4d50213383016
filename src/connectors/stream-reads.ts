import type { StoredRelation } from "../analyzer/context.js";
import { analysisError, type QueryError, unsupportedOperationError } from "../errors/query-error.js";
import type { RowSource } from "../plan/plan.js";
import type { FileReadNode } from "../plan/relation-node.js";
import { readAsBatch } from "../plan/streams.js";
import { isEnabled, type Settings } from "../types/settings.js";
import { type ConnectorContext, withOptions } from "./context.js";
import { scanColumns } from "./reads.js";
import { loadConnector, sourceName } from "./registry.js";
import type { StreamProvider } from "./stream.js";

export interface StreamLeaf {
  readonly provider: StreamProvider;
  /** What `readStream.name()` called it. */
  readonly name?: string;
}

const SOURCE_NAMES = "spark.sql.streaming.queryEvolution.enableSourceEvolution";

const leaves = new WeakMap<RowSource, StreamLeaf>();

export async function readStream(node: FileReadNode, context: ConnectorContext): Promise<StoredRelation> {
  const format = sourceName(node.format, context.settings);
  const { name } = node.stream ?? {};
  if (name !== undefined) requireSourceName(name, context.settings);
  const connector = await loadConnector(format, context);
  if (!connector.readStream) throw notStreamed(format, "reading");
  return streamScan({ provider: await connector.readStream(node, withOptions(context, node.options)), name });
}

/** The name becomes that of a folder in the checkpoint. */
function requireSourceName(name: string, settings: Settings): void {
  if (!isEnabled(settings, SOURCE_NAMES)) {
    const detail = `A source can have a name, such as ${name}, only where ${SOURCE_NAMES} is set.`;
    throw analysisError("STREAMING_QUERY_EVOLUTION_ERROR.SOURCE_NAMING_NOT_SUPPORTED", detail, { name });
  }
  if (/^\w+$/.test(name)) return;
  const detail = `A source's name is made of letters, digits and underscores, unlike ${name}.`;
  throw analysisError("STREAMING_QUERY_EVOLUTION_ERROR.INVALID_SOURCE_NAME", detail, { sourceName: name });
}

/** A stream as a leaf of a plan. It has no rows of its own: each micro-batch replaces it. */
export function streamScan(leaf: StreamLeaf): StoredRelation {
  const { visible, metadata, origin, partitions, columns } = scanColumns(leaf.provider.schema, leaf.provider);
  const fail = () => {
    throw readAsBatch();
  };
  const description = `${leaf.provider.format} stream`;
  const source: RowSource = { description, isStream: true, origin, planScan: fail, produce: fail };
  leaves.set(source, leaf);
  return { plan: { kind: "external", columns, inputs: [], source }, columns: visible, metadata, partitions };
}

export function streamOf(source: RowSource): StreamLeaf | undefined {
  return leaves.get(source);
}

export function notStreamed(className: string, operator: "reading" | "writing"): QueryError {
  const detail = `The data source ${className} has no streamed ${operator}.`;
  return unsupportedOperationError("_LEGACY_ERROR_TEMP_2049", detail, { className, operator });
}
