// The SQL that calls a kernel, and the choice of the threads that it may run on.

import { QueryError } from "../../errors/query-error.js";
import { compileBatchedKernel } from "../../evaluator/batched-kernel.js";
import type { KernelJob } from "../../evaluator/kernel.js";
import { mayRunAway } from "../../evaluator/runaways.js";
import type { PackedImplementation } from "../../functions/definition.js";
import { mayFail } from "../../functions/operators/fallibility.js";
import { definitionOf, scalarOf } from "../../functions/registry.js";
import type { Sql } from "../../functions/sql.js";
import type { Call, Column, Expression } from "../../plan/expression.js";
import { isDeterministic } from "../../plan/fingerprint.js";
import { someExpression } from "../../plan/traversal.js";
import { isNested } from "../../types/data-type.js";
import { variesInSize } from "../../types/value-size.js";
import type { Statement } from "../statement.js";
import { HAS_CORES_FOR_PACKED_WORK } from "../worker-pool.js";

export function packedImplementation(call: Call): PackedImplementation | undefined {
  try {
    return definitionOf(call.name, "scalar").compilePacked?.(call);
  } catch (error) {
    // The evaluator reports a bad option, if a row ever reaches the call.
    if (error instanceof QueryError) return undefined;
    throw error;
  }
}

/** The types whose functions take less time than a trip to another thread. */
const QUICK_TYPES = new Set(["boolean", "byte", "short", "integer", "long", "float", "double", "date"]);

/** Whether a kernel is worth the calls that let it move to a worker, which also take the engine longer to plan. */
function suitsWorkers(expression: Expression, getsEveryRow: boolean): boolean {
  if (someExpression(expression, (part) => scalarOf(part)?.sharesState === true)) return false;
  if (mayRunAway(expression)) return true;
  if (!isDeterministic(expression)) return false;
  if (getsEveryRow) return someExpression(expression, ({ type }) => !QUICK_TYPES.has(type.kind));
  // Searching one large value for another can take very long.
  const isSized = (arg: Expression) => arg.kind !== "literal" && variesInSize(arg.type);
  return someExpression(expression, (part) => part.kind === "call" && part.args.filter(isSized).length > 1);
}

/**
 * DuckDB runs a function of one column on the whole of that column's dictionary, where it has one. That would raise the
 * errors of values that a filter has dropped, and part a ticket from its batch.
 */
function secondInput(args: readonly Sql[], any: Sql): Sql[] {
  return args.length === 1 ? [any] : [];
}

/** `getsEveryRow` is false for a kernel that gets only the rows which a lowering declines. */
export function rowKernelSql(
  expression: Expression,
  inputSql: (input: Column) => Sql,
  getsEveryRow: boolean,
  statement: Statement,
): Sql {
  const { clock } = statement;
  const job = suitsWorkers(expression, getsEveryRow) ? { expression, clock } : undefined;
  const kernel = { ...compileBatchedKernel(expression, clock), job };
  const args = kernel.inputs.map(inputSql);
  const column = args.find((arg) => arg.isWord());
  const isSlow = someExpression(expression, ({ type }) => type.kind === "string" || isNested(type));
  const extras = column && isSlow && !job ? [statement.turnstile(column)] : secondInput(args, args[0]);
  // A constant that is still here fails, and the engine must not compute it before a row asks for it.
  const isVolatile = args.length === 0 || !isDeterministic(expression);
  return statement.callKernel(kernel, args, expression.type, isVolatile, ...extras);
}

/** For a call on columns that stand for the `operands`. `column` is any that those use. */
export function packedKernelSql(
  call: Call,
  runPacked: PackedImplementation,
  operands: readonly Sql[],
  column: Sql | undefined,
  statement: Statement,
): Sql {
  const { clock } = statement;
  const kernel = { ...compileBatchedKernel(call, clock), runPacked };
  const invoke = (extras: readonly Sql[], job?: KernelJob) =>
    statement.callKernel({ ...kernel, job }, operands, call.type, false, ...extras);
  if (!column) return invoke([]);
  if (!definitionOf(call.name, "scalar").packsSlowly) return invoke(mayFail(call) ? secondInput(operands, column) : []);
  return HAS_CORES_FOR_PACKED_WORK
    ? invoke(secondInput(operands, column), { expression: call, clock, isPacked: true })
    : invoke([statement.turnstile(column)]);
}
