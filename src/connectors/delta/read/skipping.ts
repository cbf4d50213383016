// Leaves out the files whose statistics show that no row can pass a filter. `id > 90` skips a file whose ids end at 50.
import { parse } from "lossless-json";
import { isCast } from "../../../functions/cast/cast-to.js";
import { converter } from "../../../functions/cast/converter.js";
import type { Column, Expression } from "../../../plan/expression.js";
import { type DataType, type Field, isFloating, isIntegral, isTimestamp, STRING } from "../../../types/data-type.js";
import { comparator } from "../../../types/ordering.js";
import { DEFAULT_SETTINGS } from "../../../types/settings.js";
import type { Value } from "../../../types/value.js";
import type { AddFile } from "../log/actions.js";
import { noteOf, TYPE_CHANGES } from "../table/field-notes.js";
import type { TableState } from "../table/table-state.js";

/** Numbers are kept as their digits. */
interface Statistics {
  readonly numRecords?: string;
  readonly minValues?: unknown;
  readonly maxValues?: unknown;
  readonly nullCount?: unknown;
}

/** False only if no row of the file can pass. */
type Test = (statistics: Statistics) => boolean;
const ANY: Test = () => true;

const parsed = new WeakMap<AddFile, Statistics>();

function statisticsOf(file: AddFile): Statistics {
  let statistics = parsed.get(file);
  try {
    statistics ??= Object(parse(file.stats ?? "{}", undefined, (digits) => digits));
  } catch {
    // Statistics are a hint, so ones that cannot be read skip nothing.
  }
  parsed.set(file, statistics ?? {});
  return statistics ?? {};
}

/** The rows in a file, counting any that its deletion vector deletes. */
export function recordCount(file: AddFile): number | undefined {
  const count = statisticsOf(file).numRecords;
  return typeof count === "string" ? Number(count) : undefined;
}

/** `columns` stand for the fields of the table's schema. */
export function withoutSkipped(
  files: readonly AddFile[],
  table: TableState,
  columns: readonly Column[],
  filters: readonly Expression[],
): readonly AddFile[] {
  const tests = filters.map((filter) => testFor(filter, (side) => leafFor(side, table, columns)));
  const useful = tests.filter((test) => test !== ANY);
  return useful.length === 0 ? files : files.filter((file) => useful.every((test) => test(statisticsOf(file))));
}

/** A column, or a field of one, whose statistics stand under `path`. */
interface Leaf {
  readonly path: readonly string[];
  readonly logical: Field;
  readonly physical: Field;
}

function leafFor(expression: Expression, table: TableState, columns: readonly Column[]): Leaf | undefined {
  if (expression.kind === "column") {
    const at = columns.findIndex(({ id }) => id === expression.id);
    const [logical, physical] = [table.schema[at], table.physicalSchema[at]];
    return logical && { path: [physical.name], logical, physical };
  }
  if (expression.kind !== "call") return undefined;
  const [child, place] = expression.args;
  // Between these the digits of a bound mean the same in both types.
  if (isCast(expression) && isIntegral(child.type) && expression.type.kind === "long")
    return leafFor(child, table, columns);
  const parent = expression.name === "get_struct_field" ? leafFor(child, table, columns) : undefined;
  if (parent?.logical.type.kind !== "struct" || parent.physical.type.kind !== "struct" || place.kind !== "literal")
    return undefined;
  const [logical, physical] = [parent.logical.type, parent.physical.type].map(
    ({ fields }) => fields[Number(place.value)],
  );
  return { path: [...parent.path, physical.name], logical, physical };
}

function textAt(tree: unknown, { path }: Leaf): string | undefined {
  const found = path.reduce((branch, name) => Object(branch)[name], tree);
  return typeof found === "string" ? found : undefined;
}

const MIRRORED: Readonly<Record<string, string | undefined>> = {
  "=": "=",
  "==": "=",
  "<=>": "=",
  "<": ">",
  "<=": ">=",
  ">": "<",
  ">=": "<=",
};

function testFor(filter: Expression, find: (expression: Expression) => Leaf | undefined): Test {
  if (filter.kind !== "call") return ANY;
  const { name, args } = filter;
  const either = (tests: Test[]): Test => (tests.includes(ANY) ? ANY : (file) => tests.some((test) => test(file)));
  if (name === "or") return either(args.map((arg) => testFor(arg, find)));
  if (name === "and") {
    const tests = args.map((arg) => testFor(arg, find)).filter((test) => test !== ANY);
    return tests.length === 0 ? ANY : (file) => tests.every((test) => test(file));
  }
  const leaf = args[0] && find(args[0]);
  if (leaf && name === "isnull") return ({ nullCount }) => textAt(nullCount, leaf) !== "0";
  if (leaf && name === "isnotnull")
    return ({ nullCount, numRecords }) => !numRecords || textAt(nullCount, leaf) !== numRecords;
  if (leaf && name === "in") return either(args.slice(1).map((value) => comparison(leaf, "=", value)));
  const mirrored = MIRRORED[name];
  if (!mirrored) return ANY;
  const right = find(args[1]);
  if (leaf) return comparison(leaf, MIRRORED[mirrored] ?? "", args[1]);
  return right ? comparison(right, mirrored, args[0]) : ANY;
}

function hasBounds(type: DataType): boolean {
  if (type.kind === "string") return type.collation === undefined;
  return isIntegral(type) || isFloating(type) || isTimestamp(type) || type.kind === "decimal" || type.kind === "date";
}

function comparison(leaf: Leaf, operator: string, constant: Expression): Test {
  const { type } = constant;
  if (constant.kind !== "literal" || constant.value === null || !hasBounds(type)) return ANY;
  // The digits of a FLOAT mean another number once its column has become a DOUBLE.
  if (isFloating(type) && noteOf(leaf.logical, TYPE_CHANGES) !== undefined) return ANY;
  const [read, compare] = [converter(STRING, type, { ...DEFAULT_SETTINGS, timeZone: "UTC" }, "try"), comparator(type)];
  const bound = (tree: unknown): Value => read(textAt(tree, leaf) ?? null);
  const reachesDown = ({ minValues }: Statistics) => {
    const least = bound(minValues);
    return least === null || compare(least, constant.value) < (operator === "<" ? 0 : 1);
  };
  const reachesUp = ({ maxValues }: Statistics) => {
    const stated = bound(maxValues);
    // Timestamps are cut to milliseconds, and some writers leave NaN out.
    const most = isTimestamp(type) && typeof stated === "bigint" ? stated + 999n : stated;
    return most === null || isFloating(type) || compare(most, constant.value) > (operator === ">" ? 0 : -1);
  };
  if (operator === "=") return (file) => reachesDown(file) && reachesUp(file);
  return operator.startsWith("<") ? reachesDown : reachesUp;
}
