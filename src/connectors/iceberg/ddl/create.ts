import { randomUUID } from "node:crypto";
import { unsupported } from "../../../errors/query-error.js";
import type { PartitionTransform, TableDefinition } from "../../../plan/command-parts.js";
import type { Relation } from "../../../plan/plan.js";
import type { Options } from "../../../plan/relation-node.js";
import { asNullable } from "../../../types/data-type.js";
import type { ConnectorContext } from "../../context.js";
import { IcebergTable } from "../iceberg-table.js";
import { icebergField, withFreshIds } from "../metadata/schemas.js";
import { MAIN, type NestedField, refOf, type Schema } from "../metadata/table-metadata.js";
import type { TableUpdate } from "../metadata/updates.js";
import type { TableOperations, TableVersion } from "../table-operations.js";
import { writeDataFiles } from "../write/data-files.js";
import { commitSnapshot } from "../write/snapshots.js";
import { IcebergTransaction } from "../write/transaction.js";
import { snapshotSettings } from "../write/write-rows.js";
import { settingProperties } from "./alter.js";
import { definedField } from "./column-changes.js";
import { firstPartitioning, settingOrder } from "./layout.js";
import { idSource, settingSchema } from "./schema-updates.js";

export interface Creation {
  readonly location: string;
  readonly definition: TableDefinition;
  readonly partitioning: readonly PartitionTransform[];
  /** For AS SELECT. They give the columns too. */
  readonly rows?: Relation;
  /** The writer's, by names in lower case. */
  readonly options?: Options;
  /** The table that is replaced. It keeps its history and its properties. */
  readonly replaced?: TableVersion;
}

function fieldsOf({ definition, rows }: Pick<Creation, "definition" | "rows">): NestedField[] {
  if (!rows) return (definition.columns ?? []).map(definedField);
  return rows.columns.map(({ display, type, metadata }) =>
    icebergField({ name: display, type: asNullable(type), nullable: true, metadata }),
  );
}

/** The schema that a new table gets. */
export function firstSchema(creation: Pick<Creation, "definition" | "rows">): Schema {
  let last = 0;
  return { type: "struct", "schema-id": 0, fields: withFreshIds(fieldsOf(creation), () => ++last) };
}

/** The table appears together with its rows. False if another writer has made it first. */
export async function createTable(
  operations: TableOperations,
  creation: Creation,
  context: ConnectorContext,
): Promise<boolean> {
  const { definition, partitioning, rows, replaced, options = {} } = creation;
  const version = definition.properties?.["format-version"] ?? "2";
  if (version !== "2") throw unsupported(`writing Iceberg tables of format version ${version}, but only of version 2`);
  const transaction = new IcebergTransaction(new IcebergTable(operations, replaced, context));
  const stage = (updates: (table: IcebergTable) => readonly TableUpdate[]) =>
    transaction.stage(updates(transaction.table));
  const location = creation.location.replace(/\/+$/, "");
  if (!replaced)
    transaction.stage([
      { action: "assign-uuid", uuid: randomUUID() },
      { action: "upgrade-format-version", "format-version": 2 },
    ]);
  else if (refOf(replaced.metadata, MAIN)) transaction.stage([{ action: "remove-snapshot-ref", "ref-name": MAIN }]);
  stage((table) =>
    settingSchema(table, withFreshIds(fieldsOf(creation), idSource(table), replaced ? table.schema.fields : [])),
  );
  stage((table) => firstPartitioning(partitioning, table));
  stage((table) => settingOrder([], table));
  if (location !== replaced?.metadata.location) transaction.stage([{ action: "set-location", location }]);
  const properties = {
    ...(!replaced && { "write.parquet.compression-codec": "zstd" }),
    ...definition.properties,
    ...(definition.comment !== undefined && { comment: definition.comment }),
  };
  stage((table) => settingProperties(properties, table));
  if (!rows) return transaction.commit(() => []);
  const added = await writeDataFiles(rows, transaction, { options }).catch(async (error) => {
    await transaction.abort();
    throw error;
  });
  const settings = snapshotSettings({ table: transaction.table, branch: MAIN, options });
  return commitSnapshot(transaction, {
    ...settings,
    isStaged: false,
    operation: replaced ? "overwrite" : "append",
    added,
  });
}
