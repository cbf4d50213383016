import { analysisError } from "../../errors/query-error.js";
import { literalArgument } from "../../functions/definition.js";
import { definitionOf } from "../../functions/registry.js";
import type { AggregateCall, Call, Expression, SortKey, WindowCall } from "../../plan/expression.js";
import type { ExpressionNode, WindowSpecNode } from "../../plan/expression-node.js";
import { containsType } from "../../types/data-type.js";
import { quoteType } from "../../types/type-names.js";
import { resolveCall } from "../expressions/calls.js";
import { resolveExpression, resolveSortKey, sortKeyText } from "../expressions/expressions.js";
import type { Site } from "../names/site.js";
import { pythonOverWindow } from "../python/aggregates.js";
import { withSequentialScan } from "./sequential-windows.js";
import { resolveFrame, runningFrame, type ShownFrame, WHOLE_PARTITION } from "./window-frames.js";

export function resolveWindow(child: ExpressionNode, spec: WindowSpecNode, site: Site): Expression {
  const inner = child.kind === "call" ? resolveCall(child, site, "window") : resolveExpression(child, site);
  const partitionBy = spec.partitionBy.map((key) => partitionKey(resolveExpression(key, site)));
  const orderBy = spec.orderBy.map((key) => resolveSortKey(key, site));
  const written = spec.frame && resolveFrame(spec.frame, orderBy, site);

  const over = (call: AggregateCall | Call): WindowCall => {
    const { frame, text } =
      call.kind === "call" ? frameOfFunction(call, orderBy, written) : frameOfAggregate(call, orderBy, written);
    const clauses = [
      partitionBy.length > 0 && `PARTITION BY ${partitionBy.map(({ display }) => display).join(", ")}`,
      orderBy.length > 0 && `ORDER BY ${orderBy.map(sortKeyText).join(", ")}`,
      text,
    ];
    const display = `${inner.display} OVER (${clauses.filter(Boolean).join(" ")})`;
    return {
      kind: "window",
      function: call,
      partitionBy,
      orderBy,
      frame,
      type: call.type,
      nullable: call.nullable,
      display,
    };
  };
  const takesWindow =
    inner.kind === "aggregate" || (inner.kind === "call" && definitionOf(inner.name).kind === "window");
  if (takesWindow && child.kind !== "alias") return withSequentialScan(over(inner), site.env.binder);
  const python = pythonOverWindow(inner, over, site.env);
  if (python) return python;
  const sqlExpr = `"${inner.display}"`;
  throw analysisError("UNSUPPORTED_EXPR_FOR_WINDOW", `${sqlExpr} cannot have an OVER clause.`, { sqlExpr });
}

function partitionKey(key: Expression): Expression {
  if (!containsType(key.type, ({ kind }) => kind === "map" || kind === "variant")) return key;
  const [expr, exprType] = [`"${key.display}"`, quoteType(key.type)];
  const detail = `A window cannot be partitioned by ${expr}, which is ${exprType}.`;
  throw analysisError("EXPRESSION_TYPE_IS_NOT_ORDERABLE", detail, { expr, exprType });
}

function defaultFrame(orderBy: readonly SortKey[]): ShownFrame {
  return orderBy.length > 0 ? runningFrame("range") : WHOLE_PARTITION;
}

/** Aggregates with a WITHIN GROUP order of their own, which a window cannot sort or frame. */
const ORDERED_SET_FUNCTIONS = ["percentile_cont", "percentile_disc", "median", "listagg"];

function frameOfAggregate(call: AggregateCall, orderBy: readonly SortKey[], written?: ShownFrame): ShownFrame {
  const shown = `"${call.display}"`;
  if (call.distinct) {
    throw analysisError("DISTINCT_WINDOW_FUNCTION_UNSUPPORTED", `${shown} cannot have both DISTINCT and OVER.`, {
      windowExpr: shown,
    });
  }
  const frame = written ?? defaultFrame(orderBy);
  const hasOwnOrder = ORDERED_SET_FUNCTIONS.includes(call.name) && (call.name !== "listagg" || call.orderBy.length > 0);
  if (hasOwnOrder && (orderBy.length > 0 || frame.text !== WHOLE_PARTITION.text)) {
    const detail = `The window of ${shown} can have neither ORDER BY nor a frame.`;
    throw analysisError("INVALID_WINDOW_SPEC_FOR_AGGREGATION_FUNC", detail, { aggFunc: shown });
  }
  return frame;
}

function frameOfFunction(call: Call, orderBy: readonly SortKey[], written?: ShownFrame): ShownFrame {
  const required = requiredFrame(call);
  if (written && required && written.text !== required.text) {
    const detail = `${call.name} has a frame of its own, and takes no other.`;
    throw definitionOf(call.name, "window").frame === "none"
      ? analysisError("_LEGACY_ERROR_TEMP_1035", detail, { prettyName: call.name })
      : analysisError("_LEGACY_ERROR_TEMP_1036", detail, { wf: written.text, required: required.text });
  }
  if (orderBy.length > 0) return required ?? written ?? defaultFrame(orderBy);
  const parameters = { wf_name: call.name, wf_expr: call.display };
  throw analysisError("WINDOW_FUNCTION_FRAME_NOT_ORDERED", `The window of ${call.name} needs an ORDER BY.`, parameters);
}

function requiredFrame(call: Call): ShownFrame | undefined {
  const { frame } = definitionOf(call.name, "window");
  if (frame === "any") return undefined;
  if (frame === "running") return runningFrame(call.name === "cume_dist" ? "range" : "rows");
  const offset = call.name === "lag" ? -Number(literalArgument(call, 1)) | 0 : call.args[1].display;
  return { frame: WHOLE_PARTITION.frame, text: `ROWS BETWEEN ${offset} FOLLOWING AND ${offset} FOLLOWING` };
}
