import { refOf, type TableMetadata } from "./table-metadata.js";
import type { TableUpdate } from "./updates.js";

/** What a REST catalog checks before it applies a commit's updates. */
export type TableRequirement =
  | { readonly type: "assert-create" }
  | { readonly type: "assert-table-uuid"; readonly uuid: string }
  /** With null, the branch or tag must not exist. */
  | { readonly type: "assert-ref-snapshot-id"; readonly ref: string; readonly "snapshot-id": bigint | null }
  | { readonly type: "assert-last-assigned-field-id"; readonly "last-assigned-field-id": number }
  | { readonly type: "assert-current-schema-id"; readonly "current-schema-id": number }
  | { readonly type: "assert-last-assigned-partition-id"; readonly "last-assigned-partition-id": number }
  | { readonly type: "assert-default-spec-id"; readonly "default-spec-id": number }
  | { readonly type: "assert-default-sort-order-id"; readonly "default-sort-order-id": number };

/** The parts of `base` that must still be as they were, for the updates to mean what they did. */
export function requirementsOf(base: TableMetadata | undefined, updates: readonly TableUpdate[]): TableRequirement[] {
  if (!base) return [{ type: "assert-create" }];
  const uuid = base["table-uuid"];
  const all = updates.flatMap((update) => requiredBy(update, base));
  const distinct = new Map(all.map((each) => ["ref" in each ? `ref ${each.ref}` : each.type, each]));
  return [...(uuid ? [{ type: "assert-table-uuid", uuid } as const] : []), ...distinct.values()];
}

function requiredBy(update: TableUpdate, base: TableMetadata): TableRequirement[] {
  const unmoved = (ref: string): TableRequirement => ({
    type: "assert-ref-snapshot-id",
    ref,
    "snapshot-id": refOf(base, ref)?.["snapshot-id"] ?? null,
  });
  switch (update.action) {
    case "set-snapshot-ref":
    case "remove-snapshot-ref":
      return [unmoved(update["ref-name"])];
    case "remove-snapshots":
      return Object.keys(base.refs).map(unmoved);
    case "add-schema":
      return [{ type: "assert-last-assigned-field-id", "last-assigned-field-id": base["last-column-id"] }];
    case "set-current-schema":
      return [{ type: "assert-current-schema-id", "current-schema-id": base["current-schema-id"] }];
    case "add-spec":
      return [{ type: "assert-last-assigned-partition-id", "last-assigned-partition-id": base["last-partition-id"] }];
    case "set-default-spec":
      return [{ type: "assert-default-spec-id", "default-spec-id": base["default-spec-id"] }];
    case "set-default-sort-order":
      return [{ type: "assert-default-sort-order-id", "default-sort-order-id": base["default-sort-order-id"] }];
    case "assign-uuid":
    case "upgrade-format-version":
    case "add-sort-order":
    case "add-snapshot":
    case "set-location":
    case "set-properties":
    case "remove-properties":
      return [];
  }
}
