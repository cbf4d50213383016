import { randomUUID } from "node:crypto";
import type { KeptRows } from "../execution/holding.js";
import type { Relation } from "../plan/plan.js";

type Keep = (relation: Relation) => Promise<KeptRows>;

/** Views and cloned sessions may still read a checkpoint that was removed, so its rows go when nothing refers to them. */
const unreferenced = new FinalizationRegistry<KeptRows["release"]>((release) => release().catch(() => {}));

/** One session's checkpoints, by id. */
export class Checkpoints {
  private readonly entries: Map<string, { readonly source: Relation; rows?: Promise<Relation> }>;

  constructor(original?: Checkpoints) {
    this.entries = new Map(original?.entries);
  }

  /** Nothing runs until the rows are asked for. */
  add(source: Relation): string {
    const id = randomUUID();
    this.entries.set(id, { source });
    return id;
  }

  /** For rows that have been computed. Plans see them as `shown` gives them. */
  addKept(kept: KeptRows, shown: (rows: Relation) => Relation): string {
    const [id, source] = [randomUUID(), shown(releasedWhenUnused(kept))];
    this.entries.set(id, { source, rows: Promise.resolve(source) });
    return id;
  }

  async rows(id: string, keep: Keep): Promise<Relation | undefined> {
    const entry = this.entries.get(id);
    if (!entry) return undefined;
    entry.rows ??= keep(entry.source).then(releasedWhenUnused, (error) => {
      entry.rows = undefined;
      throw error;
    });
    return entry.rows;
  }

  remove(id: string): void {
    this.entries.delete(id);
  }
}

function releasedWhenUnused({ relation, release }: KeptRows): Relation {
  if (relation.plan.kind !== "scan") return relation;
  const scan = { ...relation.plan.scan };
  unreferenced.register(scan, release);
  return { ...relation, plan: { ...relation.plan, scan } };
}
