import type { QueryError } from "../../errors/query-error.js";
import type { Command } from "../../plan/command.js";
import type { TableChange } from "../../plan/command-parts.js";
import type { Expression } from "../../plan/expression.js";
import type { ExpressionNode } from "../../plan/expression-node.js";
import type { Plan, Relation } from "../../plan/plan.js";
import type { RelationNode } from "../../plan/relation-node.js";
import { children, expressionsOf, inputsOf } from "../../plan/traversal.js";
import { containsType, type DataType } from "../../types/data-type.js";
import { isClassic, type Settings } from "../../types/settings.js";

type WrittenNode = RelationNode | ExpressionNode | Command | TableChange | DataType;

/** What is known of a query so far: it is written, then analysed, and may fail at any time. */
export interface QueryFacts {
  readonly settings?: Settings;
  readonly written?: readonly WrittenNode[];
  readonly operators?: readonly Plan[];
  readonly expressions?: readonly Expression[];
  readonly failure?: QueryError;
}

/** Whether a setting could change the query. */
export type Reach = (query: QueryFacts) => boolean;

export function any(...reaches: readonly Reach[]): Reach {
  return (query) => reaches.some((reach) => reach(query));
}

export function all(...reaches: readonly Reach[]): Reach {
  return (query) => reaches.every((reach) => reach(query));
}

/** For a setting that Spark Connect ignores. */
export const isClassicSession: Reach = ({ settings }) => settings !== undefined && isClassic(settings);

export function hasNode(test: (node: WrittenNode) => boolean): Reach {
  return ({ written = [] }) => written.some(test);
}

export function has(...kinds: readonly WrittenNode["kind"][]): Reach {
  return hasNode(({ kind }) => kinds.includes(kind));
}

export function hasOperator(test: (operator: Plan) => boolean): Reach {
  return ({ operators = [] }) => operators.some(test);
}

export function hasExpression(test: (expression: Expression) => boolean): Reach {
  return ({ expressions = [] }) => expressions.some(test);
}

/** Looks at the analysed query too, which holds the bodies of its views and SQL functions. */
export function calls(...names: readonly string[]): Reach {
  return any(
    hasNode((node) => node.kind === "call" && names.includes(node.name[node.name.length - 1].toLowerCase())),
    hasExpression((expression) => "name" in expression && names.includes(expression.name)),
  );
}

/** Whether the query reads a format, such as `/json/i`, and has a column of such a type from it. */
export function reads(format: RegExp, wanted: (type: DataType) => boolean = () => true): Reach {
  return hasOperator((operator) => {
    if (operator.kind !== "scan" && operator.kind !== "external") return false;
    const { description } = operator.kind === "scan" ? operator.scan : operator.source;
    const [, name] = /^(\w+) (?:files|text)\b/.exec(description) ?? [];
    return name !== undefined && format.test(name) && operator.columns.some(({ type }) => containsType(type, wanted));
  });
}

/** For a setting that allows what is an error by default. A condition stands for its sub-conditions too. */
export function failsWith(...conditions: readonly string[]): Reach {
  return ({ failure }) => conditions.some((condition) => `${failure?.condition}.`.startsWith(`${condition}.`));
}

/** Members that hold data or an analysed plan, and so no written nodes. */
const OPAQUE = new Set(["relation", "command", "options", "properties", "span"]);

/** The written trees are plain data, so one walk serves every kind of node. */
export function writtenNodes(root: WrittenNode): WrittenNode[] {
  const parts = new Set<object>([root]);
  for (const part of parts) {
    if ("kind" in part && (part.kind === "localRows" || part.kind === "literal")) continue;
    for (const [name, member] of Object.entries(part))
      if (typeof member === "object" && member !== null && !OPAQUE.has(name)) parts.add(member);
  }
  // A few smaller parts, such as a frame's bounds, have kinds too, which no test asks for.
  return [...parts].filter((part): part is WrittenNode => "kind" in part);
}

export function analysedParts({ plan }: Relation): Pick<QueryFacts, "operators" | "expressions"> {
  const operators = new Set([plan]);
  const expressions = new Set<Expression>();
  const visit = (expression: Expression) => {
    if (expressions.has(expression)) return;
    expressions.add(expression);
    if (expression.kind === "subquery") operators.add(expression.query.plan);
    if (expression.kind === "window") expressions.add(expression.function);
    children(expression).forEach(visit);
  };
  for (const operator of operators) {
    for (const input of inputsOf(operator)) operators.add(input);
    expressionsOf(operator).forEach(visit);
  }
  return { operators: [...operators], expressions: [...expressions] };
}
