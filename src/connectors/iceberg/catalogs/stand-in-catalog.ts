import { randomUUID } from "node:crypto";
import { unsupported } from "../../../errors/query-error.js";
import type { Properties } from "../../../plan/command-parts.js";
import { isWithin, joinPath } from "../../../storage/paths.js";
import type { ConnectorContext } from "../../context.js";
import type { IcebergTable } from "../iceberg-table.js";
import { type Name, noSuchNamespace, type StagedTable } from "./catalog.js";
import { HadoopCatalog } from "./hadoop-catalog.js";

const TABLE_FILES = "_files";
const PROPERTIES = "_namespace.json";

/**
 * A local folder in place of a catalog such as Glue. It is a hadoop catalog that also does what a metastore does: its
 * namespaces have properties, and its tables can be renamed, since their files are kept apart from their versions.
 */
export class StandInCatalog extends HadoopCatalog {
  constructor(
    name: string,
    folder: string,
    context: ConnectorContext,
    private readonly foldsCase: boolean,
  ) {
    super(name, folder, context);
  }

  override async listNamespaces(parent: Name): Promise<string[] | undefined> {
    return parent.length === 0 && (await this.namesIn([])).length === 0 ? [] : super.listNamespaces(parent);
  }

  /** A job's LOCATION names a real store, which a stand-in leaves alone. */
  override async stageTable(name: Name): Promise<StagedTable> {
    await this.requireFree(name);
    const location = joinPath(this.warehouse, TABLE_FILES, randomUUID());
    return { operations: this.operationsOf(name), location, context: this.context };
  }

  override locationFor({ metadata }: IcebergTable): string {
    return metadata.location;
  }

  override async dropTable(table: IcebergTable, name: Name): Promise<void> {
    await super.dropTable(table, name, false);
    const files = this.filesOf(table);
    if (files) await this.context.storage.delete(files);
  }

  override async renameTable(table: IcebergTable, from: Name, to: Name): Promise<void> {
    if (!this.filesOf(table)) throw unsupported(`renaming ${table.name}, which was put in its folder by other means`);
    if (!(await this.loadNamespace(to.slice(0, -1)))) throw noSuchNamespace(to.slice(0, -1));
    await this.context.storage.rename(this.folderOf(from), this.folderOf(to));
  }

  override async loadNamespace(name: Name): Promise<Properties | undefined> {
    const usual = await super.loadNamespace(name);
    const [{ storage }, file] = [this.context, usual && joinPath(this.folderOf(name), PROPERTIES)];
    if (!file || !(await storage.status(file))) return usual;
    return { ...usual, ...JSON.parse(String(await storage.readAll(file))) };
  }

  override async createNamespace(name: Name, properties: Properties): Promise<boolean> {
    await super.createNamespace(name, {});
    await this.saveProperties(name, properties);
    return true;
  }

  override async alterNamespace(name: Name, set: Properties, unset: readonly string[]): Promise<void> {
    const all = Object.entries({ ...(await this.loadNamespace(name)), ...set });
    await this.saveProperties(name, Object.fromEntries(all.filter(([key]) => !unset.includes(key))));
  }

  protected override folderOf(name: Name): string {
    return super.folderOf(this.foldsCase ? name.map((part) => part.toLowerCase()) : name);
  }

  protected override async namesIn(namespace: Name): Promise<string[]> {
    const own = namespace.length === 0 ? TABLE_FILES : PROPERTIES;
    return (await super.namesIn(namespace)).filter((name) => name !== own);
  }

  private filesOf({ metadata }: IcebergTable): string | undefined {
    const [files, root] = [this.context.storage.absolute(metadata.location), joinPath(this.warehouse, TABLE_FILES)];
    return files !== root && isWithin(files, root) ? files : undefined;
  }

  private saveProperties(name: Name, properties: Properties): Promise<void> {
    return this.context.storage.put(joinPath(this.folderOf(name), PROPERTIES), [
      Buffer.from(JSON.stringify(properties)),
    ]);
  }
}
