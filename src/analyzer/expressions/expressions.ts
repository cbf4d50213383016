import { located } from "../../errors/origins.js";
import { analysisError, type QueryError } from "../../errors/query-error.js";
import { castExpression } from "../../functions/cast/cast-to.js";
import { extractValue, updateField } from "../../functions/collections/extract.js";
import { literal } from "../../functions/literal.js";
import type { Expression, SortKey } from "../../plan/expression.js";
import type { ExpressionNode, SortOrderNode } from "../../plan/expression-node.js";
import { withDefaultCollation } from "../../types/collation/collated-types.js";
import { isOrderable } from "../../types/data-type.js";
import { quoteIfNeeded, quoteType } from "../../types/type-names.js";
import { resolveReference } from "../names/references.js";
import type { Item, Site } from "../names/site.js";
import { expandStar } from "../names/stars.js";
import { resolveSubquery } from "../subqueries/subqueries.js";
import { resolveWindow } from "../windows/windows.js";
import { builtInName } from "./built-ins.js";
import { resolveCall, resolvePythonCall } from "./calls.js";

export function resolveExpression(node: ExpressionNode, site: Site): Expression {
  return resolveItem(node, site).expression;
}

/** Like `resolveItem`, but expands a star into its columns. */
export function resolveItems(node: ExpressionNode, site: Site): readonly Item[] {
  return node.kind === "star" || node.kind === "regex" ? expandStar(node, site) : [resolveItem(node, site)];
}

export function resolveItem(node: ExpressionNode, site: Site): Item {
  try {
    return withOrigin(resolveNode(node, site), node);
  } catch (error) {
    throw located(error, node);
  }
}

function withOrigin(item: Item, { kind, span, callSite }: ExpressionNode): Item {
  const { expression } = item;
  const makesCall = kind === "call" || kind === "cast" || kind === "extract";
  if (!makesCall || !(span || callSite) || (expression.kind !== "call" && expression.kind !== "aggregate")) return item;
  return expression.origin ? item : { ...item, expression: { origin: { span, callSite }, ...expression } };
}

function resolveNode(node: ExpressionNode, site: Site): Item {
  const { settings, binder } = site.env;
  switch (node.kind) {
    case "literal":
      return {
        expression: literal(node.value, withDefaultCollation(node.type, settings.defaultCollation), settings.timeZone),
      };
    case "attribute":
      return resolveReference(node, site, (name) => resolveCall({ kind: "call", name: [name], args: [] }, site));
    case "call":
      return { expression: resolveCall(node, site) };
    case "pythonCall":
      return { expression: resolvePythonCall(node.function, node.args, site) };
    case "cast": {
      const child = resolveItem(node.child, site);
      const expression = castExpression(
        child.expression,
        withDefaultCollation(node.type, settings.defaultCollation),
        settings,
        node.mode,
      );
      const keepsName =
        node.child.kind === "alias" || (node.child.kind === "attribute" && child.expression.kind !== "call");
      // Spark turns window_time into a column before it names the cast.
      const isWindowTime = node.child.kind === "call" && builtInName(node.child.name) === "window_time";
      return { expression, name: keepsName ? child.name : isWindowTime ? child.expression.display : undefined };
    }
    case "alias":
      return resolveAlias(node, site);
    case "extract":
      return {
        expression: extractValue(resolveExpression(node.child, site), resolveExpression(node.key, site), binder),
      };
    case "updateField": {
      const value = node.value && resolveExpression(node.value, site);
      return { expression: updateField(resolveExpression(node.child, site), node.path, value, binder) };
    }
    case "window":
      return { expression: resolveWindow(node.child, node.window, site) };
    case "subquery":
      return { expression: resolveSubquery(node, site) };
    case "star":
    case "regex":
      throw misplacedStar(node.kind === "star" ? "'*'" : `the pattern '${node.pattern}'`, "this place");
    case "lambda": {
      const detail = "A lambda can only be an argument of a higher-order function.";
      throw analysisError("INVALID_LAMBDA_FUNCTION_CALL.PARAMETER_DOES_NOT_ACCEPT_LAMBDA_FUNCTION", detail);
    }
    case "tableArgument": {
      const detail = "A table can only be an argument of a table function that takes one.";
      throw analysisError("UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY.UNSUPPORTED_TABLE_ARGUMENT", detail, {
        treeNode: "",
      });
    }
    case "namedArgument":
      throw misplaced(`${node.name} => …`);
    case "sortOrder":
      throw misplaced(sortKeyText(resolveSortKey(node.order, site)));
  }
}

function resolveAlias({ child, names, metadata }: ExpressionNode & { kind: "alias" }, site: Site): Item {
  const inner = resolveItem(child, site);
  const { display } = inner.expression;
  if (names.length > 1) {
    const parameters = { expr: `"${display}"`, names: names.join(", ") };
    throw analysisError("MULTI_ALIAS_WITHOUT_GENERATOR", `"${display}" is one column and takes one name.`, parameters);
  }
  const expression = { ...inner.expression, display: `${display} AS ${quoteIfNeeded(names[0])}` };
  return { expression, name: names[0], metadata: metadata ?? inner.metadata };
}

export function resolveSortKey({ expression, ascending, nullsFirst }: SortOrderNode, site: Site): SortKey {
  return sortable({ expression: resolveExpression(expression, site), ascending, nullsFirst });
}

export function sortable(key: SortKey): SortKey {
  if (isOrderable(key.expression.type)) return key;
  const [sqlExpr, dataType] = [`"${sortKeyText(key)}"`, quoteType(key.expression.type)];
  const parameters = { sqlExpr, dataType, functionName: "`sortorder`" };
  throw analysisError(
    "DATATYPE_MISMATCH.INVALID_ORDERING_TYPE",
    `${dataType} has no order, as ${sqlExpr} needs.`,
    parameters,
  );
}

export function sortKeyText({ expression, ascending, nullsFirst }: SortKey): string {
  return `${expression.display} ${ascending ? "ASC" : "DESC"} NULLS ${nullsFirst ? "FIRST" : "LAST"}`;
}

export function misplacedStar(elem: string, prettyName: string): QueryError {
  return analysisError("INVALID_USAGE_OF_STAR_OR_REGEX", `${elem} cannot be used in ${prettyName}.`, {
    elem,
    prettyName,
  });
}

export function misplaced(...displays: readonly string[]): QueryError {
  const invalidExprSqls = displays.map((display) => `"${display}"`).join(", ");
  return analysisError("UNSUPPORTED_EXPR_FOR_OPERATOR", `${invalidExprSqls} cannot be used here.`, { invalidExprSqls });
}
