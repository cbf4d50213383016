import type { Call, Expression } from "../../plan/expression.js";
import { commonType } from "../../types/common-type.js";
import { arrayType, BOOLEAN, isNested, sameType } from "../../types/data-type.js";
import { hashKey } from "../../types/ordering.js";
import { isEnabled } from "../../types/settings.js";
import type { Row, Value } from "../../types/value.js";
import { isCast } from "../cast/cast-to.js";
import { sameValues } from "../cast/converter.js";
import { COMPARES } from "../collation/uses.js";
import { literalArgument, scalar } from "../definition.js";
import { repeated } from "../parameters.js";
import { sql } from "../sql.js";
import { equality } from "./equality.js";
import { mayFail } from "./fallibility.js";
import { castAll, differentTypes, requireOrder } from "./operands.js";

/** A longer list of constants is looked up in a hash set. */
const LONGEST_SEARCHED_LIST = 10;

function isPlainConstant(item: Expression): boolean {
  return item.kind === "literal" || (isCast(item) && !mayFail(item) && isPlainConstant(item.args[0]));
}

function isFalseWhenEmpty({ settings }: Call): boolean {
  return !isEnabled(settings, "spark.sql.legacy.nullInEmptyListBehavior", !settings.ansi);
}

export const isIn = scalar({
  name: "in",
  doc: "Whether a value equals one of a list. NULL if it equals none and the list holds a NULL.",
  example: ["2 IN (1, 2, 3)", "true"],
  params: { value: "any", items: repeated("any") },
  coerce(args, binder) {
    const types = args.map((arg) => arg.type);
    const type = commonType(types, binder.settings.ansi);
    if (!type && !types.every((other) => sameValues(types[0], other))) throw differentTypes(types, binder);
    requireOrder(type ?? types[0], binder);
    return type ? castAll(args, type, binder) : args;
  },
  collation: COMPARES,
  returns: BOOLEAN,
  display: ([value, ...items]) => `(${value} IN (${items.join(", ")}))`,
  rewrite([subject, ...items], binder) {
    // Spark's optimizer makes one item an equality, unless it has already computed the whole test.
    const isEquality = items.length === 1 && sameType(subject.type, items[0].type) && !binder.isConstant(subject);
    if (isEquality) return binder.call("=", subject, items[0]);
    if (items.length <= LONGEST_SEARCHED_LIST || !items.every(isPlainConstant)) return undefined;
    const value = items.map((item) => (item.kind === "literal" ? item.value : binder.constant(item)));
    const nullable = items.some((item) => item.nullable);
    const type = arrayType(subject.type, nullable);
    return binder.call("in_set", subject, { kind: "literal", value, type, nullable, display: "" });
  },
  takes: "lazy",
  canFail: false,
  compile(call) {
    const equals = equality(call.args[0].type);
    if (call.args.length === 1 && isFalseWhenEmpty(call)) return () => false;
    return (subject: () => Value, ...items: (() => Value)[]) => {
      const value = subject();
      if (value === null) return null;
      let result: false | null = false;
      for (const item of items) {
        const candidate = item();
        if (candidate === null) result = null;
        else if (equals(value, candidate)) return true;
      }
      return result;
    };
  },
  lower: ([value, ...items], { args }) =>
    items.length === 0 || isNested(args[0].type) || args.slice(1).some(mayFail)
      ? undefined
      : sql`(${value} IN (${items}))`,
});

function itemsOf(call: Call): Row {
  const items = literalArgument(call, 1);
  return Array.isArray(items) ? items : [];
}

export const inSet = scalar({
  name: "in_set",
  visibility: "private",
  doc: "IN, with the items in a literal array.",
  params: { value: "any", items: "array" },
  collation: COMPARES,
  returns: BOOLEAN,
  canFail: false,
  compile(call) {
    const key = hashKey(call.args[0].type);
    const keys = new Set(itemsOf(call).map(key));
    const otherwise = keys.has(null) ? null : false;
    return (value: Value) => keys.has(key(value)) || otherwise;
  },
  lower([value], call, native) {
    const { type } = call.args[0];
    if (isNested(type)) return undefined;
    return sql`(${value} IN (${itemsOf(call).map((item) => native.literal(item, type))}))`;
  },
});
