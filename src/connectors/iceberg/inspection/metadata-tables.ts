import { unsupported } from "../../../errors/query-error.js";
import type { TableProvider } from "../../connector.js";
import type { IcebergTable } from "../iceberg-table.js";
import { allManifests, type Manifest, manifestsOf } from "../manifests/reading.js";
import type { Snapshot } from "../metadata/table-metadata.js";
import type { MetadataTable } from "./columns.js";
import { entries, files } from "./files.js";
import { history, metadataLog, refs, snapshots } from "./history.js";
import { manifestTable, partitions } from "./summaries.js";

type Open = (table: IcebergTable, snapshot: Snapshot | undefined) => MetadataTable;

function filesWhere(scope: "current" | "all", holdsDeletes?: boolean): Open {
  const isWanted = (manifest: Manifest) => manifest.holdsDeletes === (holdsDeletes ?? manifest.holdsDeletes);
  return (table, snapshot) =>
    files(table, async () =>
      (await (scope === "all" ? allManifests(table) : manifestsOf(snapshot, table))).filter(isWanted),
    );
}

/** Those without a value are Iceberg's too, and are refused. */
const TABLES = new Map<string, Open | undefined>([
  ["snapshots", snapshots],
  ["history", history],
  ["refs", refs],
  ["metadata_log_entries", metadataLog],
  ["files", filesWhere("current")],
  ["data_files", filesWhere("current", false)],
  ["delete_files", filesWhere("current", true)],
  ["all_files", filesWhere("all")],
  ["all_data_files", filesWhere("all", false)],
  ["all_delete_files", filesWhere("all", true)],
  ["entries", (table, snapshot) => entries(table, () => manifestsOf(snapshot, table))],
  ["all_entries", (table) => entries(table, () => allManifests(table))],
  ["partitions", (table, snapshot) => partitions(table, () => manifestsOf(snapshot, table))],
  ["manifests", (table, snapshot) => manifestTable(() => manifestsOf(snapshot, table))],
  ...["all_manifests", "position_deletes", "changes"].map((name) => [name, undefined] as const),
]);

export function isMetadataTable(name: string): boolean {
  return TABLES.has(name.toLowerCase());
}

export function openMetadataTable(name: string, table: IcebergTable, snapshot: Snapshot | undefined): TableProvider {
  const open = TABLES.get(name.toLowerCase());
  if (!open) throw unsupported(`Iceberg's metadata table ${name}`);
  const { schema, rows } = open(table, snapshot);
  return {
    description: `Iceberg table ${table.name}.${name}, from ${table.version?.metadataLocation}`,
    schema,
    partitionBy: [],
    scan: async () => ({
      plan: async ({ columns, used }) => ({
        kind: "rows",
        columns: used.map((place) => columns[place]),
        rows: (await rows()).map((row) => used.map((place) => row[place])),
      }),
    }),
  };
}
