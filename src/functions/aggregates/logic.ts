import { BOOLEAN } from "../../types/data-type.js";
import { typeOfFirst } from "../collections/operands.js";
import { type AggregateFunction, aggregate } from "../definition.js";
import { uncast } from "../parameters.js";
import { sql } from "../sql.js";
import type { Description } from "./clauses.js";

function logical(decisive: boolean, description: Description): AggregateFunction {
  return aggregate({
    ...description,
    params: { condition: BOOLEAN },
    returns: BOOLEAN,
    reduce: () => (conditions: readonly boolean[]) =>
      conditions.length > 0 ? conditions.includes(decisive) === decisive : null,
    lower: (args, call, native) => native.aggregate(sql.raw(call.name), args),
  });
}

export const boolAnd = logical(false, {
  name: "bool_and",
  aliases: ["every"],
  doc: "Whether all the values are true.",
  example: ["SELECT bool_and(x) FROM VALUES (true), (false) t(x)", "false"],
});

export const boolOr = logical(true, {
  name: "bool_or",
  aliases: ["any", "some"],
  doc: "Whether some value is true.",
  example: ["SELECT bool_or(x) FROM VALUES (true), (false) t(x)", "true"],
});

function bitwise(combine: (a: bigint, b: bigint) => bigint, description: Description): AggregateFunction {
  return aggregate({
    ...description,
    params: { value: uncast("integral") },
    returns: typeOfFirst,
    reduce: (call) => (values: readonly (number | bigint)[]) => {
      if (values.length === 0) return null;
      const bits = values.map(BigInt).reduce(combine);
      return call.type.kind === "long" ? bits : Number(bits);
    },
    lower: (args, call, native) => native.aggregate(sql.raw(call.name), args),
  });
}

export const bitAnd = bitwise((a, b) => a & b, {
  name: "bit_and",
  doc: "The bits that are set in all the values.",
  example: ["SELECT bit_and(x) FROM VALUES (3), (5) t(x)", "1"],
});

export const bitOr = bitwise((a, b) => a | b, {
  name: "bit_or",
  doc: "The bits that are set in some value.",
  example: ["SELECT bit_or(x) FROM VALUES (3), (5) t(x)", "7"],
});

export const bitXor = bitwise((a, b) => a ^ b, {
  name: "bit_xor",
  doc: "The bits that are set in an odd number of the values.",
  example: ["SELECT bit_xor(x) FROM VALUES (3), (5) t(x)", "6"],
});
