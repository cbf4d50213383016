import type { MergeIntoTableCommand } from "../../gen/spark/connect/commands_pb.js";
import { MergeAction_ActionType as ActionType, type Expression } from "../../gen/spark/connect/expressions_pb.js";
import { runtimeError, unclassifiedError } from "../errors/query-error.js";
import { parseName } from "../parser/index.js";
import type { ExpressionNode } from "../plan/expression-node.js";
import type { RowAction, RowChange } from "../plan/row-change.js";
import type { DecodeContext } from "./context.js";
import { decodeExpression } from "./expression.js";
import { meaningOf, nothingChosen } from "./invalid-plan.js";
import { decodeRelation } from "./relation.js";

const ACTIONS = {
  [ActionType.DELETE]: "delete",
  [ActionType.INSERT]: "insert",
  [ActionType.INSERT_STAR]: "insert",
  [ActionType.UPDATE]: "update",
  [ActionType.UPDATE_STAR]: "update",
} as const;

/** `DataFrame.mergeInto`. */
export async function decodeMerge(message: MergeIntoTableCommand, context: DecodeContext): Promise<RowChange> {
  const name = parseName(message.targetTableName);
  const actions = [
    ...message.matchActions.map((action) => decodeAction("matched", action, context)),
    ...message.notMatchedActions.map((action) => decodeAction("notMatched", action, context)),
    ...message.notMatchedBySourceActions.map((action) => decodeAction("notMatchedBySource", action, context)),
  ];
  if (actions.length === 0)
    throw runtimeError("NO_MERGE_ACTION_SPECIFIED", "mergeInto() needs a clause, such as whenMatched().");
  const relation = await decodeRelation(message.sourceTablePlan, context);
  return {
    kind: "changeRows",
    operation: "MERGE",
    name,
    target: { kind: "table", name },
    source: { relation, on: decodeExpression(message.mergeCondition, context) },
    actions,
    evolvesSchema: message.withSchemaEvolution,
    inScope: (query) => query,
  };
}

function decodeAction(rows: RowAction["rows"], { exprType }: Expression, context: DecodeContext): RowAction {
  if (exprType.case !== "mergeAction") throw nothingChosen("MergeAction");
  const { actionType, condition, assignments } = exprType.value;
  const action = meaningOf(actionType, ACTIONS, "ActionType");
  const isStar = actionType === ActionType.INSERT_STAR || actionType === ActionType.UPDATE_STAR;
  if ((action === "insert") !== (rows === "notMatched") || (isStar && rows === "notMatchedBySource"))
    throw unclassifiedError("IllegalArgumentException", `That kind of clause cannot ${action}${isStar ? " all" : ""}.`);
  return {
    rows,
    action,
    condition: condition && decodeExpression(condition, context),
    assignments: isStar
      ? "*"
      : assignments.map(({ key, value }) => ({
          column: assignedPath(decodeExpression(key, context)),
          value: decodeExpression(value, context),
        })),
  };
}

/** The column or field that an assignment's key names. */
export function assignedPath(key: ExpressionNode): readonly string[] {
  if (key.kind === "attribute") return key.path;
  if (key.kind === "extract" && key.key.kind === "literal" && typeof key.key.value === "string")
    return [...assignedPath(key.child), key.key.value];
  throw unclassifiedError("AnalysisException", "Only a column, or a field of a struct, can be assigned a value.");
}
