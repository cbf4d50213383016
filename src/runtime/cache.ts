import type { KeptRows } from "../execution/holding.js";
import type { Plan, Relation } from "../plan/plan.js";
import { allOperators, isSelfContained, usesOtherColumns } from "../plan/references.js";
import type { RelationNode } from "../plan/relation-node.js";
import { replaceOperators } from "../plan/rewriting.js";
import { isSameQuery } from "./equal-queries.js";
import { planDigest } from "./plan-digest.js";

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
  held?: { readonly digest: Buffer; readonly rows: Promise<KeptRows> };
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
    if (!this.entries.has(key) || !isSelfContained(relation.plan)) return relation.plan;
    const mark: Plan = { kind: "limit", input: relation.plan, offset: 0 };
    this.marks.set(mark, { key, relation });
    return mark;
  }

  /** Puts cached rows in place of the outermost marks. `keep` comes back here for the marks inside those. */
  async substitute(root: Relation, keep: Keep): Promise<Relation> {
    if (this.entries.size === 0) return root;
    const replacements = new Map<Plan, Plan>();
    const covered = new Set<Plan>();
    for (const operator of allOperators(root.plan, { subqueries: true })) {
      const mark = covered.has(operator) ? undefined : this.marks.get(operator);
      const entry = mark && this.entries.get(mark.key);
      if (!entry) continue;
      // A later filter or sort may name a column that the cached DataFrame left out, and then its rows will not do.
      if (usesOtherColumns(root, operator, mark.relation.columns)) continue;
      for (const below of allOperators(operator, { subqueries: true })) covered.add(below);
      const { relation } = await rowsOf(entry, mark.relation, keep);
      replacements.set(operator, { kind: "view", relation, columns: mark.relation.columns, shared: false });
    }
    return replaceOperators(root, replacements);
  }
}

/** Rows are computed again once the DataFrame means something else, as when its table has been written to. */
async function rowsOf(entry: Entry, relation: Relation, keep: Keep): Promise<KeptRows> {
  const digest = planDigest(relation);
  const stale = entry.held && !entry.held.digest.equals(digest) ? { ...entry } : undefined;
  if (stale || !entry.held) entry.held = { digest, rows: keep(relation) };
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
