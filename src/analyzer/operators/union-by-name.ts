import { analysisError } from "../../errors/query-error.js";
import { sameName } from "../../functions/collections/extract.js";
import { literal } from "../../functions/literal.js";
import type { Column, Expression } from "../../plan/expression.js";
import type { Definition, Relation } from "../../plan/plan.js";
import { type DataType, type StructType, sameType } from "../../types/data-type.js";
import { quoteName } from "../../types/type-names.js";
import type { Environment } from "../environment.js";
import { fieldAt, mapElements, structOf, unlessNull } from "../expressions/nested-values.js";
import { named, requireDistinctNames } from "../names/names.js";
import { columnsOf, relationOf, type Scope } from "../names/scope.js";
import { computed, defined } from "../plan-builder.js";

/** Puts the right side's columns and fields in the left's order. What only the right has comes last. */
export function alignByName(left: Scope, right: Scope, allowMissing: boolean, env: Environment): Relation[] {
  for (const { attributes } of [left, right])
    requireDistinctNames(
      attributes.map(({ column }) => column.display),
      env.settings,
    );
  const aligned = alignedTo(columnsOf(left.attributes), right, allowMissing, env);
  return [allowMissing ? alignedTo(aligned.columns, left, true, env) : relationOf(left), aligned];
}

function alignedTo(wanted: readonly Column[], side: Scope, allowMissing: boolean, env: Environment): Relation {
  const definitions: Definition[] = [];
  const unused = new Set(side.attributes);
  const columns = wanted.map(({ display: colName, type }) => {
    const [found] = named(colName, side.attributes, env.settings);
    if (!found && !allowMissing) {
      const fieldNames = side.attributes.map(({ column }) => column.display).join(", ");
      const detail = `The other side has no column "${colName}", only (${fieldNames}).`;
      throw analysisError("UNRESOLVED_COLUMN_AMONG_FIELD_NAMES", detail, { colName, fieldNames });
    }
    unused.delete(found);
    const value = found ? withFieldsOf(type, found.column, allowMissing, env) : literal(null, type);
    if (value.kind === "column") return value;
    return definitions[definitions.push(defined(found?.column.display ?? colName, value)) - 1].column;
  });
  return { plan: computed(side.plan, definitions), columns: [...columns, ...columnsOf([...unused])] };
}

function withFieldsOf(target: DataType, value: Expression, allowMissing: boolean, env: Environment): Expression {
  const { type } = value;
  if (sameType(type, target)) return value;
  if (type.kind === "struct" && target.kind === "struct") return reordered(target, value, type, allowMissing, env);
  if (type.kind !== "array" || target.kind !== "array") return value;
  return mapElements(value, (element) => withFieldsOf(target.element, element, allowMissing, env), env.binder);
}

function reordered(
  target: StructType,
  value: Expression,
  { fields }: StructType,
  allowMissing: boolean,
  env: Environment,
) {
  const { settings, binder } = env;
  const shared = target.fields.map(({ name, type }): [string, Expression] => {
    const index = fields.findIndex((field) => sameName(field.name, name, settings));
    if (index >= 0) return [name, withFieldsOf(type, fieldAt(value, index, binder), allowMissing, env)];
    if (allowMissing) return [name, literal(null, type)];
    const parameters = { fieldName: quoteName(name), fields: fields.map((field) => quoteName(field.name)).join(", ") };
    throw analysisError("FIELD_NOT_FOUND", `The other side's struct has no field ${parameters.fieldName}.`, parameters);
  });
  const extra = fields.flatMap(({ name }, i): [string, Expression][] =>
    target.fields.some((field) => sameName(field.name, name, settings)) ? [] : [[name, fieldAt(value, i, binder)]],
  );
  return unlessNull(value, structOf([...shared, ...extra], binder), binder);
}
