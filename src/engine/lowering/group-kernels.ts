// DuckDB takes no aggregates of ours, so it gathers each group into a list, which one of these kernels reduces.

import { internalError } from "../../errors/query-error.js";
import { compileGroupReducer, gatheredTypes } from "../../evaluator/gathering.js";
import type { Kernel } from "../../evaluator/kernel.js";
import { definitionOf } from "../../functions/registry.js";
import { type AggregateCall, type Column, newColumn } from "../../plan/expression.js";
import type { PackedVector } from "../../types/batch.js";
import { decodingCost, listsByField, partTypes, readerOf } from "../../types/copied-vectors.js";
import { arrayType, type DataType, field, LONG, structType } from "../../types/data-type.js";
import type { Row, Value } from "../../types/value.js";
import { spend } from "../../types/work.js";
import { arrangedLists, byPosition, compileDoublesReducer, PackedGroups } from "../packed-groups.js";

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

/** `arranges` may be set where the groups hold no repeats, for a function that has `arrangeDistinct`. */
export function reductionKernel(call: AggregateCall, arranges: boolean): Kernel {
  const types = gatheredTypes(call);
  const group = groupsOf(types);
  const arrange = arranges && definitionOf(call.name, "aggregate").arrangeDistinct?.(call);
  const reducePacked = arrange
    ? (groups: PackedGroups) => arrangedLists(groups, types[0], arrange)
    : compileDoublesReducer(call);
  const reduce = compileGroupReducer(call);
  const reduceValues = (lists: PackedVector, length: number) => {
    spend(decodingCost(lists, length));
    const groupAt = isBare(types) ? bareGroups(readerOf(lists, group.type, length)) : listsByField(lists, types);
    return Array.from({ length }, (_, index) => {
      const { columns, length: size } = groupAt(index);
      return reduce(columns, size);
    });
  };
  return {
    inputs: [group],
    job: { aggregate: call, arranges },
    runPacked([lists], length) {
      const groups = new PackedGroups(lists, length);
      spend(groups.rows * PACKED_ROW_COST);
      return reducePacked?.(groups) ?? reduceValues(lists, length);
    },
    run: onlyPacked,
  };
}

function bareGroups(listAt: (index: number) => Value): ReturnType<typeof listsByField> {
  return (index) => {
    const values = (listAt(index) ?? []) as Row;
    return { columns: [values], length: values.length };
  };
}

function onlyPacked(): never {
  throw internalError("Groups are read only in the engine's layout.");
}

/** Takes lists of values that can be packed, each with its row's position, and gives the values in that order. */
export function orderingKernel(type: DataType): Kernel {
  return {
    inputs: [groupsOf([type, LONG])],
    runPacked: ([lists], length) => arrangedLists(new PackedGroups(lists, length), type, byPosition),
    run: onlyPacked,
  };
}
