import * as pb from "../../gen/spark/connect/expressions_pb.js";
import { unsupported } from "../errors/query-error.js";
import { parseDataType } from "../parser/data-type-parser.js";
import { parseAttributeName, parseExpression, parseName } from "../parser/index.js";
import type { ExpressionNode, FrameBoundNode, SortOrderNode, WindowSpecNode } from "../plan/expression-node.js";
import { fieldMetadata } from "../types/type-json.js";
import { unrepeatable } from "../types/unrepeatable.js";
import { callSiteOf } from "./call-site.js";
import type { DecodeContext } from "./context.js";
import { decodeType } from "./data-type.js";
import { invalidPlan, meaningOf, nothingChosen, required } from "./invalid-plan.js";
import { decodeLiteral } from "./literal.js";
import { decodePythonFunction } from "./python-function.js";

export function decodeExpressions(messages: readonly pb.Expression[], context: DecodeContext): ExpressionNode[] {
  return messages.map((message) => decodeExpression(message, context));
}

export function literalNode(message: pb.Expression_Literal | undefined): ExpressionNode {
  return { kind: "literal", ...decodeLiteral(required(message, "Expression.literal")) };
}

export function decodeExpression(message: pb.Expression | undefined, context: DecodeContext): ExpressionNode {
  const node = decodeNode(required(message, "Expression.expr_type"), context);
  const callSite = message && callSiteOf(message);
  return callSite && !node.span ? Object.assign(node, { callSite }) : node;
}

function decodeNode(message: pb.Expression, context: DecodeContext): ExpressionNode {
  const { case: kind, value } = message.exprType;
  const decode = (child: pb.Expression | undefined) => decodeExpression(child, context);
  switch (kind) {
    case "literal":
      return literalNode(value);
    case "unresolvedAttribute": {
      const { unparsedIdentifier, planId, isMetadataColumn } = value;
      const path = parseAttributeName(unparsedIdentifier);
      const originId = planId === undefined ? undefined : context.classic?.originOf(planId, path[0]);
      return { kind: "attribute", path, planId, originId, isMetadataColumn };
    }
    case "unresolvedNamedLambdaVariable":
      return { kind: "attribute", path: [lambdaVariable(value), ...value.nameParts.slice(1)] };
    case "unresolvedFunction": {
      const name = value.isUserDefinedFunction ? parseName(value.functionName) : [value.functionName];
      return { kind: "call", name, args: value.arguments.map(decode), distinct: value.isDistinct };
    }
    case "callFunction":
      return { kind: "call", name: parseName(value.functionName), args: value.arguments.map(decode) };
    case "expressionString":
      return parseExpression(value.expression, context.parseOptions);
    case "unresolvedStar":
      return { kind: "star", target: starTarget(value.unparsedTarget), planId: value.planId };
    case "unresolvedRegex":
      return decodeRegex(value);
    case "alias":
      return decodeAlias(value, context);
    case "cast":
      return decodeCast(value, context);
    case "sortOrder":
      return { kind: "sortOrder", order: decodeSortOrder(value, context) };
    case "lambdaFunction":
      return { kind: "lambda", parameters: value.arguments.map(lambdaVariable), body: decode(value.function) };
    case "window":
      return { kind: "window", child: decode(value.windowFunction), window: decodeWindow(value, context) };
    case "unresolvedExtractValue":
      return { kind: "extract", child: decode(value.child), key: decode(value.extraction) };
    case "updateFields": {
      const path = value.fieldName === "" ? [""] : parseName(value.fieldName);
      const replacement = value.valueExpression && decode(value.valueExpression);
      return { kind: "updateField", child: decode(value.structExpression), path, value: replacement };
    }
    case "namedArgumentExpression":
      return { kind: "namedArgument", name: value.key, value: decode(value.value) };
    case "commonInlineUserDefinedFunction":
      return { kind: "pythonCall", function: decodePythonFunction(value, context), args: value.arguments.map(decode) };
    case "subqueryExpression":
      return decodeSubquery(value, context);
    case "mergeAction":
      throw unsupported("MERGE");
    case "typedAggregateExpression":
      throw unsupported("Scala aggregators");
    case "directShufflePartitionId":
      throw unsupported("a partition id outside repartitionById");
    case "extension":
      throw unsupported(`the expression extension ${value.typeUrl}`);
    case undefined:
      throw nothingChosen("Expression");
  }
}

function lambdaVariable({ nameParts }: pb.Expression_UnresolvedNamedLambdaVariable): string {
  return required(nameParts.at(0), "UnresolvedNamedLambdaVariable.name_parts");
}

function starTarget(target: string | undefined): readonly string[] | undefined {
  if (target === undefined) return undefined;
  if (target.endsWith(".*")) return parseAttributeName(target.slice(0, -2));
  throw invalidPlan("UNRESOLVED_STAR_TARGET_INVALID", `The target of a star must end in '.*': ${target}.`, { target });
}

/** Only a name in back quotes is a pattern; any other is an ordinary column. */
function decodeRegex({ colName, planId }: pb.Expression_UnresolvedRegex): ExpressionNode {
  const [, pattern] = /^`(.+)`$/s.exec(colName) ?? [];
  if (pattern) return { kind: "regex", pattern, planId };
  const dot = colName.endsWith("`") ? colName.lastIndexOf(".`", colName.length - 4) : -1;
  if (dot > 0) return { kind: "regex", pattern: colName.slice(dot + 2, -1), target: [colName.slice(0, dot)], planId };
  return { kind: "attribute", path: parseAttributeName(colName), planId };
}

export function decodeAlias({ expr, name, metadata }: pb.Expression_Alias, context: DecodeContext): ExpressionNode {
  required(name.at(0), "Alias.name");
  // An explicit empty object clears the metadata that the column would inherit.
  const given = metadata ? (fieldMetadata(metadata) ?? "{}") : undefined;
  return { kind: "alias", child: decodeExpression(expr, context), names: name, metadata: given };
}

function decodeCast({ expr, castToType, evalMode }: pb.Expression_Cast, context: DecodeContext): ExpressionNode {
  const { LEGACY, ANSI, TRY } = pb.Expression_Cast_EvalMode;
  const parse = (text: string) => parseDataType(text, context.parseOptions.settings);
  const type = castToType.case === "typeStr" ? parse(castToType.value) : decodeType(castToType.value, parse);
  const mode = evalMode
    ? meaningOf(evalMode, { [LEGACY]: "legacy", [ANSI]: "ansi", [TRY]: "try" } as const, "EvalMode")
    : undefined;
  return { kind: "cast", child: decodeExpression(expr, context), type, mode };
}

export function decodeSortOrder(message: pb.Expression_SortOrder, context: DecodeContext): SortOrderNode {
  return {
    expression: decodeExpression(message.child, context),
    ascending: message.direction === pb.Expression_SortOrder_SortDirection.ASCENDING,
    nullsFirst: message.nullOrdering === pb.Expression_SortOrder_NullOrdering.SORT_NULLS_FIRST,
  };
}

function decodeWindow(
  { partitionSpec, orderSpec, frameSpec }: pb.Expression_Window,
  context: DecodeContext,
): WindowSpecNode {
  const { ROW, RANGE } = pb.Expression_Window_WindowFrame_FrameType;
  return {
    partitionBy: decodeExpressions(partitionSpec, context),
    orderBy: orderSpec.map((order) => decodeSortOrder(order, context)),
    frame: frameSpec && {
      unit: meaningOf(frameSpec.frameType, { [ROW]: "rows", [RANGE]: "range" } as const, "FrameType"),
      start: decodeBound(frameSpec.lower, "unboundedPreceding", context),
      end: decodeBound(frameSpec.upper, "unboundedFollowing", context),
    },
  };
}

function decodeBound(
  message: pb.Expression_Window_WindowFrame_FrameBoundary | undefined,
  unbounded: "unboundedPreceding" | "unboundedFollowing",
  context: DecodeContext,
): FrameBoundNode {
  const { boundary } = required(message, "WindowFrame.boundary");
  if (boundary.case === "value") return { kind: "following", offset: decodeExpression(boundary.value, context) };
  if (!boundary.case) throw nothingChosen("FrameBoundary");
  return { kind: boundary.case === "currentRow" ? "currentRow" : unbounded };
}

function decodeSubquery(message: pb.SubqueryExpression, context: DecodeContext): ExpressionNode {
  const { SCALAR, EXISTS, IN, TABLE_ARG } = pb.SubqueryExpression_SubqueryType;
  const query = unrepeatable(context.references?.get(message.planId));
  if (!query) throw invalidPlan("INVALID_WITH_RELATION_REFERENCE", "A subquery refers to a plan that was not sent.");
  if (message.subqueryType === TABLE_ARG) {
    const { partitionSpec = [], orderSpec = [], withSinglePartition = false } = message.tableArgOptions ?? {};
    const orderBy = orderSpec.map((order) => decodeSortOrder(order, context));
    const partitionBy = decodeExpressions(partitionSpec, context);
    return { kind: "tableArgument", query, partitionBy, orderBy, singlePartition: withSinglePartition };
  }
  const test = meaningOf(
    message.subqueryType,
    { [SCALAR]: "scalar", [EXISTS]: "exists", [IN]: "in" } as const,
    "SubqueryType",
  );
  return { kind: "subquery", test, query, values: decodeExpressions(message.inSubqueryValues, context) };
}
