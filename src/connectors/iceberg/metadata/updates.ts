// A change to a table is a list of updates, in the form that a REST catalog takes them.
import type { Properties } from "../../../plan/command-parts.js";
import {
  MAIN,
  NO_PARTITION_ID,
  type PartitionSpec,
  refOf,
  type Schema,
  type Snapshot,
  type SnapshotRef,
  type SortOrder,
  type TableMetadata,
} from "./table-metadata.js";

/** In the three that set an id, -1 stands for what the same list added last. */
export type TableUpdate =
  | { readonly action: "assign-uuid"; readonly uuid: string }
  | { readonly action: "upgrade-format-version"; readonly "format-version": number }
  | { readonly action: "add-schema"; readonly schema: Schema; readonly "last-column-id": number }
  | { readonly action: "set-current-schema"; readonly "schema-id": number }
  | { readonly action: "add-spec"; readonly spec: PartitionSpec }
  | { readonly action: "set-default-spec"; readonly "spec-id": number }
  | { readonly action: "add-sort-order"; readonly "sort-order": SortOrder }
  | { readonly action: "set-default-sort-order"; readonly "sort-order-id": number }
  | { readonly action: "add-snapshot"; readonly snapshot: Snapshot }
  | ({ readonly action: "set-snapshot-ref"; readonly "ref-name": string } & SnapshotRef)
  | { readonly action: "remove-snapshots"; readonly "snapshot-ids": readonly bigint[] }
  | { readonly action: "remove-snapshot-ref"; readonly "ref-name": string }
  | { readonly action: "set-location"; readonly location: string }
  | { readonly action: "set-properties"; readonly updates: Properties }
  | { readonly action: "remove-properties"; readonly removals: readonly string[] };

/** What the updates of a new table start from. */
const BLANK: TableMetadata = {
  "format-version": 2,
  "table-uuid": undefined,
  location: "",
  "last-sequence-number": 0,
  "last-updated-ms": 0,
  "last-column-id": 0,
  "current-schema-id": -1,
  schemas: [],
  "default-spec-id": -1,
  "partition-specs": [],
  "last-partition-id": NO_PARTITION_ID,
  "default-sort-order-id": -1,
  "sort-orders": [],
  properties: {},
  refs: {},
  snapshots: [],
  "snapshot-log": [],
  "metadata-log": [],
};

export function applyUpdates(base: TableMetadata | undefined, updates: readonly TableUpdate[]): TableMetadata {
  const start = base ?? BLANK;
  const added = updates.findLast((update) => update.action === "add-snapshot")?.snapshot["timestamp-ms"];
  const now = Math.max(added ?? Date.now(), start["last-updated-ms"]);
  const metadata = { ...start, "last-updated-ms": now };
  for (const update of updates) Object.assign(metadata, changesOf(update, metadata));
  return metadata;
}

function without<T>(record: Readonly<Record<string, T>>, drops: (key: string, value: T) => boolean) {
  return Object.fromEntries(Object.entries(record).filter(([key, value]) => !drops(key, value)));
}

function changesOf(update: TableUpdate, metadata: TableMetadata): Partial<TableMetadata> {
  const { schemas, "partition-specs": specs, "sort-orders": orders, snapshots, refs, "snapshot-log": log } = metadata;
  const orLast = (id: number, last: number | undefined) => (id === -1 ? (last ?? id) : id);
  switch (update.action) {
    case "assign-uuid":
      return { "table-uuid": update.uuid };
    case "upgrade-format-version":
      return { "format-version": update["format-version"] };
    case "add-schema":
      return { schemas: [...schemas, update.schema], "last-column-id": update["last-column-id"] };
    case "set-current-schema":
      return { "current-schema-id": orLast(update["schema-id"], schemas.at(-1)?.["schema-id"]) };
    case "add-spec": {
      const last = Math.max(metadata["last-partition-id"], ...update.spec.fields.map((field) => field["field-id"]));
      return { "partition-specs": [...specs, update.spec], "last-partition-id": last };
    }
    case "set-default-spec":
      return { "default-spec-id": orLast(update["spec-id"], specs.at(-1)?.["spec-id"]) };
    case "add-sort-order":
      return { "sort-orders": [...orders, update["sort-order"]] };
    case "set-default-sort-order":
      return { "default-sort-order-id": orLast(update["sort-order-id"], orders.at(-1)?.["order-id"]) };
    case "add-snapshot": {
      const last = Math.max(metadata["last-sequence-number"], update.snapshot["sequence-number"] ?? 0);
      return { snapshots: [...snapshots, update.snapshot], "last-sequence-number": last };
    }
    case "set-snapshot-ref": {
      const { action: _, "ref-name": name, ...ref } = update;
      const movesMain = name === MAIN && refOf(metadata, MAIN)?.["snapshot-id"] !== ref["snapshot-id"];
      const entry = { "timestamp-ms": metadata["last-updated-ms"], "snapshot-id": ref["snapshot-id"] };
      return { refs: { ...refs, [name]: ref }, "snapshot-log": movesMain ? [...log, entry] : log };
    }
    case "remove-snapshots": {
      const removed = new Set(update["snapshot-ids"]);
      const isRemoved = (item: { readonly "snapshot-id": bigint }) => removed.has(item["snapshot-id"]);
      return {
        snapshots: snapshots.filter((snapshot) => !isRemoved(snapshot)),
        statistics: metadata.statistics?.filter((file) => !isRemoved(file)),
        "partition-statistics": metadata["partition-statistics"]?.filter((file) => !isRemoved(file)),
        refs: without(refs, (_, ref) => isRemoved(ref)),
        // A log with a gap would give the wrong snapshot for a time in that gap.
        "snapshot-log": log.slice(log.findLastIndex(isRemoved) + 1),
      };
    }
    case "remove-snapshot-ref":
      return { refs: without(refs, (name) => name === update["ref-name"]) };
    case "set-location":
      return { location: update.location };
    case "set-properties":
      return { properties: { ...metadata.properties, ...update.updates } };
    case "remove-properties":
      return { properties: without(metadata.properties, (key) => update.removals.includes(key)) };
  }
}
