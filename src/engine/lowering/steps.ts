import type { Sql } from "../../functions/definition.js";
import type { UnaryStep } from "../../plan/demand.js";
import type { Expression, SortKey, WindowCall } from "../../plan/expression.js";
import { isDeterministic } from "../../plan/fingerprint.js";
import type { Aggregate, Definition, PlanOfKind } from "../../plan/plan.js";
import { mostRows } from "../../plan/row-bounds.js";
import { someExpression } from "../../plan/traversal.js";
import { isFloating } from "../../types/data-type.js";
import { literalSql } from "../sql-text.js";
import { lowerAggregate } from "./aggregates.js";
import { inLayers } from "./definitions.js";
import { columnName, type StepContext } from "./expressions.js";
import { lowerFilter } from "./filters.js";
import { disturbed, extended, type Flow, fenced, sorted, unordered } from "./flow.js";
import { direction, sortable, termsSql } from "./ordering.js";
import { lowerWindow } from "./windows.js";

export function lowerStep(step: UnaryStep, input: Flow, context: StepContext): Flow {
  switch (step.kind) {
    case "compute":
      return lowerCompute(step.definitions, input, context);
    case "filter":
      return rowWise([step.condition], input, (flow) => lowerFilter(step.condition, flow, context));
    case "generate":
      return lowerGenerate(step, sorted(input), context);
    case "aggregate":
      return lowerGrouping(step, input, context);
    case "window":
      return lowerWindows(step.definitions, input, context);
    case "sort":
      return lowerSort(step.keys, input, context);
    case "limit": {
      const limit = `${step.count === undefined ? "" : `LIMIT ${step.count}`} OFFSET ${step.offset}`;
      return {
        ...input,
        isSorted: true,
        sql: `${input.isSorted ? `FROM (${input.sql})` : sorted(input).sql} ${limit}`,
      };
    }
    case "tail": {
      const { sql, order } = numbered(input, context);
      return { sql: `FROM (${sql}) ORDER BY ${order[0].name} DESC LIMIT ${step.count}`, order, isSorted: false };
    }
    case "deduplicate": {
      const keys = step.keys.length > 0 ? step.keys.map(columnName) : ["true"];
      // The offset stops DuckDB from testing a later condition first, which would change the row that is picked.
      const fence = step.picks ? "OFFSET 0" : "";
      if (input.order.length === 0) return unordered(`SELECT DISTINCT ON (${keys}) * FROM (${input.sql}) ${fence}`);
      const first = `row_number() OVER (PARTITION BY ${keys} ORDER BY ${termsSql(input.order)}) = 1`;
      return disturbed({ ...input, sql: `FROM (${input.sql}) QUALIFY ${first}` });
    }
  }
}

/** Seeded random values follow the order of rows, and subqueries lose it. */
function rowWise(expressions: readonly Expression[], input: Flow, apply: (flow: Flow) => Flow): Flow {
  const output = expressions.every(isDeterministic) ? apply(input) : fenced(apply(sorted(input)));
  const hasSubquery = expressions.some((expression) => someExpression(expression, ({ kind }) => kind === "subquery"));
  return hasSubquery ? disturbed(output) : output;
}

function lowerCompute(definitions: readonly Definition[], input: Flow, { expressions }: StepContext): Flow {
  const item = ({ column, expression }: Definition) => `${expressions.typed(expression)} AS ${columnName(column)}`;
  return rowWise(
    definitions.map(({ expression }) => expression),
    input,
    (flow) => inLayers(definitions).reduce((below, layer) => extended(below, layer.map(item)), flow),
  );
}

function lowerGenerate({ array, columns, outer }: PlanOfKind<"generate">, input: Flow, context: StepContext): Flow {
  const [list, element] = [context.statement.newName("l"), context.statement.newName("e")];
  const withList = extended(input, [`${context.expressions.typed(array)} AS ${list}`]);
  const elements = outer ? `CASE WHEN len(${list}) > 0 THEN ${list} ELSE [NULL] END` : list;
  const sql = `SELECT * EXCLUDE (${list}), unnest(${elements}) AS ${element} FROM (${withList.sql})`;
  return extended(
    { ...input, sql },
    columns.map((column, i) => `${element}.f${i} AS ${columnName(column)}`),
  );
}

function lowerGrouping(step: Aggregate, input: Flow, context: StepContext): Flow {
  const { keys, aggregates, sets } = step;
  const { statement, expressions } = context;
  const keyNames = keys.map(() => statement.newName("k"));
  const keyItems = keys.map(({ expression }, i) => {
    const sql = expressions.typed(expression);
    // Adding zero shows the group of both zeros as 0.0.
    return `${isFloating(expression.type) ? `${sql} + ${literalSql(0, expression.type)}` : sql} AS ${keyNames[i]}`;
  });
  const setting = { ...context, inputOrder: termsSql(input.order), mostRows: mostRows(step.input) };
  const grouped = (index: number) => sets?.members.some((members) => members.includes(index)) ?? true;
  const items = [
    ...keys.map(
      ({ column }, i) => `${grouped(i) ? keyNames[i] : literalSql(null, column.type)} AS ${columnName(column)}`,
    ),
    ...aggregates.map(({ column, expression }) => `${lowerAggregate(expression, setting)} AS ${columnName(column)}`),
  ];
  if (items.length === 0) items.push(`count(*) AS ${statement.newName("n")}`);
  const from = `FROM (${extended(input, keyItems).sql})`;
  if (!sets) return unordered(`SELECT ${items.join(", ")} ${from} ${keys.length > 0 ? `GROUP BY ${keyNames}` : ""}`);

  const id = keyNames.reduce(
    (high, name, i) => `(${high} * 2 + ${grouped(i) ? `grouping(${name})` : 1})`,
    "CAST(0 AS BIGINT)",
  );
  const setsSql = sets.members.map((members) => `(${members.map((index) => keyNames[index])})`);
  // Unlike DuckDB, Spark gives no total row for no input.
  return unordered(
    `SELECT ${items.join(", ")}, ${id} AS ${columnName(sets.id)} ${from} GROUP BY GROUPING SETS (${setsSql}) HAVING count(*) > 0`,
  );
}

function lowerWindows(definitions: readonly Definition<WindowCall>[], rows: Flow, context: StepContext): Flow {
  const last = definitions.at(-1)?.expression;
  if (!last) return rows;
  // Sorting by a constant is the usual way to number rows as they come, and DuckDB's sort would shuffle them.
  const isByArrival = ({ expression: { orderBy } }: Definition<WindowCall>) =>
    orderBy.length > 0 && orderBy.every((key) => key.expression.kind === "literal");
  const input = rows.order.length === 0 && definitions.some(isByArrival) ? numbered(rows, context) : rows;
  const setting = { ...context, inputOrder: termsSql(input.order) };
  const items = definitions.map(
    ({ column, expression }) => `${lowerWindow(expression, setting)} AS ${columnName(column)}`,
  );
  const output = disturbed(extended(input, items));
  // Spark shuffles rows by their partition keys; with none, it leaves them all sorted for the window.
  return last.partitionBy.length > 0 ? unordered(output.sql) : lowerSort(last.orderBy, output, context);
}

function lowerSort(keys: readonly SortKey[], input: Flow, { statement, expressions }: StepContext): Flow {
  if (keys.length === 0) return input;
  const terms = keys.map((key) => ({ name: statement.newName("o"), direction: direction(key) }));
  const items = keys.map(
    ({ expression }, i): Sql => `${sortable(expressions.sql(expression), expression.type)} AS ${terms[i].name}`,
  );
  return { sql: extended(input, items).sql, order: [...terms, ...input.order], isSorted: false };
}

function numbered(input: Flow, { statement }: StepContext): Flow {
  const name = statement.newName("o");
  return { ...extended(sorted(input), [`row_number() OVER () AS ${name}`]), order: [{ name, direction: "ASC" }] };
}
