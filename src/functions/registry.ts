import { internalError } from "../errors/query-error.js";
import type { Expression } from "../plan/expression.js";
import * as aggregates from "./aggregates/index.js";
import * as cast from "./cast/index.js";
import * as collections from "./collections/index.js";
import * as datetime from "./datetime/index.js";
import type { FunctionDefinition, ScalarFunction } from "./definition.js";
import * as documents from "./documents/index.js";
import * as math from "./math/index.js";
import * as operators from "./operators/index.js";
import * as system from "./system/index.js";
import * as text from "./text/index.js";

type Family = Readonly<Record<string, FunctionDefinition>>;

export const FAMILIES: Readonly<Record<string, Family>> = {
  operators,
  cast,
  math,
  text,
  datetime,
  collections,
  documents,
  aggregates,
  system,
};

const byName = new Map<string, FunctionDefinition>();
for (const definition of Object.values(FAMILIES).flatMap((family) => Object.values(family))) {
  for (const name of [definition.name, ...(definition.aliases ?? [])]) {
    if (byName.has(name)) throw internalError(`The function ${name} is defined twice.`);
    byName.set(name, definition);
  }
}

/** The function that a user means by this name, in any letter case. */
export function findFunction(name: string): FunctionDefinition | undefined {
  const definition = byName.get(name.toLowerCase());
  return definition?.visibility === "private" ? undefined : definition;
}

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

/** The names and aliases that SHOW FUNCTIONS lists, sorted. */
export function publicFunctionNames(): string[] {
  return [...byName].flatMap(([name, definition]) => (definition.visibility ? [] : [name])).sort();
}

/** The definition behind an expression, if that is a call of a scalar function. */
export function scalarOf(expression: Expression): ScalarFunction | undefined {
  const definition = expression.kind === "call" ? definitionOf(expression.name) : undefined;
  return definition?.kind === "scalar" ? definition : undefined;
}
