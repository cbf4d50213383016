import { identityKey } from "../types/ordering.js";
import { typeName } from "../types/type-names.js";
import type { Expression, FrameBound, SortKey } from "./expression.js";
import { children, someExpression } from "./traversal.js";

const identities = new WeakMap<object, number>();
let lastIdentity = 0;

function identity(object: object): number {
  if (!identities.has(object)) identities.set(object, ++lastIdentity);
  return identities.get(object) ?? 0;
}

/** Text that is equal for two expressions when they compute the same thing, whatever they are called. */
export function fingerprint(expression: Expression, parameters: readonly number[] = []): string {
  const scope = expression.kind === "lambda" ? [...parameters, ...expression.parameters.map((p) => p.id)] : parameters;
  const operands = children(expression).map((child) => fingerprint(child, scope));
  if (expression.kind === "call" && COMMUTATIVE.has(expression.name)) operands.sort();
  if (expression.kind === "call" && MIRRORED.has(expression.name)) operands.reverse();
  return `${head(expression, scope)}(${operands})`;
}

const COMMUTATIVE = new Set(["+", "*", "==", "=", "<=>", "and", "or"]);
const MIRRORED = new Map([
  [">", "<"],
  [">=", "<="],
]);

function head(expression: Expression, parameters: readonly number[]): string {
  switch (expression.kind) {
    case "literal": {
      const { type, value } = expression;
      const key = Object.is(value, -0) ? "-0" : identityKey(type)(value);
      return `${typeName(type)} ${key === null ? "null" : JSON.stringify(String(key))}`;
    }
    case "column":
      return parameters.includes(expression.id) ? `$${parameters.indexOf(expression.id)}` : `#${expression.id}`;
    case "call":
      return `${MIRRORED.get(expression.name) ?? expression.name} ${typeName(expression.type)} ${expression.settings.ansi}`;
    case "lambda":
      return "lambda";
    case "subquery":
      return `${expression.test} ${expression.ifUnknown} ${identity(expression.query)}`;
    case "external":
      return `external ${identity(expression.source)}`;
    case "aggregate":
      return `${expression.name} ${expression.distinct} ${!!expression.filter} ${expression.orderBy.map(direction)}`;
    case "window": {
      const { partitionBy, orderBy, frame } = expression;
      const shape = [partitionBy.length, orderBy.map(direction), frame.unit, bound(frame.start), bound(frame.end)];
      return `${head(expression.function, parameters)} over ${shape}`;
    }
  }
}

function direction({ ascending, nullsFirst }: SortKey): string {
  return `${ascending}/${nullsFirst}`;
}

function bound(at: FrameBound): string {
  return at.kind === "rows" ? String(at.offset) : at.kind;
}

export function isDeterministic(expression: Expression): boolean {
  return !someExpression(expression, (part) => "deterministic" in part && !part.deterministic);
}
