import { DOUBLE } from "../../types/data-type.js";
import { scalar } from "../definition.js";
import { literal } from "../literal.js";
import { optional } from "../parameters.js";
import { sql } from "../sql.js";
import { doubleFunction } from "./double-function.js";
import * as fdlibm from "./fdlibm/index.js";

// Spark computes these with fdlibm. DuckDB's results differ in the last bit, except for square roots.

export const e = scalar({
  name: "e",
  display: "E",
  params: {},
  returns: DOUBLE,
  doc: "The base of natural logarithms.",
  example: ["e()", "2.718281828459045"],
  evaluate: () => Math.E,
});

export const exp = doubleFunction({
  name: "exp",
  params: ["x"],
  doc: "e to the power of x.",
  example: ["exp(0)", "1.0"],
  canFail: false,
  evaluate: fdlibm.exp,
});

export const expm1 = doubleFunction({
  name: "expm1",
  params: ["x"],
  doc: "exp(x) - 1, accurate for small x.",
  example: ["expm1(1e-20)", "1.0E-20"],
  evaluate: fdlibm.expm1,
});

export const pow = doubleFunction({
  name: "power",
  aliases: ["pow"],
  display: (args, { calledAs }) => `${calledAs === "pow" ? "pow" : "POWER"}(${args.join(", ")})`,
  params: ["base", "exponent"],
  doc: "The base raised to the exponent.",
  example: ["power(2, 10)", "1024.0"],
  evaluate: fdlibm.power,
});

export const sqrt = doubleFunction({
  name: "sqrt",
  params: ["x"],
  doc: "The square root; NaN for a negative number.",
  example: ["sqrt(16)", "4.0"],
  canFail: false,
  evaluate: Math.sqrt,
  lower: ([x]) => sql`(CASE WHEN ${x} < 0 THEN CAST('NaN' AS DOUBLE) ELSE sqrt(${x}) END)`,
});

export const cbrt = doubleFunction({
  name: "cbrt",
  params: ["x"],
  doc: "The cube root.",
  example: ["cbrt(-27)", "-3.0"],
  evaluate: fdlibm.cubeRoot,
});

export const ln = doubleFunction({
  name: "ln",
  display: "ln",
  params: ["x"],
  doc: "The natural logarithm; NULL unless x is positive.",
  example: ["ln(e())", "1.0"],
  evaluate: (x) => (x <= 0 ? null : fdlibm.log(x)),
});

export const log = scalar({
  name: "log",
  display: "LOG",
  params: { base: DOUBLE, x: optional(DOUBLE) },
  coerce: (args) => (args.length === 1 ? [{ ...literal(Math.E, DOUBLE), display: "E()" }, ...args] : args),
  returns: DOUBLE,
  nullable: true,
  doc: "The logarithm of x to a base, or the natural logarithm of a single argument; NULL unless both are positive.",
  example: ["log(2, 8)", "3.0"],
  evaluate: (base: number, x: number) => (base <= 0 || x <= 0 ? null : fdlibm.log(x) / fdlibm.log(base)),
});

export const log2 = doubleFunction({
  name: "log2",
  params: ["x"],
  doc: "The logarithm to base 2; NULL unless x is positive.",
  example: ["log2(8)", "3.0"],
  evaluate: (x) => (x <= 0 ? null : fdlibm.log(x) / Math.LN2),
});

export const log10 = doubleFunction({
  name: "log10",
  params: ["x"],
  doc: "The logarithm to base 10; NULL unless x is positive.",
  example: ["log10(1000)", "3.0"],
  evaluate: (x) => (x <= 0 ? null : fdlibm.log10(x)),
});

export const log1p = doubleFunction({
  name: "log1p",
  params: ["x"],
  doc: "ln(1 + x), accurate for small x; NULL unless x is above -1.",
  example: ["log1p(0)", "0.0"],
  evaluate: (x) => (x <= -1 ? null : fdlibm.log1p(x)),
});

function hyperbolic(name: string, meaning: string, example: [string, string], evaluate: (x: number) => number) {
  return doubleFunction({ name, params: ["x"], doc: `The ${meaning} of x.`, example, evaluate });
}

export const sinh = hyperbolic("sinh", "hyperbolic sine", ["sinh(1)", "1.1752011936438014"], fdlibm.sinh);
export const cosh = hyperbolic("cosh", "hyperbolic cosine", ["cosh(0)", "1.0"], fdlibm.cosh);
export const tanh = hyperbolic("tanh", "hyperbolic tangent", ["tanh(100)", "1.0"], fdlibm.tanh);
export const asinh = hyperbolic("asinh", "inverse hyperbolic sine", ["asinh(1)", "0.881373587019543"], fdlibm.asinh);
export const acosh = hyperbolic("acosh", "inverse hyperbolic cosine", ["acosh(1)", "0.0"], fdlibm.acosh);
export const atanh = hyperbolic(
  "atanh",
  "inverse hyperbolic tangent",
  ["atanh(1)", "Infinity"],
  (x) => 0.5 * (fdlibm.log1p(x) - fdlibm.log1p(-x)),
);
