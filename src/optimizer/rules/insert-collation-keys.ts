import { createBinder } from "../../evaluator/binder.js";
import { isConstant } from "../../evaluator/folding.js";
import { hasCollated } from "../../functions/collation/calls.js";
import { definitionOf, scalarOf } from "../../functions/registry.js";
import {
  type AggregateCall,
  type Call,
  type Column,
  columnFor,
  type Expression,
  newColumn,
  type SortKey,
} from "../../plan/expression.js";
import type { Aggregate, Definition, Plan, PlanOfKind, Relation } from "../../plan/plan.js";
import { rewriteAggregates, rewriteExpressions, rewriteOperators } from "../../plan/rewriting.js";
import { mapChildren, mapExpressions } from "../../plan/traversal.js";
import { hasLocale, isCollated } from "../../types/collation/collated-types.js";
import { DEFAULT_SETTINGS } from "../../types/settings.js";
import { hasExpression, type Rule } from "../rule.js";

/**
 * Wherever an operator compares collated strings, gives it their keys, which are plain strings. So no operator knows of
 * collations, and a join on such strings is still a hash join. A group shows the first of its equal strings.
 *
 *     Aggregate [name], [count(1)]   =>   Aggregate [collation_key(name)], [first(name), count(1)]
 */
export const insertCollationKeys: Rule = {
  name: "InsertCollationKeys",
  matches,
  apply(relation) {
    const keyed = rewriteOperators(relation, (operator) => (matches(operator) ? withKeys(operator) : operator));
    const stateKey = {};
    const sharing = (part: Expression): Expression =>
      mapChildren(part.kind === "call" && scalarOf(part)?.sharesState ? { ...part, stateKey } : part, sharing);
    return rewriteExpressions(keyed, sharing);
  },
};

const binder = createBinder(DEFAULT_SETTINGS);

function matches(operator: Plan): boolean {
  if (operator.kind === "deduplicate") return hasCollated(operator.keys);
  if (operator.kind === "setOperation")
    return (operator.operator !== "union" || !operator.all) && hasCollated(operator.columns);
  return hasExpression(operator, ({ type }) => isCollated(type));
}

function withKeys(written: Plan): Plan {
  const operator = rewriteAggregates(mapExpressions(written, inExpression), (column, call) => ({
    column,
    expression: inAggregate(call),
  }));
  switch (operator.kind) {
    case "sort":
      return { ...operator, keys: operator.keys.map(sortKeyOf) };
    case "window": {
      const definitions = operator.definitions.map(({ column, expression: window }) => ({
        column,
        expression: { ...window, partitionBy: window.partitionBy.map(keyOf), orderBy: window.orderBy.map(sortKeyOf) },
      }));
      return { ...operator, definitions };
    }
    case "aggregate":
      return groupedByKeys(operator);
    case "deduplicate":
      return deduplicated({ plan: operator.input, columns: operator.keys });
    case "setOperation":
      return operator.operator === "union"
        ? deduplicated({ plan: { ...operator, all: true }, columns: operator.columns })
        : setOperationOnKeys(operator);
    default:
      return operator;
  }
}

function keyOf(value: Expression): Expression {
  return isCollated(value.type) ? binder.call("collation_key", value) : value;
}

function sortKeyOf(key: SortKey): SortKey {
  return { ...key, expression: keyOf(key.expression) };
}

/** The relation of the keys of another's columns. Its plan still defines those too. */
function keysOf({ plan, columns }: Relation): Relation {
  const definitions = columns.map(keyOf).map((expression) => ({ column: columnFor(expression), expression }));
  return { plan: { kind: "compute", input: plan, definitions }, columns: definitions.map(({ column }) => column) };
}

function inExpression(expression: Expression): Expression {
  // A lambda runs in the evaluator, which compares by type.
  if (expression.kind === "lambda") return expression;
  const part = mapChildren(expression, inExpression);
  if (part.kind === "subquery" && hasCollated(part.values))
    return { ...part, values: part.values.map(keyOf), query: keysOf(part.query) };
  return part.kind === "call" && gainsByKeys(part) ? { ...part, args: part.args.map(keyOf) } : part;
}

/** A locale's keys are costly, and pay only where they may let the engine join. */
function gainsByKeys({ name, args }: Call): boolean {
  if (definitionOf(name).collation?.compares !== "keys") return false;
  return !hasLocale(args[0].type) || args.every((arg) => !isConstant(arg));
}

function inAggregate(call: AggregateCall): AggregateCall {
  const takesKeys = definitionOf(call.name).collation?.compares === "keys";
  return { ...call, args: takesKeys ? call.args.map(keyOf) : call.args, orderBy: call.orderBy.map(sortKeyOf) };
}

function groupedByKeys(aggregate: Aggregate): Plan {
  const aggregates = [...aggregate.aggregates];
  const shown: Definition[] = [];
  const keys = aggregate.keys.map(({ column, expression }) => {
    if (!isCollated(column.type)) return { column, expression };
    const [key, first] = [keyOf(expression), binder.call("first", expression)];
    const [keyColumn, firstColumn] = [newColumn(key.display, key.type, true), columnFor(first)];
    if (first.kind === "aggregate") aggregates.push({ column: firstColumn, expression: first });
    // A grouping set that leaves the key out shows NULL.
    shown.push({ column, expression: binder.call("when", binder.call("isnotnull", keyColumn), firstColumn) });
    return { column: keyColumn, expression: key };
  });
  return shown.length === 0
    ? aggregate
    : { kind: "compute", input: { ...aggregate, keys, aggregates }, definitions: shown };
}

function deduplicated(relation: Relation): Plan {
  const { plan, columns } = keysOf(relation);
  return { kind: "deduplicate", input: plan, keys: columns, picks: true };
}

/** INTERSECT and EXCEPT work on the keys alone. A join then finds the first row of the left side for each result. */
function setOperationOnKeys(operation: PlanOfKind<"setOperation">): Plan {
  const [left, ...others] = operation.inputs;
  const leftAs = (columns: readonly Column[]): Relation => ({
    plan: { kind: "view", relation: left, columns, shared: true },
    columns,
  });
  const inputs = [leftAs(left.columns.map(columnFor)), ...others].map(keysOf);
  const kept = inputs[0].columns.map(columnFor);
  const rows = keysOf(leftAs(operation.columns));
  const condition = kept
    .map((key, i) => binder.call("<=>", key, rows.columns[i]))
    .reduce((a, b) => binder.call("and", a, b));
  return {
    kind: "join",
    type: "inner",
    left: { ...operation, inputs, columns: kept },
    right: { kind: "deduplicate", input: rows.plan, keys: rows.columns, picks: true },
    condition,
    lateral: false,
  };
}
