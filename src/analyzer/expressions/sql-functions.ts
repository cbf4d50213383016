import { analysisError, limitExceeded, unsupported } from "../../errors/query-error.js";
import { missingArgument, placeArguments, wrongArgumentCount } from "../../functions/arguments.js";
import { explicitCast } from "../../functions/cast/cast-to.js";
import { sameName } from "../../functions/collections/extract.js";
import type { Expression } from "../../plan/expression.js";
import type { AttributeNode } from "../../plan/expression-node.js";
import { fingerprint, isDeterministic } from "../../plan/fingerprint.js";
import { usedColumns } from "../../plan/references.js";
import { type DataType, sameType } from "../../types/data-type.js";
import { isEnabled } from "../../types/settings.js";
import { quoteName } from "../../types/type-names.js";
import { hasAggregate, hasWindow } from "../aggregation/aggregate-calls.js";
import type { PythonArgument, SqlFunction } from "../context.js";
import { type Environment, rootEnvironment } from "../environment.js";
import { withFields } from "../names/names.js";
import { columnsOf, ONE_ROW, type Scope, scopeOf } from "../names/scope.js";
import { type Site, siteOf } from "../names/site.js";
import { defined, projected } from "../plan-builder.js";
import { analyzeRelation } from "../relations.js";
import { resolveExpression } from "./expressions.js";
import { forbidNestedGenerators } from "./placement.js";

type Body<K> = SqlFunction["body"] & { kind: K };

const MOST_NESTED_CALLS = 100;
/** Inlining is exponential if each of a chain of functions calls the next one twice. */
const MOST_CALLS = 5000;

/** Inlines a SQL function: its body replaces the call, and the arguments replace the parameters. */
export function callSqlFunction(
  fn: SqlFunction,
  body: Body<"scalar">,
  args: readonly PythonArgument[],
  site: Site,
): Expression {
  const { env, values } = bodyEnvironment(fn, args, site.env);
  checkPlacement(fn, values, site);
  const argumentsHideFunctions = isEnabled(
    env.settings,
    "spark.sql.legacy.allowUdfParameterToShadowParameterlessFunction",
  );
  const result = resolveExpression(body.expression, {
    ...siteOf(ONE_ROW, { ...env, argumentsHideFunctions }),
    subqueries: knownSubqueries(fn, values, site),
  });
  if ((hasAggregate(result) || hasWindow(result)) && !values.some((value) => hasAggregate(value) || hasWindow(value))) {
    const detail = "An aggregate or a window function in a SQL function needs a query around it.";
    throw analysisError("USER_DEFINED_FUNCTIONS.CANNOT_CONTAIN_COMPLEX_FUNCTIONS", detail, {
      queryText: result.display,
    });
  }
  forbidNestedGenerators(env.binder.call("array", result));
  const shown = args.some(({ name }) => name !== undefined) ? values : values.slice(0, args.length);
  const display = `${fn.name.join(".")}(${shown.map((value) => value.display).join(", ")})`;
  return { ...castTo(result, body.type ?? result.type, env), display };
}

export function callSqlTableFunction(
  fn: SqlFunction,
  body: Body<"table">,
  args: readonly PythonArgument[],
  caller: Environment,
): Scope {
  const { env } = bodyEnvironment(fn, args, caller);
  const { plan, attributes } = analyzeRelation(body.query, env);
  if (body.fields && body.fields.length !== attributes.length) {
    const parameters = {
      name: fn.name.join("."),
      outputSize: String(attributes.length),
      returnParamSize: String(body.fields.length),
    };
    const detail = `${parameters.name} returns ${parameters.returnParamSize} columns, and its query gives ${parameters.outputSize}.`;
    throw analysisError("USER_DEFINED_FUNCTIONS.RETURN_COLUMN_COUNT_MISMATCH", detail, parameters);
  }
  const definitions = columnsOf(attributes).map((column, i) => {
    const { name = column.display, type = column.type } = body.fields?.[i] ?? {};
    return defined(name, castTo(column, type, env));
  });
  return scopeOf(projected(plan, definitions), fn.name.slice(-1));
}

/** Equal calls share their subqueries, so that GROUP BY can tell that they are the same. */
function knownSubqueries(
  { name }: SqlFunction,
  values: readonly Expression[],
  { subqueries }: Site,
): Site["subqueries"] {
  if (!subqueries || !values.every(isDeterministic)) return undefined;
  const call = JSON.stringify([name, ...values.map((value) => fingerprint(value))]);
  return { get: (text) => subqueries.get(call + text), set: (text, subquery) => subqueries.set(call + text, subquery) };
}

function checkPlacement(
  { name }: SqlFunction,
  values: readonly Expression[],
  { env, lambdaParameters = [] }: Site,
): void {
  if (env.forbidsSqlFunctions) {
    const parameters = { functionName: quoteName(name), nodeName: env.forbidsSqlFunctions };
    const detail = `${parameters.functionName} cannot be called in ORDER BY, LIMIT or a generator. Select it first.`;
    throw analysisError("UNSUPPORTED_SQL_UDF_USAGE", detail, parameters);
  }
  if (!lambdaParameters.some(({ column }) => values.some((value) => usedColumns(value).has(column.id)))) return;
  const funcName = name.join(".");
  throw analysisError(
    "UNSUPPORTED_FEATURE.LAMBDA_FUNCTION_WITH_SQL_UDF",
    `${funcName} cannot take a lambda's parameter.`,
    { funcName },
  );
}

function castTo(value: Expression, type: DataType, { settings }: Environment): Expression {
  return sameType(value.type, type) ? value : { ...explicitCast(value, type, settings), display: value.display };
}

function bodyEnvironment(fn: SqlFunction, args: readonly PythonArgument[], caller: Environment) {
  if (caller.depth >= MOST_NESTED_CALLS) throw limitExceeded("The nesting of SQL functions", MOST_NESTED_CALLS);
  caller.attempt.expansions = (caller.attempt.expansions ?? 0) + 1;
  if (caller.attempt.expansions > MOST_CALLS) throw limitExceeded("The number of calls of SQL functions", MOST_CALLS);
  const root = rootEnvironment(caller.attempt, fn.context ?? caller.context, caller.depth + 1);
  const values = inOrder(fn, args, root).map((value, i) => castTo(value, fn.parameters[i].type, root));
  const used = new Set<Expression>();
  const findArgument = ({ path }: AttributeNode, { outer }: Environment): Expression | undefined => {
    // To a function's query the arguments are outer columns, which its own subqueries cannot reach.
    if ((outer?.level ?? 0) > (fn.body.kind === "table" ? 0 : 1)) return undefined;
    const isQualified = path.length > 1 && sameName(path[0], fn.name[fn.name.length - 1], root.settings);
    for (const [first, ...fields] of isQualified ? [path.slice(1), path] : [path]) {
      const value = values[fn.parameters.findIndex(({ name }) => sameName(name, first, root.settings))];
      if (!value) continue;
      if (used.has(value) && !isDeterministic(value))
        throw unsupported("passing a random value to a SQL function that uses it twice");
      if (outer && (hasAggregate(value) || hasWindow(value))) {
        throw unsupported("passing an aggregate or a window function to a SQL function that uses it in a query");
      }
      used.add(value);
      return withFields(value, fields, root.binder);
    }
    return undefined;
  };
  return { env: { ...root, findArgument }, values };
}

function inOrder(fn: SqlFunction, args: readonly PythonArgument[], env: Environment): Expression[] {
  const routineName = quoteName(fn.name);
  const miscounted = () => wrongArgumentCount(fn.name.join("."), String(fn.parameters.length), args.length);
  const placed = placeArguments(
    routineName,
    fn.parameters.map(({ name }) => name.toLowerCase()),
    args.map(({ name, value }) => (name === undefined ? value : { kind: "named", name: name.toLowerCase(), value })),
  );
  if (placed.length > fn.parameters.length) throw miscounted();
  return fn.parameters.map((parameter, index) => {
    const value = placed[index] ?? (parameter.default && resolveExpression(parameter.default, siteOf(ONE_ROW, env)));
    if (value) return value;
    if (args.every(({ name }) => name === undefined)) throw miscounted();
    throw missingArgument(routineName, parameter.name, index);
  });
}
