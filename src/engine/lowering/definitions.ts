import { definitionOf } from "../../functions/registry.js";
import type { Expression } from "../../plan/expression.js";
import { isDeterministic } from "../../plan/fingerprint.js";
import type { Definition } from "../../plan/plan.js";
import { usedColumns } from "../../plan/references.js";
import { children, mapChildren } from "../../plan/traversal.js";

/** An expression of up to this many native calls is cheaper to repeat than a nested SELECT is to plan. */
const MOST_REPEATED_CALLS = 16;

/**
 * Sorts a chain of definitions into as few layers as it can, each using only the layers before it.
 * DuckDB plans every column anew in each layer that it passes through, so those that no other needs go in the last.
 */
export function inLayers(definitions: readonly Definition[]): Definition[][] {
  const inlined: Definition[] = [];
  const needed = new Set<number>();
  let last = 0;
  const layerOf = new Map<number, number>();
  const repeatable = new Map<number, Expression>();
  const inline = (expression: Expression): Expression =>
    expression.kind === "column" ? (repeatable.get(expression.id) ?? expression) : mapChildren(expression, inline);

  for (const { column, expression: written } of definitions) {
    const expression = inline(written);
    let layer = 0;
    for (const id of usedColumns(expression).keys()) {
      layer = Math.max(layer, (layerOf.get(id) ?? -1) + 1);
      needed.add(id);
    }
    inlined.push({ column, expression });
    last = Math.max(last, layer);
    layerOf.set(column.id, layer);
    if (nativeCalls(expression) <= MOST_REPEATED_CALLS && isDeterministic(expression))
      repeatable.set(column.id, expression);
  }
  const layers = Array.from({ length: last + 1 }, (): Definition[] => []);
  for (const definition of inlined) {
    const { id } = definition.column;
    layers[needed.has(id) ? (layerOf.get(id) ?? last) : last].push(definition);
  }
  return layers;
}

function nativeCalls(expression: Expression): number {
  if (expression.kind === "literal" || expression.kind === "column") return 0;
  if (expression.kind !== "call" || !definitionOf(expression.name, "scalar").lower) return Number.POSITIVE_INFINITY;
  return children(expression).reduce((count, child) => count + nativeCalls(child), 1);
}
