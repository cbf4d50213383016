import type { Settings } from "../types/settings.js";
import type { Connector } from "./connector.js";
import type { ConnectorContext } from "./context.js";
import { fileConnector } from "./files/connector.js";
import { isFormatName, loadFormat, requireFormat } from "./files/registry.js";

/** By name in lower case. Any other name is that of a file format, which `files/registry.ts` lists. */
const CONNECTORS = new Map<string, () => Promise<{ connector: Connector }>>([
  ["delta", () => import("./delta/connector.js")],
  ["hive", () => import("./hive/connector.js")],
  ["iceberg", () => import("./iceberg/catalogs/path-connector.js")],
  ["jdbc", () => import("./jdbc/connector.js")],
  ["noop", () => import("./noop.js")],
  ["rate", async () => (await import("./rate.js")).rate],
  ["rate-micro-batch", async () => (await import("./rate.js")).ratePerBatch],
]);

/** Whether a source's tables hold their own definition, so that its connector has `createTable`. */
export function isTableFormat(name: string): boolean {
  return name.toLowerCase() === "delta";
}

export function sourceName(name: string | undefined, settings: Settings): string {
  return name ?? settings.overrides["spark.sql.sources.default"] ?? "parquet";
}

/** Whether Spark knows the name, as it must for ``name.`path` `` to mean a source. */
export function isSourceName(name: string): boolean {
  return CONNECTORS.has(name.toLowerCase()) || isFormatName(name);
}

/** Spark has no source of these names until a plug-in is added, so a Python one may take them. */
const FREE_NAMES = new Set(["memory", "kafka", "iceberg", "hudi"]);

export function isReservedName(name: string): boolean {
  return isSourceName(name) && !FREE_NAMES.has(name.toLowerCase());
}

/** Fails for a source that we lack. Gives the same value for all the names of one source. */
export function requireSource(name: string, registered?: ReadonlyMap<string, object>): object {
  return registered?.get(name.toLowerCase()) ?? CONNECTORS.get(name.toLowerCase()) ?? requireFormat(name);
}

export async function loadConnector(name: string, { settings, python }: ConnectorContext): Promise<Connector> {
  const registered = python?.dataSources.get(name.toLowerCase());
  if (python && registered) return (await import("./python/connector.js")).pythonConnector(registered, python.host);
  const load = CONNECTORS.get(name.toLowerCase());
  return load ? (await load()).connector : fileConnector(await loadFormat(name, settings));
}
