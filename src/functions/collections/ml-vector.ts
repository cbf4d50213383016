import { arrayType, BYTE, type DataType, DOUBLE, field, INTEGER, structType } from "../../types/data-type.js";

export const SPARSE = 0;
export const DENSE = 1;

/** The vector of `pyspark.ml.linalg`. A dense one has only values. */
export type MlVector = readonly [kind: number, size: number, indices: readonly number[], values: readonly number[]];

export const ML_VECTOR: DataType = {
  ...structType([
    field("type", BYTE, false),
    field("size", INTEGER),
    field("indices", arrayType(INTEGER, false)),
    field("values", arrayType(DOUBLE, false)),
  ]),
  userDefined: { jvmClass: "org.apache.spark.ml.linalg.VectorUDT", pythonClass: "pyspark.ml.linalg.VectorUDT" },
};
