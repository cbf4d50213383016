import { create, type MessageInitShape } from "@bufbuild/protobuf";
import { anyPack } from "@bufbuild/protobuf/wkt";
import type { DeltaTableSchema } from "../../../gen/delta/connect/base_pb.js";
import { DeltaCommandSchema } from "../../../gen/delta/connect/commands_pb.js";
import { DeltaRelationSchema } from "../../../gen/delta/connect/relations_pb.js";
import { Column } from "../column.js";
import type { ActionOptions } from "../connection/options.js";
import { DataFrame } from "../dataframe.js";
import { columnReference, sqlExpression } from "../expression.js";
import { buildPlan, type Parts, type Plan } from "../plan.js";
import { runCommand } from "../running.js";
import type { SparkSession } from "../session.js";
import { clientError } from "../spark-error.js";
import type { Operand } from "../typing/columns.js";
import type { Plain } from "../typing/values.js";
import { kindOf } from "../values/input.js";

/** @internal */
export type TableMessage = MessageInitShape<typeof DeltaTableSchema>;
type RelationBody = MessageInitShape<typeof DeltaRelationSchema>["relationType"];
type CommandBody = MessageInitShape<typeof DeltaCommandSchema>["commandType"];

/** A condition on rows. A string is SQL. */
export type Condition = Column | string;

/** New values by the names of a table's columns, or of fields such as `address.city`. A string is text. */
export type Assignments<R> = { readonly [Name in (keyof R & string) | `${string}.${string}`]?: Operand };

/** @internal */
export function deltaPlan(session: SparkSession, build: (parts: Parts) => RelationBody): Plan {
  return buildPlan(session, (parts) => ({
    case: "extension",
    value: anyPack(DeltaRelationSchema, create(DeltaRelationSchema, { relationType: build(parts) })),
  }));
}

/**
 * Runs a relation that changes a table, and gives its one row. Its parts are packed into bytes, so it is built again
 * once they are prepared: that may have run a statement, or uploaded rows.
 * @internal
 */
export async function runRelation<R extends object>(
  session: SparkSession,
  build: (parts: Parts) => RelationBody,
  options?: ActionOptions,
): Promise<Plain<R> | undefined> {
  for (const preparation of deltaPlan(session, build).preparations) await preparation(options);
  const [row] = await new DataFrame<R>(deltaPlan(session, build)).collect(options);
  return row;
}

/** @internal */
export function due<T>(row: T | undefined): T {
  if (row === undefined) throw clientError("MALFORMED_RESPONSE", "The server gave no row where one was due.");
  return row;
}

/** @internal */
export async function runDeltaCommand(session: SparkSession, commandType: CommandBody, options?: ActionOptions) {
  const value = anyPack(DeltaCommandSchema, create(DeltaCommandSchema, { commandType }));
  await runCommand(session, () => ({ case: "extension", value }), options);
}

/** @internal */
export function conditionMessage(condition: Condition | undefined, { expression }: Parts) {
  if (condition === undefined) return undefined;
  if (typeof condition === "string") return expression(sqlExpression(condition));
  // `column === value` is a boolean, and would otherwise change every row or none.
  if (condition instanceof Column) return expression(condition.expression);
  throw new TypeError(`A condition is SQL text or a Column, such as F.col("a").equalTo(1), not ${kindOf(condition)}.`);
}

/** @internal */
export function assignmentMessages(assignments: object, { expression, operand }: Parts) {
  return Object.entries(assignments).map(([name, value]) => ({
    field: expression(columnReference(name)),
    value: operand(value),
  }));
}
