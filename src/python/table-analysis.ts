import { projectOver } from "../analyzer/analyze.js";
import type { PythonTableArgument } from "../analyzer/context.js";
import { analysisError, internalError } from "../errors/query-error.js";
import { parseExpression } from "../parser/index.js";
import type { ExpressionNode } from "../plan/expression-node.js";
import type { PythonFunction } from "../plan/python-function.js";
import { type Batch, batchOfRows } from "../types/batch.js";
import { typeFromJson } from "../types/type-json.js";
import { callingOf } from "./eval-types.js";
import type { AnalysisHeader, Message } from "./messages.js";
import { argumentFields, returnedFields } from "./signature.js";
import {
  rowOf,
  type TableFunctionArgument,
  type TableFunctionScope,
  type TableFunctionShape,
} from "./table-function.js";
import { runTask, type Task } from "./task.js";
import { PythonFailure } from "./worker.js";

/** Runs a table function's `analyze` method, and arranges its table as the method asks. */
export async function askFunction(
  fn: PythonFunction,
  args: readonly TableFunctionArgument[],
  table: PythonTableArgument | undefined,
  scope: TableFunctionScope,
): Promise<TableFunctionShape> {
  const { header: wishes, parts } = await runAnalyze(fn, args, scope);
  if (!table && (wishes.singlePartition || wishes.partitionBy.length > 0)) {
    const wish = wishes.singlePartition ? "withSinglePartition" : "partitionBy";
    throw failedToAnalyze(`${fn.name} sets ${wish}, but the call has no table argument.`);
  }
  return {
    output: returnedFields({ ...fn, returnType: typeFromJson(wishes.schema) }),
    analysis: parts[0],
    table: table && (await arranged(fn.name, table, wishes, scope)),
  };
}

async function runAnalyze(
  fn: PythonFunction,
  args: readonly TableFunctionArgument[],
  { host, binder, signal }: TableFunctionScope,
): Promise<Message<AnalysisHeader>> {
  const values = args.map((arg) => ("table" in arg ? rowOf(arg, binder) : arg.value));
  const isConstant = args.map((arg) => "value" in arg && binder.isConstant(arg.value));
  const task: Task = {
    ...callingOf(fn, "table"),
    mode: "analyze",
    function: fn,
    settings: binder.settings,
    inputs: [argumentFields(values)],
    output: [],
    arguments: args.map((arg, i) => ({ name: arg.name, isTable: "table" in arg, isConstant: isConstant[i] })),
  };
  async function* constants(): AsyncGenerator<Batch> {
    yield batchOfRows([values.map((value, i) => (isConstant[i] ? binder.constant(value) : null))], values.length);
  }
  let answer: Message<AnalysisHeader> | undefined;
  try {
    for await (const { header, parts } of runTask(host, task, [constants()], signal)) {
      if (header.kind === "analysis") answer = { header, parts };
    }
  } catch (error) {
    throw error instanceof PythonFailure ? failedToAnalyze(error.traceback) : error;
  }
  if (!answer) throw internalError(`The Python worker did not analyse ${fn.name}.`);
  return answer;
}

function failedToAnalyze(msg: string) {
  return analysisError(
    "TABLE_VALUED_FUNCTION_FAILED_TO_ANALYZE_IN_PYTHON",
    `A table function's 'analyze' method failed: ${msg}`,
    { msg },
  );
}

async function arranged(
  functionName: string,
  written: PythonTableArgument,
  wishes: AnalysisHeader,
  scope: TableFunctionScope,
): Promise<PythonTableArgument> {
  const asksForPartitions = wishes.singlePartition || wishes.partitionBy.length > 0;
  checkWishes(functionName, written, wishes, asksForPartitions);
  const parse = (text: string) => parseExpression(text, { settings: scope.binder.settings });
  const selected = wishes.select.map(({ text, alias }) => named(parse(text), alias, text));
  const keys = [...wishes.partitionBy, ...wishes.orderBy.map(({ text }) => text)].map(parse);
  const { plan, columns } = await projectOver(written.table, [...keys, ...selected], scope.context());
  const table = { plan, columns: selected.length > 0 ? columns.slice(keys.length) : written.table.columns };
  if (!asksForPartitions) return { ...written, table };
  const orderBy = wishes.orderBy.map(({ ascending, nullsFirst }, i) => ({
    expression: columns[wishes.partitionBy.length + i],
    ascending,
    nullsFirst: nullsFirst ?? ascending,
  }));
  return { ...written, table, partitionBy: columns.slice(0, wishes.partitionBy.length), orderBy };
}

function named(child: ExpressionNode, alias: string, expression: string): ExpressionNode {
  if (alias) return { kind: "alias", child, names: [alias] };
  if (child.kind === "attribute") return child;
  const condition = "UDTF_INVALID_REQUESTED_SELECTED_EXPRESSION_FROM_ANALYZE_METHOD_REQUIRES_ALIAS";
  throw analysisError(condition, `The 'analyze' method selects ${expression}, which needs an alias.`, { expression });
}

function checkWishes(
  functionName: string,
  written: PythonTableArgument,
  wishes: AnalysisHeader,
  asksForPartitions: boolean,
): void {
  const reason =
    wishes.singlePartition && wishes.partitionBy.length > 0
      ? "it asks both for one partition and for partitioning keys"
      : !asksForPartitions && wishes.orderBy.length > 0 && "it asks for an order but for no partitions";
  if (reason) {
    const detail = `The analysis of ${functionName} is invalid: ${reason}.`;
    throw analysisError("TABLE_VALUED_FUNCTION_REQUIRED_METADATA_INVALID", detail, { functionName, reason });
  }
  if (asksForPartitions && (written.singlePartition || written.partitionBy.length > 0)) {
    const [requestedMetadata, invalidFunctionCallProperty] = ["partitions its table itself", "partitions it too"];
    throw analysisError(
      "TABLE_VALUED_FUNCTION_REQUIRED_METADATA_INCOMPATIBLE_WITH_CALL",
      `${functionName} ${requestedMetadata}, and the call ${invalidFunctionCallProperty}.`,
      { functionName, requestedMetadata, invalidFunctionCallProperty },
    );
  }
}
