import { unclassifiedError, unsupportedOperationError } from "../../errors/query-error.js";
import { explicitCast } from "../../functions/cast/cast-to.js";
import { literal } from "../../functions/literal.js";
import type { Column, Expression } from "../../plan/expression.js";
import type { Definition } from "../../plan/plan.js";
import type { NodeOfKind } from "../../plan/relation-node.js";
import { type DataType, DOUBLE, INTEGER, isFloating, isNumeric } from "../../types/data-type.js";
import { quoteName, quoteType } from "../../types/type-names.js";
import type { Environment } from "../environment.js";
import { resolveExpression } from "../expressions/expressions.js";
import { type Attribute, attributeOf, columnsOf, type Scope, withAttributes, withRows } from "../names/scope.js";
import { siteOf } from "../names/site.js";
import { computed, defined } from "../plan-builder.js";
import { columnNamed } from "./columns.js";

/** Puts a new column of the same name in the place of each that `edit` gives an expression for. */
function edited(input: Scope, edit: (attribute: Attribute) => Expression | undefined): Scope {
  const definitions: Definition[] = [];
  const attributes = input.attributes.map((attribute) => {
    const expression = edit(attribute);
    if (!expression) return attribute;
    const definition = defined(attribute.column.display, expression);
    definitions.push(definition);
    return attributeOf(definition.column);
  });
  return withAttributes(input, attributes, computed(input.plan, definitions));
}

function topLevelColumn(name: string, input: Scope, env: Environment): { identity: number; spelling?: string } {
  const { attribute, name: spelling } = columnNamed(name, input, env);
  if (attribute) return { identity: attribute.identity, spelling };
  const colName = quoteName(name.split("."));
  const detail = `Values can be replaced only in whole columns, and ${colName} is part of one.`;
  throw unsupportedOperationError("UNSUPPORTED_FEATURE.REPLACE_NESTED_COLUMN", detail, { colName });
}

/** A value given for many columns applies only to those that hold its sort of value. */
function suits(value: DataType, column: DataType): boolean {
  return isNumeric(value) ? isNumeric(column) : value.kind === column.kind;
}

function withoutNaN(value: Expression, { binder }: Environment): Expression {
  return isFloating(value.type) ? binder.call("nanvl", value, literal(null, value.type)) : value;
}

export function analyzeFill({ names, values: nodes }: NodeOfKind<"fillNulls">, input: Scope, env: Environment): Scope {
  const values = nodes.map((node) => resolveExpression(node, siteOf(input, env)));
  const filled = (column: Column, value: Expression) =>
    env.binder.call("coalesce", withoutNaN(column, env), explicitCast(value, column.type, env.settings));
  if (values.length > 1) {
    const byColumn = new Map(names.map((name, i) => [topLevelColumn(name, input, env).identity, values[i]]));
    return edited(input, ({ identity, column }) => {
      const value = byColumn.get(identity);
      return value && filled(column, value);
    });
  }
  const chosen = new Set(names.map((name) => columnNamed(name, input, env).attribute?.identity));
  return edited(input, ({ identity, column }) =>
    (names.length === 0 || chosen.has(identity)) && suits(values[0].type, column.type)
      ? filled(column, values[0])
      : undefined,
  );
}

export function analyzeDropNulls(
  { names, minPresent }: NodeOfKind<"dropNulls">,
  input: Scope,
  env: Environment,
): Scope {
  const columns =
    names.length > 0 ? names.map((name) => columnNamed(name, input, env).expression) : columnsOf(input.attributes);
  const presences = columns.map((column) => env.binder.call("isnotnull", withoutNaN(column, env)));
  const condition = env.binder.call("at_least", literal(minPresent ?? columns.length, INTEGER), ...presences);
  return withRows(input, { kind: "filter", input: input.plan, condition });
}

export function analyzeReplace(
  { names, replacements }: NodeOfKind<"replaceValues">,
  input: Scope,
  env: Environment,
): Scope {
  const { binder, settings } = env;
  const chosen =
    names.length === 0 || names.join() === "*" ? undefined : names.map((name) => topLevelColumn(name, input, env));
  // Of two replacements for one value the later counts. Numbers are compared and given as doubles.
  const pairs = replacements.toReversed().map((pair) =>
    pair.map((node) => {
      const value = resolveExpression(node, siteOf(input, env));
      return isNumeric(value.type) ? literal(binder.constant(binder.cast(value, DOUBLE)), DOUBLE) : value;
    }),
  );
  const sought = pairs.at(-1)?.[0].type;
  if (!sought) return withRows(input, input.plan);
  if (!["double", "string", "boolean"].includes(sought.kind)) {
    const detail = `Only numbers, strings and booleans can be replaced, not ${quoteType(sought)}.`;
    throw unclassifiedError("IllegalArgumentException", detail);
  }
  return edited(input, ({ identity, column }) => {
    // Spark accepts a name in another letter case here, and then leaves the column alone.
    const isChosen = chosen?.some((named) => named.identity === identity && named.spelling === column.display) ?? true;
    if (!isChosen || !suits(sought, column.type)) return undefined;
    const branches = pairs.flatMap(([from, to]) => [
      binder.call("=", column, from),
      explicitCast(to, column.type, settings),
    ]);
    return binder.call("when", ...branches, column);
  });
}
