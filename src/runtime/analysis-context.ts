import { analyze, identifierText } from "../analyzer/analyze.js";
import type { AnalysisContext } from "../analyzer/context.js";
import type { Wanted } from "../analyzer/reuse/reuse.js";
import { QueryError } from "../errors/query-error.js";
import { valueSql } from "../functions/literal.js";
import { type ParseOptions, parseExpression } from "../parser/index.js";
import { allKeywords } from "../parser/keyword-list.js";
import type { ExpressionNode } from "../plan/expression-node.js";
import type { Relation } from "../plan/plan.js";
import type { RelationNode } from "../plan/relation-node.js";
import { pythonBinder } from "../python/binder.js";
import { sameType } from "../types/data-type.js";
import type { Settings } from "../types/settings.js";
import { nameText } from "../types/type-names.js";
import { unrepeatable } from "../types/unrepeatable.js";
import { NameLookup, type Run, type Scope } from "./name-lookup.js";
import type { Session } from "./session.js";
import { requireUnaffected } from "./settings/guards.js";

/** What the analyzer may see of a session, for the query that `signal` belongs to. */
export function analysisContext(session: Session, signal: AbortSignal, scope: Scope = {}): AnalysisContext {
  const connectors = () => import("../connectors/index.js");
  const names = new NameLookup({ session, signal }, scope);
  const settings =
    scope.origin?.settings ??
    (scope.collation ? { ...session.settings, defaultCollation: scope.collation } : session.settings);
  const [catalog, ...namespace] = session.catalog.currentNamespace;
  return {
    settings,
    session: {
      catalog,
      database: nameText(namespace),
      user: session.user,
      path: session.catalog.searchPath(),
    },
    findRelation: (name, options) => names.relation(name, options),
    findStream: async (name, options) =>
      (await import("./stream-lookup.js")).findStream(name, options, names, { session, signal }),
    findFunction: (name) => names.function(name),
    findVariable: (name) => names.variable(name),
    keywords: () => allKeywords(settings),
    readFiles: async (node) =>
      (await names.source(node)) ??
      (await connectors())[node.stream ? "readStream" : "readSource"](node, session.fileContext(signal)),
    parseText: async (node, input) => (await connectors()).parseText(node, input, session.fileContext(signal)),
    collect: (relation) => session.collect(relation, signal),
    cacheMarker: (planId, query) => {
      const key = session.cache.keyOf(planId, query);
      return session.cache.levelOf(key) && ((relation) => session.cache.markSelfContained(key, relation));
    },
    noteDataFrame: (planId, frame) => session.classicFrames?.note(planId, frame),
    seedOf: (planId) => session.classicFrames?.seedOf(planId),
    observe: (observation) => session.observations(signal).set(observation.name, observation),
    python: pythonBinder(session.pythonHost, () => analysisContext(session, signal), signal),
  };
}

export function parseOptionsIn(session: Session, scope: Scope = {}): ParseOptions {
  const context = () => analysisContext(session, new AbortController().signal, scope);
  const settings = scope.origin?.settings ?? session.settings;
  return {
    settings,
    findSetting: scope.origin ? undefined : (key) => unrepeatable(session.config.getOr(key, undefined)),
    evaluateText: (node) => unrepeatable(identifierText(node, context())),
    valueText: (node) => exactText(node, settings),
  };
}

/** A literal as SQL that reads back as the same value of the same type. */
function exactText(node: ExpressionNode, settings: Settings): string | undefined {
  if (node.kind !== "literal") return undefined;
  const text = valueSql(node.value, node.type, settings.timeZone).replaceAll("${", "\\u0024{");
  try {
    const read = parseExpression(text, { settings });
    return read.kind === "literal" && read.value === node.value && sameType(read.type, node.type) ? text : undefined;
  } catch (error) {
    if (error instanceof QueryError) return undefined;
    throw error;
  }
}

export async function analyzeIn(
  node: RelationNode,
  { session, signal }: Run,
  scope: Scope,
  wanted?: Wanted,
): Promise<Relation> {
  const context = analysisContext(session, signal, scope);
  requireUnaffected(context.settings, node);
  const relation = await analyze(node, context, wanted && { memo: session.analysed, wanted });
  requireUnaffected(context.settings, node, relation);
  return relation;
}
