import type { Catalog } from "../../catalog/catalog.js";
import {
  CATALOG_NAME,
  defaultCollationOf,
  GLOBAL_DATABASE,
  type Table,
  type TableOrView,
  type ViewQuery,
} from "../../catalog/entries.js";
import { hiveStorage, isHive } from "../../connectors/hive/options.js";
import type { Properties } from "../../plan/command-parts.js";
import { joinPath, uriOf } from "../../storage/paths.js";
import { quoteName } from "../../types/type-names.js";
import { redacted } from "./output.js";
import { partsOfFolder } from "./partitions.js";

export type Fact = readonly [label: string, text: string];

/** A time as Java prints a date: `Sun Dec 20 12:53:18 UTC 2026`. */
export function timeText(millis: number): string {
  const [weekday, day, month, year, time] = new Date(millis).toUTCString().split(/,? /);
  return `${weekday} ${month} ${day} ${time} UTC ${year}`;
}

export function locationText(path: string): string {
  return uriOf(path);
}

export function folderText(table: Table, catalog: Catalog, partition = ""): string {
  return locationText(joinPath(catalog.tableFolder(table), partition));
}

/** Spark keeps CLUSTER BY among a table's properties. */
export function shownProperties(entry: TableOrView): Properties {
  if (entry.kind !== "table" || !entry.clusterBy) return entry.properties;
  return { ...entry.properties, clusteringColumns: JSON.stringify(entry.clusterBy.map((name) => [name])) };
}

export function shownOptions({ format, options }: Table): Properties {
  return isHive(format) ? hiveStorage(options).properties : options;
}

export function tableType(entry: TableOrView): string {
  return entry.kind !== "table" ? "VIEW" : entry.external ? "EXTERNAL" : "MANAGED";
}

export function sortedEntries(properties: Properties, areOptions = false): [string, string][] {
  return Object.entries(properties)
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map((entry) => redacted(entry, areOptions));
}

/** What DESCRIBE EXTENDED and SHOW TABLE EXTENDED say of a table or view, after its columns. */
export function tableFacts(entry: TableOrView, catalog: Catalog): Fact[] {
  const table = entry.kind === "table" ? entry : undefined;
  const isStored = entry.kind !== "temporaryView";
  const statistics = table?.statistics;
  return present([
    ["Catalog", isStored && CATALOG_NAME],
    ["Database", isStored ? entry.database : entry.global && GLOBAL_DATABASE],
    ["Table", entry.name],
    ["Created Time", timeText(entry.created)],
    ["Last Access", "UNKNOWN"],
    ["Created By", "Emberline"],
    ["Type", tableType(entry)],
    ["Provider", table?.format],
    ...(table ? bucketFacts(table) : []),
    ["Comment", entry.comment],
    ["Collation", defaultCollationOf(entry)],
    ...("text" in entry ? viewFacts(entry, isStored) : []),
    ["Table Properties", propertiesText(shownProperties(entry))],
    [
      "Statistics",
      statistics && `${statistics.bytes} bytes${statistics.rows === undefined ? "" : `, ${statistics.rows} rows`}`,
    ],
    ...(table ? storageFacts(table, catalog) : []),
    ["Partition Provider", table && (table.partitionBy.length > 0 || isHive(table.format)) && "Catalog"],
  ]);
}

export function partitionFacts(table: Table, folder: string, catalog: Catalog): Fact[] {
  const values = partsOfFolder(folder).map(({ name, value }) => `${name}=${value}`);
  return [
    ["Partition Values", `[${values.join(", ")}]`],
    ...storageFacts(table, catalog, folder),
    ["Last Access", "UNKNOWN"],
  ];
}

export function storageFacts(table: Table, catalog: Catalog, folder = ""): Fact[] {
  const hive = isHive(table.format) ? hiveStorage(table.options) : undefined;
  return present([
    ["Location", folderText(table, catalog, folder)],
    ["Serde Library", hive?.serde],
    ["InputFormat", hive?.inputformat],
    ["OutputFormat", hive?.outputformat],
    ["Storage Properties", propertiesText(shownOptions(table), true)],
  ]);
}

export function bucketFacts({ buckets }: Table): Fact[] {
  if (!buckets) return [];
  return [
    ["Num Buckets", String(buckets.count)],
    ["Bucket Columns", listText(buckets.columns)],
    ["Sort Columns", listText(buckets.sortBy)],
  ];
}

function viewFacts({ text, schemaMode, origin, sourceNames }: ViewQuery, isStored: boolean): Fact[] {
  return present([
    ["View Text", text],
    ["View Original Text", isStored && text],
    ["View Schema Mode", schemaMode],
    ["View Catalog and Namespace", (origin.namespace ?? [CATALOG_NAME, origin.database]).join(".")],
    ["View Query Output Columns", listText(sourceNames)],
  ]);
}

export function listText(names: readonly string[]): string {
  return `[${names.map(quoteName).join(", ")}]`;
}

function propertiesText(properties: Properties, areOptions = false): string | false {
  const entries = sortedEntries(properties, areOptions).map((entry) => entry.join("="));
  return entries.length > 0 && `[${entries.join(", ")}]`;
}

export function present(facts: readonly (readonly [string, string | false | undefined])[]): Fact[] {
  return facts.flatMap(([label, text]) => (typeof text === "string" ? [[label, text] as const] : []));
}
