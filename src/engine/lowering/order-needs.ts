// Keeping rows in order costs a sort or a wider key, so each operator is told what the operators above it can see of the order.
import { definitionOf } from "../../functions/registry.js";
import type { AggregateCall, Expression, WindowCall } from "../../plan/expression.js";
import { isDeterministic } from "../../plan/fingerprint.js";
import type { UnaryOperator } from "../../plan/required-columns.js";
import { expressionsOf, someExpression } from "../../plan/traversal.js";

export interface OrderNeed {
  /** The rows must come in their order, whatever that costs. */
  readonly isSeen: boolean;
  /** A column with each row's place in its source is of use, if the source has one at hand. */
  readonly wantsPosition: boolean;
}

export const ANY_ORDER: OrderNeed = { isSeen: false, wantsPosition: false };
export const IN_ORDER: OrderNeed = { isSeen: true, wantsPosition: false };
export const FOR_TIES: OrderNeed = { isSeen: false, wantsPosition: true };
export const EXPLICIT_ORDER: OrderNeed = { isSeen: true, wantsPosition: true };

/** What an operator needs of its input, given what is needed of its own rows. */
export function needBelow(operator: UnaryOperator, above: OrderNeed): OrderNeed {
  const matters = above.isSeen || above.wantsPosition;
  if ("keepsOrder" in operator) return EXPLICIT_ORDER;
  switch (operator.kind) {
    case "compute":
    case "filter":
    case "generate": {
      const expressions = expressionsOf(operator);
      return {
        isSeen: above.isSeen || !expressions.every(isDeterministic),
        wantsPosition: above.wantsPosition || (above.isSeen && expressions.some(hasSubquery)),
      };
    }
    case "aggregate":
      return operator.aggregates.some(({ expression }) => followsOrder(expression)) ? FOR_TIES : ANY_ORDER;
    case "window": {
      const calls = operator.definitions.map(({ expression }) => expression);
      if (calls.length === 0) return above;
      if (calls.some(isByArrival)) return EXPLICIT_ORDER;
      return calls.some(breaksTies) || above.wantsPosition || (matters && calls.at(-1)?.partitionBy.length === 0)
        ? FOR_TIES
        : ANY_ORDER;
    }
    case "sort":
      return matters ? FOR_TIES : ANY_ORDER;
    case "limit":
      return { ...above, isSeen: true };
    case "tail":
      return IN_ORDER;
    case "deduplicate":
      return operator.picks ? FOR_TIES : ANY_ORDER;
  }
}

/** The engine turns a subquery into a join, which may shuffle the rows. */
export function hasSubquery(expression: Expression): boolean {
  return someExpression(expression, ({ kind }) => kind === "subquery");
}

/** Sorting by a constant is the usual way to number rows as they come. */
export function isByArrival({ orderBy }: WindowCall): boolean {
  return orderBy.length > 0 && orderBy.every((key) => key.expression.kind === "literal");
}

/** Whether the order of the input decides between rows that tie. It must not where the result depends on which tie. */
export function breaksTies({ function: call, frame: { unit, start, end } }: WindowCall): boolean {
  if (call.kind === "aggregate")
    return start.kind === "unbounded" && end.kind === "unbounded" ? followsOrder(call) : unit === "rows";
  const { sameForPeers, frame } = definitionOf(call.name, "window");
  return !sameForPeers && !(frame === "any" && unit === "range");
}

function followsOrder(call: AggregateCall): boolean {
  return definitionOf(call.name, "aggregate").ordered === true && !call.anyOrder;
}
