// Filters in the form that statistics can answer: tests of a column against a constant, joined by AND and OR.
import { isCast } from "../../functions/cast/cast-to.js";
import { converter } from "../../functions/cast/converter.js";
import type { Call, Column, Expression } from "../../plan/expression.js";
import { canUpCast } from "../../types/cast-rules.js";
import { isCollated } from "../../types/collation/collated-types.js";
import { type DataType, isNested, isNumeric, isSpatial, isTimestamp } from "../../types/data-type.js";
import { comparator } from "../../types/ordering.js";
import { isValidUtf8 } from "../../types/utf8.js";
import type { Present, Value } from "../../types/value.js";
import { OPERATORS } from "../files/comparisons.js";

export type Operator = "=" | "!=" | "<" | "<=" | ">" | ">=";

/** A `Leaf` is how a table format names a column, or a field of one. NOT has been pushed down into the tests. */
export type Predicate<Leaf> =
  /** An AND of nothing is true, and an OR of nothing is false. */
  | { readonly kind: "and" | "or"; readonly parts: readonly Predicate<Leaf>[] }
  | { readonly kind: "isNull" | "isNotNull"; readonly leaf: Leaf }
  | Comparison<Leaf>
  | { readonly kind: "unknown" };

export interface Comparison<Leaf> {
  readonly kind: "comparison";
  readonly leaf: Leaf;
  readonly operator: Operator;
  readonly value: Present;
  readonly type: DataType;
  /** Where a value of the column stands beside `value`: below zero if it is less. Undefined if that is not known. */
  order(bound: Value): number | undefined;
}

/** Takes the place of a column, and then those of the struct fields below it. */
export type LeafFinder<Leaf> = (places: readonly number[]) => Leaf | undefined;

export const ALWAYS = { kind: "and", parts: [] } as const;
const NEVER = { kind: "or", parts: [] } as const;
const UNKNOWN = { kind: "unknown" } as const;

const OPPOSITES = { "=": "!=", "!=": "=", "<": ">=", "<=": ">", ">": "<=", ">=": "<" } as const;

/** What a row must meet to pass all the filters, whose constants are folded. */
export function predicateOf<Leaf>(
  filters: readonly Expression[],
  columns: readonly Column[],
  find: LeafFinder<Leaf>,
): Predicate<Leaf> {
  const translator = new Translator(columns, find);
  return { kind: "and", parts: filters.map((filter) => translator.predicate(filter, false)) };
}

/** Whether it says all that its filters did. */
export function isExact<Leaf>(predicate: Predicate<Leaf>): boolean {
  return "parts" in predicate ? predicate.parts.every(isExact) : predicate.kind !== "unknown";
}

class Translator<Leaf> {
  constructor(
    private readonly columns: readonly Column[],
    private readonly find: LeafFinder<Leaf>,
  ) {}

  /** Holds where the filter is true, or if `isNegated` where it is false. */
  predicate(filter: Expression, isNegated: boolean): Predicate<Leaf> {
    if (filter.kind === "literal") return filter.value === !isNegated ? ALWAYS : NEVER;
    if (this.leafOf(filter) !== undefined) return this.comparison(filter, "=", !isNegated);
    if (filter.kind !== "call") return UNKNOWN;
    const { name, args } = filter;
    const [all, any] = isNegated ? (["or", "and"] as const) : (["and", "or"] as const);
    const operator = (plain: Operator) => (isNegated ? OPPOSITES[plain] : plain);
    const against = (side: Expression, plain: Operator, other: Expression) =>
      other.kind === "literal" ? this.comparison(side, operator(plain), other.value) : UNKNOWN;
    if (name === "not") return this.predicate(args[0], !isNegated);
    if (name === "and" || name === "or")
      return { kind: name === "and" ? all : any, parts: args.map((arg) => this.predicate(arg, isNegated)) };
    if (name === "isnull" || name === "isnotnull") return this.nullTest(args[0], (name === "isnull") !== isNegated);
    if (name === "in") return { kind: any, parts: args.slice(1).map((item) => against(args[0], "=", item)) };
    const range = prefixRange(filter);
    if (range)
      return { kind: all, parts: range.map((end, i) => this.comparison(args[0], operator(i ? "<" : ">="), end)) };
    const operators = OPERATORS.get(name === "<=>" ? "=" : name);
    if (!operators) return UNKNOWN;
    const at = args[0].kind === "literal" ? 1 : 0;
    const [side, other] = [args[at], args[1 - at]];
    if (name === "<=>" && other.kind === "literal" && other.value === null) return this.nullTest(side, !isNegated);
    const test = against(side, operators[at], other);
    return name === "<=>" && isNegated ? { kind: "or", parts: [test, this.nullTest(side, true)] } : test;
  }

  private nullTest(side: Expression, isNull: boolean): Predicate<Leaf> {
    const leaf = this.leafOf(side);
    return leaf === undefined ? UNKNOWN : { kind: isNull ? "isNull" : "isNotNull", leaf };
  }

  private comparison(side: Expression, operator: Operator, value: Value): Predicate<Leaf> {
    if (value === null) return NEVER;
    const { type } = side;
    const cast = side.kind === "call" && isCast(side) && keepsOrder(side.args[0].type, type) ? side : undefined;
    const leaf = this.leafOf(cast?.args[0] ?? side);
    if (leaf === undefined || isNested(type) || isSpatial(type) || isCollated(type)) return UNKNOWN;
    const [convert, compare] = [cast && converter(cast.args[0].type, type, cast.settings, "try"), comparator(type)];
    const order = (bound: Value) => {
      const converted = convert ? convert(bound) : bound;
      return converted === null ? undefined : compare(converted, value);
    };
    return { kind: "comparison", leaf, operator, value, type, order };
  }

  private leafOf(expression: Expression, below: readonly number[] = []): Leaf | undefined {
    if (expression.kind === "column") {
      const place = this.columns.findIndex(({ id }) => id === expression.id);
      return place < 0 ? undefined : this.find([place, ...below]);
    }
    if (expression.kind !== "call" || expression.name !== "get_struct_field") return undefined;
    const [struct, place] = expression.args;
    return place.kind === "literal" ? this.leafOf(struct, [Number(place.value), ...below]) : undefined;
  }
}

/** Through such a cast, the bounds of a column are bounds still. */
function keepsOrder(from: DataType, to: DataType): boolean {
  if (isNumeric(from)) return isNumeric(to) && canUpCast(from, to);
  return from.kind === "date" ? isTimestamp(to) : isTimestamp(from) && to.kind === "date";
}

/** The strings that start with `ab` are those from `ab` up to `ac`. */
function prefixRange({ name, args }: Call): [string, string] | undefined {
  const text = args.length === 2 && args[1].kind === "literal" ? args[1].value : undefined;
  if (typeof text !== "string" || !isValidUtf8(text)) return undefined;
  const prefix = name === "startswith" ? text : name === "like" ? /^([^%_\\]+)%$/.exec(text)?.[1] : undefined;
  const end = prefix && stringAbove(prefix);
  return prefix && end ? [prefix, end] : undefined;
}

const LAST_BEFORE_SURROGATES = 0xd7ff;

/** The least string that is above all those with this prefix, if there is one. */
export function stringAbove(prefix: string): string | undefined {
  const points = Array.from(prefix, (character) => Number(character.codePointAt(0)));
  const at = points.findLastIndex((point) => point < 0x10ffff);
  if (at < 0) return undefined;
  return String.fromCodePoint(...points.slice(0, at), points[at] === LAST_BEFORE_SURROGATES ? 0xe000 : points[at] + 1);
}
