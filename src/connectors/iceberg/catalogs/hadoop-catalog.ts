import type { Properties } from "../../../plan/command-parts.js";
import { joinPath, parseUri } from "../../../storage/paths.js";
import type { ConnectorContext } from "../../context.js";
import { icebergException, invalidArgument } from "../errors.js";
import { IcebergTable } from "../iceberg-table.js";
import { purgeTable } from "../index.js";
import {
  type IcebergCatalog,
  type Name,
  noSuchNamespace,
  notInCatalog,
  type StagedTable,
  type StageRequest,
} from "./catalog.js";
import { HadoopOperations } from "./hadoop-operations.js";

/** A tree of folders. One with `metadata/*.metadata.json` in it is a table, and any other is a namespace. */
export class HadoopCatalog implements IcebergCatalog {
  /** As tables' metadata spells it, which keeps a scheme that the user wrote. */
  protected readonly warehouse: string;

  constructor(
    protected readonly name: string,
    warehouse: string,
    protected readonly context: ConnectorContext,
  ) {
    const resolved = context.storage.resolve(warehouse);
    this.warehouse = parseUri(warehouse) ? warehouse.replace(/(?<=[^/:])\/+$/, "") : resolved;
  }

  async loadTable(name: Name): Promise<IcebergTable | undefined> {
    if (!name.every(isFolderName)) return undefined;
    const operations = this.operationsOf(name);
    const version = await operations.refresh();
    return version && new IcebergTable(operations, version, this.context);
  }

  async stageTable(name: Name, { location: wanted }: StageRequest): Promise<StagedTable> {
    await this.requireFree(name);
    const operations = this.operationsOf(name);
    const location = this.locationOf(name);
    if (wanted !== undefined) this.requireSamePlace(location, wanted);
    return { operations, location, context: this.context };
  }

  locationFor({ metadata: { location } }: IcebergTable, wanted: string): string {
    this.requireSamePlace(location, wanted);
    return location;
  }

  async dropTable(table: IcebergTable, name: Name, purge: boolean): Promise<void> {
    const { storage } = this.context;
    const folder = this.folderOf(name);
    if (purge) await purgeTable(table);
    // The metadata goes first, so that a crash leaves no table with some of its files missing.
    await storage.delete(joinPath(folder, "metadata"));
    await storage.delete(folder);
  }

  async renameTable(_table: IcebergTable, _from: Name, _to: Name): Promise<void> {
    throw notInCatalog("The tables of a hadoop catalog cannot be renamed.");
  }

  async listTables(namespace: Name): Promise<string[]> {
    if (namespace.length === 0) throw invalidArgument(`Name a namespace of the catalog ${this.name}.`);
    if (!(await this.kindOf(namespace))) throw noSuchNamespace(namespace);
    return this.childrenOf(namespace, "table");
  }

  async listViews(): Promise<string[]> {
    return [];
  }

  async listNamespaces(parent: Name): Promise<string[] | undefined> {
    if ((await this.kindOf(parent)) === "namespace") return this.childrenOf(parent, "namespace");
    if (parent.length === 0) throw noSuchNamespace(parent);
    return undefined;
  }

  async loadNamespace(name: Name): Promise<Properties | undefined> {
    return (await this.kindOf(name)) === "namespace" ? { location: this.locationOf(name) } : undefined;
  }

  async createNamespace(name: Name, { owner: _, ...properties }: Properties): Promise<boolean> {
    if (Object.keys(properties).length > 0) throw noProperties();
    if (name.length === 0) throw invalidArgument(`${this.name} is a catalog. Name a namespace in it.`);
    await this.context.storage.makeFolder(this.folderOf(name));
    return true;
  }

  async alterNamespace(_name: Name, _set: Properties, _unset: readonly string[]): Promise<void> {
    throw noProperties();
  }

  async dropNamespace(name: Name): Promise<void> {
    if ((await this.namesIn(name)).length > 0)
      throw icebergException("NamespaceNotEmptyException", `Namespace ${name.join(".")} is not empty.`);
    await this.context.storage.delete(this.folderOf(name));
  }

  /** Dropping a table deletes its folder, so no table may be inside another. */
  protected async requireFree(name: Name): Promise<void> {
    if (await this.holdsTables(name)) throw invalidArgument(`${name.join(".")} is a namespace, which holds tables.`);
    for (let parent = name.slice(0, -1); parent.length > 0; parent = parent.slice(0, -1))
      if ((await this.kindOf(parent)) === "table")
        throw invalidArgument(`${parent.join(".")} is a table, not a namespace.`);
  }

  protected operationsOf(name: Name): HadoopOperations {
    return new HadoopOperations([this.name, ...name].join("."), this.folderOf(name), this.context.storage);
  }

  protected folderOf(name: Name): string {
    const misfit = name.find((part) => !isFolderName(part));
    if (misfit !== undefined) throw invalidArgument(`"${misfit}" cannot name a folder of the catalog ${this.name}.`);
    return joinPath(this.context.storage.resolve(this.warehouse), ...name);
  }

  protected namesIn(namespace: Name): Promise<string[]> {
    return this.context.storage.list(this.folderOf(namespace));
  }

  private locationOf(name: Name): string {
    return [this.warehouse, ...name].join("/");
  }

  private requireSamePlace(location: string, wanted: string): void {
    const { storage } = this.context;
    if (storage.absolute(wanted) === storage.absolute(location)) return;
    throw invalidArgument(`A hadoop catalog keeps this table in ${location}, so it cannot be in ${wanted}.`);
  }

  private async holdsTables(namespace: Name): Promise<boolean> {
    for (const child of await this.namesIn(namespace)) {
      const kind = await this.kindOf([...namespace, child]);
      if (kind === "table" || (kind === "namespace" && (await this.holdsTables([...namespace, child])))) return true;
    }
    return false;
  }

  private async childrenOf(parent: Name, kind: "table" | "namespace"): Promise<string[]> {
    const found: string[] = [];
    for (const name of await this.namesIn(parent))
      if ((await this.kindOf([...parent, name])) === kind) found.push(name);
    return found;
  }

  private async kindOf(name: Name): Promise<"table" | "namespace" | undefined> {
    if (!name.every(isFolderName)) return undefined;
    const [{ storage }, folder] = [this.context, this.folderOf(name)];
    if (!(await storage.status(folder))?.isFolder) return undefined;
    const files = await storage.list(joinPath(folder, "metadata"));
    return files.some((file) => file.endsWith(".metadata.json")) ? "table" : "namespace";
  }
}

/** A name must not lead out of its parent's folder. */
function isFolderName(part: string): boolean {
  return !/^\.{0,2}$|[/\\\0]/.test(part);
}

function noProperties(): Error {
  return notInCatalog("The namespaces of a hadoop catalog have no comment, location or properties.");
}
