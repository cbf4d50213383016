// CLUSTER BY is recorded, so that Spark can act on it. Rows are stored in the order that they come.
import { analysisError } from "../../../errors/query-error.js";
import { type Field, isNested } from "../../../types/data-type.js";
import { quoteName, typeName } from "../../../types/type-names.js";
import type { DomainMetadata } from "../log/actions.js";
import type { Snapshot } from "../log/snapshot.js";
import { upgradedProtocol } from "../table/features.js";
import { allFields } from "../table/field-notes.js";
import type { TableState } from "../table/table-state.js";
import type { OptimisticTransaction } from "../write/transaction.js";

const MOST_COLUMNS = 4;

function namePairs({ schema, physicalSchema }: TableState) {
  const physical = allFields(physicalSchema);
  return allFields(schema).map(({ path, field }, i) => ({ field, logical: path, physical: physical[i].path }));
}

/** The paths of the clustering columns, as users name them. */
export function clusteringOf(snapshot: Snapshot): (readonly string[])[] | undefined {
  const pairs = snapshot.clustering && namePairs(snapshot);
  return snapshot.clustering?.map(
    (path) => pairs?.find(({ physical }) => quoteName(physical) === quoteName(path))?.logical ?? path,
  );
}

/** Gives the table the feature, and gives the action that records its columns. Their names may hold dots, for fields. */
export function clusterBy(transaction: OptimisticTransaction, names: readonly string[]): DomainMetadata {
  const { table } = transaction;
  if (names.length > MOST_COLUMNS) {
    const parameters = { numColumnsLimit: String(MOST_COLUMNS), actualNumColumns: String(names.length) };
    throw analysisError(
      "DELTA_CLUSTER_BY_INVALID_NUM_COLUMNS",
      `CLUSTER BY takes at most ${MOST_COLUMNS} columns.`,
      parameters,
    );
  }
  const pairs = namePairs(table);
  const clusteringColumns = names.map((name) => {
    const found = pairs.find(({ logical }) => logical.join(".").toLowerCase() === name.toLowerCase());
    if (found) return requireOrdered(found.field) && found.physical;
    const parameters = {
      objectName: quoteName(name),
      proposal: table.schema.map((field) => quoteName(field.name)).join(", "),
    };
    throw analysisError("UNRESOLVED_COLUMN.WITH_SUGGESTION", `There is no column ${name} to cluster by.`, parameters);
  });
  transaction.updateProtocol(upgradedProtocol(table, ["clustering"]));
  const domain = "delta.clustering";
  return { domain, configuration: JSON.stringify({ clusteringColumns, domainName: domain }), removed: false };
}

function requireOrdered({ name, type }: Field): true {
  if (!isNested(type) && !["boolean", "binary", "variant"].includes(type.kind)) return true;
  const columnsWithDataTypes = `${name} : ${typeName(type).toUpperCase()}`;
  const detail = `A table cannot be clustered by ${columnsWithDataTypes}, which has no statistics.`;
  throw analysisError("DELTA_CLUSTERING_COLUMNS_DATATYPE_NOT_SUPPORTED", detail, { columnsWithDataTypes });
}
