import { analysisError } from "../../errors/query-error.js";
import type { ExpressionNode } from "../../plan/expression-node.js";
import type { NodeOfKind } from "../../plan/relation-node.js";
import type { Environment } from "../environment.js";
import type { Scope } from "../names/scope.js";
import { analyzeRepartition } from "./partitions.js";
import { describePartitioning, partitionedByLastColumn } from "./rdd-partitions.js";

const PARTITIONING = ["COALESCE", "REPARTITION", "REPARTITION_BY_RANGE", "REBALANCE"];
const BROADCASTING = ["BROADCAST", "BROADCASTJOIN", "MAPJOIN"];

/** A partitioning hint such as REPARTITION acts like the DataFrame method. The rest only steer Spark's planner. */
export function analyzeHint(node: NodeOfKind<"hint">, input: Scope, env: Environment): Scope {
  const hintName = node.name.toUpperCase();
  if (BROADCASTING.includes(hintName) && node.parameters.length === 0)
    return { ...input, planId: undefined, isBroadcast: true };
  if (hintName === "EMBERLINE_PARTITIONING") return describePartitioning(input);
  if (hintName === "EMBERLINE_PARTITIONED") return partitionedByLastColumn(input, node.parameters);
  if (!PARTITIONING.includes(hintName)) return { ...input, planId: undefined };
  const [first] = node.parameters;
  const isCount = first?.kind === "literal" && ["byte", "short", "integer"].includes(first.type.kind);
  const partitions = isCount ? Number(first.value) : undefined;
  const by = node.parameters.slice(isCount ? 1 : 0).map(columnNamed);
  if (hintName === "COALESCE" && (!isCount || by.length > 0)) {
    throw analysisError("_LEGACY_ERROR_TEMP_1048", "The hint COALESCE takes a number of partitions.", { hintName });
  }
  if (by.some(({ kind }) => kind !== "attribute" && kind !== "sortOrder")) {
    const detail = `The hint ${hintName} takes a number of partitions and then columns.`;
    throw analysisError("_LEGACY_ERROR_TEMP_1047", detail, { hintName, invalidParams: "" });
  }
  const keys = hintName === "REPARTITION_BY_RANGE" ? by.map(asOrder) : by;
  return analyzeRepartition({ partitions, shuffle: hintName !== "COALESCE", by: keys }, input, env);
}

function columnNamed(node: ExpressionNode): ExpressionNode {
  return node.kind === "literal" && typeof node.value === "string" ? { kind: "attribute", path: [node.value] } : node;
}

function asOrder(expression: ExpressionNode): ExpressionNode {
  if (expression.kind === "sortOrder") return expression;
  return { kind: "sortOrder", order: { expression, ascending: true, nullsFirst: true } };
}
