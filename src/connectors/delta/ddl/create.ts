import { analysisError, unsupported } from "../../../errors/query-error.js";
import { lowerCaseOptions } from "../../../parser/properties.js";
import type { TableDefinition } from "../../../plan/command-parts.js";
import { qualified } from "../../../storage/paths.js";
import { isCollated } from "../../../types/collation/collated-types.js";
import { UTF8_BINARY } from "../../../types/collation/names.js";
import { type Field, structType } from "../../../types/data-type.js";
import { quoteName, typeName } from "../../../types/type-names.js";
import type { TableCreation } from "../../connector.js";
import type { ConnectorContext } from "../../context.js";
import { checkDistinctFields } from "../../files/column-names.js";
import { findField } from "../../table-formats/field-paths.js";
import { DOC_LINK } from "../errors.js";
import { removalOf, type TextMap } from "../log/actions.js";
import { DeltaLog } from "../log/delta-log.js";
import type { Snapshot } from "../log/snapshot.js";
import { isProtocolKey, newMetadata } from "../table/definition.js";
import { checkedProperties, MAX_COLUMN_ID } from "../table/properties.js";
import { propertiesAmong } from "../write/options.js";
import { fieldsOfRows } from "../write/schema-changes.js";
import { type Changes, OptimisticTransaction } from "../write/transaction.js";
import { type Written, writeRows } from "../write/write-rows.js";
import { clusterBy, clusteringOf } from "./clustering.js";
import { checkComputedColumns, columnsFor, fieldOf } from "./columns.js";
import { checkConstraintsOf } from "./constraints.js";

/** Makes the table, replaces it with a new version, or checks that the one in its folder is as the statement says. */
export async function createTable(creation: TableCreation, context: ConnectorContext): Promise<void> {
  const { name, definition, rows, mode, isManaged, isListed } = creation;
  if (definition.buckets) {
    const parameters = { operation: "Bucketing", tableName: quoteName(name) };
    throw analysisError("DELTA_OPERATION_NOT_ALLOWED_DETAIL", "A Delta table has no buckets.", parameters);
  }
  const log = new DeltaLog(creation.path, context);
  const snapshot = await log.latest();
  const { comment = definition.comment, ...given } = definition.properties ?? {};
  const configuration = checkedProperties({ ...propertiesAmong(definition.options), ...given }, context.settings);
  const fields = rows ? fieldsOfRows(rows) : (definition.columns ?? []).map(fieldOf);
  // Real Delta would refuse every column of strings that is added later. One that is there now is refused below.
  if ((definition.collation ?? UTF8_BINARY) !== UTF8_BINARY && !isCollated(structType(fields)))
    throw unsupported("the DEFAULT COLLATION of a Delta table");
  checkDistinctFields(structType(fields), context.settings);
  if (!rows && !isListed && snapshot && !isManaged)
    return requireSameDefinition(log, snapshot, fields, definition, configuration);
  if (!rows && fields.length === 0 && mode !== "create")
    throw analysisError("DELTA_SCHEMA_NOT_PROVIDED", "A table that is replaced needs a list of columns, or AS SELECT.");
  if (!isListed && (mode === "create" || !rows)) await requireEmptyFolder(log, creation, fields);

  const transaction = new OptimisticTransaction(log, snapshot);
  const partitionColumns = definition.partitionBy.map((column) => partitionColumn(column, fields));
  // The mode "overwrite" of saveAsTable keeps a table's definition, unless an option says otherwise.
  const keepsDefinition = mode === "overwrite" && snapshot !== undefined;
  try {
    if (!keepsDefinition) {
      const metadata = newMetadata(
        { fields, description: comment, partitionColumns, configuration },
        context.settings,
        snapshot?.metadata,
      );
      transaction.updateMetadata(metadata, { isReplacement: true });
      await checkComputedColumns(transaction.table, context);
      await checkConstraintsOf(transaction.table, columnsFor(fields), context);
    }
    const options = lowerCaseOptions(definition.options);
    const write = {
      mode: mode === "create" ? "ErrorIfExists" : "Overwrite",
      options,
      partitionBy: partitionColumns,
    } as const;
    const written = rows && (await writeRows(transaction, rows, { ...write, replacesTable: !keepsDefinition }));
    if (rows && !written) return;
    const changes: Changes = written?.changes ?? {
      remove: snapshot ? (await transaction.filterFiles()).map((file) => removalOf(file)) : [],
    };
    const clustering = definition.clusterBy ?? (snapshot?.clustering && !keepsDefinition ? [] : undefined);
    const domainMetadata = clustering && [clusterBy(transaction, clustering)];
    await transaction.commit({ ...changes, domainMetadata }, operationOf(creation, transaction, written));
  } catch (error) {
    await transaction.abort();
    throw error;
  }
}

function operationOf(
  { mode, definition, isManaged }: TableCreation,
  { table }: OptimisticTransaction,
  written?: Written,
) {
  const { mode: _, partitionBy: __, ...ofWrite } = written?.operation.parameters ?? {};
  if (written && mode !== "create" && mode !== "replace" && ofWrite.predicate !== undefined) return written.operation;
  const verb = {
    create: "CREATE",
    replace: "REPLACE",
    createOrReplace: "CREATE OR REPLACE",
    overwrite: "CREATE OR REPLACE",
  }[mode];
  const { description, partitionColumns, configuration } = table.metadata;
  const parameters = {
    partitionBy: JSON.stringify(partitionColumns),
    clusterBy: JSON.stringify(definition.clusterBy ?? []),
    description: description ?? null,
    isManaged: String(isManaged),
    properties: JSON.stringify(configuration),
    ...(mode !== "create" && ofWrite),
    isV1SaveAsTableOverwrite: mode === "overwrite" ? "true" : undefined,
  };
  return { ...written?.operation, name: `${verb} TABLE${written ? " AS SELECT" : ""}`, parameters };
}

function partitionColumn(name: string, fields: readonly Field[]): string {
  const found = findField(fields, name);
  if (found) return found.name;
  const schema = typeName(structType(fields));
  throw analysisError("_LEGACY_ERROR_TEMP_3060", `Cannot partition by ${name}, which is not in ${schema}.`, {
    i: name,
    schema,
  });
}

async function requireEmptyFolder(
  log: DeltaLog,
  { name, rows, isManaged }: TableCreation,
  fields: readonly Field[],
): Promise<void> {
  const names = await log.context.storage.list(log.path);
  // A creation that was cut short leaves a log with no commit.
  if (names.length === 0 || (names.includes("_delta_log") && (await log.list()).latest === undefined)) return;
  const [tableName, path] = [quoteName(name), qualified(log.path)];
  if (!rows && !isManaged && fields.length === 0) {
    const parameters = { tableName, path, logPath: qualified(log.logFolder), docLink: DOC_LINK };
    const detail = `${path} holds files but no Delta log. CONVERT TO DELTA makes one for Parquet files.`;
    throw analysisError("DELTA_CREATE_EXTERNAL_TABLE_WITHOUT_TXN_LOG", detail, parameters);
  }
  const detail = `${tableName} cannot be created in ${path}, which holds files already.`;
  throw analysisError("DELTA_CREATE_TABLE_WITH_NON_EMPTY_LOCATION", detail, {
    tableId: tableName,
    tableLocation: path,
  });
}

/** Whatever the statement says of a table that is there already must be true of it. */
function requireSameDefinition(
  log: DeltaLog,
  table: Snapshot,
  fields: readonly Field[],
  definition: TableDefinition,
  properties: TextMap,
): void {
  const path = qualified(log.path);
  const differs = (what: string, specified: string, existing: string) =>
    `The table in ${path} has the ${what} ${existing}, not ${specified}.`;
  const columnsText = (list: readonly Field[]) =>
    list
      .map(({ name, type, nullable }) => `${name} ${typeName(type)}${nullable ? "" : " NOT NULL"}`)
      .sort()
      .join(", ");
  const [specifiedSchema, existingSchema] = [fields, table.schema].map(columnsText);
  if (fields.length > 0 && specifiedSchema !== existingSchema) {
    const parameters = { path, specifiedSchema, existingSchema, schemaDifferences: "" };
    throw analysisError(
      "DELTA_CREATE_TABLE_SCHEME_MISMATCH",
      differs("columns", specifiedSchema, existingSchema),
      parameters,
    );
  }
  const layouts = [
    [
      "DELTA_CREATE_TABLE_WITH_DIFFERENT_PARTITIONING",
      "partitions",
      definition.partitionBy,
      table.metadata.partitionColumns,
    ],
    [
      "DELTA_CREATE_TABLE_WITH_DIFFERENT_CLUSTERING",
      "clustering",
      definition.clusterBy,
      clusteringOf(table)?.map((each) => each.join(".")),
    ],
  ] as const;
  for (const [condition, what, ...lists] of fields.length > 0 ? layouts : []) {
    const [specifiedColumns, existingColumns] = lists.map((list = []) => `[${list.join(", ")}]`);
    if (specifiedColumns.toLowerCase() !== existingColumns.toLowerCase())
      throw analysisError(condition, differs(what, specifiedColumns, existingColumns), {
        path,
        specifiedColumns,
        existingColumns,
      });
  }
  const [specifiedProperties, existingProperties] = [properties, table.metadata.configuration].map((map) =>
    JSON.stringify(
      Object.entries(map)
        .filter(([key]) => !isProtocolKey(key) && key !== MAX_COLUMN_ID.key)
        .sort(),
    ),
  );
  if (Object.keys(properties).length === 0 || specifiedProperties === existingProperties) return;
  const detail = differs("properties", specifiedProperties, existingProperties);
  throw analysisError("DELTA_CREATE_TABLE_WITH_DIFFERENT_PROPERTY", detail, {
    path,
    specifiedProperties,
    existingProperties,
  });
}
