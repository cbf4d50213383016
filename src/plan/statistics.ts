// Estimates of a plan's size, made without running it. As in Spark, a filter or an aggregate is taken to keep every row.
import type { DataType } from "../types/data-type.js";
import type { Column } from "./expression.js";
import type { Join, Plan, Relation } from "./plan.js";
import { conjuncts, isEquality, subqueriesOf } from "./references.js";
import { inputsOf } from "./traversal.js";

interface Size {
  readonly rows: number;
  /** The number that Spark plans joins by. It multiplies the sizes of a join's sides, even where they have keys. */
  readonly plannedRows: number;
}

export interface Statistics extends Size {
  /** The most rows that any operator of the plan gives. */
  readonly peakRows: number;
}

/** For data whose size is not known. */
const MANY_ROWS = 1_000_000;
/** Ordering this many rows takes minutes, where the first few of them would come at once. */
const HUGE_ROWS = 200_000_000;
const LARGE_RANGE = 100_000;
const ROW_OVERHEAD = 8;
/** Multiplying two sizes in bytes gives about this many times the size of all pairs of rows. */
const JOIN_FACTOR = 16;

const known = new WeakMap<Plan, Statistics>();

export function statisticsOf(root: Plan): Statistics {
  // A loop, since chains may be thousands of operators long.
  const chain: Plan[] = [];
  for (let plan = root; !known.has(plan) && "input" in plan; plan = plan.input) chain.push(plan.input);
  for (const plan of chain.reverse()) known.set(plan, known.get(plan) ?? withPeak(plan));
  const statistics = known.get(root) ?? withPeak(root);
  known.set(root, statistics);
  return statistics;
}

export function sizeInBytes({ plan, columns }: Relation): number {
  return Math.ceil(statisticsOf(plan).plannedRows * rowSize(columns));
}

/** Whether some operator of the plan may give more rows than could be put in order. */
export function isHuge(plan: Plan): boolean {
  return statisticsOf(plan).peakRows > HUGE_ROWS;
}

const ROW_BY_ROW = new Set<Plan["kind"]>(["compute", "filter", "generate", "limit", "view"]);

/** The leaf of a plan whose operators all take each row by itself. */
function streamedLeaf(root: Plan): Plan | undefined {
  let plan = root;
  while (ROW_BY_ROW.has(plan.kind) && subqueriesOf(plan).length === 0) [plan] = inputsOf(plan);
  return inputsOf(plan).length === 0 ? plan : undefined;
}

/** As `peakRows`, but a plan that can stop at its limit, as for `show()`, is taken to read no more than that. */
export function rowsToRead(plan: Plan): number {
  const { rows, peakRows } = statisticsOf(plan);
  return streamedLeaf(plan) ? rows : peakRows;
}

export function streamsLargeRange(plan: Plan): boolean {
  return streamedLeaf(plan)?.kind === "range" && statisticsOf(plan).rows > LARGE_RANGE;
}

function withPeak(plan: Plan): Statistics {
  const size = estimate(plan);
  const peakRows = inputsOf(plan).reduce((most, input) => Math.max(most, statisticsOf(input).peakRows), size.rows);
  return { ...size, peakRows };
}

function estimate(plan: Plan): Size {
  const exactly = (rows: number) => ({ rows, plannedRows: rows });
  const inputs: Size[] = inputsOf(plan).map(statisticsOf);
  switch (plan.kind) {
    case "rows":
      return exactly(plan.rows.length);
    case "range":
      return exactly(Math.max(Math.ceil(Number(plan.end - plan.start) / Number(plan.step)), 0));
    case "scan":
      return exactly(plan.scan.rows ?? Math.min(plan.scan.bytes / rowSize(plan.columns), MANY_ROWS));
    case "external": {
      const { bytes, origin = [] } = plan.source;
      const stored = plan.columns.filter((column) => !origin.includes(column) && column.display !== "_metadata");
      return inputs[0] ?? exactly(bytes === undefined ? MANY_ROWS : bytes / rowSize(stored));
    }
    case "limit":
    case "tail":
      return plan.count === undefined
        ? inputs[0]
        : { rows: Math.min(plan.count, inputs[0].rows), plannedRows: plan.count };
    case "aggregate":
      return plan.keys.length === 0 ? exactly(1) : inputs[0];
    case "join":
      return ofJoin(plan, inputs);
    case "setOperation":
      if (plan.operator !== "union") return inputs[0];
      return inputs.reduce((a, b) => ({ rows: a.rows + b.rows, plannedRows: a.plannedRows + b.plannedRows }));
    default:
      return inputs[0] ?? exactly(1);
  }
}

function ofJoin({ type, condition }: Join, [left, right]: readonly Size[]): Size {
  if (type === "semi" || type === "anti") return left;
  const hasKeys = condition !== undefined && conjuncts(condition).some(isEquality);
  const rows = hasKeys ? Math.max(left.rows, right.rows) : left.rows * right.rows;
  return { rows, plannedRows: left.plannedRows * right.plannedRows * JOIN_FACTOR };
}

function rowSize(columns: readonly Column[]): number {
  return columns.reduce((size, { type }) => size + defaultSize(type), ROW_OVERHEAD);
}

/** The bytes that Spark's planner counts for a value. */
function defaultSize(type: DataType): number {
  switch (type.kind) {
    case "null":
    case "boolean":
    case "byte":
      return 1;
    case "short":
      return 2;
    case "integer":
    case "float":
    case "date":
    case "yearMonthInterval":
      return 4;
    case "decimal":
      return type.precision > 18 ? 16 : 8;
    case "string":
      return 20;
    case "binary":
      return 100;
    case "array":
      return defaultSize(type.element);
    case "map":
      return defaultSize(type.key) + defaultSize(type.value);
    case "struct":
      return type.fields.reduce((size, member) => size + defaultSize(member.type), 0);
    default:
      return 8;
  }
}
