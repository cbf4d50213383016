// What RESTORE and CLONE share: a table takes the definition of a snapshot in place of its own.

import { findField } from "../../table-formats/field-paths.js";
import type { DomainMetadata } from "../log/actions.js";
import type { DeltaLog } from "../log/delta-log.js";
import type { Snapshot } from "../log/snapshot.js";
import { featuresOf, upgradedProtocol } from "../table/features.js";
import { noteOf, withNotes } from "../table/field-notes.js";
import { MAX_COLUMN_ID } from "../table/properties.js";
import { TableState, withSchema } from "../table/table-state.js";
import { IDENTITY, identityOf } from "../write/identity.js";
import { flagSetting } from "./settings.js";

const CLUSTERING = "delta.clustering";
/** They say when this table's commits began to state their times, which no other definition can know. */
const TIMESTAMP_KEYS = ["delta.inCommitTimestampEnablementVersion", "delta.inCommitTimestampEnablementTimestamp"];

/** The protocol does not go down, and no identity value or column id is handed out twice. */
export function takingOver(source: TableState, own: TableState | undefined, log: DeltaLog): TableState {
  const fields = source.schema.map((field) => {
    const old = findField(own?.schema ?? [], field.name);
    const [mine, theirs] = [old && identityOf(old), identityOf(field)];
    const isAhead = mine && theirs && (mine.next - theirs.next) * theirs.step > 0n;
    const mark = old && isAhead ? noteOf(old, IDENTITY.highWaterMark) : undefined;
    return mark === undefined ? field : withNotes(field, { [IDENTITY.highWaterMark]: BigInt(mark) });
  });
  const kept = [...TIMESTAMP_KEYS, "delta.requireCheckpointProtectionBeforeVersion"];
  if (own && source.property(MAX_COLUMN_ID) < own.property(MAX_COLUMN_ID) && source.property(MAX_COLUMN_ID) > 0)
    kept.push(MAX_COLUMN_ID.key);
  const entries = (table: TableState | undefined) => Object.entries(table?.metadata.configuration ?? {});
  const configuration = Object.fromEntries([
    ...entries(source).filter(([key]) => !kept.includes(key)),
    ...entries(own).filter(([key]) => kept.includes(key)),
  ]);
  const metadata = withSchema({ ...source.metadata, configuration }, fields);
  if (!own || flagSetting(log, "restore.protocolDowngradeAllowed", false))
    return new TableState(source.protocol, metadata);
  return new TableState(
    upgradedProtocol(new TableState(own.protocol, metadata), featuresOf(source.protocol)),
    metadata,
  );
}

/** The action that gives a table the source's CLUSTER BY, or takes its own away. */
export function clusteringTakenOver(source: Snapshot | undefined, own: Snapshot | undefined): DomainMetadata[] {
  const [theirs, mine] = [source, own].map((snapshot) => snapshot?.contents.domains.get(CLUSTERING));
  if (theirs) return [theirs];
  return mine ? [{ ...mine, configuration: JSON.stringify({ clusteringColumns: [] }) }] : [];
}
