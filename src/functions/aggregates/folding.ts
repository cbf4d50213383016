import type { AggregateCall } from "../../plan/expression.js";
import type { Row, Value } from "../../types/value.js";
import type { AggregateFunction } from "../definition.js";

/** For an aggregate whose result can stand in for the rows so far, as the greatest value can. */
export function folding(
  reduce: (call: AggregateCall) => (values: never) => Value,
): Pick<AggregateFunction, "reduce" | "accumulate"> {
  return {
    reduce,
    accumulate(call) {
      const resultOf = reduce(call) as (values: Row) => Value;
      return () => {
        let soFar: Row = [];
        return {
          add(value: Value) {
            soFar = [resultOf([...soFar, value])];
          },
          result: () => (soFar.length > 0 ? soFar[0] : resultOf([])),
        };
      };
    },
  };
}
