import { toVariant } from "../../functions/documents/variant/conversions.js";
import type { Call, Column, Expression, Literal } from "../../plan/expression.js";
import { arrayType, BOOLEAN, containsType, type DataType, STRING } from "../../types/data-type.js";
import type { Value } from "../../types/value.js";

/** One of `pyspark.sql.datasource`'s filters, by the name of its class. */
export interface Filter {
  readonly name: string;
  readonly path: readonly string[];
  /** A variant's value and metadata in hexadecimal, which is how Spark's constants become Python's too. */
  readonly value?: readonly [string, string];
  readonly isNegated: boolean;
}

/** The filters that a condition implies. Where it `isExact`, they imply it too. */
export interface Translation {
  readonly filters: readonly Filter[];
  readonly isExact: boolean;
}

const NOTHING: Translation = { filters: [], isExact: false };

/** For each comparison, its filter when the column comes first and when it comes second, and its opposite. */
const ORDERINGS = new Map([
  ["<", ["LessThan", "GreaterThan", ">="]],
  ["<=", ["LessThanOrEqual", "GreaterThanOrEqual", ">"]],
  [">", ["GreaterThan", "LessThan", "<="]],
  [">=", ["GreaterThanOrEqual", "LessThanOrEqual", "<"]],
]);
const SEARCHES = new Map([
  ["startswith", "StringStartsWith"],
  ["endswith", "StringEndsWith"],
  ["contains", "StringContains"],
]);
const INTEGER_BITS: Readonly<Record<string, number | undefined>> = { byte: 8, short: 16, integer: 32, long: 64 };

/** Turns conditions on a scan's columns into the filters that Spark's optimizer would leave of them. */
export class FilterTranslator {
  constructor(private readonly columns: readonly Column[]) {}

  translate(condition: Expression, isNegated = false): Translation {
    if (this.pathOf(condition)) return this.filter("EqualTo", condition, isNegated, constant(true, BOOLEAN));
    if (condition.kind !== "call") return NOTHING;
    const { name, args } = condition;
    const [first, second, third] = args;
    if (name === "not") return this.translate(first, !isNegated);
    if (name === (isNegated ? "or" : "and")) return allOf(args.map((arg) => this.translate(arg, isNegated)));
    if (name === "isnull" || name === "isnotnull")
      return this.filter((name === "isnull") === isNegated ? "IsNotNull" : "IsNull", first, false);
    if (name === "=" || name === "!=") return this.equality("EqualTo", args, isNegated !== (name === "!="));
    if (name === "<=>") return this.equality("EqualNullSafe", args, isNegated);
    if (name === "between" && !isNegated)
      return allOf([this.ordering(">=", [first, second], false), this.ordering("<=", [first, third], false)]);
    if (name === "in") return this.membership(condition, isNegated);
    if (name === "like") return this.like(condition, isNegated);
    const search = SEARCHES.get(name);
    if (search && first.type.kind === "string") return this.filter(search, first, isNegated, second);
    return this.ordering(name, args, isNegated);
  }

  /** `IsNotNull` for each nullable column that a NULL in would fail one of these filters. */
  notNulls(filters: readonly Filter[]): Filter[] {
    const isStrict = ({ name }: Filter) => !["IsNull", "IsNotNull", "EqualNullSafe", "In"].includes(name);
    const isNullable = ({ path }: Filter) =>
      this.columns.some(({ display, nullable }) => display === path[0] && nullable);
    const paths = new Map(
      filters
        .filter(isStrict)
        .filter(isNullable)
        .map(({ path }) => [JSON.stringify(path), path]),
    );
    for (const { name, path } of filters) if (name === "IsNotNull") paths.delete(JSON.stringify(path));
    return [...paths.values()].map((path) => ({ name: "IsNotNull", path, isNegated: false }));
  }

  private equality(name: string, args: readonly Expression[], isNegated: boolean): Translation {
    const [operand, other] = args[0].kind === "literal" ? args.toReversed() : args;
    if (other.kind !== "literal") return NOTHING;
    if (other.value === null)
      return name === "EqualTo" ? NOTHING : this.filter(isNegated ? "IsNotNull" : "IsNull", operand, false);
    if (name === "EqualTo" && other.value === false) return this.translate(operand, !isNegated);
    return this.filter(name, operand, isNegated, other);
  }

  private ordering(operator: string, [left, right]: readonly Expression[], isNegated: boolean): Translation {
    const names = ORDERINGS.get(operator);
    if (!names) return NOTHING;
    if (isNegated) return this.ordering(names[2], [left, right], false);
    return left.kind === "literal"
      ? this.filter(names[1], right, false, left)
      : this.filter(names[0], left, false, right);
  }

  private membership({ args: [operand, ...items] }: Call, isNegated: boolean): Translation {
    if (items.length === 1) return this.equality("EqualTo", [operand, items[0]], isNegated);
    const column = withoutWidening(operand);
    const values = items.map((item) => (item.kind === "literal" ? narrowed(item, column.type) : undefined));
    if (!values.every((value) => value !== undefined)) return NOTHING;
    return this.made("In", column, isNegated, constant([...new Set(values)], arrayType(column.type)));
  }

  private like({ args: [operand, pattern, mark] }: Call, isNegated: boolean): Translation {
    if (pattern.kind !== "literal" || typeof pattern.value !== "string") return NOTHING;
    const escapeMark = mark?.kind === "literal" ? String(mark.value) : "\\";
    if (pattern.value.includes("_") || pattern.value.includes(escapeMark)) return NOTHING;
    const has = (name: string, text: string) => this.filter(name, operand, isNegated, constant(text, STRING));
    const pieces = pattern.value.split(/%+/);
    const [start, middle, end] = pieces;
    if (pieces.length === 1) return has("EqualTo", start);
    if (pieces.length === 3) return !start && !end ? has("StringContains", middle) : NOTHING;
    if (pieces.length > 3 || (!start && !middle)) return NOTHING;
    if (!start || !middle) return start ? has("StringStartsWith", start) : has("StringEndsWith", middle);
    // The two ends may overlap in a string that is too short for the pattern.
    return isNegated ? NOTHING : allOf([has("StringStartsWith", start), has("StringEndsWith", middle), NOTHING]);
  }

  private filter(name: string, operand: Expression, isNegated: boolean, other?: Expression): Translation {
    if (!other) return this.made(name, operand, isNegated);
    const column = withoutWidening(operand);
    const value = other.kind === "literal" ? narrowed(other, column.type) : undefined;
    return value === undefined || value === null
      ? NOTHING
      : this.made(name, column, isNegated, constant(value, column.type));
  }

  private made(name: string, column: Expression, isNegated: boolean, other?: Literal): Translation {
    const path = this.pathOf(column);
    if (!path || (other && containsType(other.type, hasNoPythonValue))) return NOTHING;
    const variant = other && toVariant(other.type)(other.value);
    const hex = (bytes: Uint8Array) => Buffer.from(bytes).toString("hex");
    const value = variant && ([hex(variant.value), hex(variant.metadata)] as const);
    return { filters: [{ name, path, value, isNegated }], isExact: true };
  }

  private pathOf(expression: Expression): string[] | undefined {
    const column = expression.kind === "column" && this.columns.find(({ id }) => id === expression.id);
    if (column) return [column.display];
    if (expression.kind !== "call" || expression.name !== "get_struct_field") return undefined;
    const [struct, ordinal] = expression.args;
    const parent = this.pathOf(struct);
    if (!parent || struct.type.kind !== "struct" || ordinal.kind !== "literal") return undefined;
    return [...parent, struct.type.fields[Number(ordinal.value)].name];
  }
}

function allOf(parts: readonly Translation[]): Translation {
  return { filters: parts.flatMap(({ filters }) => filters), isExact: parts.every(({ isExact }) => isExact) };
}

function constant(value: Value, type: DataType): Literal {
  return { kind: "literal", value, type, nullable: false, display: "" };
}

/** Python would compare a collated string as a plain one, and a variant holds none of the other types. */
function hasNoPythonValue(type: DataType): boolean {
  if (type.kind === "string") return "collation" in type && type.collation !== undefined;
  return /interval|time$|map|geo/i.test(type.kind);
}

/** The `x` of `CAST(x AS BIGINT)`, where the cast keeps every value. */
function withoutWidening(operand: Expression): Expression {
  if (operand.kind !== "call" || !operand.name.endsWith("_cast")) return operand;
  const [from, to] = [operand.args[0].type.kind, operand.type.kind];
  const widens = (INTEGER_BITS[from] ?? 64) < (INTEGER_BITS[to] ?? 0) || (from === "float" && to === "double");
  return widens ? operand.args[0] : operand;
}

/** A constant as a value of a column's narrower type, if it is one. */
function narrowed({ value, type }: Literal, to: DataType): Value | undefined {
  if (value === null || type.kind === to.kind) return value;
  const [number, bits] = [Number(value), INTEGER_BITS[to.kind]];
  if (to.kind === "float") return Math.fround(number) === number ? number : undefined;
  return bits && number >= -(2 ** (bits - 1)) && number < 2 ** (bits - 1) ? number : undefined;
}
