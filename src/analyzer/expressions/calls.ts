import { analysisError, type QueryError, unsupported } from "../../errors/query-error.js";
import type { Argument, NamedArgument } from "../../functions/arguments.js";
import { bindCall } from "../../functions/bind.js";
import type { FunctionDefinition } from "../../functions/definition.js";
import { literal } from "../../functions/literal.js";
import { refusedFunction } from "../../functions/refused.js";
import { findFunction } from "../../functions/registry.js";
import type { Expression } from "../../plan/expression.js";
import type { CallNode, ExpressionNode } from "../../plan/expression-node.js";
import type { PythonFunction } from "../../plan/python-function.js";
import { takesLambda } from "../../plan/traversal.js";
import { INTEGER } from "../../types/data-type.js";
import { isEnabled } from "../../types/settings.js";
import { quoteName, searchPathText } from "../../types/type-names.js";
import { checkAggregate, inOwningQuery } from "../aggregation/aggregate-calls.js";
import { groupingFlag, groupingId } from "../aggregation/grouping-functions.js";
import type { PythonArgument, PythonBinder, SessionFunction } from "../context.js";
import type { Environment } from "../environment.js";
import type { Site } from "../names/site.js";
import { inPartitions } from "../operators/partitions.js";
import { withNegatedMembership } from "../subqueries/membership.js";
import { isTimeWindow, timeWindowColumn } from "../windows/time-windows.js";
import { builtInName } from "./built-ins.js";
import { callCallerFunction } from "./caller-functions.js";
import { withCharPadding } from "./char-comparisons.js";
import { inDefaultCollation } from "./default-collation.js";
import { resolveExpression, resolveItems, resolveSortKey } from "./expressions.js";
import { unboundLambda } from "./lambdas.js";
import { forbidGenerators, generatorKind, nestedGenerator } from "./placement.js";
import { withSeed } from "./seeds.js";
import { callSqlFunction } from "./sql-functions.js";
import { resolveStruct } from "./struct-calls.js";

type Names = readonly string[];

/** Where a call stands, since window functions and some generators are valid in one place only. */
export type CallPosition = "value" | "window" | "rows";

export function resolveCall(node: CallNode, site: Site, position: CallPosition = "value"): Expression {
  const name = builtInName(node.name);
  const routine = findRoutine(node.name, site.env);
  if (!routine && name === "grouping") return groupingFlag(resolveValues(node.args, site), site);
  if (!routine && name === "grouping_id") return groupingId(resolveValues(node.args, site), site);
  if (name === "(row)" || (name === "struct" && routine?.kind === "scalar")) return resolveStruct(name, node, site);
  if (!routine) throw unknownFunction(node.name, site.env);
  if ("temporary" in routine) return resolveSessionCall(routine, node, site);

  if (routine.kind === "scalar" && routine.tableOnly && position !== "rows") throw notScalar(node.name);
  if (isTimeWindow(routine.name)) return timeWindowColumn(node, site.env);

  const calledAs = name ?? routine.name;
  const args = routine.name === "count" && !node.distinct ? countedArguments(node, site) : undefined;
  const isGenerator = routine.kind === "scalar" && routine.generator;
  const argumentSite: Site = isGenerator ? { ...site, env: { ...site.env, forbidsSqlFunctions: "Generate" } } : site;
  const clauses = {
    distinct: node.distinct,
    ignoreNulls: node.ignoreNulls,
    filter: node.filter && resolveExpression(node.filter, site),
    withinGroup: node.withinGroup?.map((key) => resolveSortKey(key, site)),
  };
  const given = args ?? resolveArguments(node.args, argumentSite);
  for (const argument of given) forbidGeneratorArgument(argument, Boolean(isGenerator || site.isSelectList));
  const bound = bindCall(
    routine,
    calledAs,
    withCharPadding(routine.name, given, site.env.binder),
    clauses,
    site.env.binder,
  );
  const call = inDefaultCollation(routine, bound, site.env.settings);
  checkPosition(routine, call, position);
  if (call.kind !== "aggregate")
    return withFolding(routine, inPartitions(withNegatedMembership(withSeed(call, site.env)), site.scope));
  checkAggregate(call, position === "window");
  return position === "window" ? { ...call, partitions: 0 } : inOwningQuery(call, site);
}

function withFolding(definition: FunctionDefinition, call: Expression): Expression {
  const folds = takesLambda(call) ? "never" : definition.kind === "scalar" && definition.folds;
  return folds ? { ...call, folds } : call;
}

/** Checked before the call is typed, since a generator's type here is not that of its rows. */
function forbidGeneratorArgument(argument: Argument | NamedArgument, isNested: boolean): void {
  if (argument.kind !== "call" || !generatorKind(argument)) return;
  if (isNested) throw nestedGenerator(argument);
  forbidGenerators(argument);
}

export function findRoutine(name: Names, { context }: Environment): FunctionDefinition | SessionFunction | undefined {
  const own = context.findFunction?.(name);
  const builtIn = builtInName(name);
  return own ?? (builtIn === undefined ? undefined : findFunction(builtIn));
}

export function isGeneratorCall(node: ExpressionNode, env: Environment): node is CallNode {
  const routine = node.kind === "call" ? findRoutine(node.name, env) : undefined;
  return routine?.kind === "scalar" && routine.generator !== undefined;
}

function unknownFunction(name: Names, { context }: Environment): QueryError {
  const feature = refusedFunction(builtInName(name) ?? "");
  if (feature) return unsupported(feature);
  if (builtInName(name) === "range") return notScalar(name);
  const routineName = quoteName(name);
  const searchPath = searchPathText(context.session.path);
  return analysisError("UNRESOLVED_ROUTINE", `There is no function ${routineName}.`, { routineName, searchPath });
}

function checkPosition(definition: FunctionDefinition, call: Expression, position: CallPosition): void {
  const shown = `"${call.display}"`;
  if (definition.kind === "window" && position !== "window") {
    throw analysisError("WINDOW_FUNCTION_WITHOUT_OVER_CLAUSE", `${shown} needs an OVER clause.`, { funcName: shown });
  }
  if (definition.kind === "scalar" && definition.generator && position === "window") {
    throw analysisError("UNSUPPORTED_EXPR_FOR_WINDOW", `${shown} cannot have an OVER clause.`, { sqlExpr: shown });
  }
}

function resolveValues(nodes: readonly ExpressionNode[], site: Site): Expression[] {
  return nodes.flatMap((node) => resolveItems(node, site).map(({ expression }) => expression));
}

export function resolveArguments(nodes: readonly ExpressionNode[], site: Site): (Argument | NamedArgument)[] {
  const argument = (node: ExpressionNode) =>
    node.kind === "lambda" ? unboundLambda(node.parameters, node.body, site) : resolveExpression(node, site);
  const args: (Argument | NamedArgument)[] = [];
  for (const node of nodes) {
    if (node.kind === "namedArgument") args.push({ kind: "named", name: node.name, value: argument(node.value) });
    else if (node.kind !== "star" && node.kind !== "regex") args.push(argument(node));
    else for (const value of resolveValues([node], site)) args.push(value);
  }
  return args;
}

function countedArguments({ args }: CallNode, site: Site): Expression[] | undefined {
  const [star] = args;
  if (args.length !== 1 || star.kind !== "star" || star.except) return undefined;
  if (!star.target) return [literal(1, INTEGER)];
  if (isEnabled(site.env.settings, "spark.sql.legacy.allowStarWithSingleTableIdentifierInCount")) return undefined;
  if (!resolveItems(star, site).some(({ attribute }) => attribute)) return undefined;
  const tableName = star.target.join(".");
  const detail = `count(${tableName}.*) is not allowed. Write count(*), or list the columns.`;
  throw analysisError("INVALID_USAGE_OF_STAR_WITH_TABLE_IDENTIFIER_IN_COUNT", detail, { tableName });
}

function resolveSessionCall(routine: SessionFunction, node: CallNode, site: Site): Expression {
  const syntax =
    (node.distinct && "DISTINCT") ||
    (node.filter && "FILTER CLAUSE") ||
    (node.ignoreNulls && "IGNORE NULLS") ||
    (node.withinGroup && "WITHIN GROUP (ORDER BY ...)");
  const prettyName = quoteName(node.name);
  if (syntax) {
    const detail = `${prettyName} cannot be used with ${syntax}.`;
    throw analysisError("INVALID_SQL_SYNTAX.FUNCTION_WITH_UNSUPPORTED_SYNTAX", detail, { prettyName, syntax });
  }
  if (routine.kind === "python") return resolvePythonCall(routine.function, node.args, site);
  if (routine.kind === "caller") return callCallerFunction(routine, resolveValues(node.args, site), site.env.binder);
  if (routine.kind === "sql" && routine.body.kind === "scalar") {
    return callSqlFunction(routine, routine.body, namedValues(node.args, site), site);
  }
  throw notScalar(node.name);
}

function notScalar(name: Names): QueryError {
  const functionName = quoteName(name);
  const detail = `${functionName} is a table function, and belongs in a FROM clause.`;
  return analysisError("NOT_A_SCALAR_FUNCTION", detail, { functionName });
}

export function namedValues(nodes: readonly ExpressionNode[], site: Site): PythonArgument[] {
  return nodes.flatMap((node): PythonArgument[] => {
    if (node.kind === "namedArgument") return [{ name: node.name, value: resolveExpression(node.value, site) }];
    return resolveValues([node], site).map((value) => ({ value }));
  });
}

export function resolvePythonCall(fn: PythonFunction, args: readonly ExpressionNode[], site: Site): Expression {
  return pythonOf(site.env).call(fn, namedValues(args, site), site.env.binder);
}

export function pythonOf({ context }: Environment): PythonBinder {
  if (!context.python) throw unsupported("Python functions in this session");
  return context.python;
}
