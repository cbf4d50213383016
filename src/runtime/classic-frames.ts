import { randomBytes } from "node:crypto";
import type { Attribute, Scope } from "../analyzer/names/scope.js";
import type { TemporaryView } from "../catalog/entries.js";
import type { RelationNode } from "../plan/relation-node.js";
import { unrepeatable } from "../types/unrepeatable.js";
import { analyzeIn } from "./analysis-context.js";
import { type Run, type Use, useKey } from "./name-lookup.js";

type Views = ReadonlyMap<string, TemporaryView>;

/**
 * Spark Connect works out what a DataFrame means at each action, from its plan alone. A classic session does so once,
 * when the DataFrame is made. This remembers enough of that moment to give a session the classic rules.
 */
export class ClassicFrames {
  /** By plan id and name in lower case, the DataFrame that a column first appeared in. */
  private readonly origins = new Map<bigint, ReadonlyMap<string, bigint>>();
  /** By plan id, the views that there were when a DataFrame was first seen. */
  private readonly first = new Map<bigint, Views>();
  private readonly firstSeed = randomBytes(8).readBigInt64LE();
  private latest: Views = new Map();

  note(planId: bigint, { attributes, inputs = [] }: Scope): void {
    if (this.origins.has(planId)) return;
    const inherited = new Map<number, bigint>();
    for (const input of inputs) {
      if (input.planId === undefined) continue;
      for (const { identity, key } of input.attributes) inherited.set(identity, this.originOf(input.planId, key));
    }
    const originOf = ({ identity, originId }: Attribute) => originId ?? inherited.get(identity) ?? planId;
    this.origins.set(planId, new Map(attributes.map((attribute) => [attribute.key, originOf(attribute)])));
  }

  seedOf(planId: bigint): bigint {
    return this.firstSeed + (planId << 24n);
  }

  originOf(planId: bigint, column: string): bigint {
    const origins = this.origins.get(planId);
    return origins ? (origins.get(column.toLowerCase()) ?? planId) : unrepeatable(planId);
  }

  /** `node` is a DataFrame that was made from SQL text or a table's name. It keeps views that are replaced later. */
  async bindViews(node: RelationNode, planId: bigint, run: Run): Promise<RelationNode> {
    const { catalog } = run.session;
    const now = [...catalog.views.values()];
    const known = [...this.latest.values()];
    if (now.length !== known.length || now.some((view, i) => view !== known[i])) {
      this.latest = new Map(now.map((view) => [useKey({ kind: "VIEW", name: [view.name] }), view]));
    }
    const pinnedViews = this.first.get(planId) ?? this.latest;
    this.first.set(planId, pinnedViews);
    const isGone = (view: TemporaryView) => !view.global && catalog.views.get(view.name) !== view;
    if (![...pinnedViews.values()].some(isGone)) return node;

    const uses: Use[] = [];
    const relation = await analyzeIn(node, run, { pinnedViews, uses });
    if (!uses.some(({ view }) => view && isGone(view))) return node;
    const input = { kind: "resolved", relation } as const;
    return node.kind === "table" ? { kind: "alias", input, name: node.name[node.name.length - 1] } : input;
  }
}
