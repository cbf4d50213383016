import type * as pb from "../../gen/spark/connect/relations_pb.js";
import { illegalArgumentError, unsupported } from "../errors/query-error.js";
import { parseAttributeName } from "../parser/index.js";
import { integerNode } from "../parser/nodes.js";
import type { ExpressionNode } from "../plan/expression-node.js";
import type { RelationNode } from "../plan/relation-node.js";
import type { DecodeContext } from "./context.js";
import { decodeType } from "./data-type.js";
import { decodeAlias, decodeExpression, decodeExpressions, decodeSortOrder, literalNode } from "./expression.js";
import { invalidPlan } from "./invalid-plan.js";
import { decodePythonFunction } from "./python-function.js";
import { decodeParse } from "./sources.js";

/** The relations that have one input and need no other. */
export type Transformation = Exclude<
  WithInput<pb.Relation["relType"]>,
  { case: "aggregate" | "coGroupMap" | "applyInPandasWithState" }
>;

type WithInput<T> = T extends { value: infer Message } ? ("input" extends keyof Message ? T : never) : never;

export function decodeTransformation(
  message: Transformation,
  input: RelationNode,
  context: DecodeContext,
): RelationNode {
  const { case: kind, value } = message;
  const all = (messages: Parameters<typeof decodeExpressions>[0]) => decodeExpressions(messages, context);
  switch (kind) {
    case "project":
      return { kind, input, items: all(value.expressions) };
    case "filter":
      return { kind, input, condition: decodeExpression(value.condition, context) };
    case "sort":
      return { kind, input, orders: value.order.map((key) => decodeSortOrder(key, context)), global: !!value.isGlobal };
    case "limit":
      return { kind, input, count: integerNode(value.limit) };
    case "offset":
      return { kind, input, count: integerNode(value.offset) };
    case "tail":
      return { kind, input, count: value.limit };
    case "sample": {
      const { lowerBound, upperBound, withReplacement = false, seed, deterministicOrder } = value;
      return { kind, input, lowerBound, upperBound, withReplacement, seed, deterministicOrder };
    }
    case "deduplicate":
      if (!value.allColumnsAsKeys && value.columnNames.length === 0) {
        throw invalidPlan("DEDUPLICATE_REQUIRES_COLUMNS_OR_ALL", "Dropping duplicates needs at least one column.");
      }
      return {
        kind,
        input,
        names: value.allColumnsAsKeys ? undefined : value.columnNames,
        withinWatermark: value.withinWatermark,
      };
    case "subqueryAlias":
      if (value.qualifier.length > 0) throw unsupported("a qualified DataFrame alias");
      return { kind: "alias", input, name: value.alias };
    case "repartition":
      return { kind, input, partitions: value.numPartitions, shuffle: !!value.shuffle, by: [] };
    case "repartitionByExpression": {
      const first = value.partitionExprs.at(0)?.exprType;
      const byId = first?.case === "directShufflePartitionId";
      const by = byId ? [decodeExpression(first.value.child, context)] : all(value.partitionExprs);
      return { kind: "repartition", input, partitions: value.numPartitions, shuffle: true, by, byId };
    }
    case "hint":
      return { kind, input, name: value.name, parameters: all(value.parameters) };
    case "toDf":
      return { kind: "toDF", input, names: value.columnNames };
    case "toSchema":
      return { kind, input, schema: decodeType(value.schema) };
    case "withColumns":
      return { kind, input, items: value.aliases.map((alias) => decodeAlias(alias, context)) };
    case "withColumnsRenamed": {
      const renames = value.renames.map(({ colName, newColName }) => [colName, newColName] as const);
      return { kind: "renameColumns", input, renames: [...renames, ...Object.entries(value.renameColumnsMap)] };
    }
    case "drop":
      return { kind: "dropColumns", input, columns: all(value.columns), names: value.columnNames };
    case "unpivot": {
      const values = value.values && all(value.values.values).map((column) => ({ columns: [column] }));
      const names = { labelColumn: value.variableColumnName, valueColumns: [value.valueColumnName] };
      return { kind, input, ids: all(value.ids), values, ...names, includeNulls: true };
    }
    case "transpose":
      return { kind, input, index: all(value.indexColumns) };
    case "collectMetrics":
      return { kind: "observe", input, name: value.name, metrics: all(value.metrics) };
    case "parse":
      return decodeParse(value, input, context);
    case "withWatermark": {
      const eventTime = { kind: "attribute", path: parseAttributeName(value.eventTime) } as const;
      return { kind: "watermark", input, eventTime, delay: value.delayThreshold };
    }
    case "mapPartitions":
      return { kind: "pythonMap", input, function: decodePythonFunction(value.func, context) };
    case "groupMap": {
      if (value.transformWithStateInfo) throw unsupported("transformWithState; use applyInPandasWithState");
      if (value.stateSchema) throw unsupported("mapGroupsWithState and flatMapGroupsWithState");
      const inputs = [{ input, keys: all(value.groupingExpressions) }];
      return { kind: "pythonGroupMap", function: decodePythonFunction(value.func, context), inputs };
    }
    case "fillNa":
      return { kind: "fillNulls", input, names: value.cols, values: fillValues(value) };
    case "dropNa":
      return { kind: "dropNulls", input, names: value.cols, minPresent: value.minNonNulls };
    case "replace": {
      const replacements = value.replacements.map(
        (pair) => [literalNode(pair.oldValue), literalNode(pair.newValue)] as const,
      );
      return { kind: "replaceValues", input, names: value.cols, replacements };
    }
    default:
      return decodeStatistic(message, input, context);
  }
}

type StatisticCase = "showString" | "htmlString" | "summary" | "describe" | "crosstab" | "cov" | "corr";
type Statistic = Extract<Transformation, { case: StatisticCase | "approxQuantile" | "freqItems" | "sampleBy" }>;

function decodeStatistic({ case: kind, value }: Statistic, input: RelationNode, context: DecodeContext): RelationNode {
  switch (kind) {
    case "showString":
      return {
        kind: "show",
        input,
        style: value.vertical ? "vertical" : "table",
        rowCount: value.numRows,
        truncate: value.truncate,
      };
    case "htmlString":
      return { kind: "show", input, style: "html", rowCount: value.numRows, truncate: value.truncate };
    case "summary":
      return { kind, input, statistics: value.statistics };
    case "describe":
      return { kind, input, names: value.cols };
    case "crosstab":
      return { kind, input, first: value.col1, second: value.col2 };
    case "cov":
      return { kind: "covariance", input, first: value.col1, second: value.col2 };
    case "corr":
      if ((value.method ?? "pearson") === "pearson")
        return { kind: "correlation", input, first: value.col1, second: value.col2 };
      throw illegalArgumentError("INVALID_PARAMETER_VALUE", "The only method of correlation is 'pearson'.");
    case "approxQuantile":
      return { kind, input, names: value.cols, probabilities: value.probabilities, relativeError: value.relativeError };
    case "freqItems":
      return { kind: "frequentItems", input, names: value.cols, support: value.support ?? 0.01 };
    case "sampleBy": {
      const fractions = value.fractions.map(({ stratum, fraction }) => [literalNode(stratum), fraction] as const);
      return { kind, input, column: decodeExpression(value.col, context), fractions, seed: value.seed };
    }
  }
}

function fillValues({ values, cols }: pb.NAFill): ExpressionNode[] {
  if (values.length === 0) throw invalidPlan("NA_FILL_VALUES_EMPTY", "Filling nulls needs a value.");
  if (values.length > 1 && values.length !== cols.length) {
    throw invalidPlan("NA_FILL_VALUES_LENGTH_MISMATCH", "Filling nulls needs one value, or one for each column.");
  }
  return values.map(literalNode);
}
