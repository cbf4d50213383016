import { type Sql, sql } from "../../functions/sql.js";
import type { Column } from "../../plan/expression.js";
import type { Definition } from "../../plan/plan.js";
import { usedColumns } from "../../plan/references.js";
import { engineTypeSql } from "../engine-types.js";
import { inLayers } from "./definitions.js";
import { columnName } from "./expressions.js";
import { continued, extended, type Flow } from "./flow.js";
import type { PlanContext } from "./plan-context.js";

const PACK_SIZE = 16;

/**
 * Adds a chain of definitions. DuckDB plans each column again in every layer that it passes through, so in a deep chain
 * those that only the last layer needs travel there in lists, which it plans faster than structs.
 */
export function lowerCompute(definitions: readonly Definition[], input: Flow, context: PlanContext): Flow {
  const { expressions, statement } = context;
  const item = ({ column, expression }: Definition) => sql`${expressions.typed(expression)} AS ${columnName(column)}`;
  const layers = inLayers(definitions);
  const last = layers.pop() ?? [];
  const finished = layers.length > PACK_SIZE ? finishedAfter(layers) : [];
  const waiting = new Map<string, Sql[]>();
  const packs = new Map<Sql, Sql[]>();
  let flow = input;
  for (const [depth, layer] of layers.entries()) {
    const [items, packed]: Sql[][] = [layer.map(item), []];
    // A filter that moved down to a list would compute all its elements, even for rows on which some fail.
    for (const column of finished[depth]?.filter((each) => !context.isTested(each)) ?? []) {
      const type = engineTypeSql(column.type).render();
      const names = [...(waiting.get(type) ?? []), columnName(column)];
      waiting.set(type, names.length < PACK_SIZE ? names : []);
      if (names.length < PACK_SIZE) continue;
      const pack = statement.newName(sql`p`);
      packs.set(pack, names);
      items.push(sql`[${names}] AS ${pack}`);
      packed.push(...names);
    }
    flow = exchanged(flow, packed, items);
  }
  const elements = [...packs].flatMap(([pack, names]) => names.map((name, i) => sql`${pack}[${i + 1}] AS ${name}`));
  return extended(exchanged(flow, [...packs.keys()], elements), last.map(item));
}

function exchanged(flow: Flow, dropped: readonly Sql[], items: readonly Sql[]): Flow {
  if (dropped.length === 0) return extended(flow, items);
  return continued(flow, sql`SELECT * EXCLUDE (${dropped}), ${items} FROM (${flow.sql})`);
}

/** For each layer, the columns of those before it that no later one uses. */
function finishedAfter(layers: readonly Definition[][]): Column[][] {
  const lastUses = new Map<number, number>();
  for (const [depth, layer] of layers.entries()) {
    for (const { expression } of layer) for (const id of usedColumns(expression).keys()) lastUses.set(id, depth);
  }
  const finished = layers.map((): Column[] => []);
  for (const [depth, layer] of layers.entries()) {
    for (const { column } of layer) finished.at(lastUses.get(column.id) ?? depth + 1)?.push(column);
  }
  return finished;
}
