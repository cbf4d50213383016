import { internalError, unsupported } from "../../errors/query-error.js";
import type { ConnectorContext } from "../context.js";
import { commitFailed, damagedTable, icebergException, invalidArgument } from "./errors.js";
import { allFields, type PlacedField } from "./metadata/schemas.js";
import type { Schema, SortOrder, TableMetadata } from "./metadata/table-metadata.js";
import { applyUpdates, type TableUpdate } from "./metadata/updates.js";
import { type BoundSpec, bindSpec } from "./partitioning/partition-type.js";
import type { TableOperations, TableVersion } from "./table-operations.js";

/** One version of a table, as one statement sees it. */
export class IcebergTable {
  readonly metadata: TableMetadata;
  private readonly boundSpecs = new Map<number, BoundSpec>();
  private fields: ReadonlyMap<number, PlacedField> | undefined;

  /** `staged` updates are seen here, and go with the next commit. A table that is being made has them and no version. */
  constructor(
    readonly operations: TableOperations,
    readonly version: TableVersion | undefined,
    readonly context: ConnectorContext,
    readonly staged: readonly TableUpdate[] = [],
  ) {
    this.metadata = version && staged.length === 0 ? version.metadata : applyUpdates(version?.metadata, staged);
  }

  get name(): string {
    return this.operations.name;
  }

  get schema(): Schema {
    return this.schemaById(this.metadata["current-schema-id"]);
  }

  get spec(): BoundSpec {
    return this.specById(this.metadata["default-spec-id"]);
  }

  get specs(): BoundSpec[] {
    return this.metadata["partition-specs"].map((spec) => this.specById(spec["spec-id"]));
  }

  get sortOrder(): SortOrder {
    const id = this.metadata["default-sort-order-id"];
    return this.metadata["sort-orders"].find((order) => order["order-id"] === id) ?? { "order-id": 0, fields: [] };
  }

  schemaById(id: number): Schema {
    return this.metadata.schemas.find((schema) => schema["schema-id"] === id) ?? this.lacks(`schema ${id}`);
  }

  specById(id: number): BoundSpec {
    let bound = this.boundSpecs.get(id);
    if (!bound) {
      const spec =
        this.metadata["partition-specs"].find((each) => each["spec-id"] === id) ?? this.lacks(`partition spec ${id}`);
      bound = bindSpec(spec, (source) => this.fieldById(source));
      this.boundSpecs.set(id, bound);
    }
    return bound;
  }

  /** A field as it is now, or as it was before it was dropped. */
  fieldById(id: number): PlacedField | undefined {
    this.fields ??= new Map(
      [...this.metadata.schemas, this.schema]
        .flatMap(({ fields }) => allFields(fields))
        .map((field) => [field.id, field]),
    );
    return this.fields.get(id);
  }

  property(key: string): string | undefined {
    const { properties } = this.metadata;
    return Object.hasOwn(properties, key) ? properties[key] : undefined;
  }

  isEnabled(key: string, byDefault = false): boolean {
    return (this.property(key)?.toLowerCase() ?? String(byDefault)) === "true";
  }

  number(key: string, byDefault: number): number {
    return wholeNumber(this.property(key), key) ?? byDefault;
  }

  /** Where new files of a kind go, as metadata spells it. */
  folder(kind: "data" | "metadata"): string {
    const set = this.property(`write.${kind}.path`);
    return set?.replace(/\/+$/, "") ?? `${this.metadata.location.replace(/\/+$/, "")}/${kind}`;
  }

  requireWritable(): void {
    const version = this.metadata["format-version"];
    if (version !== 2) throw unsupported(`writing Iceberg tables of format version ${version}, but only of version 2`);
    if (this.property("encryption.key-id") !== undefined) throw unsupported("encrypted Iceberg tables");
  }

  with(updates: readonly TableUpdate[]): IcebergTable {
    return new IcebergTable(this.operations, this.version, this.context, [...this.staged, ...updates]);
  }

  during(context: ConnectorContext): IcebergTable {
    return new IcebergTable(this.operations, this.version, context, this.staged);
  }

  /** The table as it is now. Staged updates carry over, unless another writer has taken the ids that they use. */
  async refreshed(): Promise<IcebergTable> {
    if (!this.version) throw internalError("A table that is being made has no later version.");
    const [old, latest] = [this.version.metadata, await this.operations.refresh()];
    if (!latest || latest.metadata["table-uuid"] !== (old["table-uuid"] ?? latest.metadata["table-uuid"]))
      throw icebergException("NoSuchTableException", `${this.name} has been dropped in the meantime.`);
    if (this.staged.length > 0 && definitionOf(latest.metadata) !== definitionOf(old))
      throw commitFailed(
        this.name,
        "Another writer has changed its schema, partitioning or sort order in the meantime.",
      );
    return new IcebergTable(this.operations, latest, this.context, this.staged);
  }

  private lacks(what: string): never {
    throw damagedTable(this.version?.metadataLocation ?? this.name, `It has no ${what}.`);
  }
}

function definitionOf(metadata: TableMetadata): string {
  const { schemas, "partition-specs": specs, "sort-orders": orders } = metadata;
  return [
    metadata["current-schema-id"],
    metadata["default-spec-id"],
    schemas.length,
    specs.length,
    orders.length,
  ].join();
}

export function wholeNumber(text: string | undefined, name: string): number | undefined {
  if (text === undefined) return undefined;
  if (/^[+-]?\d+$/.test(text)) return Number(text);
  throw invalidArgument(`${name} must be a whole number, and not ${text}.`);
}
