// DuckDB takes no aggregates of ours, so it gathers each group into a list, which one of these kernels reduces.
import { internalError } from "../../errors/query-error.js";
import { compileGroupReducer, gatheredTypes } from "../../evaluator/gathering.js";
import type { Kernel } from "../../evaluator/kernel.js";
import type { Arrangement } from "../../functions/definition.js";
import { type AggregateCall, type Column, newColumn } from "../../plan/expression.js";
import type { Vector } from "../../types/batch.js";
import { listsByField, partTypes } from "../../types/copied-vectors.js";
import { arrayType, type DataType, field, LONG, structType } from "../../types/data-type.js";
import type { Row, Value } from "../../types/value.js";
import { arrangedLists, byPosition, compileDoublesReducer, PackedGroups } from "../packed-groups.js";
import type { Statement } from "../statement.js";

/** Reducing a packed row takes about this share of the time of making a value. */
const PACKED_ROW_COST = 0.4;

/** One flat field is gathered as it is, which takes half the time of gathering structs. */
export function isBare(fields: readonly DataType[]): boolean {
  return fields.length === 1 && partTypes(fields[0]).length === 0 && fields[0].kind !== "struct";
}

function groupsOf(types: readonly DataType[]): Column {
  return newColumn(
    "group",
    arrayType(isBare(types) ? types[0] : structType(types.map((type) => field("", type)))),
    true,
  );
}

/** `arrange` may be given where the groups hold no repeats. */
export function reductionKernel(call: AggregateCall, statement: Statement, arrange?: Arrangement): Kernel {
  const reduce = compileGroupReducer(call);
  const types = gatheredTypes(call, false);
  const kernel = statement.guard(call, {
    inputs: [groupsOf(types)],
    run([groups], length, output) {
      const nulls: number[] = [];
      const bareAt = (index: number) => {
        const values = (groups[index] ?? []) as Row;
        return { columns: [values], length: values.length };
      };
      const groupAt = isBare(types) ? bareAt : listsByField(Array.from<Value>(groups), types);
      for (let index = 0; index < length; index++) {
        const group = groupAt(index);
        const value = reduce(group.columns, group.length);
        if (value === null) nulls.push(index);
        else output[index] = value;
      }
      return nulls;
    },
  });
  const reducePacked: ((groups: PackedGroups) => Vector | undefined) | undefined = arrange
    ? (groups) => arrangedLists(groups, types[0], arrange)
    : compileDoublesReducer(call);
  if (!reducePacked) return kernel;
  return {
    ...kernel,
    runPacked([lists], length) {
      const groups = new PackedGroups(lists, length);
      kernel.admit?.(groups.rows * PACKED_ROW_COST);
      return reducePacked(groups);
    },
  };
}

/** Takes lists of values that can be packed, each with its row's position, and gives the values in that order. */
export function orderingKernel(type: DataType): Kernel {
  return {
    inputs: [groupsOf([type, LONG])],
    runPacked: ([lists], length) => arrangedLists(new PackedGroups(lists, length), type, byPosition),
    run() {
      throw internalError("Lists are ordered only in the engine's layout.");
    },
  };
}
