import type { RelationNode } from "../../plan/relation-node.js";
import { unrepeatable, unrepeatableCount } from "../../types/unrepeatable.js";
import type { AnalysisContext } from "../context.js";
import { type Environment, standsAlone } from "../environment.js";
import type { Attribute, Scope } from "../names/scope.js";
import type { AnalysisMemo, Lookup, Source } from "./memo.js";

/** What the caller will use of a query. With `columns`, the plan may be out of date and must not be run. */
export type Wanted = "plan" | "columns";

/** Thrown where analysis must run a query, as for a pivot's values, over a plan that may be out of date. */
export class PlanNeeded extends Error {}

/** Each is looked up in turn before a scope is taken, where a fresh analysis would look up all at once. */
const MOST_SOURCES = 16;

/** How far an attempt had got when it began on a part of the query. */
interface Progress {
  readonly unrepeatable: number;
  readonly sources: number;
  readonly passingPlans: number;
}

/** One attempt's use of a session's memo. */
export class Reuse {
  /** The session's context, watched for what the analysis depends on. */
  readonly context: AnalysisContext;
  private readonly sources: Source[] = [];
  private passingPlans = 0;
  /** What is unrepeatable inside a source does not count, since a source is analysed again each time. */
  private excused = 0;
  /** A scope's columns have ids of their own, so it cannot stand in a query twice, nor beside one made from it. */
  private mayTake = true;
  private hasOldPlan = false;

  constructor(
    private readonly memo: AnalysisMemo,
    private readonly wanted: Wanted,
    private readonly session: AnalysisContext,
  ) {
    memo.enter(session);
    this.context = this.watched(session);
  }

  get progress(): Progress {
    const { excused, sources, passingPlans } = this;
    return { unrepeatable: unrepeatableCount() - excused, sources: sources.length, passingPlans };
  }

  appliesIn(env: Environment): boolean {
    return env.context === this.context && standsAlone(env);
  }

  /** The scope that `node` had in an earlier query, if it still holds. */
  take(node: RelationNode, analyzeSource: (node: Source["node"]) => Scope): Scope | undefined {
    const known = this.mayTake ? this.memo.get(node, this.session) : undefined;
    if (!known || (!known.isLasting && this.wanted === "plan")) return undefined;
    this.mayTake = false;
    if (!known.sources.every(({ node, scope }) => hasSameColumns(this.excusing(analyzeSource, node), scope)))
      return undefined;
    this.sources.push(...known.sources);
    this.hasOldPlan = !known.isLasting;
    if (this.hasOldPlan) this.passingPlans++;
    return known.scope;
  }

  source(node: Source["node"], analyzeSource: (node: Source["node"]) => Scope): Scope {
    const scope = this.excusing(analyzeSource, node);
    this.sources.push({ node, scope });
    this.passingPlans++;
    return scope;
  }

  /** Remembers a scope, unless it depends on the moment, or a filter or sort above may yet add aggregates to it. */
  keep(node: RelationNode, scope: Scope, since: Progress): void {
    this.mayTake = false;
    const now = this.progress;
    if (now.unrepeatable !== since.unrepeatable || scope.grouping || scope.reach?.grouping) return;
    if (now.sources - since.sources > MOST_SOURCES) return;
    const isLasting = now.passingPlans === since.passingPlans;
    this.memo.set(node, { scope, sources: this.sources.slice(since.sources), isLasting });
  }

  private excusing(analyzeSource: (node: Source["node"]) => Scope, node: Source["node"]): Scope {
    const before = unrepeatableCount();
    const scope = analyzeSource(node);
    this.excused += unrepeatableCount() - before;
    return scope;
  }

  private watched(session: AnalysisContext): AnalysisContext {
    const found = <T>(lookup: Lookup, name: readonly string[], value: T | undefined) => {
      if (value) return unrepeatable(value);
      this.memo.noteAbsent(lookup, name);
      return undefined;
    };
    const running = (): AnalysisContext => {
      if (this.hasOldPlan) throw new PlanNeeded();
      return session;
    };
    const python = () => {
      this.passingPlans++;
      return session.python;
    };
    return {
      ...session,
      findFunction: (name) => found("findFunction", name, session.findFunction?.(name)),
      findVariable: (name) => found("findVariable", name, session.findVariable?.(name)),
      collect: (relation) => running().collect(relation),
      parseText: (node, input) => running().parseText(node, input),
      get python() {
        return python();
      },
    };
  }
}

function hasSameColumns(now: Scope, before: Scope): boolean {
  const described = ({ column, identity, ...rest }: Attribute, _: number, all: readonly Attribute[]) => [
    { ...column, id: undefined },
    rest,
    identity === column.id || all.findIndex((other) => other.identity === identity),
  ];
  const [first, second] = [now, before].map(({ attributes, hidden, partitions }) =>
    JSON.stringify([attributes.map(described), hidden.map(described), !partitions], (_, value) =>
      typeof value === "bigint" ? String(value) : value,
    ),
  );
  return first === second;
}
