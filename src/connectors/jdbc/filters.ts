// The filters that Spark leaves to a database. Its answer then follows the database's rules, such as a collation's.
import type { Column, Expression, Literal } from "../../plan/expression.js";
import { type DataType, isNumeric, STRING } from "../../types/data-type.js";
import { decimalTypeFor, wholeDigits } from "../../types/decimal.js";
import type { Value } from "../../types/value.js";
import type { Dialect } from "./dialect.js";

/** For each comparison, the same with its sides exchanged. */
const COMPARISONS = new Map(
  Object.entries({ "=": "=", "==": "==", "!=": "!=", "<=>": "<=>", "<": ">", "<=": ">=", ">": "<", ">=": "<=" }),
);
/** What stands before and after the text that is searched for. */
const SEARCHES = new Map([
  ["startswith", ["", "%"]],
  ["endswith", ["%", ""]],
  ["contains", ["%", "%"]],
]);

export class FilterWriter {
  /** `columns` are those that may be tested in the database. */
  constructor(
    private readonly columns: readonly Column[],
    private readonly dialect: Dialect,
  ) {}

  /** SQL that means just the same, if there is any. */
  sql(condition: Expression): string | undefined {
    if (condition.kind === "column") return this.compare("=", condition, true, condition.type);
    if (condition.kind !== "call") return undefined;
    const { name, args } = condition;
    const [first, second, third] = args;
    if (name === "not") return whole([this.sql(first)], ([inner]) => `NOT (${inner})`);
    if (name === "and" || name === "or")
      return whole(
        args.map((arg) => this.sql(arg)),
        (parts) => parts.map((part) => `(${part})`).join(` ${name.toUpperCase()} `),
      );
    if (name === "isnull" || name === "isnotnull")
      return whole([this.column(first)], ([column]) => `${column} IS ${name === "isnull" ? "" : "NOT "}NULL`);
    if (name === "between") {
      const ends = [this.comparison(">=", first, second), this.comparison("<=", first, third)];
      return whole(ends, (parts) => parts.join(" AND "));
    }
    if (name === "in" && args.length > 1) {
      const parts = [this.column(first), ...args.slice(1).map((item) => this.constant(item))];
      return whole(parts, ([column, ...items]) => `${column} IN (${items.join(", ")})`);
    }
    if (name === "like") return this.like(first, second, third);
    const [before, after] = SEARCHES.get(name) ?? [];
    if (before !== undefined) return isText(second) ? this.search(first, before, second.value, after) : undefined;
    const exchanged = COMPARISONS.get(name);
    if (!exchanged) return undefined;
    return first.kind === "literal" ? this.comparison(exchanged, second, first) : this.comparison(name, first, second);
  }

  private comparison(operator: string, operand: Expression, other: Expression): string | undefined {
    return other.kind === "literal" ? this.compare(operator, operand, other.value, other.type) : undefined;
  }

  private compare(operator: string, operand: Expression, value: Value, type: DataType): string | undefined {
    const constant = value === null ? undefined : this.dialect.constant(value, type);
    return whole([this.column(operand), constant], ([column]) =>
      operator === "<=>"
        ? `${column} IS NOT NULL AND ${column} = ${constant}`
        : `${column} ${operator.replace("==", "=")} ${constant}`,
    );
  }

  /** Only the patterns that Spark turns into an equality or a search. */
  private like(operand: Expression, pattern: Expression, mark: Expression | undefined): string | undefined {
    if (!isText(pattern) || (mark && !(isText(mark) && mark.value === "\\"))) return undefined;
    const [, before, text, after] = /^(%*)([^%_\\]+)(%*)$/.exec(pattern.value) ?? [];
    if (text === undefined) return undefined;
    return before || after ? this.search(operand, before, text, after) : this.compare("=", operand, text, STRING);
  }

  private search(operand: Expression, before: string, text: string, after: string): string | undefined {
    const pattern = this.dialect.constant(before + text.replace(/[!%_]/g, "!$&") + after, STRING);
    return whole([this.column(operand), pattern], ([column]) => `${column} LIKE ${pattern} ESCAPE '!'`);
  }

  private column(operand: Expression): string | undefined {
    const bare = operand.kind === "call" && operand.name === "cast" ? operand.args[0] : operand;
    const column = bare.kind === "column" ? this.columns.find(({ id }) => id === bare.id) : undefined;
    const isSame = bare === operand || keepsNumbers(bare.type, operand.type);
    return column && isSame ? this.dialect.quote(column.display) : undefined;
  }

  private constant(item: Expression): string | undefined {
    if (item.kind !== "literal") return undefined;
    return item.value === null ? "NULL" : this.dialect.constant(item.value, item.type);
  }
}

function whole(parts: readonly (string | undefined)[], write: (parts: string[]) => string): string | undefined {
  const known = parts.filter((part) => part !== undefined);
  return known.length === parts.length ? write(known) : undefined;
}

function isText(expression: Expression): expression is Literal & { readonly value: string } {
  return expression.kind === "literal" && typeof expression.value === "string";
}

/** Whether a cast between exact numbers loses nothing, so that the database can compare the column as it is. */
function keepsNumbers(from: DataType, to: DataType): boolean {
  if (!isNumeric(from) || !isNumeric(to) || [from, to].some(({ kind }) => kind === "float" || kind === "double"))
    return false;
  const [narrow, wide] = [decimalTypeFor(from), decimalTypeFor(to)];
  const fits = wide.scale >= narrow.scale && wholeDigits(wide) >= wholeDigits(narrow);
  return fits && (to.kind === "decimal" || from.kind !== "decimal");
}
