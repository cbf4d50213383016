import { computed, defined, windowOver } from "../../../analyzer/plan-builder.js";
import type { Binder } from "../../../functions/definition.js";
import { literal } from "../../../functions/literal.js";
import type { Expression } from "../../../plan/expression.js";
import type { Plan, Relation } from "../../../plan/plan.js";
import { INTEGER } from "../../../types/data-type.js";
import type { ChangedRows, ResolvedAction } from "../../row-level.js";
import { hasAction } from "../../table-formats/copy-on-write.js";
import { GENERATION, noteOf } from "../table/field-notes.js";
import { resolveText } from "../write/completion.js";
import { conformed } from "../write/conforming.js";
import { checkedRows } from "../write/constraints.js";
import { identityOf, identityValue } from "../write/identity.js";
import type { OptimisticTransaction } from "../write/transaction.js";

/**
 * The updated and inserted rows as the table stores them, checked against its constraints. Where an action does not set
 * a generated column, that is computed anew, and an insert gets the next values of the identity columns that it omits.
 */
export async function newRows(
  actions: readonly ResolvedAction[],
  changed: ChangedRows,
  transaction: OptimisticTransaction,
  binder: Binder,
): Promise<Relation> {
  const { table, log } = transaction;
  const columns = [...changed.values];
  const stays = hasAction(changed.action, actions, ({ action }) => action !== "delete", binder);
  let plan: Plan = { kind: "filter", input: changed.plan, condition: stays };
  const fill = (place: number, isOmitted: Expression, value: Expression) => {
    const definition = defined(columns[place].display, binder.call("when", isOmitted, value, columns[place]));
    plan = computed(plan, [definition]);
    columns[place] = definition.column;
  };
  for (const [place, field] of table.schema.entries()) {
    const identity = identityOf(field);
    const omits = ({ action, assigned }: ResolvedAction) => action === "insert" && !assigned.has(place);
    const count = changed.counts.reduce((total, rows, i) => total + (omits(actions[i]) ? rows : 0), 0);
    if (!identity || count === 0) continue;
    const isOmitted = hasAction(changed.action, actions, omits, binder);
    const frame = { unit: "rows", start: { kind: "unbounded" }, end: { kind: "currentRow" } } as const;
    const expression = windowOver(binder.call("row_number"), [isOmitted], [], frame);
    const { column } = defined("ordinal", expression);
    plan = { kind: "window", input: plan, definitions: [{ column, expression }] };
    fill(place, isOmitted, identityValue(identity, binder.call("-", column, literal(1, INTEGER)), binder));
    transaction.useIdentities(new Set([place]), count);
  }
  for (const [place, field] of table.schema.entries()) {
    const text = noteOf(field, GENERATION);
    if (text === undefined) continue;
    const generated = await resolveText(text, columns, log.context);
    const isOmitted = hasAction(changed.action, actions, ({ assigned }) => !assigned.has(place), binder);
    fill(place, isOmitted, conformed(generated, field, binder));
  }
  return checkedRows({ plan, columns }, table, [], log.context);
}
