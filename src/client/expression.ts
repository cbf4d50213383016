import { create, type MessageInitShape } from "@bufbuild/protobuf";
import * as pb from "../../gen/spark/connect/expressions_pb.js";
import { encodeLiteral } from "../protocol/literal.js";
import type { DataType } from "../types/data-type.js";
import type { Value } from "../types/value.js";
import { checkedMessage } from "./arguments.js";
import { Column } from "./column.js";
import type { Plan } from "./plan.js";
import { withSparkErrors } from "./spark-error.js";
import { encoder } from "./values/encoding.js";
import { inferType } from "./values/inference.js";
import { isPlainObject, kindOf } from "./values/input.js";

export interface Expression {
  readonly message: pb.Expression;
  /** The plans that it refers to by id. The relation that holds it must bring them along. */
  readonly subqueries: readonly Plan[];
}

type Body = MessageInitShape<typeof pb.ExpressionSchema>["exprType"];
type Use = (part: Expression) => pb.Expression;

const GREGORIAN_START_DAY = -141_427;

let lastVariableId = 0;

/** `use` gives the message of a part, and keeps its subqueries. */
export function buildExpression(build: (use: Use) => Body, ...ownSubqueries: Plan[]): Expression {
  const subqueries = new Set(ownSubqueries);
  const exprType = build((part) => {
    for (const subquery of part.subqueries) subqueries.add(subquery);
    return part.message;
  });
  return {
    message: checkedMessage(pb.ExpressionSchema, create(pb.ExpressionSchema, { exprType })),
    subqueries: [...subqueries],
  };
}

export function functionCall(functionName: string, args: readonly Expression[], isDistinct = false): Expression {
  return buildExpression((use) => ({
    case: "unresolvedFunction",
    value: { functionName, arguments: args.map(use), isDistinct },
  }));
}

export function columnReference(name: string, planId?: bigint): Expression {
  if (typeof name !== "string") throw new TypeError(`A column's name is a string, not ${kindOf(name)}.`);
  if (name !== "*" && !name.endsWith(".*")) {
    return buildExpression(() => ({ case: "unresolvedAttribute", value: { unparsedIdentifier: name, planId } }));
  }
  const value = name === "*" ? { planId } : { unparsedTarget: name };
  return buildExpression(() => ({ case: "unresolvedStar", value }));
}

export function sqlExpression(expression: string): Expression {
  return buildExpression(() => ({ case: "expressionString", value: { expression } }));
}

/** A string names a column. */
export function toExpression(argument: unknown): Expression {
  return typeof argument === "string" ? columnReference(argument) : toOperand(argument);
}

/** A string is text. Nested values become calls of their constructors, which every server takes. */
export function toOperand(operand: unknown): Expression {
  if (operand instanceof Column) return operand.expression;
  if (Array.isArray(operand)) return functionCall("array", Array.from(operand, toMember));
  if (operand instanceof Map) return functionCall("map", [...operand].flat().map(toMember));
  if (isPlainObject(operand)) return functionCall("named_struct", Object.entries(operand).flat().map(toMember));
  return literalExpression(operand);
}

function toMember(member: unknown): Expression {
  return toOperand(member ?? null);
}

/** A nested value is one literal here, since Spark allows a parameter none of the casts that a constructor may need. */
export function toParameter(value: unknown): Expression {
  return value instanceof Column ? value.expression : literalExpression(value);
}

function literalExpression(value: unknown): Expression {
  return buildExpression(() => ({ case: "literal", value: literalMessage(value) }));
}

export function literalMessage(value: unknown) {
  if (value === undefined) throw new TypeError("undefined is not a value. For NULL, give null.");
  const type = inferType([value], "A literal", "constant");
  const encoded = encoder(type, true, "A literal")(value);
  if (isInCalendarGap(type, encoded)) {
    throw new RangeError(`Spark would move the constant ${value} to 15 October 1582. Give it to createDataFrame.`);
  }
  return withSparkErrors(() => encodeLiteral(type, encoded));
}

/** Spark reads constants through a calendar that lacks 5 to 14 October 1582. */
function isInCalendarGap({ kind }: DataType, encoded: Value): boolean {
  if (kind !== "date" && kind !== "timestamp") return false;
  const days = kind === "date" ? Number(encoded) : Number(encoded) / 86_400e6;
  return days >= GREGORIAN_START_DAY - 10 && days < GREGORIAN_START_DAY;
}

export function toLambda(body: unknown): Expression {
  if (typeof body !== "function") throw new TypeError(`A function is needed here, not ${kindOf(body)}.`);
  if (body.length < 1 || body.length > 3) throw new TypeError("A lambda must declare from one to three parameters.");
  // Names differ between lambdas, so that an inner one can use an outer one's parameters.
  const variables = ["x", "y", "z"]
    .slice(0, body.length)
    .map((name) => ({ nameParts: [`${name}_${++lastVariableId}`] }));
  const columns = variables.map(
    (value) => new Column(buildExpression(() => ({ case: "unresolvedNamedLambdaVariable", value }))),
  );
  const result = toOperand(body(...columns));
  return buildExpression((use) => ({ case: "lambdaFunction", value: { function: use(result), arguments: variables } }));
}

export function sortKey(child: Expression, ascending: boolean, nullsFirst = ascending): Expression {
  return buildExpression((use) => ({ case: "sortOrder", value: ordering(use(child), ascending, nullsFirst) }));
}

/** An expression that does not say how to sort by it is ascending. */
export function toSortOrder(message: pb.Expression) {
  return message.exprType.case === "sortOrder" ? message.exprType.value : ordering(message, true, true);
}

function ordering(child: pb.Expression, ascending: boolean, nullsFirst: boolean) {
  const { ASCENDING, DESCENDING } = pb.Expression_SortOrder_SortDirection;
  const { SORT_NULLS_FIRST, SORT_NULLS_LAST } = pb.Expression_SortOrder_NullOrdering;
  return {
    child,
    direction: ascending ? ASCENDING : DESCENDING,
    nullOrdering: nullsFirst ? SORT_NULLS_FIRST : SORT_NULLS_LAST,
  };
}

export function subqueryExpression(kind: "SCALAR" | "EXISTS" | "IN", plan: Plan, values: readonly Expression[] = []) {
  const subqueryType = pb.SubqueryExpression_SubqueryType[kind];
  return buildExpression(
    (use) => ({
      case: "subqueryExpression",
      value: { planId: plan.id, subqueryType, inSubqueryValues: values.map(use) },
    }),
    plan,
  );
}

export function castExpression(operand: Expression, type: string, mode: "UNSPECIFIED" | "TRY"): Expression {
  const evalMode = pb.Expression_Cast_EvalMode[mode];
  return buildExpression((use) => ({
    case: "cast",
    value: { expr: use(operand), castToType: { case: "typeStr", value: type }, evalMode },
  }));
}
