import { columnFor, type Expression } from "../../plan/expression.js";
import { isDeterministic } from "../../plan/fingerprint.js";
import type { Value } from "../../types/value.js";
import type { Binder } from "../definition.js";
import { scalar } from "../definition.js";

export const letValue = scalar({
  name: "let",
  visibility: "private",
  doc: "Computes a value once and hands it to a lambda.",
  params: { value: "any", body: "any" },
  returns: ([, body]) => body.type,
  nullable: ([, body]) => body.nullable,
  takes: "nullable",
  evaluate: (value: Value, body: (value: Value) => Value) => body(value),
});

/** Builds an expression that uses an operand several times, and yet draws a random one only once. */
export function sharing(operand: Expression, binder: Binder, build: (operand: Expression) => Expression): Expression {
  if (isDeterministic(operand)) return build(operand);
  const parameter = columnFor(operand);
  const body = build(parameter);
  const { type, nullable, display } = body;
  return binder.call("let", operand, { kind: "lambda", parameters: [parameter], body, type, nullable, display });
}
