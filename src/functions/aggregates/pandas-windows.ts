import { internalError } from "../../errors/query-error.js";
import { BOOLEAN, DOUBLE, INTEGER } from "../../types/data-type.js";
import type { Row } from "../../types/value.js";
import { literalArgument, type WindowFunction, windowFunction } from "../definition.js";
import { constant } from "../parameters.js";

/** `sequential` turns the values of a partition's first argument, in order, into the partition's results. */
function sequentialFunction(definition: Omit<WindowFunction, "kind" | "frame" | "compile" | "lower">): WindowFunction {
  const unreachable = () => {
    throw internalError(`${definition.name} was left in a window operator.`);
  };
  return windowFunction({ ...definition, frame: "running", compile: unreachable, lower: unreachable });
}

function weightedMeans(values: Row, decay: number, nullsTakeNoTime: boolean): Row {
  let [total, weight] = [0, 0];
  let mean: number | null = null;
  return values.map((value) => {
    if (value === null && nullsTakeNoTime) return mean;
    total = total * decay + Number(value);
    weight = weight * decay + (value === null ? 0 : 1);
    if (value !== null) mean = total / weight;
    return mean;
  });
}

export const ewm = sequentialFunction({
  name: "ewm",
  doc: "The mean of the rows so far, each weighing 1 - alpha times as much as the next.",
  visibility: "protocol",
  params: { value: DOUBLE, alpha: constant(DOUBLE), ignoreNA: constant(BOOLEAN) },
  returns: DOUBLE,
  sequential: (call) => (values) =>
    weightedMeans(values, 1 - Number(literalArgument(call, 1)), literalArgument(call, 2) === true),
});

export const nullIndex = sequentialFunction({
  name: "null_index",
  doc: "How many NULLs in a row end at this one; 0 where the value is not NULL.",
  visibility: "protocol",
  params: { value: "any" },
  returns: INTEGER,
  sequential: () => (values) => {
    let lastPresent = -1;
    return values.map((value, row) => {
      if (value !== null) lastPresent = row;
      return row - lastPresent;
    });
  },
});
