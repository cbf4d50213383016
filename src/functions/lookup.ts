// `registry.ts` fills the table. It stands apart so that a definition can ask about another without an import cycle.
import { internalError } from "../errors/query-error.js";
import type { Expression } from "../plan/expression.js";
import type { FunctionDefinition, ScalarFunction } from "./definition.js";

export const byName = new Map<string, FunctionDefinition>();

/** A function that our own code names, private ones included. */
export function definitionOf(name: string): FunctionDefinition;
export function definitionOf<K extends FunctionDefinition["kind"]>(
  name: string,
  kind: K,
): Extract<FunctionDefinition, { kind: K }>;
export function definitionOf(name: string, kind?: FunctionDefinition["kind"]): FunctionDefinition {
  const definition = byName.get(name);
  if (!definition || (kind && definition.kind !== kind))
    throw internalError(`There is no ${kind ?? "built-in"} function ${name}.`);
  return definition;
}

/** The definition behind an expression, if that is a call of a scalar function. */
export function scalarOf(expression: Expression): ScalarFunction | undefined {
  const definition = expression.kind === "call" ? definitionOf(expression.name) : undefined;
  return definition?.kind === "scalar" ? definition : undefined;
}
