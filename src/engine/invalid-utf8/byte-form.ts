// Spark's strings may hold any bytes, and DuckDB's only UTF-8. A query that meets others falls back on holding every
// string in its byte form, which has one character for each byte.
import { rowsOfLocal } from "../../arrow/local-rows.js";
import { literal } from "../../functions/literal.js";
import { definitionOf } from "../../functions/registry.js";
import { type AggregateCall, type Call, type Column, columnFor, type Expression } from "../../plan/expression.js";
import type { Plan, Relation } from "../../plan/plan.js";
import { isConjunction, isEquality } from "../../plan/references.js";
import { rewriteAggregates, rewriteExpressions, rewriteOperators } from "../../plan/rewriting.js";
import { mapChildren, someExpression } from "../../plan/traversal.js";
import { holdsStrings, toByteForm } from "../../types/byte-form.js";
import { DEFAULT_SETTINGS } from "../../types/settings.js";

/** The same query for an engine that holds every string in its byte form, those of the answer too. */
export function inByteForm(relation: Relation): Relation {
  return rewriteOperators(rewriteExpressions(relation, onByteForms), convertedOperator);
}

/** An operator that defines `columns` from the byte forms that `stored` gives. */
export function decoding(columns: readonly Column[], stored: (byteForms: readonly Column[]) => Plan): Plan {
  return converting("from_byte_form", columns, stored);
}

/** The answer of a relation in byte form, as ordinary strings. */
export function decodedAnswer({ plan, columns: byteForms }: Relation): Relation {
  const columns = byteForms.map(columnFor);
  const definitions = columns.map((column, i) => ({ column, expression: decoded(byteForms[i]) }));
  return { columns, plan: { kind: "compute", input: plan, definitions } };
}

function convertedOperator(operator: Plan): Plan {
  if (operator.kind === "scan")
    return converting("to_byte_form", operator.columns, (columns) => ({ ...operator, columns }));
  if (operator.kind !== "rows")
    return rewriteAggregates(operator, (column, call) => ({
      column,
      expression: needsRealStrings(call) ? { ...call, onByteForms: true } : call,
    }));
  const converters = operator.columns.map(({ type }) => toByteForm(type));
  return {
    ...operator,
    rows: rowsOfLocal(
      operator.rows,
      operator.columns.map(({ type }) => type),
    ).map((row) => converters.map((convert, i) => convert(row[i]))),
  };
}

function needsRealStrings({ name, args, type }: AggregateCall): boolean {
  const seesStrings = holdsStrings(type) || args.some((arg) => holdsStrings(arg.type));
  return seesStrings && !definitionOf(name, "aggregate").treatsStringsAsBytes;
}

function converting(name: string, columns: readonly Column[], source: (columns: readonly Column[]) => Plan): Plan {
  const inner = columns.map((column) => (holdsStrings(column.type) ? columnFor(column) : column));
  const definitions = columns.flatMap((column, i) =>
    column === inner[i] ? [] : [{ column, expression: conversion(name, inner[i]) }],
  );
  return definitions.length > 0 ? { kind: "compute", input: source(inner), definitions } : source(columns);
}

function onByteForms(expression: Expression): Expression {
  if (!someExpression(expression, ({ type }) => holdsStrings(type))) return expression;
  if (expression.kind === "literal") return literal(toByteForm(expression.type)(expression.value), expression.type);
  // Equalities stay in view, so that the engine can join on them.
  if (expression.kind !== "call" || isConjunction(expression) || isEquality(expression))
    return mapChildren(expression, onByteForms);
  // The conversion has no lowering, so all below it runs in one kernel, and no real string reaches the engine.
  return conversion("to_byte_form", onRealStrings(expression, new Set()));
}

function onRealStrings(expression: Expression, parameters: Set<number>): Expression {
  if (expression.kind === "lambda") for (const { id } of expression.parameters) parameters.add(id);
  if (expression.kind === "column") return parameters.has(expression.id) ? expression : decoded(expression);
  if (expression.kind === "subquery") return decoded(mapChildren(expression, onByteForms));
  return mapChildren(expression, (child) => onRealStrings(child, parameters));
}

function decoded(expression: Expression): Expression {
  return holdsStrings(expression.type) ? conversion("from_byte_form", expression) : expression;
}

function conversion(name: string, operand: Expression): Call {
  const { type, nullable, display } = operand;
  const settings = DEFAULT_SETTINGS;
  return { kind: "call", name, args: [operand], type, nullable, display, settings, deterministic: true };
}
