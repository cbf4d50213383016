import { analysisError } from "../errors/query-error.js";
import type { Column, Expression } from "../plan/expression.js";
import type { ExpressionNode } from "../plan/expression-node.js";
import type { Relation } from "../plan/plan.js";
import type { RelationNode } from "../plan/relation-node.js";
import { letOthersIn } from "../types/turns.js";
import { typeName } from "../types/type-names.js";
import type { AnalysisContext } from "./context.js";
import { type Attempt, rootEnvironment } from "./environment.js";
import { resolveExpression, resolveItems } from "./expressions/expressions.js";
import { requireScalar } from "./expressions/placement.js";
import { Loader } from "./loader.js";
import { ONE_ROW, relationOf, scopeOf } from "./names/scope.js";
import { siteOf } from "./names/site.js";
import { defined, projected } from "./plan-builder.js";
import { analyzeRelation } from "./relations.js";
import type { AnalysisMemo } from "./reuse/memo.js";
import { PlanNeeded, Reuse, type Wanted } from "./reuse/reuse.js";
import { SharedJoins } from "./reuse/shared-joins.js";

/** Resolves a query's names and types. Each column's `display` is its name. */
export async function analyze(
  node: RelationNode,
  context: AnalysisContext,
  reusing?: { readonly memo: AnalysisMemo; readonly wanted: Wanted },
): Promise<Relation> {
  const loader = new Loader();
  const analyzeFor = (wanted: Wanted | undefined) =>
    loader.untilLoaded(() => {
      const reuse = reusing && wanted && new Reuse(reusing.memo, wanted, context);
      const attempt: Attempt = { loader, observations: [], reuse, sharedJoins: new SharedJoins(node) };
      const scope = analyzeRelation(node, rootEnvironment(attempt, reuse?.context ?? context));
      for (const observation of attempt.observations) context.observe?.(observation);
      return { ...relationOf(scope), partitions: scope.partitions };
    });
  await letOthersIn();
  const relation = await analyzeFor(reusing?.wanted).catch((error) => {
    if (error instanceof PlanNeeded) return analyzeFor("plan");
    throw error;
  });
  await letOthersIn();
  return relation;
}

/** Computes more columns over an analysed relation and gives those. The relation's own stay defined, under their ids. */
export function projectOver(
  relation: Relation,
  items: readonly ExpressionNode[],
  context: AnalysisContext,
): Promise<Relation> {
  const loader = new Loader();
  return loader.untilLoaded(() => {
    const site = siteOf(scopeOf(relation), rootEnvironment({ loader, observations: [] }, context));
    const definitions = items
      .flatMap((item) => resolveItems(item, site))
      .map(({ name, expression }) => defined(name ?? expression.display, requireScalar(expression)));
    return projected(relation.plan, definitions);
  });
}

/** Resolves expressions that may name the given columns, and that work on one row at a time. */
export function resolveOver(
  nodes: readonly ExpressionNode[],
  columns: readonly Column[],
  context: AnalysisContext,
): Promise<Expression[]> {
  const loader = new Loader();
  return loader.untilLoaded(() => {
    const scope = scopeOf({ plan: { kind: "rows", columns, rows: [] }, columns });
    const site = siteOf(scope, rootEnvironment({ loader, observations: [] }, context));
    return nodes.map((node) => requireScalar(resolveExpression(node, site)));
  });
}

/** The name that `IDENTIFIER(node)` stands for. The parser cannot wait, so no query may be part of it. */
export function identifierText(node: ExpressionNode, context: AnalysisContext): string {
  const notConstant = (reason: string, expr: string, more = {}) =>
    analysisError(`NOT_A_CONSTANT_STRING.${reason}`, `IDENTIFIER needs a constant string, which ${expr} is not.`, {
      name: "IDENTIFIER",
      expr,
      ...more,
    });
  const refuse = () => {
    throw notConstant("NOT_CONSTANT", "a query");
  };
  const env = rootEnvironment(
    { loader: new Loader(), observations: [] },
    { ...context, findRelation: refuse, collect: refuse },
  );
  const value = resolveExpression(node, siteOf(ONE_ROW, env));
  if (!env.binder.isConstant(value, "replaced")) throw notConstant("NOT_CONSTANT", value.display);
  if (value.type.kind !== "string") throw notConstant("WRONG_TYPE", value.display, { dataType: typeName(value.type) });
  const text = env.binder.constant(value);
  if (typeof text !== "string") throw notConstant("NULL", value.display);
  return text;
}
