import type { Expression } from "../../plan/expression.js";
import { childTypes, containsType, type DataType, isFloating } from "../../types/data-type.js";
import { type HashKey, hashKey } from "../../types/ordering.js";
import { quoteName, quoteType } from "../../types/type-names.js";
import type { Row, Value } from "../../types/value.js";
import type { CallBinder } from "../definition.js";
import { requireOrderable } from "./operands.js";

type Args = readonly Expression[];
/** A rule for the type that two others are both cast to. For members Spark applies the legacy rules in either mode. */
type Widening = (a: DataType, b: DataType, ansi: boolean) => DataType | undefined;

function unlikeMember(kind: "ARRAY" | "MAP", collection: Expression, member: Expression, binder: CallBinder) {
  const functionName = quoteName(binder.calledAs);
  const [leftType, rightType] = [quoteType(collection.type), quoteType(member.type)];
  const wanted = kind === "ARRAY" ? "an array and a value like its elements" : "a map and a value like its keys";
  const detail = `${functionName} needs ${wanted}, and has ${leftType} and ${rightType}.`;
  return binder.mismatch(`${kind}_FUNCTION_DIFF_TYPES`, detail, {
    functionName,
    dataType: `"${kind}"`,
    leftType,
    rightType,
  });
}

/** Casts an array's elements and a value to one type. */
export function withElement([items, value]: Args, widen: Widening, binder: CallBinder): [Expression, Expression] {
  const { type } = items;
  const element = type.kind === "array" && widen(type.element, value.type, false);
  if (!element) throw unlikeMember("ARRAY", items, value, binder);
  return [binder.cast(items, { ...type, element }), binder.cast(value, element)];
}

/** Casts a map's keys and a value to one type. */
export function withKey([entries, value]: Args, widen: Widening, binder: CallBinder): [Expression, Expression] {
  const { type } = entries;
  const key = type.kind === "map" && widen(type.key, value.type, false);
  if (!key) throw unlikeMember("MAP", entries, value, binder);
  requireOrderable(key, binder);
  return [binder.cast(entries, { ...type, key }), binder.cast(value, key)];
}

export function rejectUntypedNull(args: Args, binder: CallBinder): void {
  if (args.every(({ type }) => type.kind !== "null")) return;
  const functionName = quoteName(binder.calledAs);
  throw binder.mismatch("NULL_TYPE", `${functionName} cannot take a NULL that has no type.`, { functionName });
}

/** Turns -0.0 into 0.0 at any depth, as Spark does to the members of a set. */
export function withOneZero(type: DataType): (value: Value) => Value {
  if (!containsType(type, isFloating)) return (value) => value;
  if (isFloating(type)) return (value) => (value === 0 ? 0 : value);
  const parts = childTypes(type).map(withOneZero);
  return (value) => (Array.isArray(value) ? value.map((part, i) => parts[type.kind === "array" ? 0 : i](part)) : value);
}

/** Keeps the first of equal values. */
export function distinctValues(type: DataType): (values: Row) => Value[] {
  const [identify, normalize] = [hashKey(type), withOneZero(type)];
  return (values) => {
    const seen = new Set<HashKey>();
    return values.filter((value) => seen.size < seen.add(identify(value)).size).map(normalize);
  };
}
