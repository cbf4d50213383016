import { createBinder } from "../../../evaluator/binder.js";
import { literal } from "../../../functions/literal.js";
import type { Expression } from "../../../plan/expression.js";
import { INTEGER } from "../../../types/data-type.js";
import { childrenOf, isStruct } from "../metadata/schemas.js";
import type { NestedField } from "../metadata/table-metadata.js";
import { TABLE_SETTINGS } from "../metadata/values.js";

const { call } = createBinder(TABLE_SETTINGS);

/** The value of the column or struct field that has an id. `values` stand for the fields. */
export function fieldValue(
  id: number,
  fields: readonly NestedField[],
  values: readonly Expression[],
): Expression | undefined {
  for (const [place, { id: own, type }] of fields.entries()) {
    if (own === id) return values[place];
    const members = isStruct(type) ? childrenOf(type) : [];
    const inner = members.map((_, i) => call("get_struct_field", values[place], literal(i, INTEGER)));
    const found = fieldValue(id, members, inner);
    if (found) return found;
  }
  return undefined;
}
