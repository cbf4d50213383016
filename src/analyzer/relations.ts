import { located } from "../errors/origins.js";
import { internalError } from "../errors/query-error.js";
import { isSelfContained } from "../plan/references.js";
import type { RelationNode } from "../plan/relation-node.js";
import { analyzePivot } from "./aggregation/pivot.js";
import { analyzeUnpivot } from "./aggregation/unpivot.js";
import { type Environment, standsAlone } from "./environment.js";
import { pythonOf } from "./expressions/calls.js";
import { withSeedsOf } from "./expressions/seeds.js";
import {
  freshUse,
  ONE_ROW,
  relationOf,
  requireFewColumns,
  resolvedScope,
  type Scope,
  scopeOf,
  withRows,
} from "./names/scope.js";
import { analyzeHint } from "./operators/hints.js";
import { analyzeJoin } from "./operators/joins.js";
import { analyzeObserve } from "./operators/observations.js";
import { analyzeRepartition, gathered } from "./operators/partitions.js";
import { analyzeDeduplicate, analyzeFilter, analyzeLimit, analyzeSort } from "./operators/row-operators.js";
import { analyzeSetOperation } from "./operators/set-operations.js";
import { analyzeWatermark, markedIfStreaming } from "./operators/streams.js";
import {
  analyzeAlias,
  analyzeDrop,
  analyzeRenames,
  analyzeWithColumns,
  withColumnNames,
} from "./projection/column-edits.js";
import { analyzeAggregate, analyzeBlock } from "./projection/select.js";
import { analyzeToSchema } from "./projection/to-schema.js";
import { analyzeGroupMap, analyzePythonTableFunction } from "./python/operators.js";
import type { Source } from "./reuse/memo.js";
import { analyzeValues } from "./sources/inline-tables.js";
import { analyzeLocalRows, analyzeRange, analyzeRead, analyzeTable } from "./sources/sources.js";
import { analyzeTableFunction, generated } from "./sources/table-functions.js";
import { analyzeAsOfJoin } from "./statistics/as-of-join.js";
import { analyzeCrosstab } from "./statistics/crosstab.js";
import { analyzeAssociation, analyzeFrequentItems, analyzeQuantiles } from "./statistics/measures.js";
import { analyzeDropNulls, analyzeFill, analyzeReplace } from "./statistics/missing-values.js";
import { analyzeNearestByJoin } from "./statistics/nearest-joins.js";
import { analyzeSample, analyzeSampleBy } from "./statistics/samples.js";
import { analyzeDescribe, analyzeSummary } from "./statistics/summary.js";
import { analyzeTranspose } from "./statistics/transpose.js";
import { withCommonTables } from "./subqueries/common-tables.js";

type UnaryNode = Exclude<Extract<RelationNode, { input: RelationNode }>, { kind: "with" }>;

/** A chain of operators is walked in a loop, since DataFrames make chains of thousands. */
export function analyzeRelation(node: RelationNode, outer: Environment): Scope {
  const reuse = outer.attempt.reuse?.appliesIn(outer) ? outer.attempt.reuse : undefined;
  const since = reuse?.progress;
  const chain: [UnaryNode, Environment][] = [];
  let [current, env] = [node, withSeedsOf(node, outer)];
  const anew = (source: Source["node"]) => {
    try {
      return analyzeSource(source, env);
    } catch (error) {
      throw located(error, source);
    }
  };
  const done = (scope: Scope) => {
    const result = identified(current, scope, env);
    if (since) reuse.keep(current, result, since);
    return result;
  };
  const lowestScope = (): Scope => {
    for (;;) {
      const known = reuse?.take(current, anew);
      if (known) return known;
      if (reuse && (current.kind === "read" || current.kind === "table")) return reuse.source(current, anew);
      if (!("input" in current) || current.kind === "with") return analyzeShared(current, env);
      chain.push([current, env]);
      current = current.input;
      env = withSeedsOf(current, env);
    }
  };
  try {
    let scope = done(lowestScope());
    for (const [operator, operatorEnv] of chain.reverse()) {
      current = operator;
      scope = done({ ...analyzeUnary(operator, scope, operatorEnv), inputs: [scope] });
    }
    return scope;
  } catch (error) {
    throw located(error, current);
  }
}

function identified(node: RelationNode, scope: Scope, env: Environment): Scope {
  const { planId } = node;
  requireFewColumns(scope.attributes.length);
  if (planId === undefined) return scope;
  env.context.noteDataFrame?.(planId, scope);
  const mark = env.context.cacheMarker?.(planId, node);
  if (!mark || !(standsAlone(env) || isSelfContained(scope.plan)))
    return scope.planId === planId ? scope : { ...scope, planId };
  const { plan, columns } = relationOf(scope);
  return {
    ...scope,
    planId,
    plan: mark({ plan, columns: scope.partitions ? [...columns, scope.partitions.id] : columns }),
  };
}

function analyzeShared(node: Exclude<RelationNode, UnaryNode>, env: Environment): Scope {
  const { sharedJoins } = env.attempt;
  if (!sharedJoins || !("left" in node) || !standsAlone(env)) return analyzeSource(node, env);
  return sharedJoins.scopeOf(node, () => analyzeSource(node, env));
}

function analyzeSource(node: Exclude<RelationNode, UnaryNode>, env: Environment): Scope {
  switch (node.kind) {
    case "oneRow":
      return ONE_ROW;
    case "localRows":
      return analyzeLocalRows(node);
    case "values":
      return analyzeValues(node, env);
    case "range":
      return analyzeRange(node, env);
    case "table":
      return analyzeTable(node, env);
    case "read":
      return analyzeRead(node, env);
    case "tableFunction":
      return analyzeTableFunction(node, env);
    case "resolved":
      return resolvedScope(node.relation);
    case "with": {
      const scope = analyzeRelation(node.input, withCommonTables(node, env));
      return { ...withRows(scope, scope.plan), reach: undefined, inputs: [scope] };
    }
    case "join":
      return analyzeJoin(node, env);
    case "setOperation":
      return analyzeSetOperation(node, env);
    case "pythonGroupMap":
      return analyzeGroupMap(node, env);
    case "pythonTableFunction":
      return analyzePythonTableFunction(node, node.function, env);
    case "asOfJoin":
      return analyzeAsOfJoin(node, env);
    case "nearestByJoin":
      return analyzeNearestByJoin(node, env);
  }
}

function analyzeUnary(node: UnaryNode, input: Scope, env: Environment): Scope {
  switch (node.kind) {
    case "select":
    case "project":
      return analyzeBlock(node, input, env);
    case "aggregate":
      return analyzeAggregate(node, input, env);
    case "filter":
      return analyzeFilter(node, input, env);
    case "sort":
      return markedIfStreaming(analyzeSort(node, input, env), "sort");
    case "limit":
    case "offset":
      return analyzeLimit(node, input, env);
    case "tail":
      return gathered(input, { kind: "tail", input: input.plan, count: node.count });
    case "deduplicate":
      return analyzeDeduplicate(node, input, env);
    case "sample":
      return markedIfStreaming(analyzeSample(node, input, env), "sample");
    case "watermark":
      return analyzeWatermark(node, input, env);
    case "alias":
      return analyzeAlias(node, input);
    case "lateralView":
      return generated(node, input, env);
    case "hint":
      return analyzeHint(node, input, env);
    case "repartition":
      return analyzeRepartition(node, input, env);
    case "observe":
      return analyzeObserve(node, input, env);
    case "pivot":
      return analyzePivot(node, input, env);
    case "unpivot":
      return analyzeUnpivot(node, input, env);
    case "withColumns":
      return analyzeWithColumns(node, input, env);
    case "renameColumns":
      return analyzeRenames(node, input, env);
    case "dropColumns":
      return analyzeDrop(node, input, env);
    case "toDF":
      return withColumnNames(input, node.names);
    case "toSchema":
      return analyzeToSchema(node, input, env);
    case "parseText":
      return scopeOf(freshUse(env.attempt.loader.load(node, () => env.context.parseText(node, relationOf(input)))));
    case "pythonMap":
      return scopeOf(pythonOf(env).map(node.function, relationOf(input), input.partitions?.id, env.binder));
    case "show":
      throw internalError("A table for display stands inside a query.");
    case "transpose":
      return analyzeTranspose(node, input, env);
    case "fillNulls":
      return analyzeFill(node, input, env);
    case "dropNulls":
      return analyzeDropNulls(node, input, env);
    case "replaceValues":
      return analyzeReplace(node, input, env);
    case "summary":
      return analyzeSummary(node, input, env);
    case "describe":
      return analyzeDescribe(node, input, env);
    case "crosstab":
      return analyzeCrosstab(node, input, env);
    case "covariance":
    case "correlation":
      return analyzeAssociation(node, input, env);
    case "approxQuantile":
      return analyzeQuantiles(node, input, env);
    case "frequentItems":
      return analyzeFrequentItems(node, input, env);
    case "sampleBy":
      return analyzeSampleBy(node, input, env);
  }
}
