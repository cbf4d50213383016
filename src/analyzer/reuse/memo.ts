import type { NodeOfKind, RelationNode } from "../../plan/relation-node.js";
import type { AnalysisContext } from "../context.js";
import type { Scope } from "../names/scope.js";

/** A table, a view or files, as an analysis found them. */
export interface Source {
  readonly node: NodeOfKind<"read" | "table">;
  readonly scope: Scope;
}

export interface Analysed {
  readonly scope: Scope;
  /** Its columns hold only while these keep theirs. */
  readonly sources: readonly Source[];
  /** Whether its plan holds too. One that reads sources or calls Python is made anew for each run. */
  readonly isLasting: boolean;
}

export type Lookup = "findFunction" | "findVariable";

const MOST_ABSENT_NAMES = 1000;

/** What one session's DataFrames were analysed as, so that one more operator does not cost the whole plan again. */
export class AnalysisMemo {
  private analysed = new WeakMap<RelationNode, Analysed>();
  /** The names that were no function or variable of the session's. */
  private readonly absent = new Map<string, readonly [Lookup, readonly string[]]>();
  private madeUnder: { readonly settings: object; readonly session: string } | undefined;

  /** Forgets what other settings, or another current database or path, gave. */
  enter({ settings, session: current }: AnalysisContext): void {
    const session = JSON.stringify(current);
    const isSame = this.madeUnder?.settings === settings && this.madeUnder.session === session;
    if (!isSame || this.absent.size > MOST_ABSENT_NAMES) this.clear();
    this.madeUnder = { settings, session };
  }

  get(node: RelationNode, context: AnalysisContext): Analysed | undefined {
    if (!this.analysed.has(node)) return undefined;
    if ([...this.absent.values()].some(([lookup, name]) => context[lookup]?.(name))) this.clear();
    return this.analysed.get(node);
  }

  set(node: RelationNode, analysed: Analysed): void {
    this.analysed.set(node, analysed);
  }

  noteAbsent(lookup: Lookup, name: readonly string[]): void {
    this.absent.set(`${lookup} ${name.length} ${name}`, [lookup, name]);
  }

  /** For when `node` has been cached: any other DataFrame may be built on it, and would lack the mark. */
  keepOnly(node: RelationNode): void {
    const own = this.analysed.get(node);
    this.analysed = new WeakMap(own && [[node, own]]);
  }

  private clear(): void {
    this.analysed = new WeakMap();
    this.absent.clear();
  }
}
