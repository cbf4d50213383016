import { analysisError, QueryError, sparkException, unsupported } from "../../../errors/query-error.js";
import type { Properties, TableChange } from "../../../plan/command-parts.js";
import { removalOf } from "../log/actions.js";
import { hasFeature } from "../table/features.js";
import { CONSTRAINT_PREFIX, checkedProperties, storedKey } from "../table/properties.js";
import type { Changes, Operation, OptimisticTransaction } from "../write/transaction.js";
import { clusterBy, clusteringOf } from "./clustering.js";
import { addColumns, alterColumns, dropColumns, renameColumn } from "./column-changes.js";
import { addConstraint, dropConstraint } from "./constraints.js";
import { replaceColumns, syncIdentity } from "./redefinition.js";

/** `table` is its name, for messages. */
export async function alterTable(
  transaction: OptimisticTransaction,
  change: TableChange,
  table: string,
): Promise<void> {
  if (change.kind === "setClustering") return setClustering(transaction, change.columns ?? []);
  const operation = await changeMetadata(transaction, change, table);
  if (operation) await transaction.commit({}, operation);
}

function changeMetadata(transaction: OptimisticTransaction, change: TableChange, table: string) {
  switch (change.kind) {
    case "setComment":
      return setProperties(transaction, { comment: change.comment });
    case "setProperties":
      return setProperties(transaction, change.properties);
    case "unsetProperties":
      return unsetProperties(transaction, change.keys);
    case "addColumns":
      return addColumns(transaction, change.columns);
    case "alterColumns":
      return alterColumns(transaction, change.changes, table);
    case "renameColumn":
      return renameColumn(transaction, change.path, change.to);
    case "dropColumns":
      return dropColumns(transaction, change.paths, change.ifExists);
    case "addConstraint":
      if (change.check === undefined) throw unsupported("constraints other than CHECK on Delta tables");
      return addConstraint(transaction, change.name, change.check, table);
    case "dropConstraint":
      return dropConstraint(transaction, change.name, change.ifExists, table);
    case "replaceColumns":
      return replaceColumns(transaction, change.columns);
    case "syncIdentity":
      return syncIdentity(transaction, change.path);
    case "setCollation":
      throw unsupported("the DEFAULT COLLATION of a Delta table");
    default: {
      const detail = `The partitions of ${table} follow from its rows, and cannot be changed apart from them.`;
      throw analysisError("INVALID_PARTITION_OPERATION.PARTITION_MANAGEMENT_IS_UNSUPPORTED", detail, { name: table });
    }
  }
}

function setProperties(transaction: OptimisticTransaction, given: Properties): Operation {
  const { metadata } = transaction.table;
  const { comment: description = metadata.description, ...others } = given;
  if (Object.keys(others).some((key) => key.toLowerCase().startsWith(CONSTRAINT_PREFIX)))
    throw analysisError("DELTA_ADD_CONSTRAINTS", "A constraint is added with ALTER TABLE … ADD CONSTRAINT.");
  try {
    const properties = checkedProperties(others, transaction.log.context.settings);
    transaction.updateMetadata({
      ...metadata,
      description,
      configuration: { ...metadata.configuration, ...properties },
    });
  } catch (error) {
    if (!(error instanceof QueryError) || error.exceptionClass !== "IllegalArgumentException") throw error;
    throw sparkException("UNSUPPORTED_TABLE_CHANGE", error.detail, { message: error.detail });
  }
  return { name: "SET TBLPROPERTIES", parameters: { properties: JSON.stringify(given) } };
}

function unsetProperties(transaction: OptimisticTransaction, keys: readonly string[]): Operation {
  const { metadata } = transaction.table;
  const gone = keys.map(storedKey);
  const configuration = Object.fromEntries(
    Object.entries(metadata.configuration).filter(([key]) => !gone.includes(key)),
  );
  transaction.updateMetadata({
    ...metadata,
    configuration,
    description: gone.includes("comment") ? undefined : metadata.description,
  });
  return { name: "UNSET TBLPROPERTIES", parameters: { properties: JSON.stringify(gone), ifExists: "true" } };
}

async function setClustering(transaction: OptimisticTransaction, columns: readonly string[]): Promise<void> {
  const { table, snapshot } = transaction;
  if (table.partitionPlaces.length > 0)
    throw analysisError(
      "DELTA_ALTER_TABLE_CLUSTER_BY_ON_PARTITIONED_TABLE_NOT_ALLOWED",
      "A table with partitions cannot be clustered.",
    );
  if (columns.length === 0 && !hasFeature(table.protocol, "clustering")) return;
  const oldClusteringColumns = (snapshot && clusteringOf(snapshot))?.map((path) => path.join(".")).join() ?? "";
  const parameters = { oldClusteringColumns, newClusteringColumns: columns.join() };
  await transaction.commit({ domainMetadata: [clusterBy(transaction, columns)] }, { name: "CLUSTER BY", parameters });
}

export async function truncateTable(transaction: OptimisticTransaction): Promise<void> {
  const started = Date.now();
  transaction.requireRemovable();
  const remove = (await transaction.filterFiles()).map((file) => removalOf(file));
  const changes: Changes = { remove };
  const metrics = { numRemovedFiles: remove.length, executionTimeMs: Date.now() - started };
  await transaction.commitIfChanged(changes, { name: "TRUNCATE", metrics });
}
