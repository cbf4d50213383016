import { createBinder } from "../../../evaluator/binder.js";
import { newColumn } from "../../../plan/expression.js";
import type { Relation } from "../../../plan/plan.js";
import { BINARY, type DataType } from "../../../types/data-type.js";
import type { Settings } from "../../../types/settings.js";

/** The relation with each string of its first `count` columns cast to a binary, at any depth. */
export function withBinaryStrings({ plan, columns }: Relation, count: number, settings: Settings): Relation {
  const binder = createBinder(settings);
  const definitions = columns.slice(0, count).map((source) => {
    const expression = binder.cast(source, binaryType(source.type));
    return { column: newColumn(source.display, expression.type, source.nullable), expression };
  });
  return {
    plan: { kind: "compute", input: plan, definitions },
    columns: [...definitions.map(({ column }) => column), ...columns.slice(count)],
  };
}

function binaryType(type: DataType): DataType {
  if (type.kind === "array") return { ...type, element: binaryType(type.element) };
  if (type.kind === "map") return { ...type, key: binaryType(type.key), value: binaryType(type.value) };
  if (type.kind === "struct")
    return { ...type, fields: type.fields.map((member) => ({ ...member, type: binaryType(member.type) })) };
  return type.kind === "string" ? BINARY : type;
}
