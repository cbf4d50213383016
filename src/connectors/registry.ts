import type { Settings } from "../types/settings.js";
import type { Connector } from "./connector.js";
import { fileConnector } from "./files/connector.js";
import { isFormatName, loadFormat, requireFormat } from "./files/registry.js";

/** By name in lower case. Any other name is that of a file format, which `files/registry.ts` lists. */
const CONNECTORS = new Map<string, () => Promise<{ connector: Connector }>>([
  ["hive", () => import("./hive/connector.js")],
  ["noop", () => import("./noop.js")],
]);

export function sourceName(name: string | undefined, settings: Settings): string {
  return name ?? settings.overrides["spark.sql.sources.default"] ?? "parquet";
}

/** Whether Spark knows the name, as it must for ``name.`path` `` to mean a source. */
export function isSourceName(name: string): boolean {
  return CONNECTORS.has(name.toLowerCase()) || isFormatName(name);
}

/** Fails for a source that we lack. Gives the same value for all the names of one source. */
export function requireSource(name: string): object {
  return CONNECTORS.get(name.toLowerCase()) ?? requireFormat(name);
}

export async function loadConnector(name: string, settings: Settings): Promise<Connector> {
  const load = CONNECTORS.get(name.toLowerCase());
  return load ? (await load()).connector : fileConnector(await loadFormat(name, settings));
}
