import { analysisError, unsupported } from "../../errors/query-error.js";
import { wrongArgumentCount } from "../../functions/arguments.js";
import { refusedFunction } from "../../functions/refused.js";
import type { Expression } from "../../plan/expression.js";
import type { CallNode, ExpressionNode } from "../../plan/expression-node.js";
import type { NodeOfKind } from "../../plan/relation-node.js";
import { children } from "../../plan/traversal.js";
import { implicitCastTarget } from "../../types/coercion.js";
import { collationListing } from "../../types/collation/listing.js";
import { BOOLEAN, field, LONG, STRING } from "../../types/data-type.js";
import { quoteName, quoteType } from "../../types/type-names.js";
import type { Environment } from "../environment.js";
import { builtInName } from "../expressions/built-ins.js";
import { findRoutine, isGeneratorCall, namedValues, resolveCall } from "../expressions/calls.js";
import { resolveExpression } from "../expressions/expressions.js";
import { generatorKind, requireKey } from "../expressions/placement.js";
import { callSqlTableFunction } from "../expressions/sql-functions.js";
import { attributeOf, ONE_ROW, type Scope, withAttributes } from "../names/scope.js";
import { siteOf } from "../names/site.js";
import { generatedColumns } from "../projection/select-list.js";
import { analyzePythonTableFunction } from "../python/operators.js";
import { analyzeLocalRows, analyzeRange } from "./sources.js";
import { analyzeTableChanges } from "./table-changes.js";

export function analyzeTableFunction(node: NodeOfKind<"tableFunction">, env: Environment): Scope {
  const { name, args } = node;
  const routine = findRoutine(name, env);
  if (routine?.kind === "pythonTable") return analyzePythonTableFunction(node, routine.function, env);
  if (routine?.kind === "sql" && routine.body.kind === "table") {
    return callSqlTableFunction(routine, routine.body, namedValues(args, siteOf(ONE_ROW, env)), env);
  }
  const call: CallNode = { kind: "call", name, args };
  if (isGeneratorCall(call, env))
    return generated({ generator: call, outer: false, columnNames: [] }, ONE_ROW, env, "rows");
  const builtIn = builtInName(name) ?? "";
  if (builtIn === "range") return range(args, env);
  if (builtIn === "table_changes" || builtIn === "table_changes_by_path")
    return analyzeTableChanges(node, builtIn, env);
  if (builtIn === "sql_keywords") return keywords(env);
  if (builtIn === "collations") return collations();
  const feature = refusedFunction(builtIn);
  if (feature) throw unsupported(feature);
  const functionName = quoteName(name);
  if (routine)
    throw analysisError("NOT_A_TABLE_FUNCTION", `${functionName} gives a value, not a table.`, { functionName });
  throw analysisError("UNRESOLVABLE_TABLE_VALUED_FUNCTION", `There is no table function ${functionName}.`, {
    name: functionName,
  });
}

type Generation = Omit<NodeOfKind<"lateralView">, "kind" | "input">;

/** The input's columns, and then a generator's. */
export function generated(
  { generator, outer, name, columnNames }: Generation,
  input: Scope,
  env: Environment,
  position?: "rows",
): Scope {
  const site = siteOf(input, env);
  const array =
    position && generator.kind === "call" ? resolveCall(generator, site, position) : resolveExpression(generator, site);
  const kind = generatorKind(array);
  if (!kind) {
    const functionName = quoteName(generator.kind === "call" ? generator.name : array.display);
    const parameters = { functionName, classCanonicalName: "" };
    throw analysisError("UNSUPPORTED_GENERATOR.NOT_GENERATOR", `${functionName} gives a value, not rows.`, parameters);
  }
  const columns = generatedColumns(array, columnNames, outer);
  for (const argument of children(array)) requireKey(argument);
  const added = columns.map((column) => attributeOf(column, name === undefined ? [] : [name]));
  const plan = { kind: "generate", input: input.plan, array, columns, outer: outer || kind === "outer" } as const;
  return withAttributes(input, [...input.attributes, ...added], plan);
}

function range(nodes: readonly ExpressionNode[], env: Environment): Scope {
  const args = namedValues(nodes, siteOf(ONE_ROW, env));
  if (args.some(({ name }) => name !== undefined)) {
    throw analysisError("NAMED_PARAMETERS_NOT_SUPPORTED", "`range` takes its arguments by position only.", {
      functionName: "`range`",
    });
  }
  if (args.length < 1 || args.length > 4) throw wrongArgumentCount("range", "[1, 2, 3, 4]", args.length);
  const [first, second, step = 1n, slices] = args.map(({ value }, i) => rangeArgument(value, i, env));
  if (step === 0n)
    throw analysisError("FAILED_FUNCTION_CALL", "The step of `range` cannot be 0.", { funcName: "`range`" });
  const [start, end] = args.length === 1 ? [0n, first] : [first, second];
  return analyzeRange({ start, end, step, partitions: args.length === 4 ? Number(slices) : undefined }, env);
}

function rangeArgument(argument: Expression, index: number, { binder, settings }: Environment): bigint {
  const paramName = ["start", "end", "step", "numSlices"][index];
  if (!binder.isConstant(argument)) {
    const parameters = { funcName: "`range`", paramName: quoteName(paramName), paramType: quoteType(LONG) };
    throw analysisError("NON_FOLDABLE_ARGUMENT", "The arguments of `range` must be constants.", parameters);
  }
  const value = implicitCastTarget(argument.type, LONG, settings.ansi) && binder.constant(binder.cast(argument, LONG));
  if (typeof value === "bigint") return value;
  const [inputSql, inputType] = [`"${argument.display}"`, quoteType(argument.type)];
  const paramIndex = ["first", "second", "third", "4th"][index];
  const parameters = { paramIndex, functionName: "`range`", requiredType: quoteType(LONG), inputSql, inputType };
  throw analysisError("UNEXPECTED_INPUT_TYPE", `\`range\` takes whole numbers, which ${inputSql} is not.`, parameters);
}

function collations(): Scope {
  const { fields, rows } = collationListing();
  const place = [field("CATALOG", STRING, false), field("SCHEMA", STRING, false)];
  return analyzeLocalRows({ fields: [...place, ...fields], rows: rows.map((row) => ["SYSTEM", "BUILTIN", ...row]) });
}

function keywords({ context }: Environment): Scope {
  const rows = (context.keywords?.() ?? []).map(({ keyword, reserved }) => [keyword, reserved]);
  return analyzeLocalRows({ fields: [field("keyword", STRING, false), field("reserved", BOOLEAN, false)], rows });
}
