import { unsupported } from "../../errors/query-error.js";
import { evaluateConstant, fold } from "../../evaluator/folding.js";
import type { QueryClock, Sql } from "../../functions/definition.js";
import { definitionOf } from "../../functions/registry.js";
import type { Call, FrameBound, WindowCall } from "../../plan/expression.js";
import { mapChildren } from "../../plan/traversal.js";
import { type DataType, isIntegral, isNumeric, isTimestamp } from "../../types/data-type.js";
import { typeSql } from "../../types/type-names.js";
import { castSql, literalSql } from "../sql-text.js";
import { type AggregateSetting, lowerAggregate } from "./aggregates.js";
import { breaksTies } from "./order-needs.js";
import { direction, sortable, termsSql } from "./ordering.js";

export function lowerWindow(call: WindowCall, setting: AggregateSetting): Sql {
  const { expressions, statement } = setting;
  const partition = call.partitionBy.map((key) => expressions.sql(key));
  const order = call.orderBy.map(
    (key) => `${sortable(expressions.sql(key.expression), key.expression.type)} ${direction(key)}`,
  );
  const clause = (terms: readonly Sql[], frame: Sql) =>
    `OVER (${partition.length > 0 ? `PARTITION BY ${partition}` : ""} ${terms.length > 0 ? `ORDER BY ${terms}` : ""} ${frame})`;
  const { unit, start, end } = call.frame;
  const frame = `${unit.toUpperCase()} BETWEEN ${boundSql(call, start, "PRECEDING", statement.clock)} AND ${boundSql(call, end, "FOLLOWING", statement.clock)}`;
  const terms = breaksTies(call) ? [...order, ...termsSql(setting.inputOrder)] : order;
  if (call.function.kind === "aggregate")
    return lowerAggregate(call.function, { ...setting, inputOrder: [], over: clause(terms, frame) });
  const windowFunction: Call = mapChildren(call.function, (child) => fold(child, statement.clock));
  const definition = definitionOf(windowFunction.name, "window");
  const over = clause(terms, definition.frame === "any" ? frame : "");
  const sql = definition.lower(
    windowFunction.args.map((arg) => expressions.sql(arg)),
    windowFunction,
    {
      ...expressions.tools(windowFunction.settings),
      aggregate: (name, args, options) =>
        `${name}(${args.join(", ")}${options?.ignoreNulls ? " IGNORE NULLS" : ""}) ${over}`,
    },
  );
  return castSql(sql, call.type);
}

function boundSql(call: WindowCall, bound: FrameBound, unbounded: string, clock: QueryClock): Sql {
  switch (bound.kind) {
    case "unbounded":
      return `UNBOUNDED ${unbounded}`;
    case "currentRow":
      return "CURRENT ROW";
    case "rows":
      return `${Math.abs(bound.offset)} ${bound.offset < 0 ? "PRECEDING" : "FOLLOWING"}`;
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
        if (size) return `${size} ${offset < 0 ? "PRECEDING" : "FOLLOWING"}`;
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
  if (keyType.kind === "date" && isIntegral(type)) return `to_days(${size})`;
  if (keyType.kind !== "date" && !isTimestamp(keyType)) return undefined;
  // Days and months are steps of the session's calendar, which the engine does not know.
  const hasPlainCalendar = keyType.kind !== "timestamp" || ["UTC", "Etc/UTC", "GMT", "Z"].includes(timeZone);
  if (type.kind === "yearMonthInterval" && hasPlainCalendar) return `to_months(${size})`;
  if (type.kind === "dayTimeInterval" && (hasPlainCalendar || size < MICROS_PER_DAY)) return `to_microseconds(${size})`;
  return undefined;
}
