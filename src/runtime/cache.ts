import type { KeptRows } from "../execution/holding.js";
import type { Plan, Relation } from "../plan/plan.js";
import { isSelfContained, operatorsAbove, withColumnsLeftOut } from "../plan/references.js";
import type { RelationNode } from "../plan/relation-node.js";
import { replaceOperators, rewriteOperators } from "../plan/rewriting.js";
import { isSameQuery } from "./equal-queries.js";
import { isNoOperation, planDigest, revisionsOf } from "./plan-digest.js";

export interface StorageLevel {
  readonly useDisk: boolean;
  readonly useMemory: boolean;
  readonly useOffHeap: boolean;
  readonly deserialized: boolean;
  readonly replication: number;
}

interface Entry {
  /** Only reported back: the executor decides where rows live. */
  readonly level: StorageLevel;
  /** Set where an equal DataFrame that is built separately may use these rows too. */
  readonly query?: RelationNode;
  held?: { relation: Relation; readonly revisions: string; readonly rows: Promise<KeptRows> };
}

/** A DataFrame's plan id, or the name of a table or view. */
type Key = bigint | string;
type Keep = (relation: Relation) => Promise<KeptRows>;

/**
 * One session's cached DataFrames. Analysis marks where each one stands in a plan, and a run swaps the marks for rows,
 * which it computes on first use. So analysis runs nothing, and no stored plan refers to rows that may be dropped.
 */
export class RowCache {
  private readonly entries = new Map<Key, Entry>();
  private readonly marks = new WeakMap<Plan, { readonly key: Key; readonly relation: Relation }>();
  private hasMarked = false;

  persist(key: Key, level: StorageLevel, query?: RelationNode): void {
    if (!this.entries.has(key)) this.entries.set(key, { level, query });
  }

  /** A DataFrame's own plan id, unless an equal one is cached. */
  keyOf(planId: bigint, query: RelationNode): Key {
    if (this.entries.has(planId)) return planId;
    for (const [key, entry] of this.entries) if (entry.query && isSameQuery(entry.query, query)) return key;
    return planId;
  }

  levelOf(key: Key): StorageLevel | undefined {
    return this.entries.get(key)?.level;
  }

  async unpersist(key: Key): Promise<void> {
    const entry = this.entries.get(key);
    this.entries.delete(key);
    await release(entry);
  }

  async clear(): Promise<void> {
    await Promise.all([...this.entries.keys()].map((key) => this.unpersist(key)));
  }

  /** A plan with the same rows and columns. If the key is cached, it has an operator that does nothing but mark the place. */
  mark(key: Key, relation: Relation): Plan {
    return this.entries.has(key) && isSelfContained(relation.plan)
      ? this.markSelfContained(key, relation)
      : relation.plan;
  }

  markSelfContained(key: Key, relation: Relation): Plan {
    if (this.marks.get(relation.plan)?.key === key) return relation.plan;
    const mark: Plan = { kind: "limit", input: relation.plan, offset: 0 };
    this.marks.set(mark, { key, relation });
    this.hasMarked = true;
    return mark;
  }

  /** Puts cached rows in place of the outermost marks, and drops the others. `keep` comes back here for those inside. */
  async substitute(root: Relation, keep: Keep): Promise<Relation> {
    if (!this.hasMarked) return root;
    const { usable, hasOthers } = this.outermostMarks(root);
    const replacements = new Map<Plan, Plan>();
    for (const [operator, { entry, relation: cached }] of usable) {
      const { relation } = await rowsOf(entry, cached, keep);
      replacements.set(operator, { kind: "view", relation, columns: cached.columns, shared: false });
    }
    const replaced = replaceOperators(root, replacements);
    return hasOthers ? rewriteOperators(replaced, unmarked) : replaced;
  }

  /** It looks no further down than it must, so a chain of cached DataFrames costs the same at each round. */
  private outermostMarks(root: Relation) {
    const opened = new Set<Plan>();
    for (;;) {
      const usable = new Map<Plan, { readonly entry: Entry; readonly relation: Relation }>();
      const above = operatorsAbove(root.plan, (operator) => {
        const mark = opened.has(operator) ? undefined : this.marks.get(operator);
        const entry = mark && this.entries.get(mark.key);
        if (entry) usable.set(operator, { entry, relation: mark.relation });
        return entry !== undefined;
      });
      // A later filter or sort may name a column that the cached DataFrame left out, and then its rows will not do.
      const lacking = withColumnsLeftOut(root, above, usable);
      if (lacking.length === 0) return { usable, hasOthers: [...above].some(isNoOperation) };
      for (const operator of lacking) opened.add(operator);
    }
  }
}

function unmarked(operator: Plan): Plan {
  return isNoOperation(operator) ? operator.input : operator;
}

/** Rows are computed again once the DataFrame means something else, as when its table has been written to. */
async function rowsOf(entry: Entry, relation: Relation, keep: Keep): Promise<KeptRows> {
  const [before, revisions] = [entry.held, revisionsOf(relation)];
  const isSamePlan = (other: Relation) => other === relation || planDigest(other).equals(planDigest(relation));
  const stale = before && (before.revisions !== revisions || !isSamePlan(before.relation)) ? { ...entry } : undefined;
  if (stale || !entry.held) entry.held = { relation, revisions, rows: keep(relation) };
  entry.held.relation = relation;
  const { held } = entry;
  try {
    return (await Promise.all([held.rows, release(stale)]))[0];
  } catch (error) {
    if (entry.held === held) entry.held = undefined;
    throw error;
  }
}

async function release(entry: Entry | undefined): Promise<void> {
  const rows = await entry?.held?.rows.catch(() => undefined);
  await rows?.release();
}
