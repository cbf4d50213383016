import type { NamedRelation } from "../analyzer/context.js";
import type { Name } from "../catalog/entries.js";
import { isSourceName } from "../connectors/registry.js";
import { notStreamed, readStream, streamScan } from "../connectors/stream-reads.js";
import { analysisError } from "../errors/query-error.js";
import type { Options } from "../plan/relation-node.js";
import { isStreaming } from "../plan/streams.js";
import { loadTable, wholeName } from "./commands/catalogs.js";
import type { NameLookup, Run } from "./name-lookup.js";

/** What `readStream.table(name)` reads: a table, a view of a stream, or a path as in ``delta.`path` ``. */
export async function findStream(
  name: Name,
  options: Options,
  names: NameLookup,
  run: Run,
): Promise<NamedRelation | undefined> {
  const { session, signal } = run;
  const entry = session.catalog.pluginTable(name) ? undefined : session.catalog.relation(name);
  if (entry && entry.kind !== "table") {
    if (isStreaming((await session.analyze({ kind: "table", name }, signal)).plan))
      return names.relation(name, options);
    const quoted = name.join(".");
    const detail = `${quoted} is a view of batch data, so read it with spark.table().`;
    throw analysisError("_LEGACY_ERROR_TEMP_1008", detail, { quoted });
  }
  if (!entry && name.length === 2 && isSourceName(name[0]) && !session.catalog.catalogs.isPlugin(name[0])) {
    const node = { kind: "read", format: name[0], paths: [name[1]], options } as const;
    return { qualifier: [], kind: "relation", relation: await readStream(node, session.fileContext(signal)) };
  }
  const qualifier = wholeName(name, run);
  const table = await loadTable(qualifier, options, run);
  if (!table) return undefined;
  if (!table.readStream) throw notStreamed(entry?.format ?? table.description, "reading");
  return { qualifier, kind: "relation", relation: streamScan({ provider: await table.readStream() }) };
}
