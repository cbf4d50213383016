import type { AnalysisContext, PythonArgument, PythonTableArgument } from "../analyzer/context.js";
import { ONE_ROW } from "../analyzer/names/scope.js";
import { analysisError, unsupported } from "../errors/query-error.js";
import type { Binder } from "../functions/definition.js";
import type { Expression } from "../plan/expression.js";
import type { Relation } from "../plan/plan.js";
import type { PythonFunction } from "../plan/python-function.js";
import { isSelfContained } from "../plan/references.js";
import { arrayType, type Field, field, structType } from "../types/data-type.js";
import { callingOf } from "./eval-types.js";
import { type PythonHost, taskSource } from "./host.js";
import { computed, sortedBy, taskOperator } from "./operators.js";
import { argumentFields, checkArgumentNames, columnsOf, fieldsOf, returnedFields, structOf } from "./signature.js";
import type { Task } from "./task.js";

export type TableFunctionArgument = PythonArgument | PythonTableArgument;

export interface TableFunctionScope {
  readonly host: PythonHost;
  readonly binder: Binder;
  readonly signal: AbortSignal;
  load<T>(start: () => Promise<T>): T;
  context(): AnalysisContext;
}

/** A call's output columns and table argument, after any changes that its `analyze` method asked for. */
export interface TableFunctionShape {
  readonly output: readonly Field[];
  readonly table?: PythonTableArgument;
  readonly analysis?: Uint8Array;
}

export function bindTableFunction(
  fn: PythonFunction,
  args: readonly TableFunctionArgument[],
  scope: TableFunctionScope,
): Relation {
  const { host, binder } = scope;
  checkArgumentNames(fn, args);
  const written = args.find((arg) => "table" in arg);
  const { output, analysis, table }: TableFunctionShape = fn.returnType
    ? { output: returnedFields(fn), table: written }
    : scope.load(async () => (await import("./table-analysis.js")).askFunction(fn, args, written, scope));
  const values = args.map((arg) => ("table" in arg ? rowOf(table ?? arg, binder) : arg.value));
  const keys = table?.partitionBy ?? [];
  const input = computed(table ? sortedBy(table.table.plan, keys, table.orderBy) : ONE_ROW.plan, [...keys, ...values]);
  const task: Task = {
    ...callingOf(fn, "table"),
    function: fn,
    settings: binder.settings,
    inputs: [argumentFields(input.columns)],
    output,
    keyCount: keys.length,
    arguments: args.map((arg) => ({ name: arg.name, isTable: "table" in arg })),
    analysis,
  };
  if (isSelfContained(input.plan)) return taskOperator(host, task, [input]);
  if (table) throw unsupported("a lateral call of a Python table function that takes a table");
  return lateralCall(host, task, values);
}

/** A row of a table argument reaches the function as a struct. */
export function rowOf({ table }: PythonTableArgument, binder: Binder): Expression {
  return structOf(fieldsOf(table.columns), table.columns, binder);
}

/** Each row on the left gets a list of rows, as from a built-in generator. */
function lateralCall(host: PythonHost, task: Task, args: readonly Expression[]): Relation {
  const { name, deterministic } = task.function;
  if (task.data === "arrow") {
    const detail = `The Arrow table function ${name} cannot be used in a lateral join.`;
    throw analysisError("LATERAL_JOIN_WITH_ARROW_UDTF_UNSUPPORTED", detail);
  }
  const type = arrayType(structType(task.output));
  const source = taskSource(host, { ...task, mode: "lateral", output: [field("rows", type)] });
  const array = { kind: "external", args, deterministic, source, type, nullable: true, display: name } as const;
  const columns = columnsOf(task.output);
  return { columns, plan: { kind: "generate", input: ONE_ROW.plan, array, columns, outer: false } };
}
