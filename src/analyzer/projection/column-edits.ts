import { analysisError } from "../../errors/query-error.js";
import { sameName } from "../../functions/collections/extract.js";
import type { ExpressionNode } from "../../plan/expression-node.js";
import type { NodeOfKind, RelationNode } from "../../plan/relation-node.js";
import { isClassic } from "../../types/settings.js";
import { quoteName } from "../../types/type-names.js";
import { hasAggregate } from "../aggregation/aggregate-calls.js";
import { Grouping } from "../aggregation/grouping.js";
import type { Environment } from "../environment.js";
import { findColumn, hasDataFrame, notInDataFrame } from "../names/dataframe-columns.js";
import { appended, named, requireDistinctNames } from "../names/names.js";
import { type Attribute, renamed, type Scope, shareAttributes, withAttributes } from "../names/scope.js";
import { siteOf } from "../names/site.js";
import { PlanBuilder } from "../plan-builder.js";
import { withTimeWindow } from "../windows/time-windows.js";
import { addOutputs, afterOutputs, analyzeBlock } from "./select.js";
import { resolveSelectList } from "./select-list.js";

export function analyzeWithColumns({ items }: NodeOfKind<"withColumns">, source: Scope, outer: Environment): Scope {
  const [input, env] = withTimeWindow(items, source, outer);
  const ordered = inPlaceOrder(items, input, env);
  const outputs = resolveSelectList(
    isClassic(env.settings) ? ordered : ordered.map(withoutMetadata),
    siteOf(input, env),
  );
  const added = outputs.flatMap((output) => output.attributes);
  requireDistinctNames(
    added.map(({ column }) => column.display),
    env.settings,
  );
  const replacements = new Map<Attribute, Attribute>();
  const fresh: Attribute[] = [];
  for (const attribute of added) {
    const replaced = named(attribute.column.display, input.attributes, env.settings);
    if (replaced.length === 0) fresh.push(attribute);
    for (const old of replaced) replacements.set(old, attribute);
  }
  const edited = replacements.size > 0 ? input.attributes.map((old) => replacements.get(old) ?? old) : input.attributes;
  const attributes = appended(edited, fresh);
  if (outputs.some(({ expression }) => hasAggregate(expression))) {
    const kept = attributes.find((attribute) => !added.includes(attribute));
    if (kept) new Grouping(input).reject(kept.column);
    return analyzeBlock({ items }, source, outer);
  }
  const builder = new PlanBuilder(input.plan);
  addOutputs(outputs, builder);
  if (replacements.size === 0) shareAttributes(input, attributes);
  return afterOutputs(outputs, withAttributes(input, attributes, builder.finish()));
}

/**
 * Sorts the entries of `withColumns` into output order, where one that replaces a column takes its position. The order
 * matters because an entry can use only the new columns to its left.
 */
function inPlaceOrder(items: readonly ExpressionNode[], { attributes }: Scope, { settings }: Environment) {
  if (items.length === 1) return items;
  const placeOf = (item: ExpressionNode) => {
    const replaced = item.kind === "alias" ? named(item.names[0], attributes, settings).at(0) : undefined;
    return replaced ? attributes.indexOf(replaced) : attributes.length;
  };
  const placed = items.map((item) => ({ item, place: placeOf(item) }));
  return placed.sort((a, b) => a.place - b.place).map(({ item }) => item);
}

/** Unlike an alias in a select list, a new column under Spark Connect has only the metadata that is given for it. */
function withoutMetadata(item: ExpressionNode): ExpressionNode {
  return item.kind === "alias" ? { ...item, metadata: item.metadata ?? "{}" } : item;
}

/** Each renaming sees the names that those before it gave. */
export function analyzeRenames(
  { renames }: NodeOfKind<"renameColumns">,
  input: Scope,
  { settings }: Environment,
): Scope {
  const attributes = input.attributes.map((attribute) =>
    renames.reduce(
      (now, [from, to]) => (sameName(now.column.display, from, settings) ? renamed(now, to) : now),
      attribute,
    ),
  );
  return withAttributes(input, attributes);
}

/** A name that matches nothing is no error, but a column of an unrelated DataFrame is. */
export function analyzeDrop({ columns, names }: NodeOfKind<"dropColumns">, input: Scope, env: Environment): Scope {
  const byName = names.flatMap((name) => named(name, input.attributes, env.settings));
  const dropped = new Set(
    [...byName, ...columns.flatMap((node) => droppedBy(node, input, env))].map(({ identity }) => identity),
  );
  return withAttributes(
    input,
    input.attributes.filter(({ identity }) => !dropped.has(identity)),
  );
}

function droppedBy(node: ExpressionNode, input: Scope, env: Environment): Attribute[] {
  if (node.kind !== "attribute") return [];
  // A classic session ignores a column that belongs to another DataFrame.
  if (node.planId !== undefined && node.originId === undefined && !hasDataFrame(node.planId, input))
    throw notInDataFrame(node.path.join("."));
  const match = findColumn(node, input, env.settings);
  return match?.fields.length === 0 ? [match.attribute] : [];
}

export function withColumnNames(input: Scope, names: readonly string[], source?: RelationNode): Scope {
  const [given, count] = [String(names.length), String(input.attributes.length)];
  if (given === count)
    return withAttributes(
      input,
      input.attributes.map((attribute, i) => renamed(attribute, names[i])),
    );
  const detail = `There are ${count} columns but ${given} names for them.`;
  if (source?.kind === "tableFunction") {
    const parameters = { funcName: quoteName(source.name), aliasesNum: given, outColsNum: count };
    throw analysisError("NUM_TABLE_VALUE_ALIASES_MISMATCH", detail, parameters);
  }
  if (source?.kind === "values") {
    const parameters = { expectedNumCols: given, actualNumCols: count, rowIndex: "0" };
    throw analysisError("INVALID_INLINE_TABLE.NUM_COLUMNS_MISMATCH", detail, parameters);
  }
  throw analysisError("ASSIGNMENT_ARITY_MISMATCH", detail, { numTarget: count, numExpr: given });
}

export function analyzeAlias({ name, columnNames, input: source }: NodeOfKind<"alias">, input: Scope): Scope {
  const { attributes } = columnNames ? withColumnNames(input, columnNames, source) : input;
  const qualifier = [name];
  const requalified = (attribute: Attribute) => ({ ...attribute, qualifier });
  const isStored = source.kind === "table" || source.kind === "read" || source.kind === "alias";
  const hidden = isStored ? input.hidden.filter(({ needsQualifier }) => !needsQualifier) : [];
  const { plan, partitions, isGathered } = input;
  return { plan, partitions, isGathered, attributes: attributes.map(requalified), hidden: hidden.map(requalified) };
}
