import type * as pb from "../../../gen/delta/connect/relations_pb.js";
import type { Expression } from "../../../gen/spark/connect/expressions_pb.js";
import type { Relation } from "../../../gen/spark/connect/relations_pb.js";
import { analysisError, unsupported } from "../../errors/query-error.js";
import type { RelationNode } from "../../plan/relation-node.js";
import type { ColumnAssignment, RowAction, RowChange } from "../../plan/row-change.js";
import type { RelationDecoder } from "../context.js";
import { decodeExpression } from "../expression.js";
import { nothingChosen } from "../invalid-plan.js";
import { assignedPath } from "../merge.js";

export async function decodeDelete(message: pb.DeleteFromTable, decoder: RelationDecoder): Promise<RowChange> {
  const head = await changeOf("DELETE", message.target, decoder);
  const condition = conditionOf(message, decoder);
  return { ...head, actions: [{ rows: "matched", condition, action: "delete", assignments: [] }] };
}

export async function decodeUpdate(message: pb.UpdateTable, decoder: RelationDecoder): Promise<RowChange> {
  const head = await changeOf("UPDATE", message.target, decoder);
  const [condition, assignments] = [conditionOf(message, decoder), assignmentsOf(message, decoder)];
  return { ...head, actions: [{ rows: "matched", condition, action: "update", assignments }] };
}

export async function decodeMerge(message: pb.MergeIntoTable, decoder: RelationDecoder): Promise<RowChange> {
  const head = await changeOf("MERGE", message.target, decoder);
  const source = { relation: await decoder.input(message.source), on: decodeExpression(message.condition, decoder) };
  const actions = [
    ...clauses("matched", message.matchedActions, decoder),
    ...clauses("notMatched", message.notMatchedActions, decoder),
    ...clauses("notMatchedBySource", message.notMatchedBySourceActions, decoder),
  ];
  if (actions.length === 0) throw analysisError("DELTA_MERGE_MISSING_WHEN", "A merge needs a WHEN clause.");
  return { ...head, source, actions, evolvesSchema: message.withSchemaEvolution };
}

async function changeOf(operation: RowChange["operation"], message: Relation | undefined, decoder: RelationDecoder) {
  const target = await decoder.input(message);
  let table = target;
  while (table.kind === "alias") table = table.input;
  if (table.kind !== "table") throw unsupported(`${operation} of anything but a table under its aliases`);
  return { kind: "changeRows", operation, name: table.name, target, inScope: (query: RelationNode) => query } as const;
}

function conditionOf({ condition }: { condition?: Expression }, decoder: RelationDecoder) {
  return condition && decodeExpression(condition, decoder);
}

function assignmentsOf(message: { assignments: pb.Assignment[] }, decoder: RelationDecoder): ColumnAssignment[] {
  return message.assignments.map(({ field, value }) => ({
    column: assignedPath(decodeExpression(field, decoder)),
    value: decodeExpression(value, decoder),
  }));
}

function clauses(rows: RowAction["rows"], messages: pb.MergeIntoTable_Action[], decoder: RelationDecoder): RowAction[] {
  return messages.map((message) => {
    const clause = { rows, condition: conditionOf(message, decoder), ...effectOf(message, decoder) };
    if ((rows === "notMatched") === (clause.action === "insert")) return clause;
    throw nothingChosen("MergeIntoTable.Action");
  });
}

function effectOf(
  { actionType }: pb.MergeIntoTable_Action,
  decoder: RelationDecoder,
): Pick<RowAction, "action" | "assignments"> {
  switch (actionType.case) {
    case "deleteAction":
      return { action: "delete", assignments: [] };
    case "updateAction":
      return { action: "update", assignments: assignmentsOf(actionType.value, decoder) };
    case "updateStarAction":
      return { action: "update", assignments: "*" };
    case "insertAction":
      return { action: "insert", assignments: assignmentsOf(actionType.value, decoder) };
    case "insertStarAction":
      return { action: "insert", assignments: "*" };
    case undefined:
      throw nothingChosen("MergeIntoTable.Action");
  }
}
