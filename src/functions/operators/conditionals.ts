import type { Expression } from "../../plan/expression.js";
import { commonType, commonTypeWithoutStrings } from "../../types/common-type.js";
import { BOOLEAN, DOUBLE, FLOAT, INTEGER, isNested, NULL } from "../../types/data-type.js";
import { comparator } from "../../types/ordering.js";
import type { Value } from "../../types/value.js";
import { FINDS_VALUES, UNIFIES } from "../collation/uses.js";
import { type Lazy, type ScalarFunction, scalar } from "../definition.js";
import { isLiteral, literal } from "../literal.js";
import { repeated } from "../parameters.js";
import { sql } from "../sql.js";
import { equality } from "./equality.js";
import { mayFail } from "./fallibility.js";
import { castAll, LEFT_AND_RIGHT, mergedType, requireOrder, toMergedType } from "./operands.js";
import { sharing } from "./sharing.js";

/** The arguments of `when` are pairs of a condition and a result, then perhaps a default. */
function isCondition(index: number, args: readonly unknown[]): boolean {
  return index % 2 === 0 && index + 1 < args.length;
}

function resultsOf(args: readonly Expression[]): Expression[] {
  return args.filter((_, index) => !isCondition(index, args));
}

function keywordBefore(index: number, args: readonly unknown[]): "WHEN" | "THEN" | "ELSE" {
  return isCondition(index, args) ? "WHEN" : index % 2 ? "THEN" : "ELSE";
}

function caseText(args: readonly string[]): string {
  return `CASE ${args.map((arg, index) => `${keywordBefore(index, args)} ${arg}`).join(" ")} END`;
}

export const when = scalar({
  name: "when",
  doc: "The result after the first condition that is true; otherwise the default, or NULL.",
  example: ["CASE WHEN 1 > 2 THEN 'a' ELSE 'b' END", "b"],
  params: { branches: repeated("any", 2) },
  conditional: "branches",
  coerce(args, binder) {
    const type = mergedType(resultsOf(args), binder);
    return args.map((arg, index) => {
      if (!isCondition(index, args)) return binder.cast(arg, type);
      if (arg.type.kind !== "boolean") throw binder.unexpectedType(index, '"BOOLEAN"');
      return arg;
    });
  },
  collation: UNIFIES,
  returns: (args, binder) => mergedType(resultsOf(args), binder),
  nullable(args) {
    const certain = args.findIndex((arg, index) => isCondition(index, args) && isLiteral(arg, true));
    const reached = certain < 0 ? args : args.slice(0, certain + 2);
    return (certain < 0 && args.length % 2 === 0) || resultsOf(reached).some((result) => result.nullable);
  },
  display: caseText,
  takes: "lazy",
  canFail: false,
  evaluate(...args: Lazy[]) {
    let index = 0;
    for (; index + 1 < args.length; index += 2) if (args[index]()) return args[index + 1]();
    return index < args.length ? args[index]() : null;
  },
  lower(args) {
    const clauses = args.map((arg, index) => sql`${sql.raw(keywordBefore(index, args))} ${arg}`);
    return sql`(CASE ${sql.join(clauses, sql` `)} END)`;
  },
});

export const ifElse = scalar({
  name: "if",
  doc: "The second argument if the condition is true, otherwise the third.",
  example: ["if(1 < 2, 'a', 'b')", "a"],
  params: { condition: "any", ifTrue: "any", otherwise: "any" },
  coerce([condition, ...results], binder) {
    // Spark types a NULL condition only once the results have one type.
    const isUntyped =
      condition.type.kind === "null" &&
      commonType(
        results.map(({ type }) => type),
        binder.settings.ansi,
      );
    if (condition.type.kind !== "boolean" && !isUntyped) throw binder.unexpectedType(0, '"BOOLEAN"');
    return [binder.cast(condition, BOOLEAN), ...toMergedType(results, binder)];
  },
  collation: UNIFIES,
  returns: ([, result]) => result.type,
  display: (args) => `(IF(${args.join(", ")}))`,
  rewrite: (args, binder) => ({ ...binder.call("when", ...args), nullable: args[1].nullable || args[2].nullable }),
});

export const coalesce = scalar({
  name: "coalesce",
  doc: "The first argument that is not NULL.",
  example: ["coalesce(NULL, 1, 2)", "1"],
  params: { values: repeated("any", 1) },
  coerce: toMergedType,
  collation: UNIFIES,
  returns: mergedType,
  nullable: (args) => args.every((arg) => arg.nullable),
  takes: "lazy",
  conditional: "values",
  canFail: false,
  evaluate(...values: Lazy[]) {
    for (const next of values) {
      const value = next();
      if (value !== null) return value;
    }
    return null;
  },
  lower: (values) => sql`coalesce(${values})`,
});

export const nvl = scalar({
  name: "nvl",
  aliases: ["ifnull"],
  doc: "The first argument, or the second if the first is NULL.",
  example: ["nvl(NULL, 2)", "2"],
  params: { value: "any", replacement: "any" },
  returns: NULL,
  folds: "replaced",
  rewrite: (args, binder) => binder.call("coalesce", ...args),
});

export const nvl2 = scalar({
  name: "nvl2",
  doc: "The second argument if the first is not NULL, otherwise the third.",
  example: ["nvl2(NULL, 1, 2)", "2"],
  params: { value: "any", ifPresent: "any", ifNull: "any" },
  returns: NULL,
  folds: "replaced",
  rewrite: ([value, ...results], binder) => binder.call("if", binder.call("isnotnull", value), ...results),
});

export const nullIf = scalar({
  name: "nullif",
  doc: "NULL if the arguments are equal, otherwise the first.",
  example: ["nullif(2, 2)", "NULL"],
  params: LEFT_AND_RIGHT,
  returns: NULL,
  folds: "replaced",
  rewrite([left, right], binder) {
    const test = binder.call("=", left, right);
    // Naming the left side once keeps a chain of these from doubling at each step.
    if (test.kind === "call" && test.name === "=" && test.args[0] === left && !mayFail(test.args[1])) {
      return binder.call("null_if_equal", ...test.args);
    }
    return sharing(left, binder, (value) =>
      binder.call("if", binder.call("=", value, right), literal(null, left.type), value),
    );
  },
});

export const nullIfEqual = scalar({
  name: "null_if_equal",
  visibility: "private",
  doc: "`nullif` of two values of one type.",
  params: LEFT_AND_RIGHT,
  collation: FINDS_VALUES,
  returns: ([left]) => left.type,
  nullable: true,
  takes: "nullable",
  canFail: false,
  compile({ type }) {
    const equals = equality(type);
    return (left: Value, right: Value) => (equals(left, right) ? null : left);
  },
  lower: ([left, right]) => sql`(CASE WHEN ${left} = ${right} THEN NULL ELSE ${left} END)`,
});

export const nullIfZero = scalar({
  name: "nullifzero",
  doc: "NULL for zero, otherwise the value.",
  example: ["nullifzero(0)", "NULL"],
  params: { value: "any" },
  returns: NULL,
  folds: "replaced",
  rewrite: ([value], binder) => binder.call("nullif", value, literal(0, INTEGER)),
});

export const zeroIfNull = scalar({
  name: "zeroifnull",
  doc: "Zero for NULL, otherwise the value.",
  example: ["zeroifnull(NULL)", "0"],
  params: { value: "any" },
  returns: NULL,
  folds: "replaced",
  rewrite: ([value], binder) => binder.call("coalesce", value, literal(0, INTEGER)),
});

export const nanvl = scalar({
  name: "nanvl",
  doc: "The first number, or the second if the first is NaN.",
  example: ["nanvl(double('NaN'), 1)", "1.0"],
  params: { value: [DOUBLE, FLOAT], replacement: [DOUBLE, FLOAT] },
  redirect: ([value, replacement, ...rest], binder) =>
    value?.type.kind === "float" && replacement?.type.kind === "null"
      ? binder.call("nanvl", value, binder.cast(replacement, FLOAT), ...rest)
      : undefined,
  coerce: (args, binder) => (args.every(({ type }) => type.kind === "float") ? args : castAll(args, DOUBLE, binder)),
  returns: ([value]) => value.type,
  takes: "lazy",
  conditional: "values",
  evaluate(first: Lazy, replacement: Lazy) {
    const value = first();
    return Number.isNaN(value) ? replacement() : value;
  },
  lower: ([value, replacement]) => sql`(CASE WHEN isnan(${value}) THEN ${replacement} ELSE ${value} END)`,
});

function extreme(name: string, sign: 1 | -1, result: string): ScalarFunction {
  return scalar({
    name,
    collation: FINDS_VALUES,
    doc: `The ${name} of the arguments, leaving out NULLs.`,
    example: [`${name}(2, NULL, 7)`, result],
    params: { values: repeated("any", 2) },
    coerce(written, binder) {
      const args = toMergedType(written, binder, commonTypeWithoutStrings);
      requireOrder(args[0].type, binder);
      return args;
    },
    returns: mergedType,
    nullable: (args) => args.every((arg) => arg.nullable),
    takes: "nullable",
    canFail: false,
    compile({ type }) {
      const compare = comparator(type);
      return (...values: Value[]) =>
        values.reduce((best, value) =>
          best === null || (value !== null && sign * compare(value, best) > 0) ? value : best,
        );
    },
    lower: (values, { type }) => (isNested(type) ? undefined : sql`${sql.raw(name)}(${values})`),
  });
}

export const greatest = extreme("greatest", 1, "7");
export const least = extreme("least", -1, "2");
