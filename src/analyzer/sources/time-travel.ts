import { analysisError } from "../../errors/query-error.js";
import type { ExpressionNode } from "../../plan/expression-node.js";
import type { NodeOfKind, Options } from "../../plan/relation-node.js";
import { canAnsiCast } from "../../types/cast-rules.js";
import { TIMESTAMP } from "../../types/data-type.js";
import { formatTimestamp } from "../../types/datetime/text.js";
import type { Environment } from "../environment.js";
import { resolveExpression } from "../expressions/expressions.js";
import { ONE_ROW } from "../names/scope.js";
import { siteOf } from "../names/site.js";
import { defined, projected } from "../plan-builder.js";

/** A table's options, with `VERSION AS OF` as `versionAsOf` and `TIMESTAMP AS OF` as `timestampAsOf`. */
export function optionsAsOf({ options = {}, asOf }: NodeOfKind<"table">, env: Environment): Options {
  if ([asOf, options.versionasof, options.timestampasof].filter((given) => given !== undefined).length > 1) {
    const detail = "A table is read as of one version or one time.";
    throw asOf ? analysisError("MULTIPLE_TIME_TRAVEL_SPEC", detail) : analysisError("INVALID_TIME_TRAVEL_SPEC", detail);
  }
  if (!asOf) return options;
  if ("version" in asOf) return { ...options, versionasof: asOf.version };
  return { ...options, timestampasof: `${formatTimestamp(instantOf(asOf.timestamp, env))}Z` };
}

function instantOf(node: ExpressionNode, env: Environment): bigint {
  const value = resolveExpression(node, siteOf(ONE_ROW, env));
  if (canAnsiCast(value.type, TIMESTAMP)) {
    const relation = projected(ONE_ROW.plan, [defined("instant", env.binder.cast(value, TIMESTAMP, "try"))]);
    const [[instant]] = env.attempt.loader.load(node, () => env.context.collect(relation));
    if (typeof instant === "bigint") return instant;
  }
  const expr = `"${value.display}"`;
  throw analysisError("INVALID_TIME_TRAVEL_TIMESTAMP_EXPR.INPUT", `${expr} is not a timestamp.`, { expr });
}
