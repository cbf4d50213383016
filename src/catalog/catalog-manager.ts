import type { CatalogFactory, CatalogPlugin, CatalogProvider } from "../connectors/catalog-provider.js";
import type { ConnectorContext } from "../connectors/context.js";
import { sparkException, unsupported } from "../errors/query-error.js";
import type { Properties } from "../plan/command-parts.js";
import type { Settings } from "../types/settings.js";
import { quoteName } from "../types/type-names.js";
import { CATALOG_NAME, type Name } from "./entries.js";

export const CATALOG_SETTING = "spark.sql.catalog.";
const DEFAULT_CATALOG = "spark.sql.defaultCatalog";
const SESSION_CATALOG = "org.apache.iceberg.spark.SparkSessionCatalog";

const iceberg = () => import("../connectors/iceberg/catalogs/index.js");

/** By the class that a setting names. */
export const CATALOG_CLASSES = new Map<string, () => Promise<CatalogFactory>>([
  ["org.apache.iceberg.spark.SparkCatalog", async () => (await iceberg()).sparkCatalog],
  [SESSION_CATALOG, async () => (await iceberg()).sparkSessionCatalog],
]);

/** The options of an Iceberg catalog hold more credentials than Spark's rule finds. */
export function isCatalogSecret(key: string): boolean {
  return /^spark\.sql\.catalog\.[^.]+\..*(token|credential|secret|password|header\.|key)/i.test(key);
}

/** The catalogs that one session's settings plug in beside the warehouse, and which of all is the current one. */
export class CatalogManager {
  /** What USE chose: a catalog, and for a plug-in perhaps a namespace. */
  private chosen: { readonly catalog: string; readonly namespace?: Name } | undefined;
  /** As in Spark, a catalog keeps the settings that it was first used with. */
  private readonly loaded: Map<string, CatalogPlugin>;
  private scanned: { readonly settings: Settings; readonly namesPlugins: boolean } | undefined;

  constructor(
    private readonly settings: () => Settings,
    original?: CatalogManager,
  ) {
    this.chosen = original?.chosen;
    this.loaded = new Map(original?.loaded);
  }

  /** False for most sessions, whose names then all belong to the warehouse. */
  get hasPlugins(): boolean {
    const settings = this.settings();
    if (this.scanned?.settings !== settings) {
      const names = (key: string) => key.startsWith(CATALOG_SETTING) && key !== CATALOG_SETTING + CATALOG_NAME;
      this.scanned = { settings, namesPlugins: Object.keys(settings.overrides).some(names) };
    }
    return this.scanned.namesPlugins || this.loaded.size > 0 || this.extendsWarehouse || this.current !== CATALOG_NAME;
  }

  /** Whether a plug-in holds the tables of `spark_catalog` that the warehouse does not. */
  get extendsWarehouse(): boolean {
    return this.loaded.has(CATALOG_NAME) || this.classOf(CATALOG_NAME) === SESSION_CATALOG;
  }

  get current(): string {
    return this.chosen?.catalog ?? this.settings().overrides[DEFAULT_CATALOG] ?? CATALOG_NAME;
  }

  /** The current catalog and then its current namespace, unless that catalog is `spark_catalog`. */
  get pluginNamespace(): Name | undefined {
    const { current } = this;
    return current === CATALOG_NAME ? undefined : [current, ...(this.chosen?.namespace ?? this.defaultOf(current))];
  }

  /** Spark lists only the catalogs that have been used. */
  get listed(): string[] {
    return [...new Set([CATALOG_NAME, ...this.loaded.keys()])].sort();
  }

  /** Whether a catalog other than `spark_catalog` has this name, in this letter case. */
  isPlugin(name: string): boolean {
    return name !== CATALOG_NAME && !name.includes(".") && (this.loaded.has(name) || this.classOf(name) !== undefined);
  }

  defaultOf(catalog: string): Name {
    return this.settings().overrides[`${CATALOG_SETTING}${catalog}.default-namespace`]?.split(".") ?? [];
  }

  use(catalog: string, namespace?: Name): void {
    this.chosen = { catalog, namespace: namespace ?? (catalog === this.current ? this.chosen?.namespace : undefined) };
  }

  async open(name: string, context: ConnectorContext): Promise<CatalogProvider> {
    const plugin = this.loaded.get(name) ?? (await this.factoryOf(name))(name, this.optionsOf(name), context);
    this.loaded.set(name, plugin);
    return plugin(context);
  }

  private classOf(name: string): string | undefined {
    return this.settings().overrides[CATALOG_SETTING + name]?.trim();
  }

  private factoryOf(name: string): Promise<CatalogFactory> {
    const className = this.classOf(name);
    const parameters = { catalogName: quoteName(name), config: `"${CATALOG_SETTING}${name}"` };
    if (className === undefined) {
      const detail = `There is no catalog ${parameters.catalogName}. The setting ${parameters.config} would make one.`;
      throw sparkException("CATALOG_NOT_FOUND", detail, parameters);
    }
    const load = CATALOG_CLASSES.get(className);
    if (!load) throw unsupported(`the catalog ${name}, whose class is ${className}`);
    return load();
  }

  private optionsOf(name: string): Properties {
    const prefix = `${CATALOG_SETTING}${name}.`;
    const own = Object.entries(this.settings().overrides).filter(([key]) => key.startsWith(prefix));
    return Object.fromEntries(own.map(([key, value = ""]) => [key.slice(prefix.length), value]));
  }
}
