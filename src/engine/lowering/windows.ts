import { unsupported } from "../../errors/query-error.js";
import { evaluateConstant, fold } from "../../evaluator/folding.js";
import type { QueryClock } from "../../functions/definition.js";
import { definitionOf } from "../../functions/registry.js";
import { type Sql, sql } from "../../functions/sql.js";
import type { Call, FrameBound, WindowCall } from "../../plan/expression.js";
import { mapChildren } from "../../plan/traversal.js";
import { type DataType, isIntegral, isNumeric, isTimestamp } from "../../types/data-type.js";
import { typeSql } from "../../types/type-names.js";
import { castSql, literalSql } from "../sql-text.js";
import { type AggregateSetting, lowerAggregate } from "./aggregates.js";
import { breaksTies } from "./order-needs.js";
import { direction, rankingTermsSql, sortable, termsSql } from "./ordering.js";

/** The call's partition keys, and OVER clauses for its partitions and order. */
export function windowClauses(call: WindowCall, { expressions, statement, inputOrder }: AggregateSetting) {
  const partition = call.partitionBy.map((key) => expressions.sql(key));
  const order = call.orderBy.map((key) => ({
    name: sortable(expressions.sql(key.expression), key.expression.type),
    direction: direction(key),
  }));
  const clause = (terms: readonly Sql[], frame: Sql) =>
    sql`OVER (${partition.length > 0 ? sql`PARTITION BY ${partition}` : sql``} ${terms.length > 0 ? sql`ORDER BY ${terms}` : sql``} ${frame})`;
  const { unit, start, end } = call.frame;
  const from = boundSql(call, start, sql`PRECEDING`, statement.clock);
  const to = boundSql(call, end, sql`FOLLOWING`, statement.clock);
  const frame = sql`${unit === "rows" ? sql`ROWS` : sql`RANGE`} BETWEEN ${from} AND ${to}`;
  const terms = breaksTies(call) ? [...order, ...inputOrder] : order;
  return {
    partition,
    overFrame: clause(termsSql(terms), frame),
    /** For a function that reads no frame. */
    overRanks: clause(rankingTermsSql(terms), sql``),
    /** The same, with ties broken where the order of the input is known. */
    overRows: clause(rankingTermsSql([...order, ...inputOrder]), sql``),
    /** Up to the last row that ties with the current one. */
    overPeers: clause(termsSql(order), sql``),
  };
}

export function lowerWindow(call: WindowCall, setting: AggregateSetting): Sql {
  const { expressions, statement } = setting;
  const { overFrame, overRanks } = windowClauses(call, setting);
  if (call.function.kind === "aggregate")
    return lowerAggregate(call.function, { ...setting, inputOrder: [], over: overFrame });
  const windowFunction: Call = mapChildren(call.function, (child) => fold(child, statement.clock));
  const definition = definitionOf(windowFunction.name, "window");
  const over = definition.frame === "any" ? overFrame : overRanks;
  const value = definition.lower(
    windowFunction.args.map((arg) => expressions.sql(arg)),
    windowFunction,
    {
      ...expressions.tools(windowFunction.settings),
      aggregate: (name, args, options) =>
        sql`${name}(${args}${options?.ignoreNulls ? sql` IGNORE NULLS` : sql``}) ${over}`,
    },
  );
  return castSql(value, call.type);
}

function boundSql(call: WindowCall, bound: FrameBound, unbounded: Sql, clock: QueryClock): Sql {
  switch (bound.kind) {
    case "unbounded":
      return sql`UNBOUNDED ${unbounded}`;
    case "currentRow":
      return sql`CURRENT ROW`;
    case "rows":
      return sql`${Math.abs(bound.offset)} ${bound.offset < 0 ? sql`PRECEDING` : sql`FOLLOWING`}`;
    case "value": {
      const offset = evaluateConstant(bound.offset, clock);
      const keyType = call.orderBy[0].expression.type;
      if (typeof offset === "number" || typeof offset === "bigint") {
        const size = distanceSql(
          offset < 0 ? -offset : offset,
          bound.offset.type,
          keyType,
          call.function.settings.timeZone,
        );
        if (size) return sql`${size} ${offset < 0 ? sql`PRECEDING` : sql`FOLLOWING`}`;
      }
      throw unsupported(
        `a RANGE frame of ${typeSql(bound.offset.type)} over ${typeSql(keyType)} on this much data, in this time zone`,
      );
    }
  }
}

const MICROS_PER_DAY = 86_400_000_000n;

function distanceSql(size: number | bigint, type: DataType, keyType: DataType, timeZone: string): Sql | undefined {
  if (isNumeric(keyType) || keyType.kind === type.kind) return literalSql(size, type);
  if (keyType.kind === "date" && isIntegral(type)) return sql`to_days(${size})`;
  if (keyType.kind !== "date" && !isTimestamp(keyType)) return undefined;
  // Days and months are steps of the session's calendar, which the engine does not know.
  const hasPlainCalendar = keyType.kind !== "timestamp" || ["UTC", "Etc/UTC", "GMT", "Z"].includes(timeZone);
  if (type.kind === "yearMonthInterval" && hasPlainCalendar) return sql`to_months(${size})`;
  if (type.kind === "dayTimeInterval" && (hasPlainCalendar || size < MICROS_PER_DAY))
    return sql`to_microseconds(${size})`;
  return undefined;
}
