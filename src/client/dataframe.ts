import { encodeType } from "../protocol/data-type.js";
import { checkpoint } from "./checkpoint.js";
import { Column } from "./column.js";
import type { ActionOptions } from "./connection/options.js";
import { buildExpression, columnReference, sqlExpression, subqueryExpression } from "./expression.js";
import { GroupedData } from "./grouped-data.js";
import { DataFrameNaFunctions } from "./na.js";
import type { Observation } from "./observation.js";
import { Query } from "./query.js";
import { checkSchema, readSchema, type Schema } from "./schema.js";
import { DataFrameStatFunctions } from "./stat.js";
import * as steps from "./steps.js";
import { DataStreamWriter } from "./streaming/writer.js";
import { DataFrameWriterV2, MergeIntoWriter } from "./table-writers.js";
import type { ColumnName, ColumnOf, ColumnOrName, NamedColumn } from "./typing/columns.js";
import type { DdlRow } from "./typing/ddl.js";
import type * as rows from "./typing/rows.js";
import type { JoinType, Row } from "./typing/rows.js";
import { checkedInt } from "./values/exact-value.js";
import type { Literal } from "./values/input.js";
import { DataFrameWriter } from "./writer.js";

type CheckpointOptions = ActionOptions & { readonly eager?: boolean };
type JoinCondition<Left, Right> = Column<unknown, string, ColumnName<Left> | ColumnName<Right>>;

/**
 * A query whose rows have the type `R`. Transformations give a new DataFrame at once; only actions, which return
 * promises, reach the server.
 */
export class DataFrame<R extends object = Row> extends Query<R> {
  /** A column of this very DataFrame, which tells the two sides of a join apart. */
  col<Name extends ColumnName<R>>(name: Name): NamedColumn<Name> {
    return new Column(columnReference(name, this.plan.id));
  }

  /** The columns whose names match a regular expression in backticks. */
  colRegex(colName: string): Column {
    return new Column(buildExpression(() => ({ case: "unresolvedRegex", value: { colName, planId: this.plan.id } })));
  }

  select<C extends ColumnOrName<R>[]>(...columns: C): DataFrame<rows.Selected<R, C>> {
    return this.step(steps.project(columns));
  }

  /** Selects SQL expressions, such as `sum(a) AS total`. */
  selectExpr(...expressions: string[]): DataFrame {
    return this.step(steps.project(expressions.map((text) => new Column(sqlExpression(text)))));
  }

  /** Adds a column, or replaces the one of that name. */
  withColumn<Name extends string, C extends ColumnOf<R>>(
    name: Name,
    column: C,
  ): DataFrame<rows.WithColumns<R, Record<Name, C>>> {
    return this.step(steps.withColumns({ [name]: column }));
  }

  withColumns<C extends Record<string, ColumnOf<R>>>(columns: C): DataFrame<rows.WithColumns<R, C>> {
    return this.step(steps.withColumns(columns));
  }

  withColumnRenamed<From extends keyof R & string, To extends string>(
    from: From,
    to: To,
  ): DataFrame<rows.Renamed<R, Record<From, To>>> {
    return this.step(steps.rename({ [from]: to }));
  }

  withColumnsRenamed<const Names extends { [Name in keyof R]?: string }>(
    names: Names & Record<Exclude<keyof Names, keyof R>, never>,
  ): DataFrame<rows.Renamed<R, Names>> {
    return this.step(steps.rename(names));
  }

  /** Replaces a column's metadata. */
  withMetadata(name: keyof R & string, metadata: Readonly<Record<string, unknown>>): DataFrame<R> {
    const column = new Column(columnReference(`\`${name.replaceAll("`", "``")}\``));
    return this.step(steps.withColumns({ [name]: column }, JSON.stringify(metadata)));
  }

  /** A name drops every column of that name. `other.col(name)` drops that of one side of a join. */
  drop<C extends ((keyof R & string) | ColumnOf<R>)[]>(
    ...columns: C
  ): DataFrame<rows.Dropped<R, Extract<C[number], string>>> {
    return this.step(steps.drop(columns));
  }

  /** Renames all the columns, by position. */
  toDF<Name extends string>(...columnNames: Name[]): DataFrame<Record<Name, unknown>> {
    return this.step((input) => ({ case: "toDf", value: { input, columnNames } }));
  }

  /** Picks, orders and casts the columns by name to fit a schema. */
  to<S extends Schema>(schema: S): DataFrame<DdlRow<S>> {
    return this.step((input) => ({ case: "toSchema", value: { input, schema: encodeType(readSchema(schema)) } }));
  }

  /** Tells the compiler the row type, and checks nothing. With no type, it makes the rows untyped. */
  as<Declared extends object = Row>(): DataFrame<NoInfer<Declared>> {
    return new DataFrame(this.plan);
  }

  /** Gives the rows the type that a schema describes, after checking it against the server's. With `subset`, the rows may have other columns too, which stay in them untyped. */
  async expectSchema<S extends Schema>(
    schema: S,
    options?: ActionOptions & { readonly subset?: boolean },
  ): Promise<DataFrame<DdlRow<S>>> {
    checkSchema(readSchema(await this.schema(options)), readSchema(schema), options?.subset);
    return new DataFrame(this.plan);
  }

  /** Lets columns be named `alias.column`. */
  alias(alias: string): DataFrame<R> {
    return this.step((input) => ({ case: "subqueryAlias", value: { input, alias } }));
  }

  /** Keeps the rows that meet a condition. A string is SQL. */
  filter(condition: ColumnOf<R> | string): DataFrame<R> {
    return this.step(steps.filter(condition));
  }

  /** The same as `filter`. */
  where(condition: ColumnOf<R> | string): DataFrame<R> {
    return this.filter(condition);
  }

  orderBy(...keys: ColumnOrName<R>[]): DataFrame<R> {
    return this.step(steps.sort(keys, true));
  }

  /** The same as `orderBy`. */
  sort(...keys: ColumnOrName<R>[]): DataFrame<R> {
    return this.orderBy(...keys);
  }

  sortWithinPartitions(...keys: ColumnOrName<R>[]): DataFrame<R> {
    return this.step(steps.sort(keys, false));
  }

  limit(n: number): DataFrame<R> {
    return this.step((input) => ({ case: "limit", value: { input, limit: checkedInt(n, "A limit") } }));
  }

  /** Skips the first `n` rows. */
  offset(n: number): DataFrame<R> {
    return this.step((input) => ({ case: "offset", value: { input, offset: checkedInt(n, "An offset") } }));
  }

  distinct(): DataFrame<R> {
    return this.dropDuplicates();
  }

  /** Keeps one row for each value of the named columns, or of all columns. */
  dropDuplicates(...columnNames: (keyof R & string)[]): DataFrame<R> {
    const allColumnsAsKeys = columnNames.length === 0;
    return this.step((input) => ({ case: "deduplicate", value: { input, columnNames, allColumnsAsKeys } }));
  }

  /** For a stream with a watermark: drops a row if one with the same values came within the watermark's delay. */
  dropDuplicatesWithinWatermark(...columnNames: (keyof R & string)[]): DataFrame<R> {
    const value = { columnNames, allColumnsAsKeys: columnNames.length === 0, withinWatermark: true };
    return this.step((input) => ({ case: "deduplicate", value: { ...value, input } }));
  }

  /** Says how far behind the latest a stream's rows may be, such as `10 minutes`. Older state is dropped. */
  withWatermark(eventTime: keyof R & string, delayThreshold: string): DataFrame<R> {
    return this.step((input) => ({ case: "withWatermark", value: { input, eventTime, delayThreshold } }));
  }

  groupBy<Keys extends ColumnOrName<R>[]>(...keys: Keys): GroupedData<R, Keys, "plain"> {
    return new GroupedData(this, { type: "GROUPBY", keys });
  }

  /** Groups by each prefix of the keys, down to none. */
  rollup<Keys extends ColumnOrName<R>[]>(...keys: Keys): GroupedData<R, Keys, "subtotals"> {
    return new GroupedData(this, { type: "ROLLUP", keys });
  }

  /** Groups by each subset of the keys. */
  cube<Keys extends ColumnOrName<R>[]>(...keys: Keys): GroupedData<R, Keys, "subtotals"> {
    return new GroupedData(this, { type: "CUBE", keys });
  }

  /** Groups by each of the given subsets of the keys. */
  groupingSets<Keys extends ColumnOrName<R>[]>(
    sets: readonly (readonly ColumnOrName<R>[])[],
    ...keys: Keys
  ): GroupedData<R, Keys, "subtotals"> {
    return new GroupedData(this, { type: "GROUPING_SETS", keys, sets });
  }

  /** Aggregates all the rows into one. */
  agg<C extends ColumnOf<R>[]>(...aggregates: C): DataFrame<rows.Aggregated<R, [], "plain", C>> {
    return this.groupBy().agg(...aggregates);
  }

  /** Joins on columns that both sides have, and that the result has once, or on a condition. */
  join<Other extends object, How extends JoinType = "inner", Key extends keyof R & keyof Other & string = never>(
    other: DataFrame<Other>,
    on: Key | readonly Key[] | JoinCondition<R, Other>,
    how?: How,
  ): DataFrame<rows.Joined<R, Other, Key, How>> {
    return this.step(steps.join(other.plan, on, how));
  }

  crossJoin<Other extends object>(other: DataFrame<Other>): DataFrame<rows.Joined<R, Other, never, "cross">> {
    return this.step(steps.join(other.plan, undefined, "cross"));
  }

  /** Joins each row with a query that may use its columns, as `F.col(name).outer()`. */
  lateralJoin<Other extends object, How extends "inner" | "cross" | "left" = "inner">(
    other: DataFrame<Other>,
    on?: JoinCondition<R, Other>,
    how?: How,
  ): DataFrame<rows.Joined<R, Other, never, How>> {
    return this.step(steps.lateralJoin(other.plan, on, how));
  }

  /** The rows of both, duplicates included. Columns pair up by position, not by name. */
  union<Other extends object>(other: DataFrame<Other>): DataFrame<rows.Stacked<R, Other>> {
    return this.step(steps.setOperation("UNION", other.plan, { isAll: true }));
  }

  /** The same as `union`. */
  unionAll<Other extends object>(other: DataFrame<Other>): DataFrame<rows.Stacked<R, Other>> {
    return this.union(other);
  }

  /** The rows of both, with columns paired by name. */
  unionByName<Other extends object>(
    other: DataFrame<Other>,
    { allowMissingColumns = false }: { readonly allowMissingColumns?: boolean } = {},
  ): DataFrame<rows.Merged<R, Other>> {
    return this.step(steps.setOperation("UNION", other.plan, { isAll: true, byName: true, allowMissingColumns }));
  }

  /** The distinct rows that both have. */
  intersect<Other extends object>(other: DataFrame<Other>): DataFrame<R> {
    return this.step(steps.setOperation("INTERSECT", other.plan, { isAll: false }));
  }

  intersectAll<Other extends object>(other: DataFrame<Other>): DataFrame<R> {
    return this.step(steps.setOperation("INTERSECT", other.plan, { isAll: true }));
  }

  /** The distinct rows that the other lacks. */
  except<Other extends object>(other: DataFrame<Other>): DataFrame<R> {
    return this.step(steps.setOperation("EXCEPT", other.plan, { isAll: false }));
  }

  /** The same as `except`. */
  subtract<Other extends object>(other: DataFrame<Other>): DataFrame<R> {
    return this.except(other);
  }

  exceptAll<Other extends object>(other: DataFrame<Other>): DataFrame<R> {
    return this.step(steps.setOperation("EXCEPT", other.plan, { isAll: true }));
  }

  /** Turns columns into rows of name and value. With null for `values`, it takes all that are not `ids`. */
  unpivot<const Ids extends readonly ColumnOrName<R>[], Variable extends string, Value extends string>(
    ids: Ids,
    values: readonly ColumnOrName<R>[] | null,
    variableName: Variable,
    valueName: Value,
  ): DataFrame<rows.Unpivoted<R, Ids, Variable, Value>> {
    return this.step(steps.unpivot(ids, values, variableName, valueName));
  }

  /** Swaps rows and columns. The values of `index`, by default the first column, name the new columns. */
  transpose(index?: ColumnOrName<R>): DataFrame {
    const indexes = index === undefined ? [] : [index];
    return this.step((input, { column }) => ({
      case: "transpose",
      value: { input, indexColumns: indexes.map(column) },
    }));
  }

  /** Keeps each row with the given probability. */
  sample(
    fraction: number,
    options?: { readonly seed?: number | bigint; readonly withReplacement?: boolean },
  ): DataFrame<R> {
    return this.step(steps.sample(fraction, options));
  }

  /** Deals the rows out at random, in proportion to the weights. */
  randomSplit(weights: readonly number[], seed?: number | bigint): DataFrame<R>[] {
    return steps.splits(weights, seed).map((split) => this.step(split));
  }

  /** The count, mean, standard deviation, minimum and maximum of the named columns, or of all. */
  describe(...cols: ColumnName<R>[]): DataFrame<Record<string, string | null>> {
    return this.step((input) => ({ case: "describe", value: { input, cols } }));
  }

  /** Statistics such as `mean` and `75%` for all columns. By default those of `describe`, and the quartiles. */
  summary(...statistics: string[]): DataFrame<Record<string, string | null>> {
    return this.step((input) => ({ case: "summary", value: { input, statistics } }));
  }

  repartition(...args: [count: number, ...keys: ColumnOrName<R>[]] | ColumnOrName<R>[]): DataFrame<R> {
    return this.step(steps.repartition(args, false));
  }

  repartitionByRange(...args: [count: number, ...keys: ColumnOrName<R>[]] | ColumnOrName<R>[]): DataFrame<R> {
    return this.step(steps.repartition(args, true));
  }

  /** Merges partitions down to at most `count`, without a shuffle. */
  coalesce(count: number): DataFrame<R> {
    const numPartitions = checkedInt(count, "The number of partitions");
    return this.step((input) => ({ case: "repartition", value: { input, numPartitions, shuffle: false } }));
  }

  /** Advises the planner, as with `broadcast`. */
  hint(name: string, ...parameters: (Literal | ColumnOf<R>)[]): DataFrame<R> {
    return this.step((input, { operand }) => ({
      case: "hint",
      value: { input, name, parameters: parameters.map(operand) },
    }));
  }

  /** Computes aggregates over the rows as an action passes them. */
  observe(observation: Observation, ...aggregates: ColumnOf<R>[]): DataFrame<R> {
    return this.step((input, { operand, observations }) => {
      observations.add(observation);
      return { case: "collectMetrics", value: { input, name: observation.name, metrics: aggregates.map(operand) } };
    });
  }

  /** Applies a function of DataFrames without breaking a chain of calls. */
  transform<Result>(change: (frame: DataFrame<R>) => Result): Result {
    return change(new DataFrame(this.plan));
  }

  /** The one value of this query, as a subquery in another's expression. */
  scalar(): Column<R[keyof R] | null, string, never> {
    return new Column(subqueryExpression("SCALAR", this.plan));
  }

  /** Whether this query has a row, as a subquery in another's expression. */
  exists(): Column<boolean, string, never> {
    return new Column(subqueryExpression("EXISTS", this.plan));
  }

  /** Stores the rows in the server's checkpoint folder, and gives a DataFrame that starts from them. */
  async checkpoint(options?: CheckpointOptions): Promise<DataFrame<R>> {
    return new DataFrame(await checkpoint(this.plan, false, options));
  }

  /** As `checkpoint`, but the rows stay with the executors. */
  async localCheckpoint(options?: CheckpointOptions): Promise<DataFrame<R>> {
    return new DataFrame(await checkpoint(this.plan, true, options));
  }

  /** Drops, fills and replaces missing values. */
  get na(): DataFrameNaFunctions<R> {
    return new DataFrameNaFunctions(this);
  }

  get stat(): DataFrameStatFunctions<R> {
    return new DataFrameStatFunctions(this);
  }

  /** Writes the rows to files or to a table. */
  get write(): DataFrameWriter<keyof R & string> {
    return new DataFrameWriter(this.plan);
  }

  /** Starts a query that writes a stream's rows as they come. */
  get writeStream(): DataStreamWriter<R> {
    return new DataStreamWriter(this.plan);
  }

  /** Creates, replaces or adds to a table. */
  writeTo(table: string): DataFrameWriterV2<ColumnName<R>> {
    return new DataFrameWriterV2(this.plan, { tableName: table });
  }

  /** Updates, deletes and inserts a table's rows by how they match these. The table's format must support it. */
  mergeInto(table: string, condition: Column): MergeIntoWriter {
    return new MergeIntoWriter(this.plan, { table, condition, clauses: [] });
  }

  /** @internal */
  step<Result extends object>(step: steps.Step): DataFrame<Result> {
    return new DataFrame(this.followedBy(step));
  }
}
