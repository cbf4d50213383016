import type { TableDescription } from "../../connector.js";
import type { TextMap } from "../log/actions.js";
import type { Snapshot } from "../log/snapshot.js";
import { FEATURE_PREFIX } from "../table/properties.js";
import { clusteringOf } from "./clustering.js";

/** A table's properties as SHOW TBLPROPERTIES gives them, with its protocol and clustering among them. */
export function describe(snapshot: Snapshot): TableDescription {
  const { metadata, protocol } = snapshot;
  const clustering = clusteringOf(snapshot);
  const properties: TextMap = {
    ...metadata.configuration,
    ...Object.fromEntries((protocol.writerFeatures ?? []).map((name) => [FEATURE_PREFIX + name, "supported"])),
    "delta.minReaderVersion": String(protocol.minReaderVersion),
    "delta.minWriterVersion": String(protocol.minWriterVersion),
    ...(clustering && { clusteringColumns: JSON.stringify(clustering) }),
  };
  return { comment: metadata.description ?? undefined, properties };
}
