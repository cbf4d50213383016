import { arrayType, DOUBLE, INTEGER, STRING } from "../../types/data-type.js";
import { literalArgument, scalar } from "../definition.js";
import { constant } from "../parameters.js";
import { DENSE, ML_VECTOR, SPARSE } from "./ml-vector.js";

// The Python package writes the transformers of `pyspark.ml.feature` with these. Spark has no such functions.

export const sparseVector = scalar({
  name: "sparse_vector",
  doc: "A sparse vector of `pyspark.ml`.",
  visibility: "protocol",
  params: { size: INTEGER, indices: arrayType(INTEGER), values: arrayType(DOUBLE) },
  returns: ML_VECTOR,
  evaluate: (size: number, indices: readonly number[], values: readonly number[]) => [SPARSE, size, indices, values],
});

export const compressedVector = scalar({
  name: "compressed_vector",
  doc: "An array of numbers as a vector of `pyspark.ml`, sparse if that takes less memory.",
  visibility: "protocol",
  params: { values: arrayType(DOUBLE) },
  returns: ML_VECTOR,
  evaluate(values: readonly number[]) {
    const indices = values.flatMap((value, index) => (value === 0 ? [] : [index]));
    const isSparse = 1.5 * indices.length + 2 < values.length;
    return isSparse ? [SPARSE, values.length, indices, indices.map((i) => values[i])] : [DENSE, null, null, values];
  },
});

export const labelIndex = scalar({
  name: "label_index",
  doc: "The position of a string in a JSON array of strings, or NULL.",
  visibility: "protocol",
  params: { label: STRING, labels: constant(STRING) },
  returns: DOUBLE,
  nullable: true,
  compile(call) {
    const labels: string[] = JSON.parse(String(literalArgument(call, 1)));
    const positions = new Map(labels.map((label, index) => [label, index]));
    return (label: string) => positions.get(label) ?? null;
  },
});
