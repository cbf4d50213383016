import { analysisError, illegalArgumentError, unclassifiedError } from "../../errors/query-error.js";
import { bindCall } from "../../functions/bind.js";
import type { Binder } from "../../functions/definition.js";
import { literal } from "../../functions/literal.js";
import { definitionOf } from "../../functions/registry.js";
import { parseAttributeName } from "../../parser/names.js";
import { type Expression, newColumn } from "../../plan/expression.js";
import type { NodeOfKind } from "../../plan/relation-node.js";
import { arrayType, DOUBLE, INTEGER, isNumeric, STRING } from "../../types/data-type.js";
import type { Environment } from "../environment.js";
import { named } from "../names/names.js";
import { attributeOf, columnsOf, type Scope, scopeOf } from "../names/scope.js";
import { computed, defined } from "../plan-builder.js";
import { analyzeBlock } from "../projection/select.js";
import { columnNamed, overAllRows } from "./columns.js";

const LABEL = "summary";
const DESCRIPTION = ["count", "mean", "stddev", "min", "max"];
const FULL_SUMMARY = ["count", "mean", "stddev", "min", "25%", "50%", "75%", "max"];

export function analyzeDescribe({ names }: NodeOfKind<"describe">, input: Scope, env: Environment): Scope {
  const items = names.map((name) =>
    name === "*" ? ({ kind: "star" } as const) : ({ kind: "attribute", path: parseAttributeName(name) } as const),
  );
  return summarized(DESCRIPTION, items.length > 0 ? analyzeBlock({ items }, input, env) : input, env);
}

export function analyzeSummary({ statistics }: NodeOfKind<"summary">, input: Scope, env: Environment): Scope {
  return summarized(statistics.length > 0 ? statistics : FULL_SUMMARY, input, env);
}

/** Each column of numbers or strings is aggregated into a map, from which each statistic's row takes its text. */
function summarized(statistics: readonly string[], input: Scope, env: Environment): Scope {
  const { binder } = env;
  const fractions = statistics.filter((statistic) => statistic.endsWith("%")).map(fractionOf);
  const columns = columnsOf(input.attributes).filter(({ type }) => isNumeric(type) || type.kind === "string");
  const maps = columns.map(({ display: name }) => {
    const { expression } = columnNamed(name, input, env);
    const entries = statistics.flatMap((statistic) => [
      literal(statistic, STRING),
      binder.cast(measured(statistic, expression, fractions, binder), STRING),
    ]);
    return [name, binder.call("map", ...entries)] as const;
  });
  const label = newColumn(LABEL, STRING, true);
  if (maps.length === 0) {
    const rows = statistics.map((statistic) => [statistic]);
    return scopeOf({ plan: { kind: "rows", columns: [label], rows }, columns: [label] });
  }
  const row = overAllRows(input, maps);
  if (named(LABEL, scopeOf(row).attributes, env.settings).length > 0) throw labelIsTaken();
  const array = binder.call("explode", literal(statistics, arrayType(STRING)));
  const cells = row.columns.map((map) => defined(map.display, binder.call("element_at", map, label)));
  return {
    plan: computed({ kind: "generate", input: row.plan, array, columns: [label], outer: false }, cells),
    attributes: [label, ...cells.map(({ column }) => column)].map((column) => attributeOf(column)),
    hidden: [],
  };
}

function measured(statistic: string, column: Expression, fractions: readonly number[], binder: Binder): Expression {
  const number = column.type.kind === "string" ? binder.cast(column, DOUBLE, "try") : column;
  const name = statistic.toLowerCase();
  if (["count", "approx_count_distinct", "min", "max"].includes(name)) return binder.call(name, column);
  if (name === "mean" || name === "stddev") return binder.call(name, number);
  if (name === "count_distinct") return bindCall(definitionOf("count"), "count", [column], { distinct: true }, binder);
  if (!name.endsWith("%")) throw unknownStatistic(statistic);
  const isDecimal = number.type.kind === "decimal";
  const all = literal(fractions, arrayType(DOUBLE, false));
  const percentiles = binder.call("percentile_approx", isDecimal ? binder.cast(number, DOUBLE) : number, all);
  const percentile = binder.call("get", percentiles, literal(fractions.indexOf(fractionOf(statistic)), INTEGER));
  // Spark prints a decimal's percentile with the digits of the double that it was found as.
  return isDecimal ? binder.call("plain_digits", percentile) : percentile;
}

function fractionOf(percentage: string): number {
  const digits = percentage.slice(0, -1).trim();
  if (!/^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(digits)) throw unknownStatistic(percentage);
  const fraction = Number(digits) / 100;
  if (fraction >= 0 && fraction <= 1) return fraction;
  throw unclassifiedError("IllegalArgumentException", `The percentile ${percentage} is not from 0% to 100%.`);
}

function unknownStatistic(statistic: string) {
  const known = "count, count_distinct, approx_count_distinct, mean, stddev, min, max or a percentage";
  const stats = `'${statistic}'`;
  return illegalArgumentError("UNRECOGNIZED_STATISTIC", `${stats} is not one of ${known}.`, { stats });
}

function labelIsTaken() {
  const detail = `A column called ${LABEL} clashes with the names of the statistics. Rename it first.`;
  return analysisError("DATATYPE_MISMATCH.UNEXPECTED_INPUT_TYPE", detail, {
    sqlExpr: `"element_at(${LABEL}, ${LABEL})"`,
    paramIndex: "first",
    requiredType: '("ARRAY" or "MAP")',
    inputSql: `"${LABEL}"`,
    inputType: '"STRING"',
  });
}
