import { recursionTooDeep, recursionTooLarge } from "../../errors/execution-errors.js";
import { OUT_OF_MEMORY } from "../../errors/fallback.js";
import { internalError } from "../../errors/query-error.js";
import { type Sql, sql } from "../../functions/sql.js";
import type { Column, Subquery } from "../../plan/expression.js";
import type { Definition, Plan, PlanOfKind, Recursion, Relation } from "../../plan/plan.js";
import { allOperators, isSelfContained, outerColumns, subqueriesOf, testedColumns } from "../../plan/references.js";
import { RequiredColumns, type UnaryOperator } from "../../plan/required-columns.js";
import { rowsToRead } from "../../plan/statistics.js";
import { castSql } from "../sql-text.js";
import type { Statement } from "../statement.js";
import { decorrelated } from "./correlation.js";
import { columnName, ExpressionLowerer } from "./expressions.js";
import { asArriving, continued, type Flow, positioned, shuffled, sorted } from "./flow.js";
import { lowerJoin } from "./joins.js";
import { lowerOperator } from "./operators.js";
import { ANY_ORDER, EXPLICIT_ORDER, IN_ORDER, needBelow, type OrderNeed } from "./order-needs.js";
import { positionTerm } from "./ordering.js";
import type { PlanContext } from "./plan-context.js";
import { lowerOrderedSetOperation } from "./set-operations.js";
import { rangeSql, rowsSql, type Source, scanSql } from "./sources.js";

/** The engine query for a relation. Its columns are named `v0`, `v1` and so on. */
export function lowerRelation(relation: Relation, statement: Statement): string {
  statement.scheduler.expectedRows = rowsToRead(relation.plan);
  const lowerer = new PlanLowerer(statement, relation.plan);
  const query = lowerer.select(relation);
  return (lowerer.commonTables.length > 0 ? sql`WITH ${lowerer.commonTables} ${query}` : query).render();
}

class PlanLowerer implements PlanContext {
  readonly commonTables: Sql[] = [];
  readonly expressions: ExpressionLowerer;
  readonly required = new RequiredColumns();
  isNested = false;
  private tested?: ReadonlySet<number>;
  private hasJoins?: boolean;
  private readonly sharedUses = new Map<Relation, number>();
  /** The common table of each shared relation: one with each row's position, and one without. */
  private readonly sharedNames = [new Map<Relation, Sql>(), new Map<Relation, Sql>()];

  constructor(
    readonly statement: Statement,
    private readonly root: Plan,
  ) {
    this.expressions = new ExpressionLowerer(statement, (subquery, values) => this.subquery(subquery, values));
    for (const operator of allOperators(root, { subqueries: true })) {
      if (operator.kind === "view" && operator.shared)
        this.sharedUses.set(operator.relation, (this.sharedUses.get(operator.relation) ?? 0) + 1);
    }
  }

  /** A relation's columns alone, by position. */
  select({ plan, columns }: Relation, need = IN_ORDER): Sql {
    this.required.add(columns);
    const flow = this.lower(plan, need);
    return selectSql(columns, need.isSeen ? sorted(flow) : flow);
  }

  isCorrelated(operator: Plan): boolean {
    return this.isNested && outerColumns(operator).length > 0;
  }

  isTested({ id }: Column): boolean {
    this.tested ??= testedColumns(this.root);
    return this.tested.has(id);
  }

  mayBeFiltered({ input }: UnaryOperator): boolean {
    this.hasJoins ??= [...allOperators(this.root)].some(
      (operator) => operator.kind === "join" || subqueriesOf(operator).length > 0,
    );
    return this.hasJoins && !this.isCorrelated(input);
  }

  nested<T>(work: () => T): T {
    const was = this.isNested;
    this.isNested = true;
    const result = work();
    this.isNested = was;
    return result;
  }

  lower(plan: Plan, need: OrderNeed): Flow {
    const chain: UnaryOperator[] = [];
    const prepared = (operator: Plan) => (this.isNested ? decorrelated(operator) : operator);
    let source = prepared(plan);
    for (; "input" in source; source = prepared(source.input)) chain.push(this.required.prune(source));
    const operators = mergeComputes(chain.reverse());
    const needs = [need];
    for (const [i, operator] of operators.toReversed().entries()) needs.push(needBelow(operator, needs[i]));
    needs.reverse();
    return operators.reduce(
      (flow, operator, i) => lowerOperator(operator, flow, needs[i + 1], this),
      this.source(source, needs[0]),
    );
  }

  private source(plan: Exclude<Plan, UnaryOperator>, need: OrderNeed): Flow {
    switch (plan.kind) {
      case "rows":
        return this.table(plan.columns, rowsSql(plan, this.statement), need);
      case "range":
        return this.table([plan.column], rangeSql(plan), need);
      case "scan":
        return this.table(plan.columns, scanSql(plan, need.wantsPosition, this.statement), need);
      case "external":
        throw internalError("An external operator reached the engine before it was run.");
      case "join":
        return lowerJoin(plan, need, this);
      case "setOperation":
        if (plan.keepsOrder) return lowerOrderedSetOperation(plan, this);
        return plan.operator === "union" && plan.all ? this.concatenation(plan, need) : this.setOperation(plan);
      case "view":
        return this.view(plan, need);
      case "recursion":
        return this.recursion(plan);
      case "previousRound":
        return shuffled(sql`SELECT ${this.items(plan.columns, (i) => sql`v${i}`)} FROM round${plan.id}`);
    }
  }

  private table(columns: readonly Column[], { from, columns: values, position }: Source, need: OrderNeed): Flow {
    const items = this.items(columns, (i) => values[i]);
    if (!need.wantsPosition || !position) return asArriving(sql`SELECT ${items} FROM ${from}`);
    const name = this.statement.newName(sql`o`);
    const query = sql`SELECT ${items}, ${position} AS ${name} FROM ${from}`;
    return { sql: query, order: [positionTerm(name)], isSorted: true };
  }

  /** A select list for the columns that are used. It is never empty. */
  private items(columns: readonly Column[], sqlAt: (index: number) => Sql): Sql {
    const items = columns.flatMap((column, i) =>
      this.required.has(column) ? [sql`${sqlAt(i)} AS ${columnName(column)}`] : [],
    );
    return items.length > 0 ? sql`${items}` : sql`true AS ${this.statement.newName(sql`n`)}`;
  }

  private setOperation({ operator, all, inputs, columns }: PlanOfKind<"setOperation">): Flow {
    const parts = inputs.map((input) => sql`(${this.select(input, ANY_ORDER)})`);
    const rows = sql.join(parts, sql` ${sql.raw(operator.toUpperCase())} ${all ? sql`ALL` : sql``} `);
    return shuffled(sql`SELECT ${this.items(columns, (i) => sql`v${i}`)} FROM (${rows})`);
  }

  private concatenation({ inputs, columns }: PlanOfKind<"setOperation">, need: OrderNeed): Flow {
    const used = [...columns.keys()].filter((i) => this.required.has(columns[i]));
    const order = need.wantsPosition
      ? [sql`o`, sql`o`].map((prefix) => positionTerm(this.statement.newName(prefix)))
      : [];
    const parts = inputs.map((input, part) => {
      const wanted = used.map((i) => input.columns[i]);
      if (!need.wantsPosition) return this.select({ ...input, columns: wanted }, need);
      this.required.add(wanted);
      const flow = positioned(this.lower(input.plan, need), need, this.statement);
      const places = [sql`CAST(${part} AS BIGINT)`, flow.order.at(0)?.name ?? sql`CAST(0 AS BIGINT)`];
      return selectSql(
        wanted,
        need.isSeen ? sorted(flow) : flow,
        ...places.map((place, i) => sql`${place} AS ${order[i].name}`),
      );
    });
    const items = [
      this.items(
        used.map((i) => columns[i]),
        (i) => sql`v${i}`,
      ),
      ...order.map(({ name }) => name),
    ];
    const query = sql`SELECT ${items} FROM ((${sql.join(parts, sql`) UNION ALL (`)}))`;
    return { sql: query, order, isSorted: need.isSeen || order.length === 0 };
  }

  private view({ relation, columns }: PlanOfKind<"view">, need: OrderNeed): Flow {
    const isOrdered = need.isSeen || need.wantsPosition;
    const names = this.sharedNames[Number(isOrdered)];
    if ((this.sharedUses.get(relation) ?? 0) > 1 && (names.has(relation) || isSelfContained(relation.plan))) {
      const table = names.get(relation) ?? this.commonTable(relation, isOrdered);
      names.set(relation, table);
      const items = this.items(columns, (i) => sql`v${i}`);
      if (!isOrdered) return shuffled(sql`SELECT ${items} FROM ${table}`);
      const name = this.statement.newName(sql`o`);
      const query = sql`SELECT ${items}, place AS ${name} FROM ${table}`;
      return { sql: query, order: [positionTerm(name)], isSorted: false };
    }
    this.required.add(relation.columns.filter((_, i) => this.required.has(columns[i])));
    const flow = this.lower(relation.plan, need);
    const items = [this.items(columns, (i) => columnName(relation.columns[i])), ...flow.order.map(({ name }) => name)];
    return { ...continued(flow, sql`SELECT ${items} FROM (${flow.sql})`), passed: [] };
  }

  private commonTable(relation: Relation, isOrdered: boolean): Sql {
    const query = isOrdered ? this.selectWithPlaces(relation) : this.select(relation, ANY_ORDER);
    // A stage is a statement of its own, which would not see a common table.
    if (this.statement.fallbacks.has(OUT_OF_MEMORY)) return this.statement.stage(query);
    const name = this.statement.newName(sql`shared`);
    this.commonTables.push(sql`${name} AS MATERIALIZED (${query})`);
    return name;
  }

  selectWithPlaces({ plan, columns }: Relation): Sql {
    this.required.add(columns);
    const flow = positioned(this.lower(plan, EXPLICIT_ORDER), EXPLICIT_ORDER, this.statement);
    return selectSql(columns, flow, sql`${flow.order.at(0)?.name ?? sql`CAST(0 AS BIGINT)`} AS place`);
  }

  /** Each row carries its round's number, and how many rows the rounds before made. */
  private recursion({ id, anchor, step, columns, maxLevels, stop }: Recursion): Flow {
    const [level, before] = [this.statement.newName(sql`o`), this.statement.newName(sql`n`)];
    const previous = sql`(SELECT max(${level}) FROM round${id})`;
    const total = sql`(SELECT max(${before}) + count(*) FROM round${id})`;
    const next = sql`CASE WHEN ${previous} < ${maxLevels} THEN ${previous} + 1 ELSE ${this.statement.raise(recursionTooDeep(maxLevels))} END`;
    const first = sql`SELECT *, 1 AS ${level}, CAST(0 AS BIGINT) AS ${before} FROM (${this.select(anchor)})`;
    const later = sql`SELECT *, ${next}, ${total} FROM (${this.select(step)}) ${stop ? sql`WHERE ${total} < ${stop.rows}` : sql``}`;
    const isWithinLimit = stop?.fails
      ? sql`QUALIFY CASE WHEN count(*) OVER () < ${stop.rows} THEN true ELSE ${this.statement.raise(recursionTooLarge(stop.rows))} END`
      : sql``;
    const items = this.items(columns, (i) => sql`v${i}`);
    const query = sql`WITH RECURSIVE round${id} AS (${first} UNION ALL ${later}) SELECT ${items}, ${level} FROM round${id} WHERE ${level} > 0 ${isWithinLimit}`;
    return { sql: query, order: [{ name: level, direction: sql`ASC` }], isSorted: false };
  }

  private subquery(subquery: Subquery, values: readonly Sql[]): Sql {
    const { test, query, ifUnknown } = subquery;
    if (ifUnknown !== undefined)
      return sql`coalesce(${this.subquery({ ...subquery, ifUnknown: undefined }, values)}, ${ifUnknown})`;
    const rows = this.nested(() => this.select(test === "exists" ? { ...query, columns: [] } : query, ANY_ORDER));
    if (test === "scalar") return sql`(${rows})`;
    if (test === "exists") return sql`EXISTS (${rows})`;
    if (values.length === 1) return sql`(${values[0]} IN (${rows}))`;
    // DuckDB has no three-valued IN over several columns.
    const matches = sql.and(values.map((value, i) => sql`${value} = v${i}`));
    const found = (condition: Sql) => sql`EXISTS (FROM (${rows}) WHERE ${condition})`;
    return sql`CASE WHEN ${found(matches)} THEN true WHEN ${found(sql`(${matches}) IS NULL`)} THEN NULL ELSE false END`;
  }
}

function selectSql(columns: readonly Column[], flow: Flow, ...extras: Sql[]): Sql {
  const items = columns.map((column, i) => sql`${castSql(columnName(column), column.type)} AS v${i}`);
  return sql`SELECT ${[...(items.length > 0 ? items : [sql`true AS v0`]), ...extras]} FROM (${flow.sql})`;
}

function mergeComputes(chain: readonly UnaryOperator[]): UnaryOperator[] {
  const merged: UnaryOperator[] = [];
  let run: Definition[] | undefined;
  for (const operator of chain) {
    if (operator.kind !== "compute") {
      run = undefined;
      merged.push(operator);
    } else if (run) {
      for (const definition of operator.definitions) run.push(definition);
    } else {
      run = [...operator.definitions];
      merged.push({ ...operator, definitions: run });
    }
  }
  return merged;
}
