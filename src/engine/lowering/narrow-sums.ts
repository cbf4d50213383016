// Spark's types give most sums of products 128 bits, though amounts seldom need them and 64 are several times quicker.
// So they are tried in 64 bits. DuckDB fails if a value does not fit, and the query then falls back on 128.
import { isCast } from "../../functions/cast/cast-to.js";
import { mayFail } from "../../functions/operators/fallibility.js";
import { exactSize, NARROW_DIGITS } from "../../functions/operators/sums-and-products.js";
import { definitionOf } from "../../functions/registry.js";
import { type Sql, sql } from "../../functions/sql.js";
import { type AggregateCall, type Expression, newColumn } from "../../plan/expression.js";
import type { Plan } from "../../plan/plan.js";
import { rowWiseInput } from "../../plan/traversal.js";
import { decimalType, isIntegral } from "../../types/data-type.js";
import { castSql } from "../sql-text.js";
import type { ExpressionLowerer } from "./expressions.js";

/** Whether every aggregate in a plan is done before its first row is given, so that a fallback is still possible. */
export function aggregatesFirst(root: Plan): boolean {
  for (let operator: Plan | undefined = root; operator; operator = rowWiseInput(operator))
    if (operator.kind === "aggregate" || operator.kind === "sort") return true;
  return false;
}

/** The same sum over a 64-bit argument, and the SQL of that. Undefined if the call has no such form or no need of one. */
export function narrowSum(
  call: AggregateCall,
  expressions: ExpressionLowerer,
): { readonly call: AggregateCall; readonly args: readonly Sql[] } | undefined {
  if (!definitionOf(call.name, "aggregate").sumsArgument) return undefined;
  const [value] = call.args;
  if (value.type.kind !== "decimal" || value.type.precision <= NARROW_DIGITS) return undefined;
  const narrowed = narrowSql(value, expressions);
  const narrow = newColumn(value.display, decimalType(NARROW_DIGITS, value.type.scale), value.nullable);
  return narrowed && { call: { ...call, args: [narrow] }, args: [narrowed()] };
}

/** The SQL is made on demand, since that installs kernels. */
function narrowSql(value: Expression, expressions: ExpressionLowerer): (() => Sql) | undefined {
  const { type } = value;
  if (type.kind !== "decimal" || type.scale >= NARROW_DIGITS) return undefined;
  if (type.precision <= NARROW_DIGITS) return mayFail(value) ? undefined : () => expressions.typed(value);
  if (value.kind !== "call") return undefined;
  const [first] = value.args;
  if (isCast(value) && isIntegral(first.type) && !mayFail(value))
    return () => castSql(expressions.typed(first), decimalType(NARROW_DIGITS, type.scale));
  const { arithmetic } = definitionOf(value.name, "scalar");
  if (!arithmetic) return undefined;
  const [a, b] = value.args.map((arg) => arg.type);
  if (a.kind !== "decimal" || b.kind !== "decimal" || type.scale < exactSize(arithmetic, a, b).scale) return undefined;
  const [left, right] = value.args.map((arg) => narrowSql(arg, expressions));
  return left && right ? () => sql`(${left()} ${sql.raw(arithmetic)} ${right()})` : undefined;
}
