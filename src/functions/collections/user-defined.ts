import { analysisError, runtimeError, sparkException } from "../../errors/query-error.js";
import { arrayType, DOUBLE, FLOAT, STRING } from "../../types/data-type.js";
import { literalArgument, scalar } from "../definition.js";
import { constant } from "../parameters.js";
import { checkGeneratedLength } from "./failures.js";
import { DENSE, ML_VECTOR, type MlVector } from "./ml-vector.js";

export const unwrapUdt = scalar({
  name: "unwrap_udt",
  doc: "A value of a user-defined type as the SQL value that holds it.",
  visibility: "protocol",
  params: { value: "any" },
  returns([{ type }], binder) {
    const { userDefined, ...sqlType } = type;
    if (!userDefined) throw binder.unexpectedType(0, '"UserDefinedType"');
    return sqlType;
  },
  evaluate: (value) => value,
  lower: ([value]) => value,
});

/** Spark has these two as Scala functions with no name. */
const asUnnamedFunction = ([value]: readonly string[]) => `UDF(${value})`;

function failed(reason: string) {
  return sparkException("FAILED_EXECUTE_UDF", reason, { functionName: "`UDF`", signature: "", result: "", reason });
}

export const arrayToVector = scalar({
  name: "array_to_vector",
  doc: "An array of numbers as a dense vector of `pyspark.ml`.",
  visibility: "protocol",
  params: { array: arrayType(DOUBLE) },
  returns: ML_VECTOR,
  nullable: true,
  display: asUnnamedFunction,
  takes: "nullable",
  evaluate(values: readonly (number | null)[] | null) {
    if (values === null) throw failed("A vector cannot be made from NULL.");
    if (values.includes(null)) {
      throw runtimeError("NOT_NULL_ASSERT_VIOLATION", "A vector cannot hold NULL.", { walkedTypePath: "" });
    }
    return [DENSE, null, null, values];
  },
});

function denseValues([kind, size, indices, values]: MlVector): readonly number[] {
  if (kind === DENSE) return values;
  checkGeneratedLength(size, "vector_to_array");
  const dense = new Array<number>(size).fill(0);
  for (const [i, index] of indices.entries()) dense[index] = values[i];
  return dense;
}

export const vectorToArray = scalar({
  name: "vector_to_array",
  doc: "A dense or sparse vector of `pyspark.ml` as an array of `float64` or `float32`.",
  visibility: "protocol",
  params: { vector: "any", dtype: constant(STRING) },
  returns(args) {
    const dtype = literalArgument({ args }, 1);
    if (dtype === "float64" || dtype === "float32") return arrayType(dtype === "float64" ? DOUBLE : FLOAT, false);
    const parameters = { parameter: "`dtype`", functionName: "`vector_to_array`", invalidValue: `"${dtype}"` };
    throw analysisError("INVALID_PARAMETER_VALUE.DTYPE", "The dtype must be float64 or float32.", parameters);
  },
  nullable: false,
  display: asUnnamedFunction,
  takes: "nullable",
  compile({ args: [{ type }] }) {
    const isVector = type.userDefined?.pythonClass?.endsWith(".linalg.VectorUDT");
    return (vector: MlVector | null, dtype: string) => {
      if (vector === null || !isVector) throw failed("`vector_to_array` needs a vector that is not NULL.");
      return dtype === "float32" ? denseValues(vector).map(Math.fround) : denseValues(vector);
    };
  },
});
