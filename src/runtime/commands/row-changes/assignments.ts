import { withFields } from "../../../analyzer/names/names.js";
import type { ResolvedAction, RowChangeRules } from "../../../connectors/row-level.js";
import { sameName } from "../../../functions/collections/extract.js";
import type { Binder } from "../../../functions/definition.js";
import { literal } from "../../../functions/literal.js";
import type { Column, Expression } from "../../../plan/expression.js";
import { asNullable, type Field, NULL, STRING } from "../../../types/data-type.js";
import type { Clause, ClauseResolver } from "./clauses.js";

interface Alignment {
  /** The target's columns as they are, and as they will be. */
  readonly columns: readonly Column[];
  readonly schema: readonly Field[];
  readonly rules: RowChangeRules;
  readonly resolver: ClauseResolver;
}

/** Gives a clause a value for every column. One that it leaves out keeps its value, or in an insert takes its default. */
export function alignAction(clause: Clause, alignment: Alignment, binder: Binder): ResolvedAction {
  const { rows, action, condition, assignments } = clause;
  const { columns, schema, rules, resolver } = alignment;
  if (action === "delete") return { rows, action, condition, values: [], assigned: new Set() };
  const nested = action === "insert" && assignments.find(({ path }) => path.length > 1);
  if (nested) throw rules.errorFor({ kind: "nestedInsert", column: nested.path });
  const isNamed = (name: string, wanted: Field) => sameName(name, wanted.name, binder.settings);

  function newValue(
    wanted: Field,
    old: Expression | undefined,
    above: Clause["assignments"],
    depth: number,
  ): Expression {
    const own = above.filter(({ path }) => isNamed(path[depth], wanted));
    if (own.length === 0) {
      const value = action === "insert" ? resolver.defaultAt([wanted.name]) : (old ?? literal(null, NULL));
      return rules.convert(value, wanted, binder);
    }
    if (own.some(({ path }) => path.length === depth + 1)) {
      if (own.length > 1) throw rules.errorFor({ kind: "assignedTwice", action, columns: own.map(({ path }) => path) });
      return rules.convert(own[0].value, wanted, binder, clause.isStar && action === "update" ? old : undefined);
    }
    const { type } = wanted;
    if (type.kind !== "struct")
      throw rules.errorFor({ kind: "notStruct", column: own[0].path.slice(0, depth + 1), type });
    const members = type.fields.flatMap((member) => {
      const isOld = old?.type.kind === "struct" && old.type.fields.some(({ name }) => isNamed(name, member));
      const value = newValue(member, isOld ? withFields(old, [member.name], binder) : undefined, own, depth + 1);
      return [literal(member.name, STRING), value];
    });
    return binder.cast(binder.call("named_struct", ...members), asNullable(type));
  }

  const previous = (wanted: Field) => columns.find(({ display }) => isNamed(display, wanted));
  const values = schema.map((wanted) => newValue(wanted, previous(wanted), assignments, 0));
  const assigned = schema.flatMap((wanted, i) => (assignments.some(({ path }) => isNamed(path[0], wanted)) ? [i] : []));
  return { rows, action, condition, values, assigned: new Set(assigned) };
}
