import type { AnalysisContext, PythonBinder } from "../analyzer/context.js";
import { unclassifiedError, unsupported, unsupportedOperationError } from "../errors/query-error.js";
import type { Binder } from "../functions/definition.js";
import type { Column } from "../plan/expression.js";
import type { Relation, RowSource } from "../plan/plan.js";
import type { PythonFunction } from "../plan/python-function.js";
import type { GroupStateOptions } from "../plan/stream-marks.js";
import { sameType } from "../types/data-type.js";
import { Calls } from "./calls.js";
import { callingOf } from "./eval-types.js";
import { type PythonHost, taskSource } from "./host.js";
import { sortedBy, taskOperator } from "./operators.js";
import { columnsOf, fieldsOf, returnedFields } from "./signature.js";
import { bindTableFunction } from "./table-function.js";

/** Serves one analysis. `context` and `signal` are those of its query. */
export function pythonBinder(host: PythonHost, context: () => AnalysisContext, signal: AbortSignal): PythonBinder {
  const calls = new Calls(host);
  return {
    call: (fn, args, binder) => calls.bind(fn, args, binder),
    overWindow: (call, frame, binder) => calls.overWindow(call, frame, binder),
    map(fn, input, partition, { settings }) {
      const keys = partition ? [partition] : [];
      const columns = [...keys, ...input.columns];
      const task = { ...callingOf(fn, "map"), function: fn, settings, output: returnedFields(fn) };
      const sorted = { plan: sortedBy(input.plan, keys), columns };
      // Only here does Spark tell a function which columns hold no NULL, and their metadata.
      const fields = columns.map(({ display: name, type, nullable, metadata }) => ({ name, type, nullable, metadata }));
      return taskOperator(host, { ...task, keyCount: keys.length, inputs: [fields] }, [sorted]);
    },
    groupMap: (fn, inputs, binder) => bindGroupMap(host, fn, inputs, binder),
    groupMapWithState: (fn, input, state, binder) => bindGroupMapWithState(host, fn, input, state, binder),
    tableFunction: (fn, args, binder, load) => bindTableFunction(fn, args, { host, binder, load, context, signal }),
  };
}

function bindGroupMap(
  host: PythonHost,
  fn: PythonFunction,
  inputs: readonly (Relation & { keys: readonly Column[] })[],
  { settings }: Binder,
): Relation {
  const [{ keys }] = inputs;
  for (const other of inputs.slice(1)) {
    if (other.keys.length !== keys.length) {
      throw unclassifiedError(
        "IllegalArgumentException",
        `The sides of a cogroup have ${keys.length} and ${other.keys.length} keys.`,
      );
    }
    // Spark compares the bytes of such keys as if they had the first side's type.
    if (other.keys.some(({ type }, i) => !sameType(type, keys[i].type, () => true))) {
      throw unsupported("a cogroup whose two sides have keys of different types");
    }
  }
  const sorted = inputs.map((input) => ({
    plan: sortedBy(input.plan, input.keys),
    columns: [...input.keys, ...input.columns],
  }));
  const task = { ...callingOf(fn, "group"), function: fn, settings, output: returnedFields(fn), keyCount: keys.length };
  return taskOperator(host, { ...task, inputs: sorted.map(({ columns }) => fieldsOf(columns)) }, sorted);
}

function bindGroupMapWithState(
  host: PythonHost,
  fn: PythonFunction,
  { plan, keys, columns: values }: Relation & { keys: readonly Column[] },
  state: GroupStateOptions,
  { settings }: Binder,
): Relation {
  const input = { plan, columns: [...keys, ...values] };
  const shape = { inputs: [fieldsOf(input.columns)], output: returnedFields(fn), keyCount: keys.length };
  const task = { ...callingOf(fn, "state"), ...state, ...shape, function: fn, settings };
  const source: RowSource = {
    description: taskSource(host, task).description,
    produce() {
      const detail = "applyInPandasWithState is unsupported in batch query. Use applyInPandas.";
      throw unsupportedOperationError("_LEGACY_ERROR_TEMP_3176", detail);
    },
    stateful: {
      ...state,
      keyCount: keys.length,
      async *call(groups, times, signal) {
        if (groups.length > 0)
          yield* (await import("./group-state.js")).callWithState(host, task, groups, times, signal);
      },
    },
  };
  const columns = columnsOf(task.output);
  return { columns, plan: { kind: "external", columns, inputs: [input], source } };
}
