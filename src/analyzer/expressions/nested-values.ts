import type { UnboundLambda } from "../../functions/arguments.js";
import { bindCall } from "../../functions/bind.js";
import type { Binder } from "../../functions/definition.js";
import { literal } from "../../functions/literal.js";
import { definitionOf } from "../../functions/registry.js";
import { type Expression, newColumn } from "../../plan/expression.js";
import { INTEGER, STRING } from "../../types/data-type.js";

type Change = (part: Expression) => Expression;

export function fieldAt(struct: Expression, index: number, binder: Binder): Expression {
  return binder.call("get_struct_field", struct, literal(index, INTEGER));
}

export function structOf(members: readonly (readonly [name: string, value: Expression])[], binder: Binder): Expression {
  return binder.call("named_struct", ...members.flatMap(([name, value]) => [literal(name, STRING), value]));
}

/** `rebuilt`, unless the value that it was made from is NULL. */
export function unlessNull(original: Expression, rebuilt: Expression, binder: Binder): Expression {
  return original.nullable ? binder.call("when", binder.call("isnotnull", original), rebuilt) : rebuilt;
}

/** Calls `transform`, `transform_keys` or `transform_values`. `change` gets the lambda's parameter at `index`. */
function transformed(
  name: string,
  collection: Expression,
  count: number,
  index: number,
  change: Change,
  binder: Binder,
) {
  const lambda: UnboundLambda = {
    kind: "unboundLambda",
    parameterCount: count,
    bind(types) {
      const parameters = types.map(({ type, nullable }) => newColumn("element", type, nullable));
      const body = change(parameters[index]);
      return { kind: "lambda", parameters, body, type: body.type, nullable: body.nullable, display: body.display };
    },
  };
  return bindCall(definitionOf(name), name, [collection, lambda], {}, binder);
}

export function mapElements(array: Expression, change: Change, binder: Binder): Expression {
  return transformed("transform", array, 1, 0, change, binder);
}

export function mapEntries(map: Expression, changeKey: Change, changeValue: Change, binder: Binder): Expression {
  const withKeys = transformed("transform_keys", map, 2, 0, changeKey, binder);
  return transformed("transform_values", withKeys, 2, 1, changeValue, binder);
}
