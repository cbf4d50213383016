import { DOUBLE } from "../../types/data-type.js";
import { scalar } from "../definition.js";
import { sql } from "../sql.js";
import { cosine, sine, tangent } from "./circular.js";
import { doubleFunction } from "./double-function.js";
import * as fdlibm from "./fdlibm/index.js";
import { hypotenuse } from "./hypotenuse.js";

// Only the conversions have lowerings. DuckDB's other results differ from ours in the last bit, and a function
// must give one answer for a value whether it comes as a literal or in a column.

const RADIANS_PER_DEGREE = 0.017453292519943295;
const DEGREES_PER_RADIAN = 57.29577951308232;

export const atan2 = doubleFunction({
  name: "atan2",
  params: ["y", "x"],
  doc: "The angle in radians from the positive x axis to the point (x, y).",
  example: ["atan2(1, -1)", "2.356194490192345"],
  canFail: false,
  // Adding zero turns -0.0 into 0.0, as Spark does.
  evaluate: (y, x) => fdlibm.atan2(y + 0, x + 0),
  simd: "atan2",
});

export const radians = doubleFunction({
  name: "radians",
  params: ["degrees"],
  doc: "Converts an angle from degrees to radians.",
  example: ["radians(180)", "3.141592653589793"],
  canFail: false,
  evaluate: (degrees) => degrees * RADIANS_PER_DEGREE,
  simd: "radians",
  lower: ([degrees], call, native) => sql`(${degrees} * ${native.literal(RADIANS_PER_DEGREE, call.type)})`,
});

export const degrees = doubleFunction({
  name: "degrees",
  params: ["radians"],
  doc: "Converts an angle from radians to degrees.",
  example: ["degrees(pi())", "180.0"],
  canFail: false,
  evaluate: (radians) => radians * DEGREES_PER_RADIAN,
  simd: "degrees",
  lower: ([radians], call, native) => sql`(${radians} * ${native.literal(DEGREES_PER_RADIAN, call.type)})`,
});

export const hypot = doubleFunction({
  name: "hypot",
  params: ["a", "b"],
  doc: "The length of the vector (a, b), with no overflow or underflow on the way.",
  example: ["hypot(3, 4)", "5.0"],
  canFail: false,
  evaluate: hypotenuse,
  simd: "hypot",
});

export const sin = doubleFunction({
  name: "sin",
  params: ["angle"],
  doc: "The sine of an angle in radians.",
  example: ["sin(pi() / 2)", "1.0"],
  canFail: false,
  evaluate: sine,
  simd: "sin",
});

export const cos = doubleFunction({
  name: "cos",
  params: ["angle"],
  doc: "The cosine of an angle in radians.",
  example: ["cos(0)", "1.0"],
  canFail: false,
  evaluate: cosine,
  simd: "cos",
});

export const tan = doubleFunction({
  name: "tan",
  params: ["angle"],
  doc: "The tangent of an angle in radians.",
  example: ["tan(pi() / 4)", "0.9999999999999999"],
  canFail: false,
  evaluate: tangent,
  simd: "tan",
});

export const cot = doubleFunction({
  name: "cot",
  params: ["angle"],
  doc: "One over the tangent of an angle in radians.",
  example: ["cot(1)", "0.6420926159343306"],
  evaluate: (angle) => 1 / tangent(angle),
});

export const sec = doubleFunction({
  name: "sec",
  params: ["angle"],
  doc: "One over the cosine of an angle in radians.",
  example: ["sec(0)", "1.0"],
  evaluate: (angle) => 1 / cosine(angle),
});

export const csc = doubleFunction({
  name: "csc",
  params: ["angle"],
  doc: "One over the sine of an angle in radians.",
  example: ["csc(pi() / 2)", "1.0"],
  evaluate: (angle) => 1 / sine(angle),
});

export const asin = doubleFunction({
  name: "asin",
  params: ["x"],
  doc: "The angle in radians whose sine is x; NaN outside [-1, 1].",
  example: ["asin(1)", "1.5707963267948966"],
  evaluate: fdlibm.asin,
});

export const acos = doubleFunction({
  name: "acos",
  params: ["x"],
  doc: "The angle in radians whose cosine is x; NaN outside [-1, 1].",
  example: ["acos(-1)", "3.141592653589793"],
  evaluate: fdlibm.acos,
});

export const atan = doubleFunction({
  name: "atan",
  params: ["x"],
  doc: "The angle in radians whose tangent is x.",
  example: ["atan(1)", "0.7853981633974483"],
  evaluate: fdlibm.atan,
});

export const pi = scalar({
  name: "pi",
  display: "PI",
  params: {},
  returns: DOUBLE,
  doc: "The ratio of a circle's circumference to its diameter.",
  example: ["pi()", "3.141592653589793"],
  evaluate: () => Math.PI,
});
