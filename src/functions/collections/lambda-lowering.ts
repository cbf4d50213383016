// Higher-order functions by DuckDB's own.

import type { Call } from "../../plan/expression.js";
import { usedColumns } from "../../plan/references.js";
import { holdsExactly } from "../../types/cast-rules.js";
import { isIntegral, isNumeric, type NumericType } from "../../types/data-type.js";
import { bitWidth } from "../../types/integers.js";
import type { LambdaLowering } from "../definition.js";
import { mayFail } from "../operators/fallibility.js";
import { type Sql, sql } from "../sql.js";

/** The second argument as a lambda of an element, and perhaps of its index, which DuckDB counts from one. */
export function elementLambda({ args: [, lambda] }: Call, native: LambdaLowering): Sql {
  const [element, index] = [native.newParameter(), native.newParameter()];
  const names = lambda.kind === "lambda" && lambda.parameters.length > 1 ? [element, index] : [element];
  return sql`lambda ${names}: ${native.apply(lambda, element, sql`CAST(${index} - 1 AS INTEGER)`)}`;
}

/** Spark stops at the first `decisive` answer and DuckDB goes on, so the predicate must not be able to fail. */
export function lowerQuantifier(decisive: boolean, items: Sql, call: Call, native: LambdaLowering): Sql | undefined {
  const [, predicate] = call.args;
  if (predicate.kind !== "lambda" || mayFail(predicate.body)) return undefined;
  const answers = sql`list_transform(${items}, ${elementLambda(call, native)})`;
  const isDecided = (list: Sql) => sql`list_contains(${list}, ${decisive})`;
  if (!predicate.nullable) return sql`(${isDecided(answers)} = ${decisive})`;
  // A lambda is the only way to give a value a name.
  const all = native.newParameter();
  const result = sql`CASE WHEN ${isDecided(all)} THEN ${decisive} WHEN list_count(${all}) = len(${all}) THEN ${!decisive} END`;
  return sql`(list_transform([${answers}], lambda ${all}: ${result})[1])`;
}

/** DuckDB holds the state and the elements in one type, so this is for a number that can hold each element. */
export function lowerFold(items: Sql, call: Call, native: LambdaLowering): Sql | undefined {
  const [{ type: array }, start, merge] = call.args;
  if (call.args.length > 3 || array.kind !== "array" || start.kind !== "literal" || start.value === null)
    return undefined;
  const [state, element] = [start.type, array.element];
  if (!isNumeric(state) || !isNumeric(element) || !holdsEach(state, element)) return undefined;
  // DuckDB takes such a column from the wrong row once some lists have ended.
  if (usedColumns(merge).size > 0) return undefined;
  const [total, item] = [native.newParameter(), native.newParameter()];
  const step = native.apply(merge, total, sql`CAST(${item} AS ${native.type(element)})`);
  const list = sql`CAST(${items} AS ${native.type(state)}[])`;
  return sql`list_reduce(${list}, lambda ${total}, ${item}: ${step}, ${native.literal(start.value, state)})`;
}

function holdsEach(state: NumericType, element: NumericType): boolean {
  if (state.kind === "decimal") return holdsExactly(state, element);
  if (state.kind === element.kind) return true;
  if (!isIntegral(element)) return false;
  return isIntegral(state) ? bitWidth(element) < bitWidth(state) : state.kind === "double" && element.kind !== "long";
}
