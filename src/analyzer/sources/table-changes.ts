import { analysisError, illegalArgumentError } from "../../errors/query-error.js";
import { parseName } from "../../parser/index.js";
import type { Expression } from "../../plan/expression.js";
import type { NodeOfKind, Options } from "../../plan/relation-node.js";
import { type DataType, STRING } from "../../types/data-type.js";
import { quoteName, typeSql } from "../../types/type-names.js";
import type { Environment } from "../environment.js";
import { resolveExpression } from "../expressions/expressions.js";
import { ONE_ROW, type Scope } from "../names/scope.js";
import { siteOf } from "../names/site.js";
import { analyzeRead, analyzeTable } from "./sources.js";

const BOUND_KINDS: Partial<Record<DataType["kind"], string>> = {
  integer: "version",
  long: "version",
  string: "timestamp",
  timestamp: "timestamp",
};

/** Delta's `table_changes(name, start[, end])` and `table_changes_by_path`: a read with the options of the change feed. */
export function analyzeTableChanges(node: NodeOfKind<"tableFunction">, functionName: string, env: Environment): Scope {
  const [table, ...bounds] = node.args.map((arg) => resolveExpression(arg, siteOf(ONE_ROW, env)));
  if (bounds.length < 1 || bounds.length > 2) {
    const failure = bounds.length < 1 ? "not enough args" : "too many args";
    const parameters = { failure, functionName, minArgs: "2", maxArgs: "3" };
    throw analysisError("INCORRECT_NUMBER_OF_ARGUMENTS", `${functionName} takes 2 or 3 arguments.`, parameters);
  }
  const isPath = functionName.endsWith("_by_path");
  if (table.kind !== "literal" || table.type.kind !== "string" || typeof table.value !== "string")
    throw wrongType(table, isPath ? "table path" : "table name", "StringType literal");
  const entries = bounds.map((bound, i) => boundOption(bound, i, functionName, env));
  const options: Options = { readchangefeed: "true", ...Object.fromEntries(entries) };
  const source = isPath
    ? ({ kind: "read", format: "delta", paths: [table.value], options } as const)
    : ({ kind: "table", name: parseName(table.value), options } as const);
  // The loader knows a table by its node, which must therefore be the same in every attempt.
  const known = env.attempt.loader.load(node, async () => source);
  const scope = known.kind === "read" ? analyzeRead(known, env) : analyzeTable(known, env);
  if (scope.attributes.at(-1)?.key === "_commit_timestamp") return scope;
  const tableName = quoteName(scope.attributes[0]?.qualifier ?? table.value);
  const detail = `${functionName} needs a Delta table, which ${tableName} is not.`;
  throw analysisError("DELTA_TABLE_ONLY_OPERATION", detail, { tableName, operation: functionName });
}

function boundOption(bound: Expression, i: number, functionName: string, { binder }: Environment): [string, string] {
  const argumentName = i === 0 ? "starting" : "ending";
  if (!binder.isConstant(bound, "replaced", "late")) {
    const parameters = { argumentName, pos: String(i + 2), functionName, sqlExpr: bound.display };
    throw analysisError("DELTA_CDC_NON_CONSTANT_ARGUMENT", `${bound.display} is not a constant.`, parameters);
  }
  if (binder.constant(bound) === null)
    throw illegalArgumentError("DELTA_CDC_READ_NULL_RANGE_BOUNDARY", "A range of changes cannot start or end at NULL.");
  const kind = BOUND_KINDS[bound.type.kind];
  if (!kind) throw wrongType(bound, `${argumentName} option`, "IntegerType,LongType,StringType,TimestampType");
  return [argumentName + kind, String(binder.constant(binder.cast(bound, STRING)))];
}

function wrongType({ type }: Expression, causedBy: string, supportedTypes: string) {
  const expType = typeSql(type);
  const detail = `The ${causedBy} cannot be of the type ${expType}.`;
  return analysisError("DELTA_UNSUPPORTED_EXPRESSION", detail, { expType, causedBy, supportedTypes });
}
