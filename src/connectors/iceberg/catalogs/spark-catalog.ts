import type { Properties, TableChange, TableDefinition } from "../../../plan/command-parts.js";
import type { IcebergChange } from "../../../plan/iceberg-change.js";
import type { Options } from "../../../plan/relation-node.js";
import { isS3 } from "../../../storage/paths.js";
import { quoteName } from "../../../types/type-names.js";
import type { CatalogProvider, CatalogTable, NewTable, Procedure } from "../../catalog-provider.js";
import { tableExists } from "../../table-errors.js";
import { invalidArgument, validationError } from "../errors.js";
import type { IcebergTable } from "../iceberg-table.js";
import * as iceberg from "../index.js";
import { type IcebergCatalog, type Name, notAsStream, notInCatalog, withPrefix } from "./catalog.js";
import { HadoopOperations } from "./hadoop-operations.js";
import { loadProcedure } from "./procedures.js";

const FILE_FORMATS = ["parquet", "avro", "orc"];

/** Spark's view of an Iceberg catalog of any type. */
export class SparkCatalog implements CatalogProvider {
  constructor(
    private readonly catalog: IcebergCatalog,
    private readonly options: Properties,
  ) {}

  /** A name may end in a metadata table, a branch or a snapshot, as in `db.events.snapshots`. */
  async loadTable(name: Name, options: Options): Promise<CatalogTable | undefined> {
    // In `parquet.`/data`` the last part is a path.
    if (name.some((part) => part.includes("/"))) return undefined;
    const last = name[name.length - 1];
    const parent =
      name.length > 1 && iceberg.isSelector(last) ? await this.catalog.loadTable(name.slice(0, -1)) : undefined;
    const table = parent ?? (await this.catalog.loadTable(name));
    return table && catalogTable(table, options, parent && last);
  }

  async tableExists(name: Name): Promise<boolean> {
    return (await this.catalog.loadTable(name)) !== undefined;
  }

  async createTable(name: Name, request: NewTable): Promise<void> {
    const { rows, ifExists, writeOptions: options } = request;
    const old = await this.catalog.loadTable(name);
    if (old && ifExists === "ignore") return;
    if (old && ifExists === "fail") throw tableExists(name);
    const { location: wanted, transforms: partitioning = [], clusterBy } = request.definition;
    if (clusterBy || partitioning.some(({ more }) => more))
      throw notInCatalog("An Iceberg table has no CLUSTER BY, and each of its partition transforms takes one column.");
    const properties = this.propertiesOf(request.definition);
    const place = old
      ? { ...old, location: wanted === undefined ? old.metadata.location : this.catalog.locationFor(old, wanted) }
      : await this.catalog.stageTable(name, { schema: iceberg.firstSchema(request), location: wanted, properties });
    const definition = {
      ...request.definition,
      properties: { ...("properties" in place && place.properties), ...properties },
    };
    const creation = { location: place.location, definition, partitioning, rows, options, replaced: old?.version };
    const isMade = await iceberg.createTable(place.operations, creation, place.context);
    if (!isMade && ifExists !== "ignore") throw tableExists(name);
  }

  async alterTable(name: Name, change: TableChange | IcebergChange): Promise<boolean> {
    const table = await this.catalog.loadTable(name);
    if (table) await this.alter(table, name, change);
    return table !== undefined;
  }

  async dropTable(name: Name, { purge = false } = {}): Promise<boolean> {
    const table = await this.catalog.loadTable(name);
    if (table && purge && !table.isEnabled("gc.enabled", true))
      throw validationError(`${table.name} cannot be purged, since gc.enabled is false and its files may be shared.`);
    if (table) await this.catalog.dropTable(table, name, purge);
    return table !== undefined;
  }

  loadProcedure(name: Name): Procedure | undefined {
    return loadProcedure(name, this.catalog);
  }

  listTables = (namespace: Name) => this.catalog.listTables(namespace);
  listViews = (namespace: Name) => this.catalog.listViews(namespace);
  listNamespaces = (parent: Name) => this.catalog.listNamespaces(parent);
  loadNamespace = (name: Name) => this.catalog.loadNamespace(name);
  createNamespace = (name: Name, properties: Properties) => this.catalog.createNamespace(name, properties);
  alterNamespace = (name: Name, set: Properties, unset: Name) => this.catalog.alterNamespace(name, set, unset);
  dropNamespace = (name: Name) => this.catalog.dropNamespace(name);

  private async alter(table: IcebergTable, name: Name, change: TableChange | IcebergChange): Promise<void> {
    switch (change.kind) {
      case "rename":
        if (await this.tableExists(change.to)) throw tableExists(change.to);
        return this.catalog.renameTable(table, name, change.to);
      case "changePartitioning":
        return iceberg.changePartitioning(table, change);
      case "setWriteOrder":
        return iceberg.setWriteOrder(table, change);
      case "setIdentifierFields":
        return iceberg.setIdentifierFields(table, change);
      case "createRef":
        return iceberg.createRef(table, change);
      case "dropRef":
        return iceberg.dropRef(table, change);
      default: {
        const placed = change.kind === "setLocation" && {
          ...change,
          location: this.catalog.locationFor(table, change.location),
        };
        return iceberg.openTable(table, {}).alter?.(placed || change, quoteName(table.name.split(".")));
      }
    }
  }

  /** `USING parquet` makes an Iceberg table too, whose data files have that format. */
  private propertiesOf({ format = "iceberg", properties }: TableDefinition): Properties {
    const using = format.toLowerCase();
    if (using !== "iceberg" && !FILE_FORMATS.includes(using))
      throw invalidArgument(`An Iceberg catalog has no tables USING ${format}.`);
    return {
      ...withPrefix(this.options, "table-default."),
      ...properties,
      ...(using !== "iceberg" && { "write.format.default": using }),
      ...withPrefix(this.options, "table-override."),
    };
  }
}

export function catalogTable(table: IcebergTable, options: Options, selector?: string): CatalogTable {
  const provider = iceberg.openTable(table, options, selector);
  const holdsCredentials = isS3(table.metadata.location) || !(table.operations instanceof HadoopOperations);
  const partitioning = provider.write ? iceberg.partitioningOf(table) : [];
  return {
    readStream: async () => notAsStream(),
    ...provider,
    scan: async () => ({ ...(await provider.scan()), holdsCredentials }),
    format: "iceberg",
    partitioning,
    location: table.metadata.location,
    owner: table.property("owner"),
  };
}
