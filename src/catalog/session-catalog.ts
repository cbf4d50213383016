import type { StoredRelation } from "../analyzer/context.js";
import type { PythonFunction } from "../plan/python-function.js";
import type { Settings } from "../types/settings.js";
import type { Catalog } from "./catalog.js";
import { CatalogManager } from "./catalog-manager.js";
import {
  CATALOG_NAME,
  type Database,
  DEFAULT_DATABASE,
  GLOBAL_DATABASE,
  isPathName,
  type Member,
  type Name,
  type Origin,
  type SessionVariable,
  type Table,
  type TableOrView,
  type TemporaryFunction,
  type TemporaryView,
} from "./entries.js";
import { databaseNotFound, expectedTable, tableNotFound, tooManyParts } from "./errors.js";
import {
  BUILT_IN,
  defaultPath,
  hasPaths,
  isPlace,
  type PathEntry,
  placesOf,
  SESSION,
  STANDARD_PATH,
} from "./search-path.js";

/** One session's view of the catalog: its current database and temporary objects, and what names mean under them. */
export class SessionCatalog {
  /** That of the warehouse, whichever catalog is the current one. */
  currentDatabase: string;
  readonly catalogs: CatalogManager;
  /** What SET PATH chose. */
  chosenPath: readonly PathEntry[] | undefined;
  readonly views: Map<string, TemporaryView>;
  /** Keys are in lower case. */
  readonly functions: Map<string, TemporaryFunction>;
  readonly variables: Map<string, SessionVariable>;
  readonly dataSources: Map<string, PythonFunction>;
  /** The files of each cached table, which stay as they were listed until the catalog's revision moves on. */
  readonly listings = new WeakMap<Table, { readonly revision: number; readonly relation: StoredRelation }>();
  /** The plan ids of `createTable` calls that have run. Their DataFrames send them again, and then only read. */
  readonly creatingPlans = new Set<bigint>();

  constructor(
    readonly shared: Catalog,
    private readonly settings: () => Settings,
    original?: SessionCatalog,
  ) {
    this.currentDatabase = original?.currentDatabase ?? DEFAULT_DATABASE;
    this.catalogs = new CatalogManager(settings, original?.catalogs);
    this.chosenPath = original?.chosenPath;
    this.views = new Map(original?.views);
    this.functions = new Map(original?.functions);
    this.variables = new Map(original?.variables);
    this.dataSources = new Map(original?.dataSources);
  }

  /** Makes a function that runs outside SQL, such as a Python UDF, callable by name. */
  registerFunction(name: string, definition: TemporaryFunction): void {
    this.functions.set(name.toLowerCase(), definition);
  }

  /** A name as it is stored. Here and below, an `origin` says that the name stands in a view or function. */
  key(name: string, origin?: Origin): string {
    return (origin?.settings ?? this.settings()).caseSensitive ? name : name.toLowerCase();
  }

  /** The current catalog, and then its current namespace. */
  get currentNamespace(): Name {
    return this.catalogs.pluginNamespace ?? [CATALOG_NAME, this.currentDatabase];
  }

  /** The whole name, catalog first, of what a plug-in has or would have under this name. Undefined for the warehouse's. */
  pluginName(name: Name, origin?: Origin): Name | undefined {
    const { catalogs } = this;
    if (!catalogs.hasPlugins && !origin?.namespace) return undefined;
    const [first, second] = name;
    if (name.length > 1 && catalogs.isPlugin(first)) return name;
    const isSpecial =
      this.key(first, origin) === GLOBAL_DATABASE || isPathName({ database: first, name: second ?? "" });
    if (isInSystem(name) || (name.length === 2 && isSpecial)) return undefined;
    const parts = name.length > 1 ? withoutCatalog(name) : name;
    const current = origin ? origin.namespace : catalogs.pluginNamespace;
    if (current && parts === name) return [...(name.length === 1 ? current : current.slice(0, 1)), ...name];
    if (!catalogs.extendsWarehouse) return undefined;
    if (parts.length > 2) return [CATALOG_NAME, ...parts.map((part, i) => (i < 2 ? this.key(part, origin) : part))];
    const member = this.member(name, origin);
    return this.shared.relation(member) ? undefined : [CATALOG_NAME, member.database, member.name];
  }

  /** The same for a table that a statement takes to exist, which a temporary view would hide. */
  pluginTable(name: Name): Name | undefined {
    return this.temporaryView(name) ? undefined : this.pluginName(name);
  }

  /** The catalog of a name, unless that is `spark_catalog`. */
  otherCatalog(name: Name, origin?: Origin): string | undefined {
    const catalog = this.pluginName(name, origin)?.[0];
    return catalog === CATALOG_NAME ? undefined : catalog;
  }

  /** The whole name of a plug-in's namespace, by default the current one. */
  pluginNamespace(name: Name = []): Name | undefined {
    const current = this.catalogs.pluginNamespace;
    if (name.length === 0) return current;
    if (this.catalogs.isPlugin(name[0])) return name;
    const isOurs = withoutCatalog(name) !== name || this.key(name[0]) === GLOBAL_DATABASE;
    return current && !isOurs ? [current[0], ...name] : undefined;
  }

  /** Where in the warehouse a table, view or function of this name is or would be. */
  member(name: Name, origin?: Origin): Member {
    const parts = name.length > 2 ? withoutCatalog(name) : name;
    if (parts.length > 2) throw tooManyParts(parts);
    const database = parts.length === 2 ? this.key(parts[0], origin) : (origin?.database ?? this.currentDatabase);
    const written = { database, name: parts[parts.length - 1] };
    return isPathName(written) ? written : { database, name: this.key(written.name, origin) };
  }

  /** The stored name of a database, or of the current one. */
  databaseKey(name: Name = []): string {
    const parts = withoutCatalog(name);
    if (parts.length > 1) throw databaseNotFound(parts);
    return parts.length === 0 ? this.currentDatabase : this.key(parts[0]);
  }

  requireDatabase(name?: Name): Database {
    const key = this.databaseKey(name);
    const database = this.shared.database(key);
    if (!database) throw databaseNotFound([key]);
    return database;
  }

  /** The key that a temporary object of this name has, if the name can be that of one. */
  temporaryKey(name: Name, origin?: Origin): string | undefined {
    const prefix = name.slice(0, -1).join(".").toLowerCase();
    return ["", "session", "system.session"].includes(prefix) ? this.key(name[name.length - 1], origin) : undefined;
  }

  temporaryView(name: Name, origin?: Origin): TemporaryView | undefined {
    if (name.length === 2 && this.key(name[0], origin) === GLOBAL_DATABASE)
      return this.shared.globalViews.get(this.key(name[1], origin));
    const key = this.temporaryKey(name, origin);
    return key === undefined ? undefined : this.views.get(key);
  }

  viewsOfScope(global: boolean): Map<string, TemporaryView> {
    return global ? this.shared.globalViews : this.views;
  }

  relation(name: Name): TableOrView | undefined {
    return this.temporaryView(name) ?? (isInSystem(name) ? undefined : this.shared.relation(this.member(name)));
  }

  /** What a statement that changes rows means by a name. Unlike other commands, it follows the path. */
  target(name: Name): TableOrView {
    const found = this.onPath(name, (whole) => this.relation(whole));
    if (!found) throw tableNotFound(name, this.searchPath());
    return found;
  }

  requireRelation(name: Name): TableOrView {
    const found = this.relation(name);
    if (!found) throw tableNotFound(name, this.searchPath().slice(1));
    return found;
  }

  requireTable(name: Name, operation: string): Table {
    const found = this.requireRelation(name);
    if (found.kind !== "table") throw expectedTable(found, operation);
    return found;
  }

  variable(name: Name, origin?: Origin): SessionVariable | undefined {
    const find = (whole: Name) => {
      const key = this.temporaryKey(whole, origin);
      return key === undefined ? undefined : this.variables.get(key);
    };
    return this.onPath(name, find, origin);
  }

  pathEntries(): readonly PathEntry[] {
    const settings = this.settings();
    return hasPaths(settings) ? (this.chosenPath ?? defaultPath(settings)) : STANDARD_PATH;
  }

  searchPath(origin?: Origin): readonly Name[] {
    if (origin) return origin.path ?? placesOf(STANDARD_PATH, origin.namespace ?? [CATALOG_NAME, origin.database]);
    return placesOf(this.pathEntries(), this.currentNamespace);
  }

  /** The first thing found under any of the whole names that a name may stand for. */
  onPath<T>(name: Name, find: (whole: Name) => T | undefined, origin?: Origin): T | undefined {
    if (name.length > 1) return find(name);
    for (const place of this.searchPath(origin)) {
      const found = find([...place, ...name]);
      if (found !== undefined) return found;
    }
    return undefined;
  }
}

export function isInSystem(name: Name): boolean {
  return [BUILT_IN, SESSION].some((place) => isPlace(name.slice(0, -1), place));
}

export function withoutCatalog(name: Name): Name {
  return name[0]?.toLowerCase() === CATALOG_NAME ? name.slice(1) : name;
}
