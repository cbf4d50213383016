import { runtimeError } from "../../errors/query-error.js";
import type { Expression } from "../../plan/expression.js";
import { arrayType, FLOAT } from "../../types/data-type.js";
import { formatFloat } from "../../types/float-text.js";
import { quoteName, quoteType } from "../../types/type-names.js";
import { eagerIfInterpreted } from "../argument-order.js";
import { type CallBinder, type ScalarFunction, scalar } from "../definition.js";
import { withDefault } from "../parameters.js";
import { checkDimensions, isComplete, type MaybeVector, requireVector, type Vector } from "./float-vectors.js";

const { fround } = Math;
const LEAST_NORMAL_FLOAT = 2 ** -126;
const BLOCK = 8;

/** Adds terms in single precision, and in Spark's order: each full block of eight first, then what is left. */
function floatSum(length: number, term: (index: number) => number): number {
  let total = 0;
  let index = 0;
  while (index < length) {
    const end = index + (index + BLOCK <= length ? BLOCK : 1);
    let block = fround(term(index++));
    while (index < end) block = fround(block + fround(term(index++)));
    total = fround(total + block);
  }
  return total;
}

const dot = (a: Vector, b: Vector) => floatSum(a.length, (i) => a[i] * b[i]);

function pairMeasure(
  measure: (a: Vector, b: Vector) => number | null,
  description: Pick<ScalarFunction, "name" | "doc" | "example">,
): ScalarFunction {
  return scalar({
    ...description,
    params: { left: "any", right: "any" },
    coerce: (args, binder) => args.map((_, i) => requireVector(args, i, binder)),
    returns: FLOAT,
    nullable: true,
    order: eagerIfInterpreted,
    folds: "replaced",
    evaluate(left: MaybeVector, right: MaybeVector) {
      checkDimensions(description.name, left, right);
      return isComplete(left) && isComplete(right) ? measure(left, right) : null;
    },
  });
}

export const vectorInnerProduct = pairMeasure(dot, {
  name: "vector_inner_product",
  doc: "The dot product of two arrays of floats.",
  example: ["vector_inner_product(array(1F, 2F), array(3F, 4F))", "11.0"],
});

export const vectorL2Distance = pairMeasure(
  (a, b) => fround(Math.sqrt(floatSum(a.length, (i) => fround(a[i] - b[i]) ** 2))),
  {
    name: "vector_l2_distance",
    doc: "The Euclidean distance between two arrays of floats.",
    example: ["vector_l2_distance(array(0F, 0F), array(3F, 4F))", "5.0"],
  },
);

function cosine(a: Vector, b: Vector): number | null {
  const lengths = fround(Math.sqrt(fround(dot(a, a) * dot(b, b))));
  return lengths < LEAST_NORMAL_FLOAT ? null : fround(dot(a, b) / lengths);
}

export const vectorCosineSimilarity = pairMeasure(cosine, {
  name: "vector_cosine_similarity",
  doc: "The cosine of the angle between two arrays of floats, or NULL if one has no length.",
  example: ["vector_cosine_similarity(array(1F, 0F), array(3F, 4F))", "0.6"],
});

function normOfDegree(degree: number, name: string): (vector: Vector) => number {
  if (degree === 1) return (vector) => floatSum(vector.length, (i) => Math.abs(vector[i]));
  if (degree === 2) return (vector) => fround(Math.sqrt(dot(vector, vector)));
  if (degree === Infinity) return (vector) => vector.reduce((most, x) => Math.max(most, Math.abs(x) || 0), 0);
  const parameters = { functionName: quoteName(name), degree: formatFloat(degree) };
  throw runtimeError(
    "INVALID_VECTOR_NORM_DEGREE",
    `The degree must be 1, 2 or infinity, not ${parameters.degree}.`,
    parameters,
  );
}

const VECTOR_AND_DEGREE = {
  params: { vector: "any", degree: withDefault("any", 2, FLOAT) },
  coerce(args: readonly Expression[], binder: CallBinder) {
    requireVector(args, 0, binder);
    if (args[1].type.kind !== "float") throw binder.unexpectedType(1, quoteType(FLOAT));
    return args;
  },
  nullable: true,
} as const;

export const vectorNorm = scalar({
  name: "vector_norm",
  doc: "The norm of an array of floats, of degree 1, 2 or infinity.",
  example: ["vector_norm(array(3F, 4F))", "5.0"],
  ...VECTOR_AND_DEGREE,
  returns: FLOAT,
  folds: "replaced",
  evaluate(vector: MaybeVector, degree: number) {
    const norm = normOfDegree(degree, "vector_norm");
    return isComplete(vector) ? norm(vector) : null;
  },
});

export const vectorNormalize = scalar({
  name: "vector_normalize",
  doc: "An array of floats divided by its norm, or NULL if that is zero.",
  example: ["vector_normalize(array(3F, 4F))", "[0.6, 0.8]"],
  ...VECTOR_AND_DEGREE,
  returns: arrayType(FLOAT),
  folds: "replaced",
  evaluate(vector: MaybeVector, degree: number) {
    const normOf = normOfDegree(degree, "vector_normalize");
    if (!isComplete(vector)) return null;
    const norm = normOf(vector);
    return vector.length > 0 && norm < LEAST_NORMAL_FLOAT ? null : vector.map((x) => fround(x / norm));
  },
});
