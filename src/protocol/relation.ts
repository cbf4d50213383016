import type { Plan as PlanMessage } from "../../gen/spark/connect/base_pb.js";
import type * as pb from "../../gen/spark/connect/relations_pb.js";
import { unsupported } from "../errors/query-error.js";
import { parseName, parseStatement } from "../parser/index.js";
import type { Statement } from "../plan/command.js";
import type { CommonTable, RelationNode } from "../plan/relation-node.js";
import { unrepeatable } from "../types/unrepeatable.js";
import type { DecodeContext, RelationDecoder } from "./context.js";
import { DecodedRelations } from "./decoded-relations.js";
import { decodeExpression, decodeExpressions, literalNode } from "./expression.js";
import { decodeGroupState } from "./group-state.js";
import { decodeAggregate } from "./grouping.js";
import { invalidPlan, nothingChosen, required } from "./invalid-plan.js";
import { decodeAsOfJoin, decodeJoin, decodeNearestByJoin, decodeSetOperation } from "./joins.js";
import { decodeCachedRelation, decodeChunkedRelation, decodeLocalRelation } from "./local-relation.js";
import { decodePythonFunction } from "./python-function.js";
import { decodeRead } from "./sources.js";
import { decodeTransformation } from "./transformations.js";

export function decodeRelation(message: pb.Relation | undefined, context: DecodeContext): Promise<RelationNode> {
  const { decoded = new DecodedRelations() } = context;
  const decode = async ({ relType, common }: pb.Relation): Promise<RelationNode> => {
    const planId = common?.planId;
    const node = await decodeBody(relType, decoder, planId);
    const namesViews = planId !== undefined && (node.kind === "table" || relType.case === "sql");
    return {
      ...((namesViews && context.classic && unrepeatable(await context.classic.bindViews(node, planId))) || node),
      planId,
    };
  };
  const decoder: RelationDecoder = {
    ...context,
    input: async (relation) => decoded.nodeOf(required(relation, "Relation.input"), decode),
  };
  return decoder.input(message);
}

async function decodeBody(
  body: pb.Relation["relType"],
  decoder: RelationDecoder,
  planId?: bigint,
): Promise<RelationNode> {
  const { case: kind, value } = body;
  switch (kind) {
    case "read":
      return decodeRead(value, decoder);
    case "range":
      return { kind, start: value.start ?? 0n, end: value.end, step: value.step, partitions: value.numPartitions };
    case "localRelation":
      return decodeLocalRelation(value, decoder);
    case "cachedLocalRelation":
      return unrepeatable(decodeCachedRelation(value, decoder));
    case "chunkedCachedLocalRelation":
      return unrepeatable(decodeChunkedRelation(value, decoder));
    case "cachedRemoteRelation":
      return { kind: "resolved", relation: unrepeatable(await decoder.checkpoint(value.relationId)) };
    case "catalog":
      return { kind: "resolved", relation: unrepeatable(await decoder.runCatalogCall(value, planId)) };
    case "unresolvedTableValuedFunction":
      return {
        kind: "tableFunction",
        name: parseName(value.functionName),
        args: decodeExpressions(value.arguments, decoder),
      };
    case "commonInlineUserDefinedTableFunction": {
      const args = decodeExpressions(value.arguments, decoder);
      return { kind: "pythonTableFunction", function: decodePythonFunction(value, decoder), args };
    }
    case "sql":
      return statementRows(decodeSql(value, decoder), decoder);
    case "withRelations":
      if (value.root?.relType.case === "sql") return statementRows(await decodeStatement(body, decoder), decoder);
      return decodeRelation(value.root, await withReferences(value.references, decoder));
    case "aggregate":
      return decodeAggregate(value, decoder);
    case "join":
    case "lateralJoin":
      return decodeJoin(value, decoder);
    case "asOfJoin":
      return decodeAsOfJoin(value, decoder);
    case "nearestByJoin":
      return decodeNearestByJoin(value, decoder);
    case "setOp":
      return decodeSetOperation(value, decoder);
    case "coGroupMap": {
      const inputs = [
        { input: await decoder.input(value.input), keys: decodeExpressions(value.inputGroupingExpressions, decoder) },
        { input: await decoder.input(value.other), keys: decodeExpressions(value.otherGroupingExpressions, decoder) },
      ];
      return { kind: "pythonGroupMap", function: decodePythonFunction(value.func, decoder), inputs };
    }
    case "applyInPandasWithState":
      return decodeGroupState(value, decoder);
    case "relationChanges":
      throw unsupported("reading a table's changes");
    case "commonInlineUserDefinedDataSource":
      throw unsupported("a Python data source that is not registered first");
    case "mlRelation":
      throw unsupported("machine learning (pyspark.ml)");
    case "extension":
      if (!value.typeUrl.endsWith("/delta.connect.DeltaRelation"))
        throw unsupported(`the relation extension ${value.typeUrl}`);
      return unrepeatable(await (await import("./delta/relations.js")).decodeDeltaRelation(value.value, decoder));
    case "unknown":
    case undefined:
      throw nothingChosen("Relation");
    default: {
      const input =
        kind === "project" && !value.input ? ({ kind: "oneRow" } as const) : await decoder.input(value.input);
      return decodeTransformation(body, input, decoder);
    }
  }
}

async function withReferences(messages: readonly pb.Relation[], context: DecodeContext): Promise<DecodeContext> {
  const references = new Map(context.references);
  const inner = { ...context, references };
  for (const message of messages) {
    const node = await decodeRelation(message, inner);
    if (node.planId !== undefined) references.set(node.planId, node);
  }
  return inner;
}

async function statementRows(statement: Statement, context: DecodeContext): Promise<RelationNode> {
  return statement.kind === "query"
    ? statement.query
    : { kind: "resolved", relation: unrepeatable(await context.runCommand(statement)) };
}

/** The statement behind `spark.sql`. DataFrames passed to it arrive as aliased plans, and act as common tables. */
export async function decodeStatement(body: pb.Relation["relType"], context: DecodeContext): Promise<Statement> {
  if (body.case === "sql") return decodeSql(body.value, context);
  const { root, references = [] } = body.case === "withRelations" ? body.value : {};
  if (root?.relType.case !== "sql") {
    const parameters = { other: String(body.case) };
    throw invalidPlan("SQL_COMMAND_EXPECTS_SQL_OR_WITH_RELATIONS", "A SQL command holds no SQL.", parameters);
  }
  const tables: CommonTable[] = [];
  for (const { relType } of references) {
    if (relType.case !== "subqueryAlias") continue;
    tables.push({ name: relType.value.alias, query: await decodeRelation(relType.value.input, context) });
  }
  const others = references.filter(({ relType }) => relType.case !== "subqueryAlias");
  const statement = decodeSql(root.relType.value, await withReferences(others, context));
  if (tables.length === 0 || !("query" in statement) || !statement.query) return statement;
  return { ...statement, query: { kind: "with", input: statement.query, tables, recursive: false } };
}

function decodeSql(message: pb.SQL, context: DecodeContext): Statement {
  const named = Object.fromEntries([
    ...Object.entries(message.args).map(([name, value]) => [name, literalNode(value)] as const),
    ...Object.entries(message.namedArguments).map(([name, value]) => [name, decodeExpression(value, context)] as const),
  ]);
  const positional = [...message.posArgs.map(literalNode), ...decodeExpressions(message.posArguments, context)];
  return parseStatement(message.query, { ...context.parseOptions, parameters: { named, positional } });
}

/** The relation of a plan that must be a query. */
export function rootOf(plan: PlanMessage | undefined): pb.Relation {
  const { opType } = required(plan, "Plan.op_type");
  if (opType.case === "compressedOperation") throw unsupported("compressed plans");
  return required(opType.case === "root" ? opType.value : undefined, "Plan.root");
}
