import { analysisError } from "../../errors/query-error.js";
import type { UnboundLambda } from "../../functions/arguments.js";
import { newColumn } from "../../plan/expression.js";
import type { ExpressionNode } from "../../plan/expression-node.js";
import { someExpression } from "../../plan/traversal.js";
import { quoteName } from "../../types/type-names.js";
import type { Environment } from "../environment.js";
import type { Site } from "../names/site.js";
import { resolveExpression } from "./expressions.js";

type Names = readonly string[];

export function unboundLambda(names: Names, bodyNode: ExpressionNode, site: Site): UnboundLambda {
  return {
    kind: "unboundLambda",
    parameterCount: names.length,
    checkParameters: (count) => checkLambdaNames(names, count, site.env),
    bind(types) {
      const parameters = types.map(({ type, nullable }) => newColumn("namedlambdavariable()", type, nullable));
      const own = names.map((name, i) => ({ name, column: parameters[i] }));
      const body = resolveExpression(bodyNode, {
        ...site,
        lambdaParameters: [...own, ...(site.lambdaParameters ?? [])],
      });
      if (someExpression(body, ({ kind }) => kind === "subquery")) {
        const detail = "A lambda cannot hold a subquery.";
        throw analysisError("UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY.HIGHER_ORDER_FUNCTION", detail);
      }
      const display = `lambdafunction(${[body, ...parameters].map((part) => part.display).join(", ")})`;
      return { kind: "lambda", parameters, body, type: body.type, nullable: body.nullable, display };
    },
  };
}

function checkLambdaNames(names: Names, count: number, { settings }: Environment): void {
  if (names.length !== count) {
    const parameters = { expectedNumArgs: String(names.length), actualNumArgs: String(count) };
    const detail = `The lambda has ${names.length} parameters, but the function passes it ${count}.`;
    throw analysisError("INVALID_LAMBDA_FUNCTION_CALL.NUM_ARGS_MISMATCH", detail, parameters);
  }
  if (new Set(names.map((name) => (settings.caseSensitive ? name : name.toLowerCase()))).size === count) return;
  const parameters = { args: names.map(quoteName).join(", "), caseSensitiveConfig: '"spark.sql.caseSensitive"' };
  throw analysisError(
    "INVALID_LAMBDA_FUNCTION_CALL.DUPLICATE_ARG_NAMES",
    "The lambda repeats a parameter's name.",
    parameters,
  );
}
