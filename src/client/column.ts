import type { DataFrame } from "./dataframe.js";
import {
  buildExpression,
  castExpression,
  type Expression,
  functionCall,
  sortKey,
  subqueryExpression,
  toOperand,
} from "./expression.js";
import { expressionText } from "./inspection.js";
import type { ColumnTyping, Operand, UsedBy, ValueOf } from "./typing/columns.js";
import type { DdlType } from "./typing/ddl.js";
import type { Deferred } from "./typing/deferred.js";
import type { WindowSpec } from "./window.js";

/** The result of an operator, which is NULL if an operand is. */
type Strict<Result, T, Uses extends string, O> = Column<
  Deferred<"nullIf", Result, T | ValueOf<O>>,
  string,
  Uses | UsedBy<O>
>;
type Arithmetic<T, Uses extends string, O> = Column<Deferred<"arithmetic", T, ValueOf<O>>, string, Uses | UsedBy<O>>;
type SortKey<Uses extends string> = Column<unknown, string, Uses>;

/**
 * An expression over the columns of a DataFrame. In its methods a string is text; `F.col(name)` names a column.
 *
 * The compiler tracks the type of its values, the name it has in a result, and the names of the columns it uses.
 */
export class Column<T = unknown, Name extends string = string, Uses extends string = string> {
  declare readonly "~typing": ColumnTyping<T, Name, Uses>;
  /** @internal */
  readonly expression: Expression;

  /** @internal */
  constructor(expression: Expression) {
    this.expression = expression;
  }

  /** Names the column. */
  as<N extends string>(name: N, options?: { metadata?: Readonly<Record<string, unknown>> }): Column<T, N, Uses>;
  /** Names the columns that a generator such as `posexplode` gives. */
  as<N extends string>(names: readonly N[]): Column<unknown, N, Uses>;
  as(names: string | readonly string[], options: { metadata?: object } = {}): Column {
    const metadata = options.metadata && JSON.stringify(options.metadata);
    return new Column(
      buildExpression((use) => ({
        case: "alias",
        value: { expr: use(this.expression), name: [names].flat(), metadata },
      })),
    );
  }

  /** The same as `as`. */
  alias<N extends string>(name: N): Column<T, N, Uses> {
    return this.as(name);
  }

  /** Converts to a type written in DDL, such as `decimal(10, 2)`. */
  cast<Type extends string>(type: Type): Column<DdlType<Type> | null, Name, Uses> {
    return new Column(castExpression(this.expression, type, "UNSPECIFIED"));
  }

  /** As `cast`, with NULL for a value that cannot be converted. */
  tryCast<Type extends string>(type: Type): Column<DdlType<Type> | null, Name, Uses> {
    return new Column(castExpression(this.expression, type, "TRY"));
  }

  plus<O extends Operand>(other: O): Arithmetic<T, Uses, O> {
    return this.apply("+", other);
  }

  minus<O extends Operand>(other: O): Arithmetic<T, Uses, O> {
    return this.apply("-", other);
  }

  multiply<O extends Operand>(other: O): Arithmetic<T, Uses, O> {
    return this.apply("*", other);
  }

  /** Integers divide to a double. */
  divide<O extends Operand>(other: O): Column<Deferred<"quotient", T, ValueOf<O>> | null, string, Uses | UsedBy<O>> {
    return this.apply("/", other);
  }

  /** The remainder, with the sign of this column. */
  mod<O extends Operand>(other: O): Arithmetic<T | null, Uses, O> {
    return this.apply("%", other);
  }

  bitwiseAND<O extends Operand>(other: O): Arithmetic<T, Uses, O> {
    return this.apply("&", other);
  }

  bitwiseOR<O extends Operand>(other: O): Arithmetic<T, Uses, O> {
    return this.apply("|", other);
  }

  bitwiseXOR<O extends Operand>(other: O): Arithmetic<T, Uses, O> {
    return this.apply("^", other);
  }

  equalTo<O extends Operand>(other: O): Strict<boolean, T, Uses, O> {
    return this.apply("==", other);
  }

  notEqual<O extends Operand>(other: O): Strict<boolean, T, Uses, O> {
    return this.equalTo(other).apply("not");
  }

  /** Equality in which NULL equals NULL. */
  eqNullSafe<O extends Operand>(other: O): Column<boolean, string, Uses | UsedBy<O>> {
    return this.apply("<=>", other);
  }

  gt<O extends Operand>(other: O): Strict<boolean, T, Uses, O> {
    return this.apply(">", other);
  }

  geq<O extends Operand>(other: O): Strict<boolean, T, Uses, O> {
    return this.apply(">=", other);
  }

  lt<O extends Operand>(other: O): Strict<boolean, T, Uses, O> {
    return this.apply("<", other);
  }

  leq<O extends Operand>(other: O): Strict<boolean, T, Uses, O> {
    return this.apply("<=", other);
  }

  /** Both bounds are included. */
  between<Low extends Operand, High extends Operand>(low: Low, high: High): Strict<boolean, T, Uses, Low | High> {
    return this.geq(low).apply("and", this.leq(high));
  }

  and<O extends Operand>(other: O): Strict<boolean, T, Uses, O> {
    return this.apply("and", other);
  }

  or<O extends Operand>(other: O): Strict<boolean, T, Uses, O> {
    return this.apply("or", other);
  }

  not(): Strict<boolean, T, Uses, never> {
    return this.apply("not");
  }

  isNull(): Column<boolean, string, Uses> {
    return this.apply("isNull");
  }

  isNotNull(): Column<boolean, string, Uses> {
    return this.apply("isNotNull");
  }

  isNaN(): Column<boolean, string, Uses> {
    return this.apply("isNaN");
  }

  /** Whether the value is in a list, or among the rows of a DataFrame. */
  isin<O extends Operand = never, R extends object = never>(
    values: readonly O[] | DataFrame<R>,
  ): Column<boolean | null, string, Uses | UsedBy<O>> {
    if (!("plan" in values)) return new Column(functionCall("in", [this, ...values].map(toOperand)));
    // A struct stands for its fields, each of which meets a column of the subquery.
    const { message, subqueries } = this.expression;
    const { case: kind, value } = message.exprType;
    const fields = kind === "unresolvedFunction" && value.functionName === "struct" ? value.arguments : [message];
    return new Column(
      subqueryExpression(
        "IN",
        values.plan,
        fields.map((message) => ({ message, subqueries })),
      ),
    );
  }

  contains<O extends Operand>(text: O): Strict<boolean, T, Uses, O> {
    return this.apply("contains", text);
  }

  startsWith<O extends Operand>(prefix: O): Strict<boolean, T, Uses, O> {
    return this.apply("startsWith", prefix);
  }

  endsWith<O extends Operand>(suffix: O): Strict<boolean, T, Uses, O> {
    return this.apply("endsWith", suffix);
  }

  /** SQL's LIKE, with `%` and `_`. */
  like<O extends Operand>(pattern: O): Strict<boolean, T, Uses, O> {
    return this.apply("like", pattern);
  }

  /** As `like`, in any letter case. */
  ilike<O extends Operand>(pattern: O): Strict<boolean, T, Uses, O> {
    return this.apply("ilike", pattern);
  }

  /** Whether a Java regular expression matches somewhere. */
  rlike<O extends Operand>(pattern: O): Strict<boolean, T, Uses, O> {
    return this.apply("rlike", pattern);
  }

  /** Positions start at 1. */
  substr<Start extends Operand, Length extends Operand>(
    start: Start,
    length: Length,
  ): Strict<Deferred<"textual", T>, T, Uses, Start | Length> {
    return this.apply("substr", start, length);
  }

  /** An array's element, counted from 0, or a map's value. */
  getItem<Key extends Operand>(key: Key): Column<Deferred<"item", T, Key> | null, string, Uses | UsedBy<Key>> {
    return new Column(this.extraction(key));
  }

  getField<Field extends string>(name: Field): Column<Deferred<"item", T, Field> | null, string, Uses> {
    return new Column(this.extraction(name));
  }

  /** Adds or replaces a field of a struct. `a.b` reaches a nested one. */
  withField<O extends Operand>(name: string, value: O): Column<unknown, string, Uses | UsedBy<O>> {
    return new Column(updatedField(this.expression, name, toOperand(value)));
  }

  dropFields(...names: string[]): Column<unknown, string, Uses> {
    return new Column(names.reduce((struct, name) => updatedField(struct, name), this.expression));
  }

  /** Adds a branch to an `F.when`. */
  when<Condition extends Column, O extends Operand>(
    condition: Condition,
    value: O,
  ): Column<Deferred<"common", T | ValueOf<O>> | null, string, Uses | UsedBy<Condition | O>> {
    return new Column(this.withBranch("when", condition, value));
  }

  /** Ends an `F.when` with the value for rows that no branch takes. */
  otherwise<O extends Operand>(value: O): Column<Deferred<"common", T | ValueOf<O>> | null, string, Uses | UsedBy<O>> {
    return new Column(this.withBranch("otherwise", value));
  }

  /** Computes an aggregate or a window function over a window, by default that of all rows. */
  over<WindowUses extends string = never>(
    window?: WindowSpec<WindowUses>,
  ): Column<T | null, string, Uses | NoInfer<WindowUses>> {
    return new Column(
      buildExpression((use) => ({
        case: "window",
        value: { windowFunction: use(this.expression), ...window?.clauses(use) },
      })),
    );
  }

  /** Inside a subquery, marks this as a column of the query around it. */
  outer(): Column<unknown, Name, never> {
    return new Column(this.expression);
  }

  /** Ascending, with NULLs first. */
  asc(): SortKey<Uses> {
    return new Column(sortKey(this.expression, true));
  }

  asc_nulls_first(): SortKey<Uses> {
    return this.asc();
  }

  asc_nulls_last(): SortKey<Uses> {
    return new Column(sortKey(this.expression, true, false));
  }

  /** Descending, with NULLs last. */
  desc(): SortKey<Uses> {
    return new Column(sortKey(this.expression, false));
  }

  desc_nulls_first(): SortKey<Uses> {
    return new Column(sortKey(this.expression, false, true));
  }

  desc_nulls_last(): SortKey<Uses> {
    return this.desc();
  }

  /**
   * `column > 1` and `column + 1` would otherwise give nonsense in silence.
   * @internal
   */
  [Symbol.toPrimitive](): never {
    throw new TypeError("JavaScript's operators do not work on a Column. Use its methods, such as plus and gt.");
  }

  /** @internal */
  [Symbol.for("nodejs.util.inspect.custom")](): string {
    return `Column(${expressionText(this.expression.message)})`;
  }

  private apply<Result, Used extends string>(name: string, ...others: Operand[]): Column<Result, string, Used> {
    return new Column(functionCall(name, [this.expression, ...others.map(toOperand)]));
  }

  private extraction(key: Operand): Expression {
    return buildExpression((use) => ({
      case: "unresolvedExtractValue",
      value: { child: use(this.expression), extraction: use(toOperand(key)) },
    }));
  }

  private withBranch(method: string, ...operands: Operand[]): Expression {
    const { message, subqueries } = this.expression;
    const { case: kind, value } = message.exprType;
    if (kind !== "unresolvedFunction" || value.functionName !== "when" || value.arguments.length % 2 === 1) {
      throw new TypeError(`${method}() can only follow a when().`);
    }
    const earlier = value.arguments.map((message) => ({ message, subqueries }));
    return functionCall("when", [...earlier, ...operands.map(toOperand)]);
  }
}

/** With no value, the field is dropped. */
function updatedField(struct: Expression, fieldName: string, value?: Expression): Expression {
  return buildExpression((use) => ({
    case: "updateFields",
    value: { structExpression: use(struct), fieldName, valueExpression: value && use(value) },
  }));
}
