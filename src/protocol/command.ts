import * as pb from "../../gen/spark/connect/commands_pb.js";
import { analysisError, QueryError, unsupported, unsupportedOperationError } from "../errors/query-error.js";
import { parseName } from "../parser/index.js";
import { lowerCaseOptions } from "../parser/properties.js";
import { partitionedBy } from "../parser/statements/transforms.js";
import type { Command, SaveMode } from "../plan/command.js";
import type { Buckets, PartitionTransform, TableDefinition } from "../plan/command-parts.js";
import type { ExpressionNode } from "../plan/expression-node.js";
import { quoteName } from "../types/type-names.js";
import type { DecodeContext } from "./context.js";
import { decodeExpression, decodeExpressions } from "./expression.js";
import { meaningOf } from "./invalid-plan.js";
import { decodeRelation } from "./relation.js";

const SAVE_MODES: Record<pb.WriteOperation_SaveMode, SaveMode> = {
  [pb.WriteOperation_SaveMode.UNSPECIFIED]: "errorIfExists",
  [pb.WriteOperation_SaveMode.APPEND]: "append",
  [pb.WriteOperation_SaveMode.OVERWRITE]: "overwrite",
  [pb.WriteOperation_SaveMode.ERROR_IF_EXISTS]: "errorIfExists",
  [pb.WriteOperation_SaveMode.IGNORE]: "ignore",
};

const TABLE_METHODS = {
  [pb.WriteOperation_SaveTable_TableSaveMethod.SAVE_AS_TABLE]: "saveAsTable",
  [pb.WriteOperation_SaveTable_TableSaveMethod.INSERT_INTO]: "insertInto",
} as const;

const V2_MODES = {
  [pb.WriteOperationV2_Mode.CREATE]: "fail",
  [pb.WriteOperationV2_Mode.REPLACE]: "replace",
  [pb.WriteOperationV2_Mode.CREATE_OR_REPLACE]: "replace",
  [pb.WriteOperationV2_Mode.APPEND]: "write",
  [pb.WriteOperationV2_Mode.OVERWRITE]: "write",
  [pb.WriteOperationV2_Mode.OVERWRITE_PARTITIONS]: "write",
} as const;

export async function decodeViewCommand(
  message: pb.CreateDataFrameViewCommand,
  context: DecodeContext,
): Promise<Command> {
  return {
    kind: "createView",
    name: viewName(message.name),
    scope: message.isGlobal ? "global" : "session",
    ifExists: message.replace ? "replace" : "fail",
    query: await decodeRelation(message.input, context),
  };
}

/** Spark drops a database that stands before the name. */
export function viewName(text: string): string[] {
  try {
    return parseName(text).slice(-1);
  } catch (error) {
    if (!(error instanceof QueryError)) throw error;
    throw analysisError("_LEGACY_ERROR_TEMP_1321", `${text} is not a valid name for a view.`, { viewName: text });
  }
}

export async function decodeWrite(message: pb.WriteOperation, context: DecodeContext): Promise<Command> {
  if (message.withSchemaEvolution) throw unsupported("schema evolution");
  const query = await decodeRelation(message.input, context);
  const mode = meaningOf(message.mode, SAVE_MODES, "SaveMode");
  const { saveType, options, partitioningColumns: partitionBy } = message;
  const definition: TableDefinition = {
    format: message.source,
    options,
    partitionBy,
    buckets: bucketsOf(message),
    clusterBy: message.clusteringColumns.length > 0 ? message.clusteringColumns : undefined,
  };
  if (saveType.case !== "table") {
    if (definition.buckets) throw noBuckets("save");
    return { kind: "saveFiles", query, mode, definition: { ...definition, location: saveType.value } };
  }
  const { tableName, saveMethod } = saveType.value;
  const name = parseName(tableName);
  if (meaningOf(saveMethod, TABLE_METHODS, "TableSaveMethod") === "saveAsTable") {
    return { kind: "saveTable", name, query, mode, definition };
  }
  if (definition.buckets) throw noBuckets("insertInto");
  if (partitionBy.length > 0) {
    const detail = "insertInto() uses the table's own partition columns, and takes no partitionBy().";
    throw analysisError("PARTITION_BY_NOT_ALLOWED_WITH_INSERT_INTO", detail, { tableName });
  }
  return { kind: "insert", name, query, overwrite: mode === "overwrite", writerOptions: lowerCaseOptions(options) };
}

function bucketsOf({ bucketBy, sortColumnNames: sortBy }: pb.WriteOperation): Buckets | undefined {
  if (bucketBy) return { count: bucketBy.numBuckets, columns: bucketBy.bucketColumnNames, sortBy };
  if (sortBy.length > 0) throw analysisError("SORT_BY_WITHOUT_BUCKETING", "sortBy() needs bucketBy().");
  return undefined;
}

function noBuckets(operation: string): QueryError {
  return analysisError("_LEGACY_ERROR_TEMP_1312", `${operation}() takes no bucketBy().`, { operation });
}

export async function decodeWriteV2(message: pb.WriteOperationV2, context: DecodeContext): Promise<Command> {
  if (message.withSchemaEvolution) throw unsupported("schema evolution");
  const target = { name: parseName(message.tableName), query: await decodeRelation(message.input, context) };
  const ifExists = meaningOf(message.mode, V2_MODES, "Mode");
  if (ifExists === "write")
    return {
      kind: "writeToTable",
      ...target,
      options: lowerCaseOptions(message.options),
      overwrites: overwritten(message, context),
    };
  const definition: TableDefinition = {
    format: message.provider,
    options: message.options,
    properties: message.tableProperties,
    ...partitionedBy(decodeExpressions(message.partitioningColumns, context).map(partitionTransform)),
    clusterBy: message.clusteringColumns.length > 0 ? message.clusteringColumns : undefined,
  };
  const mustExist = message.mode === pb.WriteOperationV2_Mode.REPLACE;
  return { kind: "createTable", ...target, ifExists, mustExist, definition, fromWriter: true };
}

function overwritten({ mode, overwriteCondition }: pb.WriteOperationV2, context: DecodeContext) {
  if (mode === pb.WriteOperationV2_Mode.OVERWRITE) return { node: decodeExpression(overwriteCondition, context) };
  return mode === pb.WriteOperationV2_Mode.OVERWRITE_PARTITIONS ? "partitions" : undefined;
}

function partitionTransform(node: ExpressionNode): PartitionTransform {
  if (node.kind === "attribute") return { name: "identity", column: node.path };
  const args = node.kind === "call" ? node.args : [];
  const [column, ...more] = args.flatMap((arg) => (arg.kind === "attribute" ? [arg.path] : []));
  const [argument] = args.flatMap((arg) => (arg.kind === "literal" && typeof arg.value === "number" ? arg.value : []));
  const name = node.kind === "call" ? node.name.join(".").toLowerCase() : node.kind;
  if (column && args.length === 1 + more.length + (argument === undefined ? 0 : 1))
    return { name, column, argument, more: more.length > 0 ? more : undefined };
  const transform = quoteName(name);
  const detail = `A table is partitioned by columns and their transforms, not by ${transform}.`;
  throw unsupportedOperationError("UNSUPPORTED_PARTITION_TRANSFORM", detail, { transform });
}
