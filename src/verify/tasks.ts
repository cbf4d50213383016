import { create } from "@bufbuild/protobuf";
import type { Plan } from "../../gen/spark/connect/base_pb.js";
import type { Command as CommandMessage } from "../../gen/spark/connect/commands_pb.js";
import { type Relation, RelationSchema } from "../../gen/spark/connect/relations_pb.js";
import { QueryError } from "../errors/query-error.js";
import type { Command } from "../plan/command.js";
import type { RelationNode } from "../plan/relation-node.js";
import { decodeViewCommand } from "../protocol/command.js";
import type { DecodeContext } from "../protocol/context.js";
import { required } from "../protocol/invalid-plan.js";
import { decodeRelation, decodeStatement, rootOf } from "../protocol/relation.js";
import type { Session } from "../runtime/session.js";
import { statementOf } from "../server/commands.js";
import { decodeContext } from "../server/decode-context.js";
import type { Answered } from "../server/witness.js";
import { Skipped } from "./report.js";

export interface Comparison {
  readonly kind: "compare";
  readonly message: Relation;
  readonly node: RelationNode;
  readonly wanted: Answered["wanted"];
}

/** A command that changes nothing outside its session, and the temporary view that it defines, if any. */
interface Repetition {
  readonly kind: "repeat";
  readonly plan: Plan;
  readonly view?: readonly string[];
}

type Task = Comparison | Repetition;

const COMMAND = "it is a write or another command, which is never sent";

/**
 * What a request asks of the other server, with the uploads that it needs. This is the one gate: only a plan that
 * decodes whole, with no command inside it, gets through.
 */
export async function taskOf(
  request: Answered,
  session: Session,
): Promise<(Task & { blobs: Uint8Array[] }) | undefined> {
  const own = decodeContext(session, request.signal);
  const blobs: Uint8Array[] = [];
  const skip = (reason: string) => () => Promise.reject(new Skipped(reason));
  const context: DecodeContext = {
    parseOptions: own.parseOptions,
    blob: (hash) => blobs[blobs.push(own.blob(hash)) - 1],
    checkpoint: skip("it reads a checkpoint, which only this server has"),
    deltaTableName: skip("it uses DeltaTable, whose messages the other server may not know"),
    runCommand: skip(COMMAND),
    runCatalogCall: skip("it is a call of the catalog, which is this server's own"),
  };
  try {
    const { plan, wanted } = request;
    const task = await (plan.opType.case === "command"
      ? commandTask(plan.opType.value, request, context)
      : comparison(rootOf(plan), wanted, context));
    return task && { ...task, blobs };
  } catch (error) {
    if (!(error instanceof QueryError)) throw error;
    throw new Skipped(`Emberline could not read it (${error.condition}), and it might be a write`);
  }
}

async function comparison(
  root: Relation | undefined,
  wanted: Answered["wanted"],
  context: DecodeContext,
): Promise<Comparison> {
  const message = rowsBehind(required(root, "Plan.root"));
  return { kind: "compare", message, node: await decodeRelation(message, context), wanted };
}

/** The text that `show` prints depends on row order, so the rows are compared in its place. */
function rowsBehind(message: Relation): Relation {
  const { case: kind, value } = message.relType;
  if (kind !== "showString" && kind !== "htmlString") return message;
  return create(RelationSchema, { relType: { case: "limit", value: { input: value.input, limit: value.numRows } } });
}

async function commandTask(
  message: CommandMessage,
  { plan, failed }: Answered,
  context: DecodeContext,
): Promise<Task | undefined> {
  const { case: kind, value } = message.commandType;
  switch (kind) {
    case "sqlCommand": {
      const input = statementOf(value);
      const statement = await decodeStatement(input.relType, context);
      // A query that passed analysis is compared when an action runs it.
      if (statement.kind === "query") return failed ? comparison(input, "schema", context) : undefined;
      return failed ? undefined : repetition(statement, plan);
    }
    case "createDataframeView":
      return failed
        ? comparison(value.input, "schema", context)
        : repetition(await decodeViewCommand(value, context), plan);
    case "writeOperation":
    case "writeOperationV2":
      return comparison(value.input, "rows", context);
    case "registerFunction":
    case "registerTableFunction":
      return failed ? undefined : { kind: "repeat", plan };
    default:
      return undefined;
  }
}

function repetition(command: Command, plan: Plan): Repetition | undefined {
  switch (command.kind) {
    // The mirror copies settings by itself.
    case "setConfig":
    case "resetConfig":
    case "showConfig":
      return undefined;
    case "declareVariables":
    case "setVariables":
    case "dropVariable":
      return { kind: "repeat", plan };
    case "createFunction":
    case "dropFunction":
      if (command.temporary) return { kind: "repeat", plan };
      break;
    case "createView":
      if (command.scope === "session") return { kind: "repeat", plan, view: command.name };
      break;
  }
  throw new Skipped(COMMAND);
}
