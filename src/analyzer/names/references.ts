import { sameName } from "../../functions/collections/extract.js";
import { literal, valueSql } from "../../functions/literal.js";
import type { Expression } from "../../plan/expression.js";
import type { AttributeNode } from "../../plan/expression-node.js";
import { isClassic, isEnabled } from "../../types/settings.js";
import { quoteName, typeSql } from "../../types/type-names.js";
import { groupingId } from "../aggregation/grouping-functions.js";
import type { Environment, OuterQuery } from "../environment.js";
import { hasDataFrame, notInDataFrame } from "./dataframe-columns.js";
import { fullName, type Match, unresolvedColumn, withFields } from "./names.js";
import { type Item, itemOf, type Site } from "./site.js";

/** Functions that need no parentheses, unless a column has their name. */
const BARE_FUNCTIONS = new Map([
  ["current_date", "current_date"],
  ["current_timestamp", "current_timestamp"],
  ["current_path", "current_path"],
  ["current_time", "current_time"],
  ["current_user", "current_user"],
  ["session_user", "current_user"],
  ["user", "current_user"],
]);

/** What a name means, trying each kind of thing in Spark's order. */
export function resolveReference(node: AttributeNode, site: Site, callOf: (name: string) => Expression): Item {
  const { env } = site;
  const { path, planId } = node;
  const name = path[path.length - 1];
  const parameter = planId === undefined ? lambdaParameter(path, site) : undefined;
  if (parameter) return { expression: parameter, name };

  const match = site.find(node) ?? findByName(node, site);
  if (match?.fields.length === 0) return itemOf(match.attribute, match.column);
  if (match) return { expression: withFields(match.column, match.fields, env.binder), name };

  const word = path.length === 1 && planId === undefined ? name.toLowerCase() : "";
  const bare = BARE_FUNCTIONS.get(word);
  const isFunction = bare !== undefined || word === "grouping__id";
  const argument = isFunction && env.argumentsHideFunctions ? env.findArgument?.(node, env) : undefined;
  if (argument) return { expression: argument, name };
  if (word === "grouping__id") return { expression: { ...groupingId([], site), display: word }, name: word };
  const called = bare && callOf(bare);
  if (called) return { expression: called, name: called.display };

  const expression =
    site.fallback?.(node) ?? outerReference(node, env) ?? env.findArgument?.(node, env) ?? variable(node, env);
  if (expression) return { expression, name };
  // PySpark 3.5 ties the names in `groupBy("x")` to their DataFrame, which a classic session does not.
  const isByName = planId === undefined || (isClassic(env.settings) && site.scope.planId === planId);
  throw isByName ? unresolvedColumn(path, site.scope.attributes) : notInDataFrame(path.join("."));
}

/** A DataFrame's column that was replaced on the way may stand for its replacement, if a setting says so. */
function findByName({ path, planId }: AttributeNode, site: Site): Match | undefined {
  const { settings } = site.env;
  if (planId === undefined || isClassic(settings)) return undefined;
  if (isEnabled(settings, "spark.sql.analyzer.strictDataFrameColumnResolution", true)) return undefined;
  return hasDataFrame(planId, site.scope) ? site.find({ kind: "attribute", path }) : undefined;
}

function lambdaParameter([first, ...fields]: readonly string[], { lambdaParameters, env }: Site) {
  const parameter = lambdaParameters?.find(({ name }) => sameName(name, first, env.settings));
  return parameter && withFields(parameter.column, fields, env.binder);
}

function outerReference(node: AttributeNode, { outer, binder, settings }: Environment): Expression | undefined {
  // Spark Connect does not follow a DataFrame's columns out of a subquery.
  const match = node.planId === undefined || isClassic(settings) ? outer?.find(node) : undefined;
  return outer && match && withFields(useOuterColumn(match, outer), match.fields, binder);
}

export function useOuterColumn({ attribute, column }: Omit<Match, "fields">, outer: OuterQuery): Expression {
  outer.used.set(column.id, column);
  return { ...column, display: `outer(${fullName({ ...attribute, column }).join(".")})` };
}

function variable({ path, planId }: AttributeNode, { context, settings, binder }: Environment): Expression | undefined {
  if (planId !== undefined) return undefined;
  for (let length = Math.min(path.length, 3); length > 0; length--) {
    const found = context.findVariable?.(path.slice(0, length));
    if (!found) continue;
    const { name, label, type, value } = found;
    const text =
      value === null && type.kind !== "null"
        ? `CAST(NULL AS ${typeSql(type)})`
        : valueSql(value, type, settings.timeZone);
    const place = label === undefined ? "system.session" : `local.${/^\w+$/.test(label) ? label : quoteName(label)}`;
    const display = `variablereference(${place}.${name}=${text})`;
    return withFields({ ...literal(value, type), display }, path.slice(length), binder);
  }
  return undefined;
}
