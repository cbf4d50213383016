import { analysisError } from "../../errors/query-error.js";
import { newColumn } from "../../plan/expression.js";
import type { Relation, SetOperator } from "../../plan/plan.js";
import type { NodeOfKind } from "../../plan/relation-node.js";
import { commonType } from "../../types/coercion.js";
import { type DataType, sameType } from "../../types/data-type.js";
import { isClassic } from "../../types/settings.js";
import { quoteType } from "../../types/type-names.js";
import type { Environment } from "../environment.js";
import { attributeOf, relationOf, type Scope } from "../names/scope.js";
import { castColumns } from "../plan-builder.js";
import { analyzeSides } from "./joins.js";
import { requireComparable, withPlainZeros } from "./row-operators.js";
import { alignByName } from "./union-by-name.js";

type Operation = Pick<NodeOfKind<"setOperation">, "operator" | "all">;

export function analyzeSetOperation(node: NodeOfKind<"setOperation">, env: Environment): Scope {
  const [left, right] = analyzeSides(node, env);
  const sides = node.byName
    ? alignByName(left, right, node.allowMissingColumns ?? false, env)
    : [relationOf(left), relationOf(right)];
  return combine(node, left, sides, env);
}

/** The result has the names, qualifiers and metadata of the left side. */
export function combine(
  { operator, all }: Operation,
  left: Scope,
  sides: readonly Relation[],
  env: Environment,
): Scope {
  const types = widenedTypes(operator, all, sides, env);
  const [first, second] = sides.map((side) => castColumns(side, types, env.binder));
  const columns = first.columns.map(({ display, nullable, metadata }, i) => {
    const other = second.columns[i].nullable;
    const either = operator === "union" ? nullable || other : nullable && (operator === "except" || other);
    return newColumn(display, types[i], either, metadata);
  });
  const attributes = columns.map((column, i) => {
    const own = left.attributes.at(i);
    return own && own.column === first.columns[i] ? { ...own, column } : attributeOf(column);
  });
  const compares = operator !== "union" || !all;
  if (compares) requireComparable(attributes);
  const inputs = [...(operator === "union" ? unionInputs(first, all) : [first]), second];
  // Spark Connect does not follow a DataFrame's columns into a union.
  const scope: Scope = {
    plan: { kind: "setOperation", operator, all, inputs, columns },
    attributes,
    hidden: [],
    inputs: operator === "union" && !isClassic(env.settings) ? [] : [left],
  };
  return compares ? withPlainZeros(scope, attributes, env.binder) : scope;
}

/** A long run of unions becomes one operator. */
function unionInputs(side: Relation, all: boolean): readonly Relation[] {
  const { plan, columns } = side;
  const isUnion = plan.kind === "setOperation" && plan.operator === "union" && (plan.all || !all);
  const isWhole =
    isUnion && plan.columns.length === columns.length && plan.columns.every(({ id }, i) => id === columns[i].id);
  return isWhole ? plan.inputs : [side];
}

export function widenedTypes(
  kind: SetOperator,
  all: boolean,
  [left, right]: readonly Relation[],
  env: Environment,
): DataType[] {
  const operator = kind.toUpperCase() + (all && kind !== "union" ? " ALL" : "");
  if (left.columns.length !== right.columns.length) {
    const [firstNumColumns, invalidNumColumns] = [String(left.columns.length), String(right.columns.length)];
    const detail = `The sides of ${operator} have ${firstNumColumns} and ${invalidNumColumns} columns.`;
    throw analysisError("NUM_COLUMNS_MISMATCH", detail, {
      operator,
      firstNumColumns,
      invalidNumColumns,
      invalidOrdinalNum: "second",
    });
  }
  return left.columns.map(({ type }, i) => {
    const other = right.columns[i].type;
    const common = commonType([type, other], env.settings.ansi) ?? commonByPosition(type, other);
    if (common) return common;
    const [dataType1, dataType2] = [quoteType(other), quoteType(type)];
    const columnOrdinalNumber = ["first", "second", "third"][i] ?? `${i + 1}th`;
    const detail = `The ${columnOrdinalNumber} column of ${operator} is ${dataType2} on one side and ${dataType1} on the other.`;
    const parameters = { operator, columnOrdinalNumber, tableOrdinalNumber: "second", dataType1, dataType2, hint: "" };
    throw analysisError("INCOMPATIBLE_COLUMN_TYPE", detail, parameters);
  });
}

/** Structs that differ only in their fields' names go together, under the names of the first. */
export function commonByPosition(a: DataType, b: DataType): DataType | undefined {
  if (a.kind === "array" && b.kind === "array") {
    const element = commonByPosition(a.element, b.element);
    return element && { ...a, element, containsNull: a.containsNull || b.containsNull };
  }
  if (a.kind === "map" && b.kind === "map") {
    const [key, value] = [commonByPosition(a.key, b.key), commonByPosition(a.value, b.value)];
    return key && value && { ...a, key, value, valueContainsNull: a.valueContainsNull || b.valueContainsNull };
  }
  if (a.kind !== "struct" || b.kind !== "struct") return sameType(a, b) ? a : undefined;
  if (a.fields.length !== b.fields.length) return undefined;
  const fields = a.fields.flatMap((field, i) => {
    const type = commonByPosition(field.type, b.fields[i].type);
    return type ? [{ ...field, type, nullable: field.nullable || b.fields[i].nullable }] : [];
  });
  return fields.length === a.fields.length ? { ...a, fields } : undefined;
}
