import { analysisError, unclassifiedError } from "../../errors/query-error.js";
import type { PythonFunction } from "../../plan/python-function.js";
import type { FileReadNode, Options } from "../../plan/relation-node.js";
import type { PythonHost } from "../../python/host.js";
import type { Field } from "../../types/data-type.js";
import type { Connector, TableProvider } from "../connector.js";
import type { ConnectorContext } from "../context.js";
import { pathsOf } from "../files/read.js";
import type { StreamProvider } from "../stream.js";
import { sourceScan } from "./scan.js";
import { described, type PythonSource } from "./source.js";
import { openStream, streamSink } from "./streams.js";
import { beginWrite } from "./write.js";

type Read = Omit<FileReadNode, "kind" | "format">;

/** Each transformation analyses its DataFrame anew, and `schema()` may be slow, so the latest reads keep their answer. */
const REMEMBERED_READS = 32;
const reads = new WeakMap<PythonFunction, Map<string, PythonSource>>();

/** The connector of a class that was given to `spark.dataSource.register`. */
export function pythonConnector(target: PythonFunction, host: PythonHost): Connector {
  host.workers.checkAllowed();
  const sourceOf = (fields: readonly Field[], options: Options, path?: string): PythonSource => ({
    host,
    target,
    fields,
    options: path === undefined ? options : { ...options, path },
  });

  async function open(read: Read, context: ConnectorContext): Promise<PythonSource> {
    const paths = pathsOf(read);
    const options = paths.length > 1 ? { ...read.options, paths: JSON.stringify(paths) } : read.options;
    const source = sourceOf(read.schema ?? [], options, paths.length === 1 ? paths[0] : undefined);
    if (read.schema) return source;
    if (read.planId === undefined) return described(source, context);
    const known = reads.get(target) ?? new Map<string, PythonSource>();
    const key = `${read.planId} ${JSON.stringify(source.options)}`;
    const found = known.get(key) ?? (await described(source, context));
    reads.set(target, known.set(key, found));
    for (const oldest of [...known.keys()].slice(0, -REMEMBERED_READS)) known.delete(oldest);
    return { ...found, host };
  }

  return {
    load: async (read, context) => providerOf(await open(read, context), context),
    readStream: async (read, context) => streamOf(await open(read, context)),
    async save({ path, mode, fields, partitionBy, options }, context) {
      if (mode !== "append" && mode !== "overwrite") throw unsupportedMode(target.name, mode);
      requireNoPartitions(partitionBy);
      return beginWrite(sourceOf(fields, options, path), { overwrite: mode === "overwrite" }, context);
    },
    writeStream: async (sink, context) => streamSink(sourceOf(sink.fields, sink.options, sink.path), sink, context),
    async table({ fields, options, statementOptions = {} }, context) {
      if (Object.entries(options).some(([name, value]) => value !== undefined && !(name in statementOptions)))
        context.warn(`As on Spark, the Python data source ${target.name} gets a table's options only for its schema.`);
      return providerOf(sourceOf(fields, statementOptions), context);
    },
  };
}

function providerOf(source: PythonSource, context: ConnectorContext): TableProvider {
  return {
    description: `the Python data source ${source.target.name}`,
    schema: source.fields,
    partitionBy: [],
    scan: async () => sourceScan(source, context),
    write: ({ mode, isNewTable }) => beginWrite(source, { overwrite: mode === "overwrite" && !isNewTable }, context),
    readStream: async () => streamOf(source),
    writeStream: async (info) => streamSink({ ...source, fields: info.fields }, info, context),
  };
}

function streamOf(source: PythonSource): StreamProvider {
  return {
    format: source.target.name,
    schema: source.fields,
    hasPartitions: true,
    open: (context) => openStream(source, context),
  };
}

function unsupportedMode(name: string, mode: "errorIfExists" | "ignore") {
  const [source, createMode] = [`"${name}"`, mode === "ignore" ? '"Ignore"' : '"ErrorIfExists"'];
  const detail = `A write to ${source} needs the mode "append" or "overwrite", and has ${createMode}.`;
  return analysisError("UNSUPPORTED_DATA_SOURCE_SAVE_MODE", detail, { source, createMode });
}

function requireNoPartitions(partitionBy: readonly string[]): void {
  if (partitionBy.length > 0)
    throw unclassifiedError("IllegalArgumentException", "A write to a Python data source cannot use partitionBy.");
}
