import { create } from "@bufbuild/protobuf";
import type * as pb from "../../gen/spark/connect/commands_pb.js";
import { type Relation, RelationSchema } from "../../gen/spark/connect/relations_pb.js";
import { writeArrow } from "../arrow/write.js";
import { analysisError, unsupported } from "../errors/query-error.js";
import { isReadAsBatch, LISTENER_EVENTS, NEXT_MICRO_BATCH } from "../plan/streams.js";
import { decodeViewCommand, decodeWrite, decodeWriteV2 } from "../protocol/command.js";
import { nothingChosen, required } from "../protocol/invalid-plan.js";
import { decodeDataSource, decodePythonFunction } from "../protocol/python-function.js";
import { decodeRelation, decodeStatement } from "../protocol/relation.js";
import { fieldsOf } from "../runtime/schema-text.js";
import { batchOfRows } from "../types/batch.js";
import { structType } from "../types/data-type.js";
import { typeToJson } from "../types/type-json.js";
import type { RequestContext } from "./decode-context.js";
import type { Responder, ResponseInit } from "./responder.js";

type Answer = ResponseInit["responseType"];

const streaming = () => import("./streaming.js");

/** Runs a command, and gives its response if it has one. */
export async function executeCommand(
  command: pb.Command,
  context: RequestContext,
  responder: Responder,
): Promise<Answer> {
  const { case: kind, value } = command.commandType;
  const { session, signal } = context;
  switch (kind) {
    case "sqlCommand":
      return { case: "sqlCommandResult", value: { relation: await executeSql(value, context) } };
    case "createDataframeView":
      await context.runCommand(await decodeViewCommand(value, context));
      return undefined;
    case "writeOperation":
      await context.runCommand(await decodeWrite(value, context)).catch(notOnStreams("write"));
      return undefined;
    case "writeOperationV2":
      await context.runCommand(await decodeWriteV2(value, context)).catch(notOnStreams("writeTo"));
      return undefined;
    case "checkpointCommand": {
      const relationId = session.checkpoints.add(
        await session.analyze(await decodeRelation(value.relation, context), signal),
      );
      if (value.eager) await context.checkpoint(relationId);
      return { case: "checkpointCommandResult", value: { relation: { relationId } } };
    }
    case "removeCachedRemoteRelationCommand":
      session.checkpoints.remove(required(value.relation, "RemoveCachedRemoteRelationCommand.relation").relationId);
      return undefined;
    case "getResourcesCommand":
      return { case: "getResourcesCommandResult", value: {} };
    case "registerFunction":
    case "registerTableFunction": {
      const definition = { temporary: true, function: decodePythonFunction(value, context) };
      const flavour = kind === "registerFunction" ? "python" : "pythonTable";
      session.catalog.registerFunction(definition.function.name, { kind: flavour, ...definition });
      return undefined;
    }
    case "registerDataSource":
      (await import("../runtime/commands/data-sources.js")).registerDataSource(decodeDataSource(value), session);
      return undefined;
    case "writeStreamOperationStart":
      return (await streaming()).startStream(value, context, responder);
    case "streamingQueryCommand":
      return (await streaming()).answerQuery(value, context);
    case "streamingQueryManagerCommand":
      return (await streaming()).answerManager(value, context);
    case "streamingQueryListenerBusCommand":
      return (await streaming()).serveListenerBus(value, context, responder);
    case "createResourceProfileCommand":
      throw unsupported("resource profiles");
    case "mergeIntoTableCommand":
      await context.runCommand(await (await import("../protocol/merge.js")).decodeMerge(value, context));
      return undefined;
    case "mlCommand":
      throw unsupported("machine learning (pyspark.ml)");
    case "executeExternalCommand":
      throw unsupported("external commands");
    case "pipelineCommand":
      throw unsupported("declarative pipelines");
    case "extension": {
      if (value.typeUrl === LISTENER_EVENTS) return (await streaming()).listenerEvents(value, context, responder);
      if (value.typeUrl === NEXT_MICRO_BATCH) return (await streaming()).nextMicroBatch(value, context, responder);
      if (!value.typeUrl.endsWith("/delta.connect.DeltaCommand"))
        throw unsupported(`the command extension ${value.typeUrl}`);
      const { decodeDeltaCommand } = await import("../protocol/delta/commands.js");
      await context.runCommand(await decodeDeltaCommand(value.value, context));
      return undefined;
    }
    case undefined:
      throw nothingChosen("Command");
  }
}

/** A write finds out that its rows are a stream when it reads them, and has changed nothing by then. */
function notOnStreams(method: string): (error: unknown) => never {
  return (error) => {
    if (!isReadAsBatch(error)) throw error;
    const detail = `A streaming DataFrame has no ${method}. Use writeStream.`;
    throw analysisError("CALL_ON_STREAMING_DATASET_UNSUPPORTED", detail, { methodName: `\`${method}\`` });
  };
}

/** The plan that stands for the statement from now on: a query itself, or the rows that a command gave. */
async function executeSql(message: pb.SqlCommand, context: RequestContext) {
  const { session, signal } = context;
  const input = statementOf(message);
  const statement = await decodeStatement(input.relType, context);
  if (statement.kind === "query") {
    await session.analyze(statement.query, signal);
    return input;
  }
  const output = await context.runCommand(statement);
  const fields = fieldsOf(output);
  const data = writeArrow(fields, [batchOfRows(await session.collect(output, signal), fields.length)]);
  return create(RelationSchema, {
    relType: { case: "localRelation", value: { data, schema: typeToJson(structType(fields)) } },
  });
}

/** Clients before 4.0 put the text and its arguments in the command itself. */
export function statementOf({
  input,
  sql: query,
  args,
  posArgs,
  namedArguments,
  posArguments,
}: pb.SqlCommand): Relation {
  return (
    input ??
    create(RelationSchema, { relType: { case: "sql", value: { query, args, posArgs, namedArguments, posArguments } } })
  );
}
