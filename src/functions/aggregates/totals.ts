import { arithmeticError, type QueryError } from "../../errors/query-error.js";
import type { AggregateCall, Expression } from "../../plan/expression.js";
import { implicitCastTarget } from "../../types/coercion.js";
import { type DataType, type DecimalType, DOUBLE, isAnsiInterval } from "../../types/data-type.js";
import { boundedDecimal, fitsPrecision } from "../../types/decimal.js";
import type { CallBinder, Partials } from "../definition.js";

/** What `sum` and `avg` do when a total does not fit its type. */
export type OnOverflow = "raise" | "null" | "wrap";

export const ANSI_CONFIG = '"spark.sql.ansi.enabled"';

export function onOverflow({ name, settings, args: [{ type }] }: AggregateCall): OnOverflow {
  if (name.startsWith("try_")) return "null";
  if (settings.ansi || isAnsiInterval(type)) return "raise";
  return type.kind === "decimal" ? "null" : "wrap";
}

export function summable([value]: readonly Expression[], binder: CallBinder): Expression[] {
  if (isAnsiInterval(value.type)) return [value];
  if (value.type.kind === "timestamp") return [binder.cast(value, DOUBLE)];
  const target = implicitCastTarget(value.type, "numeric", binder.settings.ansi);
  if (!target) throw binder.unexpectedType(0, '"NUMERIC" or "ANSI INTERVAL"');
  return [binder.cast(value, target.kind === "float" ? DOUBLE : target)];
}

/** The width of the integer in which values of an integral or interval type are added up. */
export function totalBits(type: DataType): 32 | 64 {
  return type.kind === "yearMonthInterval" ? 32 : 64;
}

export function overflowError(type: DataType): QueryError {
  if (isAnsiInterval(type)) {
    const detail = "The total is too large for an interval. `try_sum` and `try_avg` give NULL instead.";
    return arithmeticError("INTERVAL_ARITHMETIC_OVERFLOW.WITH_SUGGESTION", detail, { functionName: "`try_add`" });
  }
  const alternative = " `try_sum` and `try_avg` give NULL instead.";
  const parameters = { message: "overflow", alternative, config: ANSI_CONFIG };
  return arithmeticError("ARITHMETIC_OVERFLOW", `The total overflows its type.${alternative}`, parameters);
}

export function countOf(partials: readonly ArrayLike<unknown>[]): number {
  return partials.reduce((count, { length }) => count + length, 0);
}

/** Adds up integers or intervals. As in Spark, a total that overflows on the way counts as an overflow. */
export function integerTotal(partials: Partials<number | bigint>, call: AggregateCall): bigint | null {
  const { type } = call.args[0];
  const [bits, mode] = [totalBits(type), onOverflow(call)];
  const add = (total: bigint | null, value: number | bigint | null) => {
    if (total === null || value === null) return null;
    const exact = total + BigInt(value);
    const wrapped = BigInt.asIntN(bits, exact);
    if (wrapped === exact || mode === "wrap") return wrapped;
    if (mode === "null") return null;
    throw overflowError(type);
  };
  return countOf(partials) > 0 ? partials.map((run) => run.reduce(add, 0n)).reduce(add) : null;
}

export function doubleTotal(partials: Partials<number | bigint>): number {
  const add = (total: number, value: number | bigint) => total + Number(value);
  return partials.map((run) => run.reduce(add, 0)).reduce(add);
}

/** The exact total of unscaled decimals. Each run that is merged must fit the type; if not it is NULL, or an error. */
export function decimalTotal(partials: Partials<bigint>, type: DecimalType, raises: boolean): bigint | null {
  if (countOf(partials) === 0) return null;
  const add = (total: bigint, value: bigint) => total + value;
  const totals = partials.map((run) => run.reduce(add, 0n));
  if (partials.length === 1 || totals.every((total) => fitsPrecision(total, type.precision))) return totals.reduce(add);
  if (raises) throw overflowError(type);
  return null;
}

/** How many more digits a total has than its decimals: room for ten billion rows. */
export const SPARE_DIGITS = 10;

export function totalType({ precision, scale }: DecimalType): DecimalType {
  return boundedDecimal(precision + SPARE_DIGITS, scale);
}
