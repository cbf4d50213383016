import { dirname } from "node:path";
import { sortKeyText } from "../analyzer/expressions/expressions.js";
import type { Column } from "../plan/expression.js";
import type { Definition, Join, Plan, PlanOfKind, Relation } from "../plan/plan.js";
import { subqueriesOf, visibleColumns } from "../plan/references.js";
import type { RelationNode } from "../plan/relation-node.js";
import { sizeInBytes } from "../plan/statistics.js";
import { inputsOf } from "../plan/traversal.js";

const MAX_LISTED = 25;
const SIZE_UNITS = ["B", "KiB", "MiB", "GiB", "TiB", "PiB", "EiB"];
export const JOIN_NAMES: Record<Join["type"], string> = {
  inner: "Inner",
  cross: "Cross",
  left: "LeftOuter",
  right: "RightOuter",
  full: "FullOuter",
  semi: "LeftSemi",
  anti: "LeftAnti",
};

/** One operator a line, with each one's inputs under it. */
export function planText(relation: Relation, { statistics = false } = {}): string {
  const root = shown(relation.plan);
  const line = (plan: Plan) => {
    const text = `${describe(plan)}${"keepsOrder" in plan ? ", keeping order" : ""}`;
    if (!statistics) return text;
    const size = sizeInBytes(plan === root ? relation : { plan, columns: visibleColumns(plan) });
    return `${text}, Statistics(sizeInBytes=${sizeText(size)})`;
  };
  const below = (plan: Plan) => [...inputsOf(plan), ...subqueriesOf(plan).map((query) => query.plan)].map(shown);
  return treeLines(root, line, below).join("\n");
}

/** The operators as the user wrote them. The apostrophe is Spark's mark for one that is not yet resolved. */
export function parsedPlanText(root: RelationNode): string {
  const below = (node: RelationNode): readonly RelationNode[] =>
    "left" in node ? [node.left, node.right] : "input" in node ? [node.input] : [];
  return treeLines(root, ({ kind }) => `'${capitalized(kind)}`, below).join("\n");
}

/** Passes over operators that do nothing but give columns new ids. */
function shown(operator: Plan): Plan {
  let plan = operator;
  while (plan.kind === "view" || (plan.kind === "compute" && plan.definitions.length === 0))
    plan = plan.kind === "view" ? plan.relation.plan : plan.input;
  return plan;
}

/** A chain of operators stays at one depth, so that long pipelines do not run off the page. */
function treeLines<Node>(root: Node, line: (node: Node) => string, below: (node: Node) => readonly Node[]): string[] {
  const lines: string[] = [];
  let nodes: readonly Node[] = [root];
  for (; nodes.length === 1; nodes = below(nodes[0])) lines.push(line(nodes[0]));
  const branch = (input: Node, i: number) => {
    const [first, rest] = i < nodes.length - 1 ? [":- ", ":  "] : ["+- ", "   "];
    return treeLines(input, line, below).map((text, n) => (n === 0 ? first : rest) + text);
  };
  return [...lines, ...nodes.flatMap(branch)];
}

function describe(plan: Plan): string {
  switch (plan.kind) {
    case "rows":
      return `LocalRelation ${names(plan.columns)}`;
    case "range":
      return `Range (${plan.start}, ${plan.end}, step=${plan.step})`;
    case "scan":
      return `Scan ${plan.scan.description} ${names(plan.columns)}`;
    case "external":
      return describeExternal(plan);
    case "compute":
      if (plan.mark === "watermark") return `EventTimeWatermark ${plan.definitions[0].column.display}`;
      return plan.roundRobin
        ? "Repartition RoundRobin"
        : `Project ${definitions(plan.definitions)}${plan.isEager ? ", eager" : ""}`;
    case "filter":
      return `Filter ${plan.condition.display}`;
    case "generate":
      return `Generate ${plan.outer ? "outer " : ""}${plan.array.display} ${names(plan.columns)}`;
    case "aggregate": {
      const sets = plan.sets ? ` in ${plan.sets.members.length} grouping sets` : "";
      return `Aggregate ${definitions(plan.keys)}${sets}, ${definitions(plan.aggregates)}`;
    }
    case "window":
      return `Window ${definitions(plan.definitions)}`;
    case "sort":
      return plan.keys.length === 0 ? "Repartition" : `Sort ${listed(plan.keys.map(sortKeyText))}`;
    case "limit":
      // With neither a count nor an offset, it marks a DataFrame that is cached.
      if (plan.count === undefined) return plan.offset > 0 ? `Offset ${plan.offset}` : "InMemoryRelation";
      return `Limit ${plan.count}${plan.offset > 0 ? `, Offset ${plan.offset}` : ""}`;
    case "tail":
      return `Tail ${plan.count}`;
    case "deduplicate":
      return `Deduplicate ${names(plan.keys)}`;
    case "join": {
      const parts = [
        JOIN_NAMES[plan.type],
        plan.condition?.display,
        plan.buildSide && `Build${capitalized(plan.buildSide)}`,
      ];
      return `${plan.lateral ? "Lateral" : ""}Join ${parts.filter(Boolean).join(", ")}`;
    }
    case "setOperation":
      return `${capitalized(plan.operator)} ${plan.all ? "All" : "Distinct"}`;
    case "view":
      return `View ${names(plan.columns)}`;
    case "recursion":
      return `UnionLoop ${names(plan.columns)}`;
    case "previousRound":
      return `UnionLoopRef ${names(plan.columns)}`;
  }
}

function describeExternal(operator: PlanOfKind<"external">): string {
  const { source, columns, requiredColumns = columns, pushedFilters = [], isLimited } = operator;
  if (operator.inputs.length > 0 || !source.planScan) return `Evaluate ${source.description} ${names(columns)}`;
  const parts = [
    `Scan ${source.description} ${names(requiredColumns)}`,
    source.files && `Location: ${locationOf(source.files)}`,
    `PushedFilters: ${listed(pushedFilters.map(({ display }) => display))}`,
    isLimited && "Limited",
  ];
  return parts.filter(Boolean).join(", ");
}

/** The one file, or the folder that holds them all. */
function locationOf(files: readonly string[]): string {
  if (files.length < 2) return files[0] ?? "no files";
  let folder = dirname(files[0]);
  const holds = (file: string) => file.startsWith(folder) && /[\\/]/.test(file.charAt(folder.length));
  while (!files.every(holds) && dirname(folder) !== folder) folder = dirname(folder);
  return `${folder} (${files.length} files)`;
}

function sizeText(bytes: number): string {
  const unit = SIZE_UNITS.findLastIndex((_, power) => power === 0 || bytes >= 2 * 1024 ** power);
  return `${(bytes / 1024 ** unit).toFixed(1)} ${SIZE_UNITS[unit]}`;
}

function capitalized(word: string): string {
  return word[0].toUpperCase() + word.slice(1);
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
