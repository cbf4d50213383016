import { analysisError } from "../../errors/query-error.js";
import type { AggregateCall } from "../../plan/expression.js";
import { BOOLEAN, containsType, isFloating, isNested } from "../../types/data-type.js";
import { comparator } from "../../types/ordering.js";
import type { Row } from "../../types/value.js";
import { COMPARES_VALUES } from "../collation/uses.js";
import { requireOrderable, typeOfFirst } from "../collections/operands.js";
import { type AggregateFunction, aggregate, literalArgument } from "../definition.js";
import { withDefault } from "../parameters.js";
import { sql } from "../sql.js";
import { callText, type Description, flagAfter, isFlag } from "./clauses.js";
import { folding } from "./folding.js";

function extreme(sign: 1 | -1, description: Description): AggregateFunction {
  return aggregate({
    ...description,
    params: { value: "any" },
    collation: COMPARES_VALUES,
    returns([{ type }], binder) {
      requireOrderable(type, binder);
      return type;
    },
    treatsStringsAsBytes: true,
    ...folding((call) => {
      const compare = comparator(call.type);
      return (values: Row) =>
        values.reduce((best, value) => (sign * compare(value, best) > 0 ? value : best), values[0] ?? null);
    }),
    // Inside nested values DuckDB puts NULL last, and Spark first.
    lower: (args, call, native) =>
      isNested(call.type) ? undefined : native.aggregate(sql.raw(description.name), args),
  });
}

export const min = extreme(-1, {
  name: "min",
  doc: "The least value.",
  example: ["SELECT min(x) FROM VALUES (2), (1), (3) t(x)", "1"],
});

export const max = extreme(1, {
  name: "max",
  doc: "The greatest value.",
  example: ["SELECT max(x) FROM VALUES (2), (1), (3) t(x)", "3"],
});

const ignoresNulls = (call: AggregateCall) => literalArgument(call, 1) === true;

function positional(end: "first" | "last", description: Description): AggregateFunction {
  return aggregate({
    ...description,
    params: { value: "any", ignoreNulls: withDefault("any", false, BOOLEAN) },
    clauses: { ignoreNulls: flagAfter(1) },
    coerce([value, flag], binder) {
      if (isFlag(flag)) return [value, flag];
      const detail = `The second argument of ${binder.calledAs} must be the literal true or false.`;
      throw analysisError("_LEGACY_ERROR_TEMP_1210", detail, { funcName: description.name });
    },
    returns: typeOfFirst,
    display: ([value], binder) =>
      callText(binder.ignoreNulls === undefined ? binder.calledAs : description.name, [value], binder),
    takes: "nullable",
    ordered: true,
    treatsStringsAsBytes: true,
    ...folding((call) => {
      const counts = (value: unknown) => value !== null || !ignoresNulls(call);
      return (values: Row) => (end === "first" ? values.find(counts) : values.findLast(counts)) ?? null;
    }),
    lower([value], call, native) {
      // DuckDB keeps a nested value or a float as a sort key, which drops the sign of a zero.
      if (isNested(call.type) && containsType(call.type, isFloating)) return undefined;
      const kept = call.type.kind === "float" ? sql`CAST(${value} AS DOUBLE)` : value;
      return native.aggregate(sql.raw(end), [kept], ignoresNulls(call) ? { where: sql`${value} IS NOT NULL` } : {});
    },
  });
}

export const first = positional("first", {
  name: "first",
  aliases: ["first_value"],
  doc: "The value in the first row, or with `ignoreNulls` the first that is not NULL.",
  example: ["SELECT first(x, true) FROM VALUES (NULL), (2), (3) t(x)", "2"],
});

export const last = positional("last", {
  name: "last",
  aliases: ["last_value"],
  doc: "The value in the last row, or with `ignoreNulls` the last that is not NULL.",
  example: ["SELECT last(x, true) FROM VALUES (1), (2), (NULL) t(x)", "2"],
});

export const anyValue = positional("first", {
  name: "any_value",
  doc: "The value in some row, or with `ignoreNulls` one that is not NULL.",
  example: ["SELECT any_value(x, true) FROM VALUES (NULL), (2) t(x)", "2"],
});
