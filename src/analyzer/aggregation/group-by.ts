import { analysisError } from "../../errors/query-error.js";
import { sameName } from "../../functions/collections/extract.js";
import type { Expression } from "../../plan/expression.js";
import type { AttributeNode, ExpressionNode } from "../../plan/expression-node.js";
import { usedColumns } from "../../plan/references.js";
import type { Grouping as GroupingNode } from "../../plan/relation-node.js";
import { children } from "../../plan/traversal.js";
import { isEnabled, type Settings } from "../../types/settings.js";
import { isGeneratorCall } from "../expressions/calls.js";
import { misplacedStar, resolveItems } from "../expressions/expressions.js";
import { forbidGenerators, generatorKind } from "../expressions/placement.js";
import { type Item, type Site, siteOf } from "../names/site.js";
import { type Output, resolveSelectList } from "../projection/select-list.js";
import { hasAggregate } from "./aggregate-calls.js";
import { Grouping } from "./grouping.js";

type Nodes = readonly ExpressionNode[];

/** The position that an integer literal stands for in GROUP BY or ORDER BY. */
export function ordinalOf(node: ExpressionNode, setting: string, settings: Settings): number | undefined {
  const isInteger = node.kind === "literal" && node.type.kind === "integer" && node.value !== null;
  return isInteger && isEnabled(settings, setting, true) ? Number(node.value) : undefined;
}

/** Resolves GROUP BY and the select list together, since keys may name the list's entries. */
export function resolveGroupBy(
  node: GroupingNode,
  items: Nodes,
  site: Site,
): { grouping: Grouping; outputs: Output[] } {
  if (node.kind === "all") {
    const all: ExpressionNode = { kind: "attribute", path: ["all"] };
    const isAlias = items.some((item) => item.kind === "alias" && sameName(item.names[0], "all", site.env.settings));
    if (!isAlias && !site.find(all)) return groupByAll(resolveSelectList(items, site), site);
    return resolveGroupBy({ kind: "expressions", expressions: [all] }, items, site);
  }
  const subqueries = new Map();
  const keys = new KeyResolver(items, { ...site, subqueries });
  const resolve = (nodes: Nodes) => nodes.flatMap((key) => keys.resolve(key));
  const grouping = new Grouping(site.scope, {
    keys: resolve(node.expressions),
    sets: node.kind === "sets" ? node.sets.map(resolve) : undefined,
    binder: site.env.binder,
  });
  const above = { ...siteOf(grouping.input, site.env), grouping, subqueries };
  return { grouping, outputs: resolveSelectList(items, above, keys.known) };
}

function groupByAll(outputs: Output[], { scope, env }: Site): { grouping: Grouping; outputs: Output[] } {
  const keys = outputs.flatMap(groupedParts).filter((expression) => !hasAggregate(expression));
  const aliases = outputs.filter(({ isAlias }) => isAlias).map(({ attributes }) => attributes[0].column);
  if (keys.some((key) => aliases.some(({ id }) => usedColumns(key).has(id)))) throw aliasInKey();
  const grouping = new Grouping(scope, { keys, binder: env.binder });
  if (keys.length > 0) return { grouping, outputs };
  for (const { expression } of outputs) {
    grouping.rewrite(expression, () => {
      throw analysisError("UNRESOLVED_ALL_IN_GROUP_BY", "GROUP BY ALL finds no keys in this select list. List them.");
    });
  }
  return { grouping, outputs };
}

/** A generator runs after grouping, so it is its arguments that are grouped. */
function groupedParts({ expression }: Pick<Item, "expression">): readonly Expression[] {
  return generatorKind(expression) ? children(expression).filter(({ kind }) => kind !== "literal") : [expression];
}

function aliasInKey() {
  const detail = "A key of GROUP BY cannot be an entry that uses another entry's alias.";
  return analysisError("UNSUPPORTED_FEATURE.LATERAL_COLUMN_ALIAS_IN_GROUP_BY", detail);
}

class KeyResolver {
  /**
   * Each node is resolved once, so that a key equals its entry in the select list even if it holds `rand()` or a
   * subquery.
   */
  readonly known = new Map<ExpressionNode, readonly Item[]>();

  constructor(
    private readonly items: Nodes,
    private readonly site: Site,
  ) {}

  resolve(node: ExpressionNode): Expression[] {
    if (node.kind === "star") throw misplacedStar("'*'", "Aggregate");
    const position = ordinalOf(node, "spark.sql.groupByOrdinal", this.site.env.settings);
    if (position !== undefined) return [...groupedParts(this.at(position))];
    // In `groupBy(...).agg(...)` the keys head the select list, so they cannot use its aliases.
    const keys = this.once(node, this.items.includes(node) ? undefined : (name) => this.aliased(name));
    for (const { expression } of keys) forbidGenerators(expression);
    return keys.map(({ expression }) => expression);
  }

  private at(position: number): Item {
    if (this.items.some(({ kind }) => kind === "star")) {
      throw analysisError("STAR_GROUP_BY_POS", "GROUP BY cannot use positions when the select list has a star.");
    }
    const index = String(position);
    if (position < 1 || position > this.items.length) {
      const size = String(this.items.length);
      throw analysisError("GROUP_BY_POS_OUT_OF_RANGE", `The select list has no entry ${index}; it has ${size}.`, {
        index,
        size,
      });
    }
    const item = this.entry(position - 1);
    if (!hasAggregate(item.expression)) return item;
    const aggExpr = item.expression.display;
    throw analysisError("GROUP_BY_POS_AGGREGATE", `GROUP BY ${index} names the aggregate ${aggExpr}.`, {
      index,
      aggExpr,
    });
  }

  private aliased({ path, planId }: AttributeNode): Expression | undefined {
    const { settings } = this.site.env;
    if (path.length > 1 || planId !== undefined || !isEnabled(settings, "spark.sql.groupByAliases", true))
      return undefined;
    const [name] = path;
    const index = this.aliasIndex(name);
    if (index >= 0) return this.entry(index).expression;
    // A key may also use a generated name such as `(a + 1)`. None is a plain identifier, so those skip the search.
    const unnamed = /^[a-z_]\w*$/i.test(name)
      ? []
      : this.items.filter(({ kind }) => kind !== "alias" && kind !== "star");
    const entries = unnamed.map((item) => this.entry(this.items.indexOf(item)).expression);
    return entries.find(({ display }) => sameName(display, name, settings));
  }

  private aliasIndex(name: string): number {
    const { env } = this.site;
    return this.items.findIndex(
      (item) =>
        item.kind === "alias" && sameName(item.names[0], name, env.settings) && !isGeneratorCall(item.child, env),
    );
  }

  private entry(index: number): Item {
    return this.once(this.items[index], ({ path }) => {
      const alias = this.aliasIndex(path[0]);
      if (alias >= 0 && alias < index) throw aliasInKey();
      return undefined;
    })[0];
  }

  private once(node: ExpressionNode, fallback: Site["fallback"]): readonly Item[] {
    const items = this.known.get(node) ?? resolveItems(node, { ...this.site, fallback });
    this.known.set(node, items);
    return items;
  }
}
