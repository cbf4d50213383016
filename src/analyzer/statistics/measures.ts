import { unclassifiedError } from "../../errors/query-error.js";
import { literal } from "../../functions/literal.js";
import type { Expression } from "../../plan/expression.js";
import type { NodeOfKind } from "../../plan/relation-node.js";
import { arrayType, DOUBLE, INTEGER, isNumeric } from "../../types/data-type.js";
import { quoteName, quoteType } from "../../types/type-names.js";
import type { Environment } from "../environment.js";
import { type Scope, scopeOf } from "../names/scope.js";
import { columnNamed, overAllRows } from "./columns.js";

const invalid = (detail: string) => unclassifiedError("IllegalArgumentException", detail);

function numbersOf(name: string, input: Scope, env: Environment): Expression {
  const { expression } = columnNamed(name, input, env);
  if (isNumeric(expression.type)) return env.binder.cast(expression, DOUBLE);
  throw invalid(`This statistic needs numbers, but ${quoteName(name)} is ${quoteType(expression.type)}.`);
}

const ASSOCIATIONS = {
  covariance: { name: "cov", aggregate: "covar_samp", whenUndefined: 0 },
  correlation: { name: "corr", aggregate: "corr", whenUndefined: Number.NaN },
};

/** Unlike the SQL functions, `stat.cov` and `stat.corr` take NULL for zero. */
export function analyzeAssociation(
  { kind, first, second }: NodeOfKind<"covariance" | "correlation">,
  input: Scope,
  env: Environment,
): Scope {
  const { name, aggregate, whenUndefined } = ASSOCIATIONS[kind];
  const orElse = (value: Expression, other: number) => env.binder.call("coalesce", value, literal(other, DOUBLE));
  const series = [first, second].map((column) => orElse(numbersOf(column, input, env), 0));
  return scopeOf(overAllRows(input, [[name, orElse(env.binder.call(aggregate, ...series), whenUndefined)]]));
}

export function analyzeQuantiles(node: NodeOfKind<"approxQuantile">, input: Scope, env: Environment): Scope {
  const { names, probabilities, relativeError } = node;
  if (!(relativeError >= 0)) throw invalid(`The relative error cannot be ${relativeError}.`);
  if (!probabilities.every((p) => p >= 0 && p <= 1)) throw invalid("Each probability must be from 0 to 1.");
  const options = [literal(probabilities, arrayType(DOUBLE, false)), literal(relativeError, DOUBLE)];
  const quantiles = names.map((name) => env.binder.call("approx_quantiles", numbersOf(name, input, env), ...options));
  return scopeOf(overAllRows(input, [["approx_quantile", env.binder.call("array", ...quantiles)]]));
}

const LEAST_SUPPORT = 1e-4;

export function analyzeFrequentItems(
  { names, support }: NodeOfKind<"frequentItems">,
  input: Scope,
  env: Environment,
): Scope {
  if (!(support >= LEAST_SUPPORT && support <= 1)) throw invalid(`The support must be from ${LEAST_SUPPORT} to 1.`);
  const size = literal(Math.trunc(1 / support), INTEGER);
  const itemsOf = (name: string) => env.binder.call("frequent_items", columnNamed(name, input, env).expression, size);
  return scopeOf(
    overAllRows(
      input,
      names.map((name) => [`${name}_freqItems`, itemsOf(name)]),
    ),
  );
}
