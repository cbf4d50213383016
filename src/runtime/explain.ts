import { sortKeyText } from "../analyzer/expressions.js";
import type { Column } from "../plan/expression.js";
import type { Definition, Plan, Relation } from "../plan/plan.js";
import { subqueriesOf } from "../plan/references.js";
import { inputsOf } from "../plan/traversal.js";
import { typeName } from "../types/type-names.js";

const MAX_LISTED = 25;

/** The analysed plan, one step a line, with each step's inputs under it. */
export function explainText({ plan, columns }: Relation): string {
  const output = listed(columns.map(({ display, type }) => `${display}: ${typeName(type)}`));
  return ["== Emberline Plan ==", `Output ${output}`, ...treeLines(plan), ""].join("\n");
}

/** A chain of steps stays at one depth, so that long pipelines do not run off the page. */
function treeLines(root: Plan): string[] {
  const lines: string[] = [];
  let below: readonly Plan[] = [root];
  while (below.length === 1) {
    lines.push(describe(below[0]));
    below = [...inputsOf(below[0]), ...subqueriesOf(below[0]).map(({ plan }) => plan)];
  }
  const branch = (input: Plan, i: number) => {
    const [first, rest] = i < below.length - 1 ? [":- ", ":  "] : ["+- ", "   "];
    return treeLines(input).map((line, n) => (n === 0 ? first : rest) + line);
  };
  return [...lines, ...below.flatMap(branch)];
}

function describe(plan: Plan): string {
  switch (plan.kind) {
    case "rows":
      return `Rows (${plan.rows.length}) ${names(plan.columns)}`;
    case "range":
      return `Range (${plan.start}, ${plan.end}, step=${plan.step}) ${names([plan.column])}`;
    case "scan":
      return `Scan ${plan.scan.description} ${names(plan.columns)}`;
    case "external":
      return `${plan.source.description} ${names(plan.columns)}`;
    case "compute":
      return `Compute ${definitions(plan.definitions)}`;
    case "filter":
      return `Filter ${plan.condition.display}`;
    case "generate":
      return `Generate ${plan.outer ? "outer " : ""}${plan.array.display} ${names(plan.columns)}`;
    case "aggregate": {
      const sets = plan.sets ? ` in ${plan.sets.members.length} grouping sets` : "";
      return `Aggregate ${definitions(plan.aggregates)} by ${definitions(plan.keys)}${sets}`;
    }
    case "window":
      return `Window ${definitions(plan.definitions)}`;
    case "sort":
      return `Sort ${listed(plan.keys.map(sortKeyText))}`;
    case "limit":
      return `Limit ${plan.count ?? "all"}${plan.offset > 0 ? ` offset ${plan.offset}` : ""}`;
    case "tail":
      return `Tail ${plan.count}`;
    case "deduplicate":
      return `Deduplicate ${names(plan.keys)}`;
    case "join":
      return `Join ${plan.lateral ? "lateral " : ""}${plan.type}${plan.condition ? ` on ${plan.condition.display}` : ""}`;
    case "setOperation":
      return `${plan.operator[0].toUpperCase()}${plan.operator.slice(1)} ${plan.all ? "all" : "distinct"}`;
    case "view":
      return `View ${names(plan.columns)}`;
    case "recursion":
      return `Recursion ${names(plan.columns)}`;
    case "previousRound":
      return `Previous round ${names(plan.columns)}`;
  }
}

function definitions(list: readonly Definition[]): string {
  return listed(
    list.map(({ column, expression: { display } }) =>
      display === column.display || display.endsWith(` AS ${column.display}`)
        ? display
        : `${display} AS ${column.display}`,
    ),
  );
}

function names(columns: readonly Column[]): string {
  return listed(columns.map(({ display }) => display));
}

function listed(items: readonly string[]): string {
  const more = items.length > MAX_LISTED ? [`... ${items.length - MAX_LISTED} more`] : [];
  return `[${[...items.slice(0, MAX_LISTED), ...more].join(", ")}]`;
}
