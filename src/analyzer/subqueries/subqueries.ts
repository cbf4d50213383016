import { analysisError } from "../../errors/query-error.js";
import { literal } from "../../functions/literal.js";
import type { Column, Expression, Subquery } from "../../plan/expression.js";
import type { SubqueryNode } from "../../plan/expression-node.js";
import type { Plan, Relation } from "../../plan/plan.js";
import { allOperators } from "../../plan/references.js";
import type { RelationNode } from "../../plan/relation-node.js";
import { replaceOperators } from "../../plan/rewriting.js";
import { isStreaming } from "../../plan/streams.js";
import { children, expressionsOf } from "../../plan/traversal.js";
import { BOOLEAN } from "../../types/data-type.js";
import { isEnabled } from "../../types/settings.js";
import { resolveExpression } from "../expressions/expressions.js";
import { relationOf, type Scope } from "../names/scope.js";
import type { Site } from "../names/site.js";
import { defined } from "../plan-builder.js";
import { analyzeRelation } from "../relations.js";
import { enteringQuery } from "./common-tables.js";
import { checkCorrelation, isCorrelated } from "./correlation.js";
import { membership } from "./membership.js";

type Used = ReadonlyMap<number, Column>;

const OLD_COUNT_HANDLING = "spark.sql.optimizer.decorrelateExistsSubqueryLegacyIncorrectCountHandling.enabled";

/** Analyses a query that may use the columns at a site, and gives those that it did use. */
export function analyzeCorrelated(node: RelationNode, site: Site): { scope: Scope; used: Used } {
  const used = new Map<number, Column>();
  const outer = {
    scope: site.scope,
    find: site.find,
    adopt: site.adopt,
    used,
    level: (site.env.outer?.level ?? 0) + 1,
  };
  return {
    scope: analyzeRelation(node, { ...enteringQuery(node, site.env), forbidsSqlFunctions: undefined, outer }),
    used,
  };
}

export function resolveSubquery(node: SubqueryNode, site: Site): Subquery {
  if (!site.subqueries) return newSubquery(node, site);
  const text = JSON.stringify(node, withoutPlaces);
  const subquery = site.subqueries.get(text) ?? newSubquery(node, site);
  site.subqueries.set(text, subquery);
  return subquery;
}

function withoutPlaces(key: string, value: unknown): unknown {
  if (key === "span") return undefined;
  const isDataFrame = key === "query" && typeof value === "object" && value && "planId" in value && value.planId;
  const plain = isDataFrame ? value.planId : value;
  return typeof plain === "bigint" || typeof plain === "number" ? `${plain}` : plain;
}

function newSubquery({ test, values: operands, query: node }: SubqueryNode, site: Site): Subquery {
  const values = operands.map((value) => resolveExpression(value, site));
  const { scope, used } = analyzeCorrelated(node, site);
  const written = relationOf(scope);
  if (isStreaming(written.plan))
    throw analysisError(
      "INVALID_SUBQUERY_EXPRESSION.STREAMING_QUERY",
      "A subquery in an expression cannot read a stream.",
    );
  if (test === "scalar" && written.columns.length !== 1) {
    const number = String(written.columns.length);
    const condition = "INVALID_SUBQUERY_EXPRESSION.SCALAR_SUBQUERY_RETURN_MORE_THAN_ONE_OUTPUT_COLUMN";
    throw analysisError(condition, `A subquery used as a value must have one column, not ${number}.`, { number });
  }
  checkCorrelation(written.plan, used);
  const isOld = test !== "scalar" && isEnabled(site.env.settings, OLD_COUNT_HANDLING);
  const query = isOld ? withoutEmptyTotals(written, used) : written;
  const names = outerNames(query.plan, used);
  const subquery = { kind: "subquery", test, query, values, type: BOOLEAN, namesOuter: names.length > 0 } as const;
  const outer = names.join(", ");
  if (test === "in") return membership({ ...subquery, nullable: true, display: `listquery(${outer})` }, site.env);
  if (test === "exists") return { ...subquery, nullable: false, display: `exists(${outer})` };
  return { ...subquery, type: query.columns[0].type, nullable: true, display: `scalarsubquery(${outer})` };
}

/** Each use of an outer column, from the top operator down, as Spark lists them in a subquery's name. */
function outerNames(plan: Plan, used: Used): string[] {
  const namesIn = (part: Expression): string[] => {
    const outer = part.kind === "column" ? used.get(part.id) : undefined;
    return outer ? [outer.display] : children(part).flatMap(namesIn);
  };
  const names = used.size === 0 ? [] : [...allOperators(plan)].flatMap(expressionsOf).flatMap(namesIn);
  const inUnusedTables = [...used.values()].map(({ display }) => display).filter((name) => !names.includes(name));
  return [...inUnusedTables, ...names];
}

/**
 * Before Spark 4, a correlated aggregate without GROUP BY gave no row for empty input. Grouping by a constant has the
 * same effect.
 */
function withoutEmptyTotals(query: Relation, used: Used): Relation {
  const totals = [...allOperators(query.plan)].flatMap((operator): [Plan, Plan][] => {
    const isTotal = operator.kind === "aggregate" && operator.keys.length === 0 && isCorrelated(operator, used);
    return isTotal ? [[operator, { ...operator, keys: [defined("key", literal(true, BOOLEAN))] }]] : [];
  });
  return replaceOperators(query, new Map(totals));
}
