import { analysisError } from "../../errors/query-error.js";
import { hasCollated } from "../../functions/collation/calls.js";
import { requireDeterminate, withOneCollation } from "../../functions/collation/precedence.js";
import type { Binder } from "../../functions/definition.js";
import type { Expression, Subquery } from "../../plan/expression.js";
import type { Relation } from "../../plan/plan.js";
import { usedColumns } from "../../plan/references.js";
import { mapChildren } from "../../plan/traversal.js";
import { commonType } from "../../types/coercion.js";
import { isOrderable } from "../../types/data-type.js";
import { quoteType } from "../../types/type-names.js";
import type { Environment } from "../environment.js";
import { commonByPosition } from "../operators/set-operations.js";
import { castColumns } from "../plan-builder.js";

/**
 * Type-checks `IN (subquery)`. Spark rewrites it as an existence join, so it is never NULL: where standard SQL gives
 * unknown, both IN and NOT IN are false.
 */
export function membership(given: Subquery, env: Environment): Subquery {
  const { binder, settings } = env;
  const written = underOneCollation(given, binder);
  const shown = written.values.map(({ display }) => display);
  const row = shown.length === 1 ? shown[0] : `named_struct(${shown.map((text) => `'${text}', ${text}`).join(", ")})`;
  const display = `(${row} IN (${written.display}))`;
  const mismatch = (reason: string, detail: string, parameters: Record<string, string>) =>
    analysisError(`DATATYPE_MISMATCH.${reason}`, `In "${display}", ${detail}.`, {
      sqlExpr: `"${display}"`,
      ...parameters,
    });

  const { columns } = written.query;
  const operands = written.values;
  if (operands.length !== columns.length) {
    const [leftLength, rightLength] = [String(operands.length), String(columns.length)];
    const names = { leftColumns: shown.join(", "), rightColumns: columns.map((column) => column.display).join(", ") };
    const detail = `${leftLength} values are compared with ${rightLength} columns`;
    throw mismatch("IN_SUBQUERY_LENGTH_MISMATCH", detail, { leftLength, rightLength, ...names });
  }
  // The names of struct fields may differ only where no column needs a cast.
  const byPosition = operands.map(({ type }, i) => commonByPosition(type, columns[i].type));
  const types = byPosition.every(Boolean)
    ? byPosition
    : operands.map(({ type }, i) => commonType([type, columns[i].type], settings.ansi));
  if (!types.every((type) => type !== undefined)) {
    const [leftType, rightType] = [operands, columns].map((side) => side.map(({ type }) => quoteType(type)).join(", "));
    const detail = `${leftType} cannot be compared with ${rightType}`;
    throw mismatch("IN_SUBQUERY_DATA_TYPE_MISMATCH", detail, { leftType, rightType, mismatchedColumns: "" });
  }
  requireDeterminate(operands, display);
  const unordered = types.find((type) => !isOrderable(type));
  if (unordered) {
    const dataType = quoteType(unordered);
    throw mismatch("INVALID_ORDERING_TYPE", `${dataType} cannot be compared`, {
      functionName: "`insubquery`",
      dataType,
    });
  }
  const query: Relation = castColumns(written.query, types, binder);
  const values: Expression[] = operands.map((value, i) => binder.cast(value, types[i]));
  return {
    ...written,
    query,
    values,
    display,
    ifUnknown: false,
    nullable: [...values, ...query.columns].some(({ nullable }) => nullable),
  };
}

function underOneCollation(subquery: Subquery, binder: Binder): Subquery {
  const { values, query } = subquery;
  if (values.length !== query.columns.length || !hasCollated([...values, ...query.columns])) return subquery;
  const pairs = values.map((value, i) => withOneCollation([value, query.columns[i]], binder));
  const types = pairs.map(([, column]) => column.type);
  return { ...subquery, values: pairs.map(([value]) => value), query: castColumns(query, types, binder) };
}

const CONNECTIVES = ["and", "or", "not"];

function withUnknown(test: Expression, answer: (before?: boolean) => boolean | undefined): Expression {
  if (test.kind === "subquery" && test.test === "in") return { ...test, ifUnknown: answer(test.ifUnknown) };
  const isConnective = test.kind === "call" && CONNECTIVES.includes(test.name);
  return isConnective ? mapChildren(test, (operand) => withUnknown(operand, answer)) : test;
}

/** Spark moves a NOT down to each IN before it turns that into a join. */
export function withNegatedMembership(call: Expression): Expression {
  return call.kind === "call" && call.name === "not" ? withUnknown(call, (before) => !before) : call;
}

/** A filter treats NULL as false anyway, so it can use the standard IN, for which DuckDB plans a better join. */
export function asCondition(condition: Expression): Expression {
  return withUnknown(condition, () => undefined);
}

/** In a join's condition, Spark does not rewrite an IN that refers to neither side, so that one can be NULL. */
export function asJoinCondition(condition: Expression): Expression {
  const visit = (part: Expression): Expression =>
    mapChildren(
      part.kind === "subquery" && usedColumns(part).size === 0 ? { ...part, ifUnknown: undefined } : part,
      visit,
    );
  return visit(asCondition(condition));
}
