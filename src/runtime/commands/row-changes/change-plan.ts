import { computed, defined } from "../../../analyzer/plan-builder.js";
import type { IdentifiedRows, ResolvedRowChange } from "../../../connectors/row-level.js";
import type { Binder } from "../../../functions/definition.js";
import { literal } from "../../../functions/literal.js";
import type { Expression } from "../../../plan/expression.js";
import type { JoinType, Plan, Relation } from "../../../plan/plan.js";
import type { RowAction } from "../../../plan/row-change.js";
import { asNullable, BOOLEAN, INTEGER, LONG } from "../../../types/data-type.js";

const TRUE = literal(true, BOOLEAN);

/** UPDATE and DELETE have only a target. The source's first column is never NULL. */
interface Sides {
  readonly target: IdentifiedRows;
  readonly source: Relation | undefined;
  readonly on: Expression | undefined;
}

/**
 * The rows that change: each one's file and position, the place of the first action that applies, and its new values.
 * A row of the target that matches is there even if no action applies, since it must not match twice.
 */
export function changePlan(change: ResolvedRowChange, sides: Sides, binder: Binder): Relation {
  const { actions, schema } = change;
  const { plan, file, position, isMatched, isInTarget } = candidates(change, sides, binder);
  const tests: Record<RowAction["rows"], Expression> = {
    matched: isMatched,
    notMatched: binder.call("not", isInTarget),
    notMatchedBySource: binder.call("and", isInTarget, binder.call("not", isMatched)),
  };
  // The conditions of each kind are computed only for its own rows, where they might otherwise fail.
  const kinds = [...new Set(actions.map(({ rows }) => rows))].flatMap((kind) => {
    const branches = actions.flatMap(({ rows, condition = TRUE }, i) =>
      rows === kind ? [condition, literal(i, INTEGER)] : [],
    );
    return [tests[kind], binder.call("when", ...branches)];
  });
  const action = defined("action", sides.source ? binder.call("when", ...kinds) : literal(0, INTEGER));
  const condition = binder.call("or", binder.call("isnotnull", action.column), isMatched);
  const kept: Plan = { kind: "filter", input: computed(plan, [action]), condition };
  const values = schema.map(({ name, type }, place) => {
    const branches = actions.flatMap(({ values }, i) =>
      values.length > 0 ? [binder.call("=", action.column, literal(i, INTEGER)), values[place]] : [],
    );
    const value = branches.length > 0 ? binder.call("when", ...branches) : literal(null, asNullable(type));
    return defined(name, value);
  });
  const definitions = [defined("file", file), defined("position", position), ...values];
  const [fileId, rowId, ...columns] = definitions.map(({ column }) => column);
  return { plan: computed(kept, definitions), columns: [fileId, rowId, action.column, ...columns] };
}

/** The rows that the actions look at. */
function candidates(change: ResolvedRowChange, { target, source, on }: Sides, binder: Binder) {
  const [file, position]: Expression[] = [target.file, target.position].map((id) => ({ ...id, nullable: true }));
  if (!source) {
    const { condition = TRUE } = change.actions[0];
    const plan: Plan = { kind: "filter", input: target.plan, condition };
    return { plan, file, position, isMatched: TRUE, isInTarget: TRUE };
  }
  const has = (kind: RowAction["rows"]) => change.actions.some(({ rows }) => rows === kind);
  const join = (type: JoinType, left: Plan, right: Plan): Plan => {
    return { kind: "join", type, left, right, condition: on, lateral: false };
  };
  if (!has("matched") && !has("notMatchedBySource")) {
    const [plan, no] = [join("anti", source.plan, target.plan), literal(false, BOOLEAN)];
    return { plan, file: literal(null, INTEGER), position: literal(null, LONG), isMatched: no, isInTarget: no };
  }
  const [keepsTarget, keepsSource] = [has("notMatchedBySource"), has("notMatched")];
  const type = keepsTarget ? (keepsSource ? "full" : "left") : keepsSource ? "right" : "inner";
  const isInTarget = binder.call("isnotnull", file);
  const isMatched = binder.call("and", isInTarget, binder.call("isnotnull", source.columns[0]));
  return { plan: join(type, target.plan, source.plan), file, position, isMatched, isInTarget };
}
