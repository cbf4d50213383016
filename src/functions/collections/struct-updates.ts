import type { Expression } from "../../plan/expression.js";
import { STRING, structType } from "../../types/data-type.js";
import type { Settings } from "../../types/settings.js";
import type { Row, Value } from "../../types/value.js";
import { type CallBinder, literalArgument, scalar } from "../definition.js";
import { optional } from "../parameters.js";
import { sql } from "../sql.js";
import { sameName } from "./extract.js";
import { structOf } from "./operands.js";

/** Stands for the new value among the positions of the fields that stay. */
const NEW_VALUE = -1;

/** Where each field of the result comes from. */
function sources(args: readonly Expression[], settings: Settings): number[] {
  const name = String(literalArgument({ args }, 1));
  const kept = structOf(args[0]).fields.map((member, i) => (sameName(member.name, name, settings) ? NEW_VALUE : i));
  if (args.length < 3) return kept.filter((source) => source !== NEW_VALUE);
  return kept.includes(NEW_VALUE) ? kept : [...kept, NEW_VALUE];
}

function updatedType(args: readonly Expression[], binder: CallBinder) {
  const { fields } = structOf(args[0]);
  const name = String(literalArgument({ args }, 1));
  const updated = sources(args, binder.settings).map((source) =>
    source === NEW_VALUE ? { name, type: args[2].type, nullable: args[2].nullable } : fields[source],
  );
  if (updated.length === 0) throw binder.mismatch("CANNOT_DROP_ALL_FIELDS", "A struct must keep at least one field.");
  return structType(updated);
}

export const updateFields = scalar({
  name: "update_fields",
  doc: "A struct with the fields of a name set to a value, or dropped if there is no value.",
  visibility: "private",
  params: { struct: "any", name: STRING, value: optional("any") },
  coerce(args, binder) {
    if (args[0].type.kind !== "struct") throw binder.unexpectedType(0, '"STRUCT"');
    return args;
  },
  returns: updatedType,
  nullable: ([row]) => row.nullable,
  display: ([row, , value]) => `update_fields(${row}, ${value === undefined ? "dropfield()" : `WithField(${value})`})`,
  takes: "lazy",
  compile(call) {
    const layout = sources(call.args, call.settings);
    return (struct: () => Row | null, _name: unknown, value: () => Value) => {
      const row = struct();
      return row && layout.map((source) => (source === NEW_VALUE ? value() : row[source]));
    };
  },
  lower([row, , value], call) {
    const fields = sources(call.args, call.settings).map(
      (source, i) => sql`f${i} := ${source === NEW_VALUE ? value : sql`struct_extract(${row}, 'f${source}')`}`,
    );
    return sql`CASE WHEN ${row} IS NOT NULL THEN struct_pack(${fields}) END`;
  },
});
