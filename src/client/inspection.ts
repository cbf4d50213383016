// What `console.log` shows of a DataFrame or a Column. It cannot wait for the server, so that is how they were built.
import type { Expression } from "../../gen/spark/connect/expressions_pb.js";
import type { Relation } from "../../gen/spark/connect/relations_pb.js";

const MOST_STEPS = 12;
const MOST_CHARACTERS = 60;

/** The SDK's names for the messages that have others. */
const METHODS: Readonly<Record<string, string | undefined>> = {
  localRelation: "createDataFrame",
  cachedLocalRelation: "createDataFrame",
  chunkedCachedLocalRelation: "createDataFrame",
  cachedRemoteRelation: "checkpoint",
  project: "select",
  deduplicate: "dropDuplicates",
  subqueryAlias: "alias",
  sort: "orderBy",
  aggregate: "agg",
};

function shortened(text: string): string {
  const line = text.replace(/\s+/g, " ").trim();
  return line.length > MOST_CHARACTERS ? `${line.slice(0, MOST_CHARACTERS - 1)}…` : line;
}

/** @internal */
export function planText(relation: Relation): string {
  const steps: string[] = [];
  for (let step: Relation | undefined = relation; step; step = inputOf(step))
    if (step.relType.case !== "withRelations") steps.unshift(stepText(step));
  if (steps.length > MOST_STEPS) steps.splice(1, steps.length - MOST_STEPS, `… ${steps.length - MOST_STEPS} more`);
  return `DataFrame(${steps.join(" → ")})`;
}

function inputOf({ relType: { value } }: Relation): Relation | undefined {
  return ["input", "left", "leftInput", "root"].map((name) => value && Reflect.get(value, name)).find(Boolean);
}

function stepText({ relType }: Relation): string {
  const name = METHODS[relType.case ?? ""] ?? String(relType.case);
  const detail = shortened(detailsOf(relType).join(", "));
  return detail ? `${name}(${detail})` : name;
}

function detailsOf({ case: kind, value }: Relation["relType"]): readonly (string | number)[] {
  switch (kind) {
    case "read": {
      const { case: source, value: read } = value.readType;
      return source === "namedTable" ? [read.unparsedIdentifier] : [read?.format ?? [], read?.paths ?? []].flat();
    }
    case "sql":
      return [value.query];
    case "project":
      return value.expressions.map(outputText);
    case "filter":
      return [expressionText(value.condition)];
    case "withColumns":
      return value.aliases.flatMap(({ name }) => name);
    case "aggregate":
      return [...value.groupingExpressions, ...value.aggregateExpressions].map(outputText);
    case "limit":
      return [value.limit];
    default:
      return [];
  }
}

function outputText(column: Expression): string {
  return column.exprType.case === "alias" ? column.exprType.value.name.join(", ") : expressionText(column);
}

/** @internal */
export function expressionText(expression: Expression | undefined): string {
  const { case: kind, value } = expression?.exprType ?? { case: undefined };
  switch (kind) {
    case "unresolvedAttribute":
      return value.unparsedIdentifier;
    case "unresolvedStar":
      return value.unparsedTarget ?? "*";
    case "expressionString":
      return value.expression;
    case "literal": {
      const { case: type, value: constant } = value.literalType;
      if (type === "string") return JSON.stringify(constant);
      return ["boolean", "integer", "long", "double"].includes(type ?? "") ? String(constant) : String(type);
    }
    case "alias":
      return `${expressionText(value.expr)} AS ${value.name}`;
    case "cast":
      return `CAST(${expressionText(value.expr)} AS ${value.castToType.value})`;
    case "unresolvedFunction": {
      const args = value.arguments.map(expressionText);
      const isOperator = args.length === 2 && /^(\W+|and|or)$/.test(value.functionName);
      return isOperator ? `(${args.join(` ${value.functionName} `)})` : `${value.functionName}(${args.join(", ")})`;
    }
    default:
      return "…";
  }
}
